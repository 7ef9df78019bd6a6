"""Seeded scenarios for the moose model, as dotted keys."""

import numpy as np

from .model import CLASSES

REGIMES = ("MY", "MEY", "LO", "LOF", "OM", "offtake")


def wide_scenario(seed):
    """No constraints or predators in numbers, but every parameter varies, and widely."""
    random = np.random.default_rng(seed)
    size = float(np.exp(random.uniform(np.log(50), np.log(200_000))))
    effect = ("ratio", "count")[seed // len(REGIMES) % 2]
    keys = {
        "regime": REGIMES[seed % len(REGIMES)],
        "discount_rate": random.uniform(0, 0.08) if random.random() < 0.5 else 0.0,
        "biology.fertility.half_fertility_at": size,
        "biology.fertility.max_rate": random.uniform(0.8, 1.4),
        "biology.fertility.shape": random.uniform(1.5, 3),
        "biology.fertility.male_effect": effect,
        "biology.fertility.male_strength": random.uniform(5, 25)
        / (size if effect == "count" else 1),
        "biology.female_share": random.uniform(0.45, 0.55),
        "predation.multiplier": 8 * random.random() ** 1.5,
        "economics.meat_price": random.uniform(40, 150),
    }
    usual = {
        "biology.weight": (65, 135, 150, 170),
        "economics.browsing_cost": (250, 500, 750, 750),
        "economics.traffic_cost": (800, 1700, 1900, 2100),
    }
    for index, name in enumerate(CLASSES):
        keys[f"biology.survival.{name}"] = random.uniform(0.8 if name == "calf" else 0.88, 0.97)
        for key, values in usual.items():
            keys[f"{key}.{name}"] = values[index] * random.uniform(0.7, 1.3)
    return keys


def steady_scenario(seed):
    return _plausible(np.random.default_rng([1, seed]), seed, herds=(50, 10_000))


def path_scenario(seed):
    random = np.random.default_rng([2, seed])
    keys = _plausible(random, seed, herds=(50, 10_000))
    years = int(random.integers(8, 21))
    keys |= {"trajectory.years": years, "trajectory.initial": _start(random, keys, 0.6, 1.4)}
    if random.random() < 0.15:
        changes = {
            "predation.multiplier": _between(random, 0, 1.6),
            "economics.meat_price": _between(random, 50, 120),
        }
        key = str(random.choice(list(changes)))
        keys["trajectory.schedule"] = {key: {int(random.integers(2, years - 1)): changes[key]}}
    return keys


def plan_scenario(seed):
    random = np.random.default_rng([3, seed])
    herds = (30, 100) if random.random() < 0.5 else (100, 10_000)
    keys = _plausible(random, seed, herds, goal_chance=0.85)
    keys["trajectory.initial"] = _start(random, keys, 0.8, 1.2)
    keys["plan.years"] = int(random.integers(1, 8))
    if random.random() < 0.5:
        keys["plan.max_change"] = _between(random, 0.1, 0.3)
    return keys


def _between(random, low, high, digits=2):
    return round(float(random.uniform(low, high)), digits)


def _start(random, keys, low, high):
    cows = keys["biology.fertility.half_fertility_at"] * 0.6 * random.uniform(low, high)
    return {
        "yearling": round(cows * random.uniform(0.35, 0.6)),
        "female": round(cows),
        "male": round(cows * random.uniform(0.25, 0.7)),
    }


def _plausible(random, seed, herds, goal_chance=0.5):
    herd = float(np.exp(random.uniform(*np.log(herds))))
    size = round(herd / 1.7)  # a hunted herd is about 1.7 times `half_fertility_at`
    keys = {
        "regime": REGIMES[seed % len(REGIMES)],
        "discount_rate": _between(random, 0.005, 0.06, 3) if random.random() < 0.6 else 0,
        "area_km2": round(herd / random.uniform(0.7, 1.5)),
        "biology.fertility.half_fertility_at": size,
        "biology.fertility.max_rate": _between(random, 0.95, 1.35),
        "biology.survival.calf": _between(random, 0.82, 0.93),
        "economics.meat_price": round(random.uniform(50, 120)),
    }
    if random.random() < 0.2:
        keys["biology.fertility.male_effect"] = "count"
        keys["biology.fertility.male_strength"] = _between(random, 12 / size, 25 / size, 4)
    if random.random() < 0.65:
        keys["predation.predators"] = _predators(random, herd)
    else:
        keys["predation.multiplier"] = _between(random, 0, 3)
    if random.random() < 0.85:
        keys |= _yearly_rules(random)
    if random.random() < goal_chance:
        keys |= _goals(random, herd, keys["area_km2"])
    return keys


def _predators(random, herd):
    prey = {"calf": 0.7, "yearling": 0.15, "female": 0.1, "male": 0.05}
    predators = {"wolves": {"kills": _between(random, 0.02 * herd, 0.1 * herd, 1), "prey": prey}}
    if random.random() < 0.3:
        kills = _between(random, 0.01 * herd, 0.05 * herd, 1)
        predators["bears"] = {"kills": kills, "prey": {"calf": 1}, "season": "before_hunt"}
    return predators


def _yearly_rules(random):
    # The chance of each rule, and its value.
    choices = {
        "harvest_rate.calf": (0.3, {"max": _between(random, 0.05, 0.6)}),
        "harvest_rate.yearling": (0.2, {"max": _between(random, 0.1, 0.6)}),
        "harvest_rate.female": (
            0.3,
            (
                {"max": _between(random, 0.1, 0.4)},
                {"min": _between(random, 0.02, 0.12)},
                _between(random, 0.04, 0.15),
            )[random.choice(3, p=[0.45, 0.4, 0.15])],
        ),
        "harvest_rate.male": (0.45, {"max": _between(random, 0.3, 0.8)}),
        "calf_share": (
            0.2,
            ({"min": _between(random, 0.15, 0.5)}, {"max": _between(random, 0.2, 0.5)})[
                random.choice(2, p=[0.7, 0.3])
            ],
        ),
        "calf_female": (0.15, bool(random.random() < 0.7)),
    }
    if random.random() < 0.08:
        return {"constraints.uniform_harvest": True}
    return {
        f"constraints.{name}": value
        for name, (chance, value) in choices.items()
        if random.random() < chance
    }


def _goals(random, herd, area):
    def bound(middle, digits):
        low, high = round(0.9 * middle, digits), round(1.1 * middle, digits)
        forms = (round(middle, digits), {"min": low}, {"max": high}, {"min": low, "max": high})
        return forms[random.integers(4)]

    goals, kind = {}, random.integers(5)
    if kind in (0, 1):
        goals["constraints.herd_size"] = bound(herd * random.uniform(0.7, 1.25), 0)
    elif kind in (2, 3):
        goals["constraints.density_after_hunt"] = bound(herd * random.uniform(0.55, 1) / area, 2)
    if kind == 4 or random.random() < 0.4:
        goals["constraints.males_per_female"] = bound(random.uniform(0.3, 0.8), 2)
    return goals
