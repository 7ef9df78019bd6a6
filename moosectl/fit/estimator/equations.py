"""The estimator's equations in symbols. The package's first lines state them in words."""

from enum import IntEnum

import casadi as ca

from moosectl.fit.cohorts import class_groups
from moosectl.fit.estimator.model_year import Biology, ModelYear
from moosectl.fit.estimator.priors import FEWEST_LEFT, RATE_MEMORY
from moosectl.fit.series import Array


class Unknown(IntEnum):
    """A year's unknowns, all in logs. The animals left in each class follow them."""

    SIGHTABILITY = 0
    MALE_BIAS = 1
    CALF_BIAS = 2
    FERTILITY = 3
    CAPACITY = 4
    OTHER_DEATHS = 5
    USUAL_ODDS = 6  # of being shot
    UNUSUAL_ODDS = 7
    WINTER = 8


LEFT = slice(len(Unknown), None)
_MOST_SKEW = 0.4  # of the yearlings left, so that some of each sex remain


class _Hunt:
    """One year's herd, from its unknowns and its kills as the records class them."""

    def __init__(self, year: ModelYear) -> None:
        self.year, size = year, len(year.species.classes)
        self.unknowns = ca.SX.sym("unknowns", len(Unknown) + size)
        self.recorded, self.yearlings_apart = ca.SX.sym("kills", size), ca.SX.sym("apart")
        self.recorded_spared = ca.SX.sym("spared")
        self.inputs = [self.unknowns, self.recorded, self.yearlings_apart, self.recorded_spared]
        self.left = ca.exp(self.unknowns[LEFT])
        self.shot = self.shot_among(self.left)
        self.stock = self.left + self.shot

    def __getitem__(self, unknown: Unknown) -> ca.SX:
        return self.unknowns[int(unknown)]

    def sexes(self) -> list[ca.SX]:
        """The share of each class that hunters see as females, and as males."""
        species, share = self.year.species, self.year.female_share
        return [
            ca.vertcat(
                *((name in sex) * (mixed if name in other else 1) for name in species.classes)
            )
            for sex, other, mixed in (
                (species.females, species.males, share),
                (species.males, species.females, 1 - share),
            )
        ]

    def shot_among(self, animals: ca.SX) -> ca.SX:
        """Where yearlings are recorded as adults, both are taken to be shot at one rate."""
        species = self.year.species
        split = self.recorded * ca.DM([name == species.newborn for name in species.classes])
        for sex, shares in zip((species.females, species.males), self.sexes(), strict=True):
            adults = self.recorded[species.classes.index(sex[-1])]
            split += adults * shares * animals / ca.dot(shares, animals)
        return self.yearlings_apart * self.recorded + (1 - self.yearlings_apart) * split

    def biology(self) -> Biology:
        return Biology(
            fertility=ca.exp(self[Unknown.FERTILITY]),
            survival=ca.exp(-self[Unknown.OTHER_DEATHS]),
            capacity=ca.exp(self[Unknown.CAPACITY]),
        )

    def females_spared(self) -> ca.SX:
        """Among the yearlings, against a hunt that is blind to their sex."""
        species = self.year.species
        if not set(species.females) & set(species.males):
            return ca.SX(0)
        young, adult = (species.classes.index(name) for name in species.males)
        males = self.recorded[adult] - self.shot[adult]  # those that were recorded as adults
        as_adults = males - (1 - self.year.female_share) * self.shot[young]
        return self.yearlings_apart * self.recorded_spared + (1 - self.yearlings_apart) * as_adults

    def females_left(self) -> ca.SX:
        """Their share of the yearlings left, where hunters took more of one sex."""
        species = self.year.species
        left = self.left[species.classes.index(species.yearlings[0])]
        skew = _MOST_SKEW * ca.tanh(self.females_spared() / left / _MOST_SKEW)
        return self.year.female_share + skew

    def next_state(self, biology: Biology) -> ca.SX:
        rates = self.shot / self.stock
        return self.year.next_state(self.stock, rates, biology, self.females_left())

    def quantities(self) -> dict[str, ca.SX]:
        """What is observed, bounded or reported within the year. All but the last are in logs."""
        species, total = self.year.species, ca.sum1(self.stock)
        females, males = (ca.dot(shares, self.stock) for shares in self.sexes())
        calves = self.stock[species.classes.index(species.newborn)]
        members = ca.DM([[n in group for n in species.classes] for group in class_groups(species)])
        after_hunt = ca.log(ca.sum1(self.left))
        return {
            "unknowns": self.unknowns[: len(Unknown)],
            "stock": ca.log(self.stock),
            "total": ca.log(total),
            "shares": ca.log(self.stock / total),
            "left": self.unknowns[LEFT],
            "left_in_groups": ca.log(members @ self.left),
            "after_hunt": after_hunt,
            "room": self[Unknown.CAPACITY]
            - ca.log(self.stock[species.classes.index(species.females[-1])]),
            "index": ca.log(total) + self[Unknown.SIGHTABILITY],
            "males_per_female": ca.log(males / females) + self[Unknown.MALE_BIAS],
            "calves_per_female": ca.log(calves / females) + self[Unknown.CALF_BIAS],
            "kills": after_hunt + self[Unknown.USUAL_ODDS] + self[Unknown.UNUSUAL_ODDS],
            "females_spared": self.females_spared(),
        }


class Equations:
    def __init__(self, year: ModelYear) -> None:
        self.states = year.states
        before, now = _Hunt(year), _Hunt(year)
        expected = year.stock(before.next_state(now.biology()), now.biology())
        memory = [RATE_MEMORY if unknown is Unknown.UNUSUAL_ODDS else 1 for unknown in Unknown]
        quantities = now.quantities() | {
            "surprise": ca.log(now.stock / expected) - now[Unknown.WINTER],
            "growth": ca.log(ca.sum1(expected) / ca.sum1(before.stock)),
            "unexplained": now[Unknown.OTHER_DEATHS]
            + ca.log(ca.sum1(expected) / ca.sum1(now.stock)),
            "drift": (
                now.unknowns[: len(Unknown)] - ca.DM(memory) * before.unknowns[: len(Unknown)]
            ),
        }
        self.rows: dict[str, range] = {}
        size = 0
        for name, quantity in quantities.items():
            self.rows[name] = range(size, size := size + quantity.numel())
        stacked = ca.vertcat(*quantities.values())
        slopes = ca.jacobian(stacked, ca.vertcat(before.unknowns, now.unknowns))
        self._evaluate = year.compiled([*before.inputs, *now.inputs], [stacked], [slopes])

        start = before.next_state(before.biology())
        stock = year.stock(start, before.biology())
        taken = ca.fmin(now.shot_among(stock), (1 - FEWEST_LEFT) * stock)
        inputs = [*before.inputs, now.recorded, now.yearlings_apart]
        self.ahead = year.compiled(inputs, [start, stock, taken])

    def evaluate(
        self, unknowns: Array, kills: Array, apart: Array, spared: Array, parameters: Array
    ) -> list[Array]:
        """Each year's quantities, and their slopes in last year's unknowns and this year's.
        The first year stands in for the one before it."""
        now = [unknowns, kills, apart[:, None], spared[:, None]]
        earlier = [0, *range(len(unknowns) - 1)]
        return self._evaluate(*(part[earlier] for part in now), *now, parameters)
