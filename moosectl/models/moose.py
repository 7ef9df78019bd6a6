"""Moose in four classes, with wolves, browsing and traffic.

Skonhoft & Friberg (2021), Journal of Environmental Management, doi:10.1016/j.jenvman.2020.111341,
and Olaussen & Skonhoft (2011). The year runs: calving, hunt, predation, winter.

    C  = F · max_rate / (1 + (F / half_fertility_at)^shape) · male effect
    Y' = alive calves    F' = share · alive Y + alive F    M' = (1 - share) · alive Y + alive M
"""

from typing import Annotated, Literal

import casadi as ca

from moosectl.models import accounts
from moosectl.models import predation as predators
from moosectl.models.base import TINY, Chance, Given, Model, Year
from moosectl.scenario import blocks
from moosectl.scenario.fields import (
    Amount,
    Block,
    Classes,
    Herd,
    InnerShare,
    Litter,
    Positive,
    Shape,
    Share,
    block,
    by_class,
    key,
)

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
    currency: str = key("NOK", "Currency", detail="A label; nothing is converted")
    meat_price: Amount = key(75.0, "Meat price", "¤/kg")
    browsing_cost: Amounts = key(
        by_class(CLASSES, 250.0, 500.0, 750.0, 750.0), "Browsing cost", "¤ per animal left"
    )
    traffic_cost: Amounts = key(
        by_class(CLASSES, 800.0, 1700.0, 1900.0, 2100.0), "Traffic cost", "¤ per animal left"
    )


class Initial(blocks.Initial):
    STATE = CLASSES[1:]
    yearling: Amount | None = key(None, "Yearlings at calving", "animals")
    female: Amount | None = key(None, "Cows at calving", "animals")
    male: Amount | None = key(None, "Bulls at calving", "animals")


class Trajectory(blocks.Trajectory):
    initial: Initial | None = blocks.initial()


class Settings(blocks.ClassSettings):
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, predators.NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")
    trajectory: Trajectory | None = blocks.trajectory()


def calves_born(females: ca.SX, males: ca.SX, fertility: Given) -> ca.SX:
    crowding = 1 + (females / fertility.half_fertility_at + TINY) ** fertility.shape
    calves = females * fertility.max_rate / crowding
    if fertility.male_effect == "none":
        return calves
    supply = males / (females + TINY) if fertility.male_effect == "ratio" else males
    return calves * (1 - ca.exp(-fertility.male_strength * supply))


class Moose(Model):
    summary = "Moose in four classes, with wolves, browsing and traffic"
    settings = Settings
    classes = CLASSES
    states = Initial.STATE
    labels = LABELS

    def year(self, state: ca.SX, controls: ca.SX, given: Given, chance: Chance) -> Year:
        biology, economics = given.biology, given.economics
        _, females, males = ca.vertsplit(state)
        born = chance.births(calves_born(females, males, biology.fertility))
        herd = predators.Seasons(ca.vertcat(born, state), controls, given, chance)

        calves, yearlings, females, males = ca.vertsplit(herd.alive)
        heifers = chance.some(yearlings, biology.female_share)

        meat = ca.dot(biology.weight, herd.harvest)
        objective, money = accounts.money(
            given.regime,
            herd.harvest,
            hunting=economics.meat_price * meat,
            browsing=ca.dot(economics.browsing_cost, herd.left),
            traffic=ca.dot(economics.traffic_cost, herd.left),
        )
        return Year(
            next_state=ca.vertcat(calves, females + heifers, males + yearlings - heifers),
            stock=herd.stock,
            harvest=herd.harvest,
            predation=herd.killed,
            objective=objective,
            columns={"meat_kg": meat}
            | money
            | accounts.hunt_counts(herd.stock, herd.harvest, given)
            | accounts.head_count(state, born, herd.died),
        )

    def typical_state(self, given: Given) -> ca.SX:
        return given.biology.fertility.half_fertility_at * ca.DM([0.45, 0.9, 0.5])


MODEL = Moose()
