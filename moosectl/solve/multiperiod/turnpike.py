"""Long discounted paths at constant parameters, which spend their middle years where they are best
off in the long run: the turnpike property."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import GONE, PATH_TOLERANCE
from moosectl.solve.multiperiod.local_search import higher_peaks
from moosectl.solve.multiperiod.program import Solution, Style, feasible, solved
from moosectl.solve.multiperiod.reach import GRACE, most_rapid_approach
from moosectl.solve.multiperiod.task import Goals, Guess, StateBounds, Task, TerminalValue, Years

_LONGEST = 100  # years, and half as many with no terminal value
_STRETCHES = 4
_ROUGHLY = 1e-4  # feasible enough to show where a path goes


def _task(
    system: System, parameters: Array, start: Array, terminal: TerminalValue | None = None
) -> Task:
    """It ends before its money has shrunk below the solver's tolerance."""
    decades = np.ceil(-np.log(PATH_TOLERANCE) / np.log1p(parameters[system.discount]) / 10)
    count = min(10 * int(decades), _LONGEST if terminal else _LONGEST // 2)
    by_year = np.tile(parameters, (count, 1))
    herd = max(system.size(start), system.size(terminal.state) if terminal else 0.0)
    value = float(system.scales(parameters).unit_value)
    years = Years(by_year, system.discount_factors(by_year), herd, value, len(by_year) // 2)
    limits = StateBounds(dwindling=not terminal)
    return Task(years, start, terminal, limits=limits, goals=Goals(GRACE))


def middle_years(system: System, parameters: Array, start: Array) -> Iterator[Guess]:
    """Where a path with no terminal value has got to halfway, and then one from there, and so on,
    for as long as there is a herd."""
    point = Guess(start, system.control_range(parameters).low)
    for _ in range(_STRETCHES):
        task = _task(system, parameters, point.states)
        found = solved(system, task, point, Style.BRIEF)
        if not found.residuals[:, :2].max() < _ROUGHLY:
            return
        half = len(task.years) // 2
        point = Guess(found.states[half], found.controls[half])
        yield point
        if system.size(point.states) < GONE * system.scales(parameters).size:
            return


class Approach(NamedTuple):
    value: float  # the present one
    middle: Array  # the mean state of the middle years, which shows where it really goes


def approaches(
    system: System, parameters: Array, start: Array, rest: Guess, prices: Array
) -> Iterator[Approach]:
    """Paths that end at a steady state: from two first guesses, and then from a local search."""
    task = _task(system, parameters, start, TerminalValue(rest.states, prices))
    middle = slice(len(task.years) // 2, -len(task.years) // 4)

    def solutions() -> Iterator[Solution | None]:
        yield (first := feasible(system, task, (rest, Style.CAREFUL), (rest, Style.QUICK)))
        rapid = most_rapid_approach(system, parameters, start, rest, len(task.years))
        yield feasible(system, task, (rapid, Style.NEAR))
        yield from higher_peaks(system, task, first) if first else ()

    for found in filter(None, solutions()):
        # Near a threshold, prices have no bound, and would credit a surplus with any sum.
        value = present_value(system, task, found, rest.controls, most_left=0.0)
        yield Approach(value, found.states[middle].mean(axis=0))


def present_value(
    system: System, task: Task, found: Solution, controls: Array, most_left: float = np.inf
) -> float:
    """Of all years to come, for a discounted path that stays at its target with `controls`. What it
    leaves beyond that target is worth at most `most_left`."""
    assert task.terminal
    parameters, weights = task.years.parameters, task.years.weights
    rate = parameters[-1, system.discount]
    step = system.step(found.states, found.controls, parameters)
    rest = system.step(task.terminal.state, controls, parameters[-1]).objective
    left_over = np.nansum(task.terminal.prices * (step.next_state[-1] - task.terminal.state))
    onward = rest / rate + min(left_over, most_left) / (1 + rate)
    return float(weights @ step.objective + weights[-1] * onward)
