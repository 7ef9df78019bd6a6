"""Records of known herds, from simulations that share no product code."""

from dataclasses import dataclass

import numpy as np

SIGHTINGS = "effort,seen_total,seen_male,seen_female,seen_calf"
HEADER = f"area,year,shot_calf,shot_yearling,shot_female,shot_male,{SIGHTINGS}"
DEER_HEADER = HEADER.replace("shot_yearling", "shot_yearling_female,shot_yearling_male")


@dataclass
class Simulated:
    name: str
    rows: list  # the header's columns after `area`
    before_hunt: list
    after_hunt: list

    @property
    def lines(self):
        return [",".join(map(str, [self.name, *row])) for row in self.rows]


class _Hunters:
    """Quotas that follow the herd late and loosely, and sightings that drift."""

    def __init__(self, random, name, usual, capacity):
        self.random, self.usual, self.capacity = random, usual, capacity
        self.pressure, self.sightability = 0.0, 0.3 / capacity
        self.record = Simulated(name, [], [], [])

    def hunt(self, year, stock, males, females):
        random, effort = self.random, round(5 * self.capacity)
        self.pressure = 0.75 * self.pressure + random.normal(0, 0.11)
        shot = random.binomial(stock, (self.usual * np.exp(self.pressure)).clip(max=0.8))
        self.sightability *= random.lognormal(0, 0.03)
        chance = self.sightability * random.lognormal(0, 0.08) * effort
        seen = random.poisson(chance * np.array([males, females, stock[0]]))
        self.record.rows.append([year, *shot.tolist(), effort, int(seen.sum()), *seen.tolist()])
        self.record.before_hunt.append(stock.sum())
        self.record.after_hunt.append((stock - shot).sum())
        return stock - shot


def moose(seed, years=25, first=1990, deaths=(0, 0), hunting=(1, 1)):
    """Each area draws its extra deaths, and a factor on its harvest rates, from these ranges."""
    random = np.random.default_rng(seed)
    capacity, fertility = 10 ** random.uniform(2.4, 3.3), random.uniform(0.95, 1.3)
    usual = np.array([0.2, 0.25, 0.1, 0.38]) * random.uniform(0.75, 1.25, 4)
    state = np.rint(capacity * random.uniform(0.45, 0.9) * np.array([0.5, 1, 0.45]))
    extra, harder = random.uniform(*deaths), random.uniform(*hunting)
    hunters = _Hunters(random, f"area {seed}", usual * harder, capacity)
    for year in range(first, first + years):
        yearlings, cows, bulls = state
        calves = cows * fertility / (1 + (cows / capacity) ** 2) * (1 - np.exp(-10 * bulls / cows))
        stock = np.array([random.poisson(calves * random.lognormal(0, 0.06)), *state], dtype=int)
        left = hunters.hunt(year, stock, bulls + yearlings / 2, cows + yearlings / 2)
        dying = (np.array([0.1, 0.05, 0.05, 0.05]) + extra) * random.lognormal(0, 0.3)
        alive = random.binomial(left, 1 - dying)
        heifers = random.binomial(alive[1], 0.5)
        state = np.array([alive[0], alive[2] + heifers, alive[3] + alive[1] - heifers])
    return hunters.record


def red_deer(seed, years=20, first=1995, deaths=(0, 0), hunting=(1, 1)):
    random = np.random.default_rng(seed)
    capacity, fertility = 10 ** random.uniform(2.6, 3.5), random.uniform(0.9, 1.1)
    usual = np.array([0.15, 0.2, 0.3, 0.08, 0.25]) * random.uniform(0.75, 1.25, 5)
    shares = np.array([0.55, 0.17, 0.17, 0.83, 0.35])
    stock = np.rint(capacity * random.uniform(0.4, 0.8) * shares).astype(int)
    extra, harder = random.uniform(*deaths), random.uniform(*hunting)
    hunters = _Hunters(random, f"area {seed}", usual * harder, capacity)
    for year in range(first, first + years):
        hinds = stock[1] + stock[3]
        left = hunters.hunt(year, stock, stock[2] + stock[4], hinds)
        born = fertility * (0.6 * stock[1] + 0.96 * stock[3]) / (1 + (hinds / capacity) ** 2)
        dying = (np.array([0.25, 0.08, 0.13, 0.07, 0.07]) + extra) * random.lognormal(0, 0.2)
        alive = random.binomial(left, 1 - dying)
        daughters = random.binomial(alive[0], 0.5)
        calves = random.poisson(born * random.lognormal(0, 0.06))
        stock = np.array(
            [calves, daughters, alive[0] - daughters, alive[1] + alive[3], alive[2] + alive[4]]
        )
    return hunters.record
