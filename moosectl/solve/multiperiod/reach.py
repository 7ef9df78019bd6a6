"""Reachability: where allowed controls can take a herd, whatever that costs.

Constant controls are simulated first, for many points at once. Where none of them gets there, a
receding-horizon program minimises or maximises the states in question, until they arrive or stall.
A state at 0 can be held there if a few invaders decline: the spectral radius of its block of the
Jacobian is below 1.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, BOUNDLESS, EMPTY, GONE, TIE
from moosectl.solve.multiperiod.program import Style, solved
from moosectl.solve.multiperiod.task import Goals, Guess, StateBounds, Task, Years
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import Rule

GRACE = 8  # years that a healthy herd gets to meet the goals
THERE = 0.05  # a share of a state that counts as arriving, as it may be approached for ever
_YEARS, _KEPT = 30, 20  # solved at a time, and used: the last ones feel the horizon
_STRETCHES = 60
_STALLED = 0.005  # the change in a stretch, as a share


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
    system: System,
    parameters: Array,
    start: Array,
    size: float,
    goals_due: int | None,
    members: Array | None = None,
) -> Steered:
    """Takes the sum of some states, by default the herd's, towards `size`, which may be 0. With
    `goals_due` None, goals are left out."""
    scales, (low, high) = system.scales(parameters), system.control_range(parameters)
    rule = system.built(Rule, "fixed_rates")
    members = system.populations[HERD] if members is None else members
    up, typical = size > start @ members, scales.typical @ members
    state, controls = start, low if up else np.where(system.hunts[HERD], high.clip(max=0.9), low)
    due = _YEARS if goals_due is None else goals_due
    for _ in range(_STRETCHES):
        before, herd = state @ members, max(system.size(state), EMPTY * scales.size)
        years = Years(
            np.tile(parameters, (_YEARS, 1)), np.zeros(_YEARS), herd, float(scales.unit_value)
        )
        rent = (-1.0 if up else 1.0) * members * scales.unit_value * herd / max(before, EMPTY)
        task = Task(years, state, rent=rent, limits=StateBounds(dwindling=True), goals=Goals(due))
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
        sizes = found.states[: _KEPT + 1] @ members
        state, controls = found.states[_KEPT], found.controls[_KEPT]
        if (sizes[-1] >= size) if up else (size and sizes.min() <= size):
            return Steered(Reach.ARRIVES, state, controls)
        if sizes[-1] < min(GONE * typical, before):
            return Steered(Reach.GONE, state, controls)
        if abs(sizes[-1] - before) < _STALLED * before or sizes[-1] > BOUNDLESS * typical:
            break
        due = due if goals_due is None else 0
    return Steered(Reach.STALLS, state, controls)


def left_above(
    system: System, parameters: Array, start: Array, ceiling: Array, controls: Array, steady: bool
) -> Array:
    """By row, the fewest states that constant rates leave above their `ceiling`. Those tried are
    the highest, the `controls`, and the highest with one class spared. They must keep the rules on
    the way, but for `controls` that keep them in a `steady` state at the ceiling."""
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    low, high = system.control_range(parameters)
    hardest = np.where(system.rates, high, controls)
    sparing = np.eye(len(system.rates), dtype=bool)[system.rates]
    above = start > ceiling
    for rates in (hardest, controls, *(np.where(one, low, hardest) for one in sparing)):
        rows = np.flatnonzero(above.any(axis=1))
        state, amounts = start[rows], rates * scales.control_units
        for year in range(_STRETCHES * _KEPT):
            if not len(rows):
                break
            after, taken = rule.step(state, amounts[rows], parameters[rows])
            after, kept = after.clip(min=0), np.isfinite(after).all(axis=1)
            if not (steady and rates is controls):
                broken = system.breaches(state, taken, parameters[rows]) > AT_BOUND
                kept &= ~broken[:, ~system.goals | (year >= GRACE and not steady)].any(axis=1)
            over = after > ceiling[rows]
            nearer = kept & (over.sum(axis=1) < above[rows].sum(axis=1))
            above[rows[nearer]] = over[nearer]
            moving = (over & (abs(after - state) > _STALLED / _KEPT * state)).any(axis=1)
            rows, state = rows[kept & moving], after[kept & moving]
    return above


def ends_plainly(system: System, parameters: Array, start: Array, controls: Array) -> Array:
    """The rows where constant rates take the herd to nothing, and keep every rule on the way."""
    herd, gone = system.populations[HERD], GONE * system.scales(parameters).size[:, None]
    ceiling = np.where(herd, gone, np.inf)
    return left_above(system, parameters, start, ceiling, controls, steady=False).sum(axis=1) == 0


def can_end(system: System, parameters: Array, start: Array, goals_due: int | None) -> bool:
    """Whether the rules let this herd be taken to nothing."""
    low = system.control_range(parameters).low
    if ends_plainly(system, parameters[None], start[None], low[None])[0]:
        return True
    return steered(system, parameters, start, 0.0, goals_due).reach is Reach.GONE


def returning(
    system: System, parameters: Array, state: Array, controls: Array, empty: Array
) -> Array:
    """By row, those of the `empty` states of a steady state that cannot be held at 0 as it is.

    A class without animals may be hunted at any allowed rate. That counts if it costs nothing, or
    if it leaves not one, so that it is paid for only once.
    """
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    rest = system.step(state, controls, parameters)
    full = system.step(np.where(empty, scales.typical, state), controls, parameters)
    spare = np.zeros(controls.shape, dtype=bool)
    spare[:, system.rates] = rest.stock < GONE * full.stock
    hardest = np.where(spare, system.control_range(parameters).high, controls)
    few = np.where(empty, EMPTY * scales.typical, state)
    usual, hunted = (
        rule.slopes(few, rates * scales.control_units, parameters)[2]
        * (empty[:, None, :] & empty[:, :, None])
        for rates in (controls, hardest)
    )
    cost = rest.objective - system.step(state, hardest, parameters).objective
    none_left = ~np.linalg.matrix_power(abs(hunted) > EMPTY, state.shape[1]).any(axis=(1, 2))
    affordable = none_left | (cost < TIE * scales.size * scales.unit_value)
    growth = np.where(affordable[:, None, None], hunted, usual)
    descendants = np.linalg.matrix_power(abs(growth) > EMPTY, state.shape[1]).any(axis=2)
    return (dominant_eigenvalue(growth) > 1 + TIE)[:, None] & descendants
