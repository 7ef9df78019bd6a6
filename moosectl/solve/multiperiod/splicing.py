"""New paths from the years of those already solved, as moves of the local search.

Jumps change one year at a time, and so cannot move a pulse or shift the phase of all that follows.
But a solved year can be used in any year with the same values. Dynamic programming finds the best
order of such years. Where one does not start with the herd that the last one left, the difference
is valued at its shadow prices, less a penalty for their being only slopes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import PATH_TOLERANCE
from moosectl.solve.multiperiod.program import Solution
from moosectl.solve.multiperiod.task import Guess, Task

_MOST_YEARS = 600
_STIFFNESSES = (8.0, 20.0, 50.0, 150.0)  # softer ones join years that lie too far apart
_SAME_PEAK = 0.1  # in controls
_ALIKE = 0.01  # in states, as shares of the herd, and five times that in controls


class _Years(NamedTuple):
    states: Array
    controls: Array
    prices: Array
    parameters: Array


class Splicer:
    """The years of all the peaks found for one task, and for parts of it."""

    def __init__(self, system: System, task: Task) -> None:
        self.system, self.task = system, task
        self.units = system.units(task.years.herd, task.years.parameters[-1])
        self._years: dict[bytes, _Years] = {}

    def add(self, found: Solution, parameters: Array) -> None:
        likeness = np.hstack([found.states / self.units, found.controls / 5]) / _ALIKE
        columns = found.states, found.controls, np.nan_to_num(found.prices), parameters
        for rounded, *year in zip(np.rint(likeness).astype(int), *columns, strict=True):
            key = rounded.tobytes() + year[-1].tobytes()
            self._years.pop(key, None)  # so that the latest are the last to be dropped
            self._years[key] = _Years(*year)

    def guesses(self, found: Solution) -> Iterator[Guess]:
        self.add(found, self.task.years.parameters)
        spliced = map(self._spliced, _STIFFNESSES)
        yield from (one for one in spliced if abs(one.controls - found.controls).max() > _SAME_PEAK)

    def _spliced(self, stiffness: float) -> Guess:
        """`stiffness` is the penalty for a gap of the whole herd, in units of its worth."""
        system, task, years = self.system, self.task, self.task.years
        assert task.start is not None
        known = _Years(*map(np.array, zip(*[*self._years.values()][-_MOST_YEARS:], strict=True)))
        point = known.states, known.controls, known.parameters
        step = system.step(*point)
        keeps_goals = (system.breaches(*point) < 10 * PATH_TOLERANCE).all(axis=1)

        # The price of a class that is empty, or nearly so, can be anything.
        usual = np.median(known.prices, axis=0)
        prices = np.where(abs(known.prices - usual) < abs(usual).max(), known.prices, usual)

        herds = np.vstack([step.next_state, task.start])
        gaps = herds[None] - known.states[:, None]  # by year, and the herd that it is given
        earned = step.objective[:, None] + (gaps * prices[:, None]).sum(axis=2)
        earned -= stiffness * years.herd * years.unit_value * ((gaps / self.units) ** 2).sum(axis=2)

        worth, befores = np.append(np.full(len(earned), -np.inf), 0.0), []
        for year, (weight, values) in enumerate(zip(years.weights, years.parameters, strict=True)):
            totals = earned + worth / weight
            befores.append(totals.argmax(axis=1))
            usable = (known.parameters == values).all(axis=1)
            usable &= keeps_goals | (year < task.goals.due)
            best = weight * totals[np.arange(len(totals)), befores[-1]]
            worth = np.append(np.where(usable, best, -np.inf), -np.inf)
        if task.terminal:
            worth += years.weights[-1] * herds @ np.nan_to_num(task.terminal.prices)
        order = [int(worth[:-1].argmax())]
        for before in befores[:0:-1]:
            order.append(min(int(before[order[-1]]), len(earned) - 1))
        return Guess(known.states[order[::-1]], known.controls[order[::-1]])
