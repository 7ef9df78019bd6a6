"""What shooting a herd out earns, with discounting.

Where small herds breed poorly, a herd can meet every local condition and still lose to cashing it
in and living off the interest.
"""

from typing import NamedTuple

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.chains.chain import Solution, Style, solved
from moosectl.solve.chains.task import Floor, Goals, Guess, Task, Years
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System

YEARS = 60
CLEARLY = 1e-4  # the share by which it must win, so that a solver's noise ends no herd
_HARD, _LEFT = 0.8, 0.4  # the first guess: rates, and the share of the herd that is left each year


def shooting_out(system: System, parameters: Array, state: Array) -> Guess:
    """A first guess, with a row for each row of `parameters`."""
    low, high = system.control_range(parameters)
    left = _LEFT ** np.arange(len(parameters)).clip(max=8)
    return Guess(
        system.resized(state, left), np.where(system.hunts[HERD], high.clip(max=_HARD), low)
    )


class RunDown(NamedTuple):
    worth: float  # the present value above `idle` a year; -inf if no way is found
    chain: Solution | None


def shot_out(
    system: System,
    parameters: Array,
    state: Array,
    idle: float,
    goals_due: int = 0,
    like: Solution | None = None,
) -> RunDown:
    """A way that keeps the rules. It need not be the best. `parameters` has a row for each of the
    YEARS. With `like`, that way is followed to these parameters."""
    weights, unit_value = (
        system.discount_factors(parameters),
        system.scales(parameters[0]).unit_value,
    )
    years = Years(parameters, weights, system.size(state), float(unit_value))
    task = Task(years, state, floor=Floor(dwindling=True), goals=Goals(goals_due))
    if like and (found := solved(system, task, like, Style.WARM)).verified:
        return RunDown(found.value - idle * weights.sum(), found)
    guess = shooting_out(system, parameters, state)
    for style in (Style.NEAR, Style.CAREFUL):
        if (found := solved(system, task, guess, style)).feasible:
            return RunDown(found.value - idle * weights.sum(), found)
    return RunDown(-np.inf, None)
