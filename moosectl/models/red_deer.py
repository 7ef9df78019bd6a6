"""Red deer in five classes, with crop damage and the value of hunting as recreation.

Gauteplass (2013), doctoral thesis, NTNU 2013:69, chapter 3. Calves are a state, born of last
year's females before the hunt, and damage falls on the stock before the hunt.

    C' = (max_rate_yf · YF + max_rate_f · F) / (1 + ((YF + F) / half_fertility_at)^shape)
    recreation value = day_value / catchability · sum of the harvest rates
"""

from collections.abc import Iterator
from typing import Annotated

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

CLASSES = ("calf", "yearling_female", "yearling_male", "female", "male")
LABELS = by_class(CLASSES, "calves", "yearling hinds", "yearling stags", "hinds", "stags")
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
    currency: Currency = currency("NOK")
    meat_price: Amount = key(75.0, "Meat price", "¤/kg")
    fee: Amounts = wildlife.fee(by_class(CLASSES, 210.0, 350.0, 350.0, 350.0, 350.0))
    extra_value: Amounts = wildlife.extra_value(dict.fromkeys(CLASSES, 0.0))
    browsing_cost: Amounts = key(
        by_class(CLASSES, 175.0, 295.0, 338.0, 393.0, 532.0),
        "Crop damage",
        "¤ per animal before the hunt",
    )
    traffic_cost: Amounts = key(dict.fromkeys(CLASSES, 0.0), "Traffic cost", "¤ per animal left")
    day_value: Amount = key(0.0, "Value of a hunting day", "¤")
    catchability: Positive = key(0.0001, "Catchability", "share of a class per hunting day")

    def idle(self) -> Iterator[Idle]:
        if not self.day_value:
            yield Idle("catchability", "day_value", "economics.day_value is 0.")


class Parameters(Block):
    regime: wildlife.Regime = wildlife.regime("LOF")
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, predators.NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")


class RedDeer(Model):
    name = "red-deer"
    summary = "Red deer in five classes, with crop damage and recreation"
    parameters = Parameters
    states = [Animals(name, title) for name, title in LABELS.items()]
    controls = wildlife.hunted(**LABELS)
    flows = [wildlife.MEAT, *wildlife.MONEY_WITH_RECREATION, *wildlife.HEAD_COUNT]
    limits = wildlife.SEX_AND_AGE
    defaults = {"constraints.harvest_rate": {"yearling_male": {"max": 0.55}, "male": {"max": 0.55}}}

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        biology, economics, fertility = given.biology, given.economics, given.biology.fertility
        herd = predators.Seasons(state.vector, controls.vector, given, chance)

        mothers = herd.stock[[CLASSES.index(name) for name in MOTHERS]]
        crowding = 1 + (ca.sum1(mothers) / fertility.half_fertility_at + TINY) ** fertility.shape
        born = chance.births(ca.dot(fertility.max_rate, mothers) / crowding)
        calves, young_hinds, young_stags, hinds, stags = ca.vertsplit(herd.alive)
        daughters = chance.some(calves, biology.female_share)

        meat = ca.dot(biology.weight, herd.harvest)
        objective, money = wildlife.money(
            given.regime,
            herd.harvest,
            hunting=wildlife.hunting_value(economics, meat, herd.harvest),
            recreation=economics.day_value / economics.catchability * ca.sum1(controls.vector),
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
            flows={"meat_kg": meat}
            | money
            | wildlife.head_count(state.vector[1:], state.calf, herd.died),
        )

    def typical(self, given: Given) -> ca.SX:
        return given.biology.fertility.half_fertility_at * ca.DM([0.42, 0.14, 0.14, 0.6, 0.25])
