"""Red deer in five classes, with crop damage and the value of hunting as recreation.

Gauteplass (2013), doctoral thesis, NTNU 2013:69, chapter 3. Calves are a state, born of last
year's females before the hunt, and damage falls on the stock before the hunt.

    C' = (max_rate_yf · YF + max_rate_f · F) / (1 + ((YF + F) / half_fertility_at)^shape)
    recreation value = day_value / catchability · sum of the harvest rates
"""

from typing import Annotated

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
    ShareBound,
    block,
    by_class,
    key,
)

CLASSES = ("calf", "yearling_female", "yearling_male", "female", "male")
MOTHERS = ("yearling_female", "female")
Amounts = Annotated[dict[str, Amount], Classes()]


class Fertility(Block):
    max_rate: Annotated[dict[str, Litter], Classes(MOTHERS)] = key(
        by_class(MOTHERS, 0.6, 0.96), "Highest fertility", "calves per female"
    )
    half_fertility_at: Herd = key(4000.0, "Herd that halves fertility", "females past calfhood")
    shape: Shape = key(2.0, "Steepness of density dependence")


class Biology(Block):
    fertility: Fertility = block(Fertility, "Fertility")
    survival: Annotated[dict[str, Share], Classes()] = key(
        by_class(CLASSES, 0.75, 0.92, 0.87, 0.93, 0.93), "Natural survival", "share a year"
    )
    female_share: InnerShare = key(0.5, "Females among calves", "share")
    weight: Amounts = key(by_class(CLASSES, 25.5, 43.1, 49.4, 57.3, 77.6), "Carcass weight", "kg")


class Predation(predators.ClassPredation):
    rates: predators.Rates = predators.rates(dict.fromkeys(CLASSES, 0.0))


class Economics(Block):
    currency: str = key("NOK", "Currency", detail="A label; nothing is converted")
    meat_price: Amount = key(75.0, "Meat price", "¤/kg")
    fee: Amounts = key(
        by_class(CLASSES, 210.0, 350.0, 350.0, 350.0, 350.0), "Hunting fee", "¤ per animal shot"
    )
    browsing_cost: Amounts = key(
        by_class(CLASSES, 175.0, 295.0, 338.0, 393.0, 532.0),
        "Crop damage",
        "¤ per animal before the hunt",
    )
    traffic_cost: Amounts = key(dict.fromkeys(CLASSES, 0.0), "Traffic cost", "¤ per animal left")
    day_value: Amount = key(0.0, "Value of a hunting day", "¤")
    catchability: Positive = key(0.0001, "Catchability", "share of a class per hunting day")


class Constraints(blocks.ClassConstraints):
    harvest_rate: Annotated[dict[str, ShareBound], Classes()] = key(
        {"yearling_male": {"max": 0.55}, "male": {"max": 0.55}}, "Harvest rate", "share"
    )


class Initial(blocks.Initial):
    STATE = CLASSES
    calf: Amount | None = key(None, "Calves just after calving", "animals")
    yearling_female: Amount | None = key(None, "Yearling hinds at calving", "animals")
    yearling_male: Amount | None = key(None, "Yearling stags at calving", "animals")
    female: Amount | None = key(None, "Hinds at calving", "animals")
    male: Amount | None = key(None, "Stags at calving", "animals")


class Trajectory(blocks.Trajectory):
    initial: Initial | None = blocks.initial()


class Settings(blocks.ClassSettings):
    regime: blocks.Regime = blocks.regime("LOF")
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, predators.NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")
    constraints: Constraints = block(Constraints, "Rules and goals")
    trajectory: Trajectory | None = blocks.trajectory()


class RedDeer(Model):
    summary = "Red deer in five classes, with crop damage and recreation"
    settings = Settings
    classes = states = CLASSES
    labels = by_class(CLASSES, "calves", "yearling hinds", "yearling stags", "hinds", "stags")

    def year(self, state: ca.SX, controls: ca.SX, given: Given, chance: Chance) -> Year:
        biology, economics, fertility = given.biology, given.economics, given.biology.fertility
        herd = predators.Seasons(state, controls, given, chance)

        mothers = herd.stock[[CLASSES.index(name) for name in MOTHERS]]
        crowding = 1 + (ca.sum1(mothers) / fertility.half_fertility_at + TINY) ** fertility.shape
        born = chance.births(ca.dot(fertility.max_rate, mothers) / crowding)
        calves, young_hinds, young_stags, hinds, stags = ca.vertsplit(herd.alive)
        daughters = chance.some(calves, biology.female_share)

        meat = ca.dot(biology.weight, herd.harvest)
        objective, money = accounts.money(
            given.regime,
            herd.harvest,
            hunting=economics.meat_price * meat - ca.dot(economics.fee, herd.harvest),
            recreation=economics.day_value / economics.catchability * ca.sum1(controls),
            browsing=ca.dot(economics.browsing_cost, herd.stock),
            traffic=ca.dot(economics.traffic_cost, herd.left),
        )
        return Year(
            next_state=ca.vertcat(
                born, daughters, calves - daughters, hinds + young_hinds, stags + young_stags
            ),
            stock=herd.stock,
            harvest=herd.harvest,
            predation=herd.killed,
            objective=objective,
            columns={"meat_kg": meat}
            | money
            | accounts.hunt_counts(herd.stock, herd.harvest, given)
            | accounts.head_count(state[1:], state[0], herd.died),
        )

    def typical_state(self, given: Given) -> ca.SX:
        return given.biology.fertility.half_fertility_at * ca.DM([0.42, 0.14, 0.14, 0.6, 0.25])

    def rewards_rates(self, given: Given) -> ca.SX | float:
        return 0.0 if given.regime == "offtake" else given.economics.day_value


MODEL = RedDeer()
