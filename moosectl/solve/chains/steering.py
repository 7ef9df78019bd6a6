"""How far the rules let a herd be taken, up or down, whatever that costs."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.chains.chain import Style, solved
from moosectl.solve.chains.task import Floor, Goals, Guess, Task, Years
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND
from moosectl.solve.rules.rule import Rule

# Of the typical herd. Crowding no longer acts here, so a herd that got this far goes on falling.
ALL_BUT_GONE = 1e-3
GRACE = 8  # years that a healthy herd gets to meet the goals
_YEARS, _KEPT = 30, 20  # solved at a time, and used: the last ones feel the horizon
_STRETCHES = 40
_STALLED = 0.005  # the change in a stretch, as a share of the herd
_SIMULATED = 200  # years


class Reach(Enum):
    ARRIVES = auto()
    GONE = auto()
    STALLS = auto()
    UNKNOWN = auto()  # no way was found to keep the rules at all


@dataclass(frozen=True)
class Steered:
    reach: Reach
    state: Array
    controls: Array


def steered(
    system: System, parameters: Array, start: Array, size: float, goals_due: int | None
) -> Steered:
    """Towards a herd of `size`, which may be 0. With `goals_due` None, goals are left out."""
    scales, (low, high) = system.scales(parameters), system.control_range(parameters)
    rule = system.built(Rule, "fixed_rates")
    up = size > system.size(start)
    state, controls = start, low if up else np.where(system.hunts[HERD], high.clip(max=0.9), low)
    rent = (-1.0 if up else 1.0) * scales.unit_value * system.populations[HERD]
    due = _YEARS if goals_due is None else goals_due
    for _ in range(_STRETCHES):
        herd = system.size(state)
        years = Years(
            np.tile(parameters, (_YEARS, 1)), np.zeros(_YEARS), herd, float(scales.unit_value)
        )
        task = Task(years, state, rent=rent, floor=Floor(dwindling=True), goals=Goals(due))
        # Rules that tie the classes together can leave nothing but the least hunting.
        least = Guess(rule.through(state, np.tile(low, (_YEARS, 1)), years.parameters), low)
        tries = [
            (Guess(state, controls), Style.CAREFUL),
            (Guess(state, controls), Style.QUICK),
            (least, Style.NEAR),
        ]
        attempts = (solved(system, task, *one) for one in tries)
        if not (found := next((one for one in attempts if one.feasible), None)):
            return Steered(Reach.UNKNOWN, state, controls)
        sizes = system.size(found.states[: _KEPT + 1])
        state, controls = found.states[_KEPT], found.controls[_KEPT]
        if (sizes[-1] >= size) if up else (size and sizes.min() <= size):
            return Steered(Reach.ARRIVES, state, controls)
        if sizes[-1] < min(ALL_BUT_GONE * scales.size, herd):
            return Steered(Reach.GONE, state, controls)
        if abs(sizes[-1] - herd) < _STALLED * herd or (not up and sizes[-1] > 1e3 * scales.size):
            break
        due = due if goals_due is None else 0
    return Steered(Reach.STALLS, state, controls)


def gone_at_fixed_rates(system: System, parameters: Array, start: Array, others: Array) -> Array:
    """The rows where plain rates take the herd to nothing and keep every rule on the way: the
    highest rates, or those with one class spared. `others` has the controls that are not the
    herd's."""
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    low, high = system.control_range(parameters)
    gone = np.zeros(len(parameters), dtype=bool)
    for spared in (-1, *np.flatnonzero(system.hunts[HERD])):
        rates = np.where(np.arange(low.shape[1]) == spared, low, high)
        amounts = np.where(system.hunts[HERD], rates, others) * scales.control_units
        rows = np.flatnonzero(~gone)
        state = start[rows]
        for year in range(_SIMULATED):
            if not len(rows):
                break
            after, controls = rule.step(state, amounts[rows], parameters[rows])
            broken = system.breaches(state, controls, parameters[rows]) > AT_BOUND
            kept = ~broken[:, ~system.goals | (year >= GRACE)].any(axis=1)
            ended = system.size(after) < ALL_BUT_GONE * scales.size[rows]
            gone[rows[kept & ended]] = True
            rows, state = rows[kept & ~ended], after[kept & ~ended].clip(min=0)
    return gone
