"""Seeded, plausible scenarios for the moose model, as dotted keys."""

import numpy as np

CLASSES = ("calf", "yearling", "female", "male")
REGIMES = ("MY", "MEY", "LO", "LOF", "OM", "offtake")


def random_moose(seed):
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
