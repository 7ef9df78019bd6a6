"""The moose model written again in NumPy, and searched with SciPy. It shares no product code."""

import numpy as np
from random_scenarios import CLASSES
from scipy.optimize import minimize

_PREDATION = np.array([0.103, 0.017, 0.013, 0])


class BruteForce:
    """Variables are yearlings, cows and bulls in units of `half_fertility_at`, then four rates."""

    def __init__(self, keys):
        self.keys = keys
        self.size = keys["biology.fertility.half_fertility_at"]
        self.survival, self.weight, browsing, traffic = (
            np.array([keys[f"{key}.{name}"] for name in CLASSES])
            for key in (
                "biology.survival",
                "biology.weight",
                "economics.browsing_cost",
                "economics.traffic_cost",
            )
        )
        regime = keys["regime"]
        self.price = (
            np.ones(4) if regime == "offtake" else keys["economics.meat_price"] * self.weight
        )
        self.cost = browsing * (regime in ("MEY", "LOF", "OM")) + traffic * (regime == "OM")
        self.unit = self.price.max()

    def year(self, z):
        """The next state, the objective, and calves shot less cows shot."""
        keys, (yearlings, cows, bulls) = self.keys, z[:3]
        supply = (
            bulls / cows if keys["biology.fertility.male_effect"] == "ratio" else bulls * self.size
        )
        calves = (
            cows
            * keys["biology.fertility.max_rate"]
            / (1 + cows ** keys["biology.fertility.shape"])
        )
        calves *= -np.expm1(-keys["biology.fertility.male_strength"] * supply)
        stock = np.array([calves, yearlings, cows, bulls])
        shot = z[3:] * stock
        alive = self.survival * (stock - shot) * (1 - keys["predation.multiplier"] * _PREDATION)
        heifers = keys["biology.female_share"] * alive[1]
        after = np.array([alive[0], heifers + alive[2], alive[1] - heifers + alive[3]])
        return (
            after,
            (self.price @ shot - self.cost @ (stock - shot)) / self.unit,
            shot[0] - shot[2],
        )

    def climb(self, start, rate=0.0, anchor=0.0):
        def growth(z):
            return (self.year(z)[0] - z[:3] - rate * (z[:3] - anchor)) / z[:3].sum()

        rules = [{"type": "eq", "fun": growth}]
        if self.keys["regime"] in ("LO", "LOF", "OM"):
            rules.append({"type": "ineq", "fun": lambda z: self.year(z)[2] / z[:3].sum()})
        bounds = [(1e-6, 20)] * 3 + [(0, 1)] * 4
        options = {"ftol": 1e-13, "maxiter": 150}
        z = minimize(
            lambda z: -self.year(z)[1],
            start,
            method="SLSQP",
            bounds=bounds,
            constraints=rules,
            options=options,
        ).x
        holds = abs(growth(z)).max() < 1e-8 and all(rule["fun"](z) > -1e-8 for rule in rules[1:])
        return z if holds else None

    def best(self, starts=12):
        """The best yearly objective of a lasting herd (0 for none), and its variables.
        With discounting, that of the
        rest point which the anchor iteration reaches from the best undiscounted herd."""
        random = np.random.default_rng(0)
        guesses = (
            np.append(random.uniform(0.05, 1.2, 3), random.uniform(0, 0.7, 4))
            for _ in range(starts)
        )
        found = [z for z in map(self.climb, guesses) if z is not None]
        z = max(found, key=lambda z: self.year(z)[1], default=None)
        for _ in range(2000 if self.keys["discount_rate"] else 0):
            if z is None or z[:3].sum() < 1e-3:
                return 0.0, None
            z, before = self.climb(z, self.keys["discount_rate"], z[:3]), z
            if z is not None and abs(z - before)[:3].max() < 1e-7 * z[:3].sum():
                break
        return (0.0, None) if z is None else (max(self.year(z)[1], 0) * self.unit * self.size, z)

    def running_down_pays(self, rest, years):
        """Whether some years of hunting, with nothing after, earn more than staying for ever."""
        rate = self.keys["discount_rate"]

        def hunt(rates):
            state, worth, rule = rest[:3], 0.0, []
            for year, four in enumerate(rates.reshape(years, 4)):
                state, earned, spare = self.year(np.append(state + 1e-12, four))
                worth += earned / (1 + rate) ** year
                rule.append(spare if self.keys["regime"] in ("LO", "LOF", "OM") else 1.0)
            # What is left goes on costing, at most for ever.
            return worth - self.cost.max() / self.unit * 2 * state.sum() / rate / (1 + rate) ** (
                years - 1
            ), np.array(rule)

        rules = {"type": "ineq", "fun": lambda rates: hunt(rates)[1]}
        starts = (np.tile([rate, 0.5, rate / 2, 0.3], years) for rate in (0.9, 0.3))
        ends = (
            minimize(
                lambda rates: -hunt(rates)[0],
                start,
                method="SLSQP",
                bounds=[(0, 1)] * 4 * years,
                constraints=rules,
            ).x
            for start in starts
        )
        staying = self.year(rest)[1] * (1 + rate) / rate
        return any(worth > staying and rule.min() > -1e-6 for worth, rule in map(hunt, ends))
