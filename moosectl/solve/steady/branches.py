"""One local optimum, or one piece of evidence that no herd can last, at many points."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moosectl.notes import NO_NOTES, Notes, Status
from moosectl.solve.core.batch import Array, probed
from moosectl.solve.steady.newton import converge
from moosectl.solve.steady.obstacles import NO_SLACK, least_hunted_herds, refutes
from moosectl.solve.steady.polish import Peak
from moosectl.solve.steady.programs import Program

_STEPS = 10
_ASTRAY = 0.1  # a step this far past a bound shows that another pattern holds there
_TO_SETTLE = 200  # years. A herd that lasts shows it by then, and one that dies may take ages
_CLEAR_SLACK = 100 * NO_SLACK  # nearer to the border than this, a search decides


class Verified(NamedTuple):
    points: Array
    variables: Array
    multipliers: Array
    residuals: Array

    @classmethod
    def of(cls, point: int, peak: Peak) -> "Verified":
        return cls(
            np.array([point]), peak.variables[None], peak.multipliers[None], peak.residuals[None]
        )

    def where(self, chosen: Array) -> "Verified":
        return Verified(*(array[chosen] for array in self))


@dataclass(frozen=True)
class Pattern:
    """What the points of one region share."""

    program: Program
    active: tuple[int, ...]
    status: Status = Status.OPTIMAL
    note: Notes = NO_NOTES

    def verified(
        self, table: Array, variables: Array, multipliers: Array, points: Array, origins: Array
    ) -> Verified:
        """Those of the `points`, which are rows of the `table` of parameters, where Newton steps
        end in this pattern. `origins` are the parameters that the starting variables are for."""
        parameters, active, system = table[points], np.array(self.active), self.program.system
        found = converge(self.program, variables, multipliers, parameters, active, _STEPS, _ASTRAY)
        good = found.verified
        if self.status != Status.OPTIMAL:
            good &= found.variables[:, -1] > _CLEAR_SLACK
            here, there = (system.scales(rows).demands_herd for rows in (parameters, origins))
            good &= here == there

            # Its least slack is a local one, and can outlast the real obstacle.
            def refuted(at: Array) -> Array:
                herds = least_hunted_herds(system, parameters[at], _TO_SETTLE)
                return refutes(self.program, parameters[at], herds)

            if len(at := np.flatnonzero(good)):
                good[at] = ~probed(refuted, at)
            if self.status == Status.INFEASIBLE:  # and not a collapse
                at = np.flatnonzero(good & ~here)
                good[at] = least_hunted_herds(system, parameters[at]).has_herd
        return Verified(points, found.variables, found.multipliers, found.residuals).where(good)


class Branch:
    """One local optimum, at the points where it has been verified."""

    def __init__(self, pattern: Pattern, count: int, origin: "Branch | None") -> None:
        program, self.pattern = pattern.program, pattern
        self.origin = origin or self  # the same optimum on the widest set of points
        self.known = np.zeros(count, dtype=bool)
        self.variables = np.empty((count, program.variables.numel()))
        self.multipliers = np.empty((count, program.rows.numel()))
        self.tried_from = np.full(count, np.inf)  # how far off the last neighbour was
        self.ends_searched = 0

    def add(self, found: Verified) -> None:
        self.known[found.points] = True
        self.variables[found.points] = found.variables
        self.multipliers[found.points] = found.multipliers

    def edges(self) -> tuple[Array, Array]:
        """The points where it is not known, beside those where it is."""
        before = np.flatnonzero(self.known[1:] != self.known[:-1])
        return before + self.known[before], before + self.known[before + 1]

    def worth_trying(self, points: Array, distances: Array) -> Array:
        """A second try is worth its cost only from much closer by."""
        return distances < self.tried_from[points] / 2
