"""The risk benchmark's work, vectorised by hand in NumPy. No product code."""

import numpy as np

YEARS, CV = (
    50,
    {"fertility": 0.1, "mortality": 0.2, "predation": 0.2, "survey": 0.15, "harvest": 0.1},
)
RATES, START = [0.2, 0.1, 0.12, 0.5], [350.0, 700.0, 300.0]
WINTER_CHANCE, WINTER_FACTOR = 0.1, 2.5


def simulate(runs: int) -> tuple[float, float]:
    """The mean yearly profit and its standard error. It takes the same yearly quantiles too."""
    random = np.random.default_rng(1)
    rates, mortality, killed, weight, browsing = np.array(
        [
            RATES,
            [0.1, 0.05, 0.05, 0.05],
            [0.103, 0.017, 0.013, 0],
            [65, 135, 150, 170],
            [250, 500, 750, 750],
        ]
    )[:, :, None]

    def factor(name: str, rows: int = 1) -> np.ndarray:
        sigma = np.sqrt(np.log1p(CV[name] ** 2))
        return np.exp(sigma * random.standard_normal((rows, runs)) - sigma**2 / 2)

    stock, earned, quantiles = np.tile(np.array([0, *START])[:, None], runs), np.zeros(runs), []
    for _ in range(YEARS):
        cows, bulls = stock[2:]
        stock[0] = (
            factor("fertility")
            * cows
            * 1.15
            / (1 + (cows / 1000) ** 2)
            * (1 - np.exp(-10 * bulls / cows))
        )
        shot = stock * np.minimum(rates * factor("survey") * factor("harvest", 4), 1)
        left = stock - shot
        profit = (75 * weight * shot - browsing * left).sum(axis=0)
        earned += profit / YEARS
        counts = np.vstack([stock.sum(axis=0), shot.sum(axis=0), stock, shot, profit])
        quantiles.append(np.sort(counts)[:, (np.array([5, 10, 25, 50, 75, 90, 95]) * runs) // 100])
        winter = np.where(random.random(runs) < WINTER_CHANCE, WINTER_FACTOR, 1) * factor(
            "mortality"
        )
        alive = left * (1 - killed * factor("predation")) * np.maximum(1 - mortality * winter, 0)
        stock[1], stock[2:] = alive[0], alive[2:] + alive[1] / 2
    return float(earned.mean()), float(earned.std() / runs**0.5)


if __name__ == "__main__":
    print(simulate(10_000))
