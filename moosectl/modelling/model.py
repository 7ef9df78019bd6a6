"""A model: its declarations, and one year in CasADi symbols."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import casadi as ca

from moosectl.modelling.fields import Block
from moosectl.modelling.variables import Animals, Control, Flow, Harvest, Limit, Owner, Resource

# The model's parameters as attributes, with a symbol in place of each number. Maps by class and
# lists by age are vectors.
Given = Any
# Values by name, or one vector in the declared order.
ByName: TypeAlias = Mapping[str, Any] | ca.SX

# Added to divisors so that an empty class gives 0 and not NaN.
TINY = 1e-12


class Values:
    """Symbols by name, as `state.moose` or `state["moose"]`. `vector` has them all in order."""

    def __init__(self, parts: Mapping[str, ca.SX]) -> None:
        self._parts = dict(parts)
        self.vector = ca.vertcat(*parts.values())

    def __getitem__(self, name: str) -> ca.SX:
        if name not in self._parts:
            raise AttributeError(f'"{name}" is not declared. Choose from {", ".join(self._parts)}')
        return self._parts[name]

    def __getattr__(self, name: str) -> ca.SX:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __iter__(self) -> Iterator[ca.SX]:
        return iter(self._parts.values())


class Chance:
    """Where luck enters a year. Here everything takes its expected value; `risk` and `fit`
    pass subclasses that do otherwise. Each method that a model calls adds its `uncertainty` key."""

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


@dataclass(frozen=True, kw_only=True)
class Year:
    next_state: ByName
    harvest: ByName  # by class: its rate times its stock
    objective: ca.SX
    flows: Mapping[str, Any] = field(default_factory=dict)
    # By class, as counted for the hunt, where that is not the state. No control may affect it.
    stock: ByName | None = None
    huntable: ByName | None = None  # the most that can be shot, where that is not the stock
    vulnerable: ByName | None = None  # what the rate falls on, where gear reaches only a part
    predation: ByName | None = None
    # `stock` and `harvest` as vectors over the states, for age_structure.csv.
    by_age: Mapping[str, ca.SX] = field(default_factory=dict)


class Model(ABC):
    name: str  # what a scenario's `model` key says
    summary: str = ""
    parameters: type[Block]
    states: Sequence[Animals | Resource]
    controls: Sequence[Harvest | Control]
    flows: Sequence[Flow] = ()
    limits: Sequence[Limit] = ()
    owners: Sequence[Owner] = ()
    objective: str = "profit"  # in words, where the model has no `regime`
    # A wild herd has an area, and levels off if left alone. Livestock is what its keeper makes it.
    wild: bool = True
    # Other defaults for keys that all models share: `discount_rate`, `constraints.harvest_rate`.
    defaults: Mapping[str, Any] = {}

    @abstractmethod
    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year: ...

    @abstractmethod
    def typical(self, given: Given) -> ByName:
        """Each state in a healthy system, to the right order of size. It sets scales and first
        guesses. Also each Control that has no `highest`."""
