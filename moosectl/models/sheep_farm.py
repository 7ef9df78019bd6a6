"""A sheep farm with two kinds of capital: animals X and buildings K.

Gauteplass (2013), doctoral thesis, NTNU 2013:69, chapter 2.

    X' = (1 + growth_rate) X - H        K' = (1 - depreciation) K + I
    profit = animal_price · H - feeding · X²/2 - congestion · X²/(2K) - investment_cost · I
"""

from collections.abc import Iterator
from typing import Annotated

import casadi as ca

from moosectl.models.base import TINY, Chance, Given, Model, Year
from moosectl.scenario import blocks
from moosectl.scenario.fields import (
    Amount,
    Block,
    Classes,
    Conflict,
    Factor,
    Growth,
    InnerShare,
    Positive,
    block,
    key,
)


class Biology(Block):
    growth_rate: Growth = key(0.7, "Growth rate of the flock", "a year")


class Economics(Block):
    currency: str = key("EUR", "Currency", detail="A label; nothing is converted")
    animal_price: Amount = key(240.0, "Value of an animal slaughtered", "¤")
    feeding_cost: Positive = key(1.1, "Feeding cost", "¤ per animal²")
    congestion_cost: Positive = key(45.0, "Congestion cost", "¤ m² per animal²")
    investment_cost: Positive = key(100.0, "Building cost", "¤ per m²")
    depreciation: InnerShare = key(0.04, "Depreciation", "share a year")


class Constraints(blocks.Constraints):
    max_investment: Positive | None = key(20.0, "Highest investment", "m² a year")


class Policy(blocks.Policy):
    rates: Annotated[dict[str, Factor] | None, Classes()] = key(
        None, "Fixed slaughter rate", "share of the flock", "For fixed_rates. Up to 1 + growth_rate"
    )


class Initial(blocks.Initial):
    STATE = ("total", "capital")
    capital: Positive | None = key(None, "Buildings", "m²")


class Trajectory(blocks.Trajectory):
    initial: Initial | None = blocks.initial()


class Settings(blocks.Settings):
    discount_rate: blocks.DiscountRate = blocks.discount_rate(0.04)
    biology: Biology = block(Biology, "Biology")
    economics: Economics = block(Economics, "Prices and costs")
    constraints: Constraints = block(Constraints, "Rules and goals")
    policy: Policy = block(Policy, "Slaughter policy")
    trajectory: Trajectory | None = blocks.trajectory()
    uncertainty: blocks.Uncertainty | None = blocks.uncertainty()

    def conflicts(self) -> Iterator[Conflict]:
        highest = 1 + self.biology.growth_rate
        if (rate := (self.policy.rates or {}).get("total", 0)) > highest:
            message = f"a rate of {rate:g} takes more than there are. The most is {highest:g}."
            yield Conflict(("policy.rates", "biology.growth_rate"), message)


class SheepFarm(Model):
    summary = "A sheep farm with animals and buildings, run for profit"
    settings = Settings
    classes = ("total",)
    states = Initial.STATE
    labels = {"total": "sheep", "capital": "buildings"}
    other_controls = ("investment_rate",)
    caps = {"max_investment": "investment"}
    self_limiting = False

    def year(self, state: ca.SX, controls: ca.SX, given: Given, chance: Chance) -> Year:
        economics = given.economics
        animals, capital = ca.vertsplit(state)
        slaughter, investment = ca.vertsplit(controls * state)
        grown = animals + chance.births(given.biology.growth_rate * animals)

        income = economics.animal_price * slaughter
        costs = {
            "feeding_cost": economics.feeding_cost * animals**2 / 2,
            "congestion_cost": economics.congestion_cost * animals**2 / (2 * capital + TINY),
            "investment_cost": economics.investment_cost * investment,
        }
        profit = income - sum(costs.values())
        return Year(
            next_state=ca.vertcat(
                grown - slaughter, (1 - economics.depreciation) * capital + investment
            ),
            stock=animals,
            harvest=slaughter,
            highest_rate=grown / (animals + TINY),
            objective=profit,
            columns={"capital": capital, "investment": investment, "slaughter_income": income}
            | costs
            | {"profit": profit},
        )

    def typical_state(self, given: Given) -> ca.SX:
        economics = given.economics
        # The flock at which feeding eats up what one more animal yields.
        animals = 1 + economics.animal_price * given.biology.growth_rate / economics.feeding_cost
        return ca.vertcat(animals, 1.5 * animals)

    def upkeep(self, given: Given) -> ca.SX:
        return given.economics.depreciation


MODEL = SheepFarm()
