"""Records of a known herd, from a simulation that shares no product code."""

import numpy as np

HEADER = (
    "area,year,shot_calf,shot_yearling,shot_female,shot_male,"
    "effort,seen_total,seen_male,seen_female,seen_calf"
)


def simulated(seed, years=25, first=1990):
    """The plain table's lines for one area, and its true herd before each hunt."""
    random = np.random.default_rng(seed)
    capacity, fertility = 10 ** random.uniform(2.4, 3.3), random.uniform(0.95, 1.3)
    usual = np.array([0.2, 0.25, 0.1, 0.38]) * random.uniform(0.75, 1.25, 4)
    state = np.rint(capacity * random.uniform(0.45, 0.9) * np.array([0.5, 1, 0.45]))
    sightability, pressure, lines, herds = 0.3 / capacity, 0.0, [], []
    for year in range(first, first + years):
        yearlings, cows, bulls = state
        calves = cows * fertility / (1 + (cows / capacity) ** 2) * (1 - np.exp(-10 * bulls / cows))
        stock = np.array([random.poisson(calves * random.lognormal(0, 0.06)), *state], dtype=int)
        pressure = 0.75 * pressure + random.normal(0, 0.11)
        shot = random.binomial(stock, (usual * np.exp(pressure)).clip(max=0.8))
        sightability *= random.lognormal(0, 0.03)
        effort = round(5 * capacity)
        there = np.array([bulls + yearlings / 2, cows + yearlings / 2, stock[0]])
        seen = random.poisson(sightability * random.lognormal(0, 0.08) * effort * there)
        lines.append(",".join(map(str, [f"area {seed}", year, *shot, effort, seen.sum(), *seen])))
        herds.append(stock.sum())
        deaths = np.array([0.1, 0.05, 0.05, 0.05]) * random.lognormal(0, 0.3)
        alive = random.binomial(stock - shot, 1 - deaths)
        heifers = random.binomial(alive[1], 0.5)
        state = np.array([alive[0], alive[2] + heifers, alive[3] + alive[1] - heifers])
    return lines, herds
