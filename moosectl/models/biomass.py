"""Moose as one stock with logistic growth.

Skonhoft, "The cost, or benefit, of predation" (draft).

    X' = X + growth_rate · X (1 - X / capacity) - multiplier · rates · X^exponent - harvest
"""

from collections.abc import Iterator
from typing import Annotated

import casadi as ca
from annotated_types import Ge, Le

from moosectl.models import accounts
from moosectl.models.base import TINY, Chance, Given, Model, Year
from moosectl.models.predation import NO_PREDATION, Pressure
from moosectl.scenario import blocks
from moosectl.scenario.fields import Amount, Block, Conflict, Factor, Growth, Herd, block, key


class Biology(Block):
    growth_rate: Growth = key(0.47, "Growth rate of a small herd", "a year")
    capacity: Herd = key(3500.0, "Carrying capacity", "animals")


class Predation(Pressure):
    rates: Factor = key(0.05, "Predation rate", detail="Kills = multiplier × this × herd^exponent")
    exponent: Annotated[float, Ge(0), Le(5)] = key(
        1.0, "Predation exponent", detail="1: a share of the herd. 0: a fixed number"
    )

    def conflicts(self) -> Iterator[Conflict]:
        if self.exponent >= 1:
            yield from self.past_everything("rates", self.rates)


class Economics(Block):
    currency: str = key("NOK", "Currency", detail="A label; nothing is converted")
    animal_price: Amount = key(8000.0, "Value of an animal shot", "¤")
    browsing_cost: Amount = key(1500.0, "Browsing cost", "¤ per animal")
    traffic_cost: Amount = key(1000.0, "Traffic cost", "¤ per animal")
    wolf_value: float = key(
        0.0, "Social value of wolves", "¤ a year", "Added to social_surplus if there is predation"
    )


class Initial(blocks.Initial):
    STATE = ("total",)


class Trajectory(blocks.Trajectory):
    initial: Initial | None = blocks.initial()


class Settings(blocks.WildlifeSettings):
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")
    trajectory: Trajectory | None = blocks.trajectory()
    uncertainty: blocks.WildlifeUncertainty | None = blocks.uncertainty()


class Biomass(Model):
    summary = "Moose as one stock, with wolves, browsing and traffic"
    settings = Settings
    classes = states = Initial.STATE
    labels = {"total": "moose"}

    def year(self, state: ca.SX, controls: ca.SX, given: Given, chance: Chance) -> Year:
        biology, wolves, economics = given.biology, given.predation, given.economics
        growth = chance.births(biology.growth_rate * state) * (1 - state / biology.capacity)
        grown = ca.fmax(state + growth, 0)
        appetite = chance.pressure(wolves.multiplier) * wolves.rates
        predation = ca.fmin(appetite * (state + TINY) ** wolves.exponent, grown)
        harvest = controls * state

        objective, money = accounts.money(
            given.regime,
            harvest,
            hunting=economics.animal_price * harvest,
            browsing=economics.browsing_cost * state,
            traffic=economics.traffic_cost * state,
            wolf_value=economics.wolf_value * (wolves.multiplier * wolves.rates > 0),
        )
        return Year(
            next_state=grown - predation - harvest,
            stock=state,
            harvest=harvest,
            predation=predation,
            highest_rate=(grown - predation) / (state + TINY),
            objective=objective,
            columns=money | accounts.hunt_counts(state, harvest, given),
        )

    def typical_state(self, given: Given) -> ca.SX:
        return 0.6 * given.biology.capacity


MODEL = Biomass()
