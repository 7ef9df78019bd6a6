"""A model's own year, as the estimator needs it. The fit's only contact with the solver's core."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import casadi as ca

from moosectl.fit.series import Array
from moosectl.fit.species import Species
from moosectl.modelling import Chance
from moosectl.modelling.declared import Flows
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Batched
from moosectl.solve.core.system import System, system_of, vector_of

CAPACITY_KEY = "biology.fertility.half_fertility_at"
FERTILITY_KEY, SURVIVAL_KEY = "biology.fertility.max_rate", "biology.survival"
_UNDOING_STEPS = 4  # each leaves under a tenth of the error, unless predators take over a third

Built = TypeVar("Built")
# Takes arrays with a row for each year, then the parameters. Gives arrays with a row for each year.
Compiled = Callable[..., list[Array]]


@dataclass(frozen=True)
class Biology:
    """Where an area differs from the scenario."""

    fertility: ca.SX  # a factor on births
    survival: ca.SX  # a factor on every class's
    capacity: ca.SX


class _Fitted(Chance):
    def __init__(self, biology: Biology, born: ca.SX | None) -> None:
        self.biology, self.born = biology, born

    def births(self, expected: ca.SX) -> ca.SX:
        return expected * self.biology.fertility if self.born is None else self.born

    def survival(self, usual: ca.SX, winter: bool = True) -> ca.SX:
        return usual * self.biology.survival if winter else usual


class ModelYear:
    def __init__(self, system: System, species: Species) -> None:
        self._system, self.species = system, species
        self.states: tuple[str, ...] = system.model.states
        self.female_share = system.given.biology.female_share

    def next_state(self, stock: ca.SX, rates: ca.SX, biology: Biology, females: ca.SX) -> ca.SX:
        """The model's state in the next year, from the classes just before this year's hunt.
        `females` is their share of what is left of the class that holds both sexes."""
        at_calving = stock
        for _ in range(_UNDOING_STEPS):  # adds back what predators took in the summer
            at_calving = at_calving + (stock - self._from(at_calving, rates, biology).stock)
        after = self._from(at_calving, rates, biology).next_state
        return self._fitted(ca.substitute(after, self.female_share, females), biology)

    def stock(self, state: ca.SX, biology: Biology) -> ca.SX:
        """The classes just before the hunt."""
        unhunted = ca.SX.zeros(len(self.species.classes))
        return self._fitted(self._year(state, unhunted, _Fitted(biology, None)).stock, biology)

    def compiled(
        self, inputs: Sequence[ca.SX], vectors: Sequence[ca.SX], matrices: Sequence[ca.SX] = ()
    ) -> Compiled:
        return Batched([*inputs, self._system.parameters], vectors, matrices)

    def _from(self, at_calving: ca.SX, rates: ca.SX, biology: Biology) -> Flows:
        herd = dict(zip(self.species.classes, ca.vertsplit(at_calving), strict=True))
        # A model whose state leaves out the calves bears them within the year. We know them.
        born = None if self.species.newborn in self.states else herd[self.species.newborn]
        state = ca.vertcat(*(herd[name] for name in self.states))
        return self._year(state, rates, _Fitted(biology, born))

    def _year(self, state: ca.SX, rates: ca.SX, chance: Chance) -> Flows:
        return self._system.model.year(state, rates, self._system.given, chance)

    def _fitted(self, expression: ca.SX, biology: Biology) -> ca.SX:
        return ca.substitute(expression, self._system.symbols[CAPACITY_KEY], biology.capacity)


def built(builder: Callable[[ModelYear], Built], case: Case, species: Species) -> Built:
    """`builder` on the case's year, made once for each shape of scenario."""
    return system_of(case).built(_build, builder, species)


def _build(system: System, builder: Callable[[ModelYear], Built], species: Species) -> Built:
    return builder(ModelYear(system, species))


def parameters_of(case: Case) -> Array:
    return vector_of(case)
