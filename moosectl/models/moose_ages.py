"""Moose in 16 ages by sex, through summer, the hunt and winter.

Nilsen et al. (2005), Journal of Applied Ecology 42: 389-399. The state is the herd at the start
of summer. Wolves kill a near-fixed number, so their share rises as the herd falls.
docs/models.md says how we read what the paper leaves open.

    R_i = by_age_i / (1 + (n / half_fertility_at)^shape)                                  i ≥ 3
    R_i = by_age_i / (1 + (3n / half_fertility_at)^shape) · (1 - exp(-male_strength · s)) i < 3
"""

from collections.abc import Iterator
from typing import Annotated

import casadi as ca

from moosectl.modelling import (
    TINY,
    Ages,
    Amount,
    Animals,
    Block,
    Chance,
    Conflict,
    Given,
    Herd,
    Litter,
    Model,
    Positive,
    Shape,
    Share,
    Values,
    Year,
    block,
    key,
    wildlife,
)
from moosectl.modelling.predation import NO_PREDATION, Pressure, escaping
from moosectl.models import moose

AGES = 16
SEXES = ("female", "male")
CLASSES = ("calf", "female", "male")
MATURE = 3  # younger mothers feel crowding and a lack of bulls first
Shares = Annotated[list[Share], Ages(AGES)]
Amounts = Annotated[list[Amount], Ages(AGES)]

_STATES = [(sex, age) for sex in SEXES for age in range(AGES)]
_PREY = ca.sparsify(ca.DM([age < 2 or (sex, age) == ("female", 15) for sex, age in _STATES]))


def _membership(classes: tuple[str, ...]) -> ca.DM:
    """Which of the classes each state belongs to, as a matrix of states by classes."""
    young = {age: name for age, name in enumerate(("calf", "yearling")) if name in classes}
    return ca.DM([[young.get(age, sex) == name for name in classes] for sex, age in _STATES])


_HUNTED_AS = _membership(CLASSES)
_COSTED_AS = _membership(moose.CLASSES)


class Fertility(Block):
    by_age: Annotated[list[Litter], Ages(AGES)] = key(
        [0.0, 0.1, 0.8, 1.0, 1.0, *[1.3] * 7, *[1.1] * 3, 0.0],
        "Highest fertility",
        "calves per cow",
    )
    half_fertility_at: Herd = key(2000.0, "Herd that halves fertility", "animals")
    shape: Shape = key(3.0, "Steepness of density dependence")
    male_strength: Positive = key(10.0, "Strength of the male effect")


class Survival(Block):
    summer: Shares = key([0.9, 1.0], "Summer survival", "share")
    winter: Shares = key([*[0.95] * 10, *[0.9] * 5, 0.5], "Winter survival", "share")


class Weight(Block):
    female: Amounts = key([71.0, 143.0, 174.0, 183.0], "Carcass weight of females", "kg")
    male: Amounts = key([74.0, 149.0, 187.0, 240.0], "Carcass weight of males", "kg")


class Biology(Block):
    fertility: Fertility = block(Fertility, "Fertility")
    survival: Survival = block(Survival, "Natural survival")
    weight: Weight = block(Weight, "Carcass weight")


class Predation(Pressure):
    kills: Amount = key(60.0, "Wolf kills", "animals a year", "Where prey are plentiful")

    @property
    def has_predators(self) -> bool:
        return self.kills > 0


class Economics(moose.Economics):
    def doubts(self) -> Iterator[Conflict]:
        # The tables count yearlings among the cows and bulls, so their fee is easily forgotten.
        if self.fee["female"] and self.fee["male"] and not self.fee["yearling"]:
            yield Conflict(("fee",), "cows and bulls of age 1 are free. Set fee.yearling too.")


class Parameters(Block):
    regime: wildlife.Regime = wildlife.regime("MY")
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")


def calves_per_female(state: Values, fertility: Given) -> ca.SX:
    females, males = state.female, state.male
    density = ca.sum1(state.vector) / fertility.half_fertility_at + TINY
    bulls_per_cow = ca.sum1(males[2:]) / (ca.sum1(females[1:15]) + TINY)
    mated = 1 - ca.exp(-fertility.male_strength * bulls_per_cow)
    return ca.vertcat(
        fertility.by_age[:MATURE] * mated / (1 + (3 * density) ** fertility.shape),
        fertility.by_age[MATURE:] / (1 + density**fertility.shape),
    )


def one_year_older(calves: ca.SX, animals: ca.SX) -> ca.SX:
    return ca.vertcat(calves, animals[: AGES - 2], ca.sum1(animals[AGES - 2 :]))


class MooseAges(Model):
    name = "moose-ages"
    summary = "Moose in 16 ages by sex, with wolves that kill a number"
    parameters = Parameters
    states = [Animals(sex, f"{sex}s", ages=AGES) for sex in SEXES]
    controls = wildlife.hunted(**{name: moose.LABELS[name] for name in CLASSES})
    flows = moose.Moose.flows
    limits = wildlife.SEX_AND_AGE

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        biology, economics = given.biology, given.economics
        kills = chance.pressure(given.predation.multiplier) * given.predation.kills

        def season(herd: ca.SX, kills: ca.SX, survival: ca.SX) -> tuple[ca.SX, ca.SX]:
            share = ca.densify(_PREY * (1 - escaping(ca.dot(_PREY, herd), kills)))
            killed = chance.some(herd, share)
            return killed, chance.some(herd - killed, ca.vertcat(survival, survival))

        summer_survival = chance.survival(biology.survival.summer, winter=False)
        summer_kills, stock = season(state.vector, kills / 3, summer_survival)
        harvest = (_HUNTED_AS @ controls.vector) * stock
        left = stock - harvest
        winter_kills, alive = season(left, 2 * kills / 3, chance.survival(biology.survival.winter))
        killed = summer_kills + winter_kills

        females, males = ca.vertsplit(alive, AGES)
        born = chance.births(ca.dot(calves_per_female(state, biology.fertility), females))
        daughters = chance.some(born, 0.5)

        meat = ca.dot(ca.vertcat(biology.weight.female, biology.weight.male), harvest)
        objective, money = wildlife.money(
            given.regime,
            harvest,
            hunting=wildlife.hunting_value(economics, meat, _COSTED_AS.T @ harvest),
            browsing=ca.dot(economics.browsing_cost, _COSTED_AS.T @ left),
            traffic=ca.dot(economics.traffic_cost, _COSTED_AS.T @ left),
        )
        newborn = state.female[0] + state.male[0]
        return Year(
            next_state=ca.vertcat(
                one_year_older(daughters, females), one_year_older(born - daughters, males)
            ),
            stock=_HUNTED_AS.T @ stock,
            harvest=_HUNTED_AS.T @ harvest,
            predation=_HUNTED_AS.T @ killed,
            objective=objective,
            flows={"meat_kg": meat}
            | money
            | wildlife.head_count(
                ca.sum1(state.vector) - newborn, newborn, state.vector - harvest - killed - alive
            ),
            by_age={"stock": stock, "harvest": harvest},
        )

    def typical(self, given: Given) -> ca.SX:
        shares = ca.DM([(0.8 if sex == "female" else 0.65) ** age for sex, age in _STATES])
        return 0.8 * given.biology.fertility.half_fertility_at * shares / ca.sum1(shares)
