"""Moose as one stock with logistic growth.

Skonhoft, "The cost, or benefit, of predation" (draft).

    X' = X + growth_rate · X (1 - X / capacity) - multiplier · rates · X^exponent - harvest
"""

from collections.abc import Iterator
from typing import Annotated

import casadi as ca
from annotated_types import Ge, Le

from moosectl.modelling import (
    TINY,
    Amount,
    Animals,
    Block,
    Chance,
    Conflict,
    Currency,
    Factor,
    Given,
    Growth,
    Harvest,
    Herd,
    Idle,
    Model,
    Values,
    Year,
    block,
    currency,
    key,
    wildlife,
)
from moosectl.modelling.predation import NO_PREDATION, Pressure


class Biology(Block):
    growth_rate: Growth = key(0.47, "Growth rate of a small herd", "a year")
    capacity: Herd = key(3500.0, "Carrying capacity", "animals")


class Predation(Pressure):
    rates: Factor = key(0.05, "Predation rate", detail="Kills = multiplier × this × herd^exponent")
    exponent: Annotated[float, Ge(0), Le(5)] = key(
        1.0, "Predation exponent", detail="1: a share of the herd. 0: a fixed number"
    )

    @property
    def has_predators(self) -> bool:
        return self.rates > 0

    def conflicts(self) -> Iterator[Conflict]:
        if self.exponent >= 1:
            yield from self.past_everything("rates", self.rates)


class Economics(Block):
    currency: Currency = currency("NOK")
    animal_price: Amount = key(8000.0, "Value of an animal shot", "¤")
    browsing_cost: Amount = key(1500.0, "Browsing cost", "¤ per animal")
    traffic_cost: Amount = key(1000.0, "Traffic cost", "¤ per animal")
    wolf_value: float = key(
        0.0, "Social value of wolves", "¤ a year", "Added to social_surplus if there is predation"
    )


class Parameters(Block):
    regime: wildlife.Regime = wildlife.regime("MEY")
    biology: Biology = block(Biology, "Biology")
    predation: Annotated[Predation, NO_PREDATION] = block(Predation, "Predation")
    economics: Economics = block(Economics, "Prices and costs")

    def idle(self) -> Iterator[Idle]:
        if not self.predation.multiplier * self.predation.rates:
            yield Idle("economics.wolf_value", "predation", "there is no predation.")


class Biomass(Model):
    name = "biomass"
    summary = "Moose as one stock, with wolves, browsing and traffic"
    parameters = Parameters
    states = [Animals("total", "moose")]
    controls = [Harvest("total")]
    flows = wildlife.MONEY

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        biology, wolves, economics = given.biology, given.predation, given.economics
        moose = state.total
        growth = chance.births(biology.growth_rate * moose) * (1 - moose / biology.capacity)
        grown = ca.fmax(moose + growth, 0)
        appetite = chance.pressure(wolves.multiplier) * wolves.rates
        predation = ca.fmin(appetite * (moose + TINY) ** wolves.exponent, grown)
        harvest = controls.total * moose

        objective, money = wildlife.money(
            given.regime,
            harvest,
            hunting=economics.animal_price * harvest,
            browsing=economics.browsing_cost * moose,
            traffic=economics.traffic_cost * moose,
            social_value=economics.wolf_value * (wolves.multiplier * wolves.rates > 0),
        )
        return Year(
            next_state=grown - predation - harvest,
            harvest=harvest,
            predation=predation,
            huntable=grown - predation,
            objective=objective,
            flows=money,
        )

    def typical(self, given: Given) -> ca.SX:
        return 0.6 * given.biology.capacity
