"""The equations and rules of a scenario.

Arrays have three axes: class (or state, or rule), variant and year. Complex numbers pass through,
for complex-step derivatives.
"""

from typing import NamedTuple

import numpy as np

CLASSES = ("calf", "yearling", "female", "male")
STATES = CLASSES[1:]
CALF, YEARLING, COW, BULL = range(4)
GOALS = ("herd_size", "density_after_hunt", "males_per_female")
RULE_TOLERANCE = 1e-6
_TINY = 1e-30  # keeps an empty class from dividing by zero


def dotted(keys, prefix=""):
    flat = {}
    for key, value in keys.items():
        if isinstance(value, dict):
            flat |= dotted(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def column(values):
    return np.array(values, dtype=float)[:, None, None]


def table(rows, prefix, names=CLASSES):
    """Columns of the product's rows, as an array with one variant."""
    return np.array([[[float(row[f"{prefix}_{name}"]) for row in rows]] for name in names])


class Year(NamedTuple):
    stock: np.ndarray
    shot: np.ndarray
    next_state: np.ndarray
    income: np.ndarray
    objective: np.ndarray


class Rule(NamedTuple):
    """`margin` is in animals. It must be zero if the rule is `exact`, and else not negative."""

    name: str
    margin: np.ndarray
    exact: bool = False

    @property
    def is_goal(self):
        return self.name.split(".")[0] in GOALS

    @property
    def breach(self):
        return abs(self.margin) if self.exact else np.maximum(-self.margin, 0)


class Moose:
    def __init__(self, keys):
        self.keys = dotted(keys)
        get, regime = self.keys.get, self.keys.get("regime", "MEY")
        self.discount_rate = get("discount_rate", 0)
        self.size = get("biology.fertility.half_fertility_at", 1000)
        self.survival = self._by_class("biology.survival", (0.9, 0.95, 0.95, 0.95))
        self.weight = self._by_class("biology.weight", (65, 135, 150, 170))
        self.counts_animals = regime == "offtake"
        browsing = self._by_class("economics.browsing_cost", (250, 500, 750, 750))
        traffic = self._by_class("economics.traffic_cost", (800, 1700, 1900, 2100))
        self.cost = browsing * (regime in ("MEY", "LOF", "OM")) + traffic * (regime == "OM")
        self.kills = self._kills()
        usual_rates = (0, 0, 0, 0) if self.kills else (0.103, 0.017, 0.013, 0)
        self.predation_rates = self._by_class("predation.rates", usual_rates)
        self.multiplier = self._by_year("predation.multiplier", 1)
        self.meat_price = self._by_year("economics.meat_price", 75)
        self.animal_value = float(self.prices(-1).max())
        self.calf_female = get("constraints.calf_female", regime in ("LO", "LOF", "OM"))
        self.uniform = get("constraints.uniform_harvest", False)
        limits = [self.bound(f"harvest_rate.{name}") for name in CLASSES]
        limits = [self.bound("harvest_rate") | limit for limit in limits]
        self.lowest = column([limit.get("exact", limit.get("min", 0)) for limit in limits])
        self.highest = column([limit.get("exact", limit.get("max", 1)) for limit in limits])
        self.bounds = {name: self.bound(name) for name in (*GOALS, "calf_share")}

    def _by_class(self, key, defaults):
        pairs = zip(CLASSES, defaults, strict=True)
        return column([self.keys.get(f"{key}.{name}", default) for name, default in pairs])

    def _by_year(self, key, default):
        values = np.full(1000, float(self.keys.get(key, default)))
        prefix = f"trajectory.schedule.{key}."
        years = [int(name.removeprefix(prefix)) for name in self.keys if name.startswith(prefix)]
        for year in sorted(years):
            values[year - self.keys.get("trajectory.first_year", 0) :] = self.keys[
                f"{prefix}{year}"
            ]
        return values

    def _kills(self):
        kills = {}
        for key, number in self.keys.items():
            if key.startswith("predation.predators.") and key.endswith(".kills"):
                predator = key.removesuffix(".kills")
                season = self.keys.get(f"{predator}.season", "after_hunt")
                prey = self._by_class(f"{predator}.prey", (0, 0, 0, 0))
                count = self.keys.get(f"{predator}.count", 1)
                kills[season] = kills.get(season, 0) + count * number * prey
        return kills

    def bound(self, name):
        key = f"constraints.{name}"
        sides = {"exact": key, "min": f"{key}.min", "max": f"{key}.max"}
        return {side: self.keys[key] for side, key in sides.items() if key in self.keys}

    def start(self):
        """The starting state, where the scenario spells it out."""
        keys = [f"trajectory.initial.{name}" for name in STATES]
        return column([self.keys[key] for key in keys]) if keys[0] in self.keys else None

    def prices(self, when):
        return np.ones((4, 1, 1)) if self.counts_animals else self.meat_price[when] * self.weight

    def _escaping(self, animals, season, when):
        if season not in self.kills:
            return animals
        return animals * np.exp(-self.multiplier[when] * self.kills[season] / (animals + _TINY))

    def before_hunt(self, state, when=-1):
        """`when` indexes the years. The last has the values that hold for ever."""
        get, (_, cows, bulls) = self.keys.get, state
        crowding = (cows / self.size) ** get("biology.fertility.shape", 2)
        calves = cows * get("biology.fertility.max_rate", 1.15) / (1 + crowding)
        effect = get("biology.fertility.male_effect", "ratio")
        if effect != "none":
            supply = bulls / (cows + _TINY) if effect == "ratio" else bulls
            calves = calves * (1 - np.exp(-get("biology.fertility.male_strength", 10) * supply))
        return self._escaping(np.concatenate([calves[None], state]), "before_hunt", when)

    def hunt(self, stock, shot, when=-1):
        left = stock - shot
        spared = left * (1 - self.multiplier[when] * self.predation_rates)
        alive = self.survival * self._escaping(spared, "after_hunt", when)
        heifers = self.keys.get("biology.female_share", 0.5) * alive[YEARLING]
        after = [alive[CALF], heifers + alive[COW], alive[YEARLING] - heifers + alive[BULL]]
        income = (self.prices(when) * shot).sum(0)
        return Year(stock, shot, np.array(after), income, income - (self.cost * left).sum(0))

    def year(self, state, rates, when=-1):
        stock = self.before_hunt(state, when)
        return self.hunt(stock, rates * stock, when)

    def simulate(self, state, decisions, first_year=0, *, quotas=False):
        """All years in one `Year`. Decisions are rates, or else numbers of animals."""
        years = []
        for index in range(decisions.shape[-1]):
            stock = self.before_hunt(state, first_year + index)
            decision = decisions[..., index : index + 1]
            shot = np.minimum(decision, stock) if quotas else decision * stock
            years.append(self.hunt(stock, shot, first_year + index))
            state = years[-1].next_state
        return Year(*(np.concatenate(part, axis=-1) for part in zip(*years, strict=True)))

    def amounts(self, year):
        """Each bounded quantity as (animals, what they are divided by)."""
        return {
            "herd_size": (year.stock.sum(0), 1),
            "density_after_hunt": ((year.stock - year.shot).sum(0), self.keys.get("area_km2")),
            "males_per_female": (year.stock[BULL], year.stock[COW]),
            "calf_share": (year.shot[CALF], year.shot.sum(0)),
        }

    def rules(self, year):
        """All constraints but those on the rates themselves."""
        rules = [Rule("calf_female", year.shot[CALF] - year.shot[COW])] if self.calf_female else []
        for name, (animals, base) in self.amounts(year).items():
            for side, limit in self.bounds[name].items():
                excess = animals - limit * base
                margin = -excess if side == "max" else excess
                rules.append(Rule(f"{name}.{side}", margin, side == "exact"))
        return rules

    def broken(self, year, rates, goals_from=0, herd=None):
        """Names of the rules that are broken by more than a millionth of the herd."""
        slack = RULE_TOLERANCE * (herd or year.stock.sum(0).max())
        names = [
            rule.name
            for rule in self.rules(year)
            if not (rule.breach[:, goals_from if rule.is_goal else 0 :] <= slack).all()
        ]
        if not (np.maximum(self.lowest - rates, rates - self.highest) <= RULE_TOLERANCE).all():
            names.append("harvest_rate")
        if self.uniform and np.ptp(rates, axis=0).max() > RULE_TOLERANCE:
            names.append("uniform_harvest")
        return names

    def misreported(self, year, rows):
        """Names of the product's columns that differ from this simulation."""
        herd = year.stock.sum(0).max()
        objective = np.array([float(row["objective"]) for row in rows])
        errors = {
            "stock": year.stock - table(rows, "stock"),
            "harvest": year.shot - table(rows, "harvest"),
            "objective": (year.objective - objective) / self.animal_value,
        }
        return [name for name, error in errors.items() if not abs(error).max() <= 1e-5 * herd]
