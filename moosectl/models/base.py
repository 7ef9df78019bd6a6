"""What a model must provide: a schema, and one year in CasADi symbols."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import casadi as ca

from moosectl.scenario.blocks import Settings

# The scenario's blocks as attributes, with a symbol in place of each number. Maps by class and
# lists by age are vectors.
Given = Any

# Added to divisors so that an empty class gives 0 and not NaN.
TINY = 1e-12


class Chance:
    """Where luck enters a year. Here everything takes its expected value; `risk` and `fit`
    pass subclasses that do otherwise."""

    def births(self, expected: ca.SX) -> ca.SX:
        return expected

    def pressure(self, multiplier: ca.SX) -> ca.SX:
        """This year's predation multiplier."""
        return multiplier

    def survival(self, usual: ca.SX, winter: bool = True) -> ca.SX:
        return usual

    def some(self, animals: ca.SX, share: ca.SX) -> ca.SX:
        """How many of the animals meet a fate that each meets with chance `share`."""
        return animals * share


@dataclass(frozen=True)
class Year:
    """Vectors are by class, except `next_state`. `stock` must not depend on the controls."""

    next_state: ca.SX
    stock: ca.SX  # just before the hunt
    harvest: ca.SX
    objective: ca.SX
    columns: dict[str, ca.SX]  # further flows, under their column names
    predation: ca.SX | None = None
    highest_rate: ca.SX | float = 1.0
    # Stock and harvest for each state, where the states are finer than the classes.
    by_state: dict[str, ca.SX] = field(default_factory=dict)


class Model(ABC):
    summary: str
    settings: type[Settings]
    classes: tuple[str, ...]
    states: tuple[str, ...]
    labels: dict[str, str]  # plural words for classes and states
    # The controls are one harvest rate for each class, then these. All are rates, 0 or more.
    other_controls: tuple[str, ...] = ()
    # Constraint keys that cap one of `Year.columns`.
    caps: dict[str, str] = {}
    # Columns that name each state in age_structure.csv, where the model has that table.
    state_table: dict[str, list[Any]] = {}
    # Whether an unhunted herd levels off. If not, no herd is more natural than another.
    self_limiting = True
    # Whether one rate falls on ages of unequal worth, so that waiting between hunts may pay.
    mixes_ages = False

    @abstractmethod
    def year(self, state: ca.SX, controls: ca.SX, given: Given, chance: Chance) -> Year: ...

    @abstractmethod
    def typical_state(self, given: Given) -> ca.SX:
        """A healthy herd of the right order of size. It sets scales and first guesses."""

    def upkeep(self, given: Given) -> ca.SX:
        """The other controls under a fixed rule."""
        return ca.SX(0, 1)

    def rewards_rates(self, given: Given) -> ca.SX | float:
        """Positive where harvest rates pay whatever the stock. The objective then has many
        peaks, pulses may win, and an empty forest seems to earn money."""
        return 0.0
