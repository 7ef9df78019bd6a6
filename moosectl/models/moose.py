"""Moose in four classes, with wolves, browsing and traffic.

Skonhoft & Friberg (2021), Journal of Environmental Management, doi:10.1016/j.jenvman.2020.111341,
and Olaussen & Skonhoft (2011). The year runs: calving, hunt, predation, winter.

    C  = F · max_rate / (1 + (F / half_fertility_at)^shape) · male effect
    Y' = alive calves    F' = share · alive Y + alive F    M' = (1 - share) · alive Y + alive M
"""

from collections.abc import Iterator
from typing import Annotated, Literal

import casadi as ca

from moosectl.modelling import (
    TINY,
    Amount,
    Animals,
    Block,
    Chance,
    Classes,
    Currency,
    Given,
    Herd,
    Idle,
    InnerShare,
    Litter,
    Model,
    Positive,
    Shape,
    Share,
    Values,
    Year,
    block,
    by_class,
    currency,
    key,
    wildlife,
)
from moosectl.modelling import predation as predators

CLASSES = ("calf", "yearling", "female", "male")
LABELS = by_class(CLASSES, "calves", "yearlings", "cows", "bulls")
Amounts = Annotated[dict[str, Amount], Classes(CLASSES)]


class Fertility(Block):
    max_rate: Litter = key(1.15, "Highest fertility", "calves per cow")
    half_fertility_at: Herd = key(1000.0, "Herd that halves fertility", "cows")
    shape: Shape = key(2.0, "Steepness of density dependence")
    male_effect: Literal["ratio", "count", "none"] = key(
        "ratio", "Male effect", detail="Whether fertility needs bulls per cow, bulls, or neither"
    )
    male_strength: Positive = key(
        10.0, "Strength of the male effect", detail="Fertility × (1 − exp(−this × ratio or count))"
    )

    def idle(self) -> Iterator[Idle]:
        if self.male_effect == "none":
            yield Idle("male_strength", "male_effect", "male_effect is none.")


class Biology(Block):
    fertility: Fertility = block(Fertility, "Fertility")
    survival: Annotated[dict[str, Share], Classes()] = key(
        by_class(CLASSES, 0.90, 0.95, 0.95, 0.95), "Natural survival", "share a year"
    )
    female_share: InnerShare = key(0.5, "Females among yearlings", "share")
    weight: Amounts = key(by_class(CLASSES, 65.0, 135.0, 150.0, 170.0), "Carcass weight", "kg")


class Predation(predators.ClassPredation):
    rates: predators.Rates = predators.rates(by_class(CLASSES, 0.103, 0.017, 0.013, 0.0))


class Economics(Block):
    currency: Currency = currency("NOK")
    meat_price: Amount = key(75.0, "Meat price", "¤/kg")
    fee: Amounts = wildlife.fee(dict.fromkeys(CLASSES, 0.0))
    extra_value: Amounts = wildlife.extra_value(dict.fromkeys(CLASSES, 0.0))
    browsing_cost: Amounts = key(
        by_class(CLASSES, 250.0, 500.0, 750.0, 750.0), "Browsing cost", "¤ per animal left"
    )
    traffic_cost: Amounts = key(
        by_class(CLASSES, 800.0, 1700.0, 1900.0, 2100.0), "Traffic cost", "¤ per animal left"
    )


class Parameters(Block):
    regime: wildlife.Regime = wildlife.regime("MEY")
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, predators.NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")


def calves_born(females: ca.SX, males: ca.SX, fertility: Given) -> ca.SX:
    crowding = 1 + (females / fertility.half_fertility_at + TINY) ** fertility.shape
    calves = females * fertility.max_rate / crowding
    if fertility.male_effect == "none":
        return calves
    supply = males / (females + TINY) if fertility.male_effect == "ratio" else males
    return calves * (1 - ca.exp(-fertility.male_strength * supply))


class Autumn(predators.Hunted):
    """One area's herd after calving and the hunt."""

    def __init__(self, state: ca.SX, rates: ca.SX, given: Given, chance: Chance) -> None:
        _, females, males = ca.vertsplit(state)
        self.spring = state
        self.born = chance.births(calves_born(females, males, given.biology.fertility))
        super().__init__(ca.vertcat(self.born, state), rates, given, chance)

    def year(self, killed: ca.SX, wintering: ca.SX) -> Year:
        """Given what predators take of this herd in winter, and the moose on the land then."""
        biology, economics = self._given.biology, self._given.economics
        self.winter(killed)
        calves, yearlings, females, males = ca.vertsplit(self.alive)
        heifers = self._chance.some(yearlings, biology.female_share)

        meat = ca.dot(biology.weight, self.harvest)
        objective, money = wildlife.money(
            self._given.regime,
            self.harvest,
            hunting=wildlife.hunting_value(economics, meat, self.harvest),
            browsing=ca.dot(economics.browsing_cost, wintering),
            traffic=ca.dot(economics.traffic_cost, wintering),
        )
        counts = wildlife.head_count(self.spring, self.born, self.died)
        return Year(
            next_state={
                "yearling": calves,
                "female": females + heifers,
                "male": males + yearlings - heifers,
            },
            stock=self.stock,
            harvest=self.harvest,
            predation=self.killed,
            objective=objective,
            flows={"meat_kg": meat} | money | counts,
        )


class Moose(Model):
    name = "moose"
    summary = "Moose in four classes, with wolves, browsing and traffic"
    parameters = Parameters
    states = [Animals(name, LABELS[name]) for name in CLASSES[1:]]
    controls = wildlife.hunted(**LABELS)
    flows = [wildlife.MEAT, *wildlife.MONEY, *wildlife.HEAD_COUNT]
    limits = wildlife.SEX_AND_AGE

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        herd = Autumn(state.vector, controls.vector, given, chance)
        return herd.year(killed=herd.prey_on(herd.left), wintering=herd.left)

    def typical(self, given: Given) -> ca.SX:
        return given.biology.fertility.half_fertility_at * ca.DM([0.45, 0.9, 0.5])
