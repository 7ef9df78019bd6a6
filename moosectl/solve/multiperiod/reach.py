"""Reachability: where allowed controls can take a herd, whatever that costs.

Constant controls are simulated first, for many points at once. Where none of them gets there, a
receding-horizon program minimises or maximises the states in question, until they arrive or stall.
A state at 0 can be held there if a few invaders decline: the spectral radius of its block of the
Jacobian is below 1.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, BOUNDLESS, EMPTY, GONE, TIE
from moosectl.solve.multiperiod.program import Style, feasible
from moosectl.solve.multiperiod.task import Goals, Guess, StateBounds, Task, Years
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import Rule

GRACE = 8  # years that a healthy herd gets to meet the goals
THERE = 0.05  # a share of a state that counts as arriving, as it may be approached for ever
_YEARS, _KEPT = 30, 20  # solved at a time, and used: the last ones feel the horizon
_STRETCHES = 60
FORESEEN = 500  # years
_STALLED = 0.005  # the change in a stretch, as a share
_SAME_BASIN = 0.7  # a factor on states. Within it, a steady state is taken to be in reach
_SCARCE = 0.25  # of its steady level. A class with more is taken to be able to grow to it


class Reach(Enum):
    ARRIVES = auto()
    GONE = auto()
    STALLS = auto()
    UNKNOWN = auto()  # no way was found to keep the rules at all


class Steered(NamedTuple):
    reach: Reach
    end: Guess


@dataclass(frozen=True)
class Barrier:
    """The `end` of the way up, or down, for the sum of some states."""

    members: Array
    up: bool
    end: Guess

    @property
    def level(self) -> float:
        """The most, or the least, that the sum may be."""
        return float(self.end.states @ self.members * _SAME_BASIN ** (-1 if self.up else 1))

    def bars(self, state: Array) -> bool:
        beyond = state @ self.members - self.level
        return bool(beyond > 0 if self.up else beyond < 0)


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
    members = system.populations[HERD] if members is None else members
    up, typical = size > start @ members, scales.typical @ members
    end = Guess(start, low if up else np.where(system.hunts[HERD], high.clip(max=0.9), low))
    by_year = np.tile(parameters, (_YEARS, 1))
    due = _YEARS if goals_due is None else goals_due
    for _ in range(_STRETCHES):
        state = end.states
        before, herd = state @ members, max(system.size(state), EMPTY * scales.size)
        years = Years(by_year, np.zeros(_YEARS), herd, float(scales.unit_value))
        rent = (-1.0 if up else 1.0) * members * scales.unit_value * herd / max(before, EMPTY)
        task = Task(years, state, rent=rent, limits=StateBounds(dwindling=True), goals=Goals(due))
        # Rules that tie the classes together can leave nothing but the least hunting.
        least = least_hunted(system, state, by_year)
        tries = (end, Style.CAREFUL), (end, Style.QUICK), (least, Style.NEAR)
        if not (found := feasible(system, task, *tries)):
            return Steered(Reach.UNKNOWN, end)
        sizes = found.states[: _KEPT + 1] @ members
        end = Guess(found.states[_KEPT], found.controls[_KEPT])
        if (sizes[-1] >= size) if up else (size and sizes.min() <= size):
            return Steered(Reach.ARRIVES, end)
        if sizes[-1] < min(GONE * typical, before):
            return Steered(Reach.GONE, end)
        if abs(sizes[-1] - before) < _STALLED * before or sizes[-1] > BOUNDLESS * typical:
            break
        due = due if goals_due is None else 0
    return Steered(Reach.STALLS, end)


def least_hunted(system: System, start: Array, parameters: Array) -> Guess:
    """Each year at the lowest rates that the rules allow."""
    lowest = system.control_range(parameters).low
    return Guess(system.built(Rule, "fixed_rates").through(start, lowest, parameters), lowest)


def dwindles(system: System, parameters: Array, start: Array, rates: Array) -> bool:
    """Whether the herd comes to next to nothing under these rates."""
    later = system.built(Rule, "fixed_rates").advance(start, rates, parameters, FORESEEN)
    return bool(system.size(later) <= GONE * system.size(start))


def level_near(
    system: System, parameters: Array, start: Array, rest: Array, counted: Array, up: bool
) -> Array:
    """What the `counted` states must rise to, or fall to, for a steady state to be in reach."""
    least = GONE * system.units(system.size(rest), parameters)
    if up:
        return np.where(counted & (start < _SCARCE * rest - least), rest * _SAME_BASIN, -np.inf)
    return np.where(counted, rest / _SAME_BASIN + least, np.inf)


def left_short(
    system: System,
    parameters: Array,
    start: Array,
    goal: Guess,
    up: bool,
    excused: bool = False,
    ending: bool = False,
) -> Array:
    """By row, the fewest states that constant rates leave short of the `goal`. Those tried are its
    own, the highest or the lowest, and the highest with one class spared. They must keep the rules,
    unless they are its own and `excused`. If `ending` the herd, they must keep the goals too."""
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    (low, high), sign = system.control_range(parameters), 1 if up else -1
    hardest = np.where(system.rates, high, goal.controls)
    classes = np.eye(low.shape[1], dtype=bool)[system.rates]
    sparing = [np.where(one, low, hardest) for one in classes]
    short = sign * (goal.states - start) > 0
    for rates in [goal.controls, low, *sparing] if up else [hardest, goal.controls, *sparing]:
        rows = np.flatnonzero(short.any(axis=1))
        state, amounts = start[rows], rates * scales.control_units
        for year in range(_STRETCHES * _KEPT):
            if not len(rows):
                break
            after, taken = rule.step(state, amounts[rows], parameters[rows])
            after, kept = after.clip(min=0), np.isfinite(after).all(axis=1)
            due = ~system.goals | (ending and year >= GRACE)
            if due.any() and not (excused and rates is goal.controls):
                broken = system.breaches(state, taken, parameters[rows]) > AT_BOUND
                kept &= ~broken[:, due].any(axis=1)
            still = sign * (goal.states[rows] - after) > 0
            nearer = kept & (still.sum(axis=1) < short[rows].sum(axis=1))
            short[rows[nearer]] = still[nearer]
            scale = np.where(still, state, np.maximum(state, start[rows]))
            moving = (abs(after - state) > _STALLED / _KEPT * scale).any(axis=1)
            rows, state = rows[kept & moving], after[kept & moving]
    return short


def barrier_to(
    system: System, parameters: Array, start: Array, rest: Guess, counted: Array, excused: bool
) -> Barrier | None:
    """What keeps the `counted` states from a steady state, if the way there is seen to stall."""
    low = system.control_range(parameters).low
    for up in (True, False) if system.capped else (True,):
        level = level_near(system, parameters, start, rest.states, counted, up)
        rows = parameters[None], start[None], Guess(level[None], rest.controls[None])
        if (members := left_short(system, *rows, up, excused)[0]).any():
            size = rest.states @ members * _SAME_BASIN ** (1 if up else -1)
            reach, end = steered(system, parameters, start, size, None, members)
            # A class that dies out is a barrier, but a whole herd that does was no healthy start.
            dies = up and reach is Reach.GONE and not dwindles(system, parameters, start, low)
            stops = dies or reach is Reach.STALLS
            if stops and (barrier := Barrier(members, up, end)).bars(rest.states):
                return barrier
    return None


def ends_plainly(system: System, parameters: Array, start: Array) -> Array:
    """The rows where constant rates take the herd to nothing, and keep every rule on the way."""
    gone = GONE * system.scales(parameters).size[:, None]
    level = np.where(system.populations[HERD], gone, np.inf)
    goal = Guess(level, system.control_range(parameters).low)
    return left_short(system, parameters, start, goal, up=False, ending=True).sum(axis=1) == 0


def way_out(system: System, parameters: Array, start: Array, goals_due: int | None) -> Steered:
    """How far the rules let this herd be taken towards nothing."""
    if ends_plainly(system, parameters[None], start[None])[0]:
        return Steered(Reach.GONE, Guess(0 * start, system.control_range(parameters).low))
    return steered(system, parameters, start, 0.0, goals_due)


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
    few, high = (
        np.where(empty, EMPTY * scales.typical, state),
        system.control_range(parameters).high,
    )

    def growth_at(rates: Array) -> Array:
        jacobian: Array = rule.slopes(few, rates * scales.control_units, parameters)[2]
        return jacobian * (empty[:, None, :] & empty[:, :, None])

    growth = growth_at(controls)
    for hunted in (spare & (high == 1), spare):
        rates = np.where(hunted, high, controls)
        under_hunt = growth_at(rates)
        links: Array = abs(under_hunt) > EMPTY
        none_left = ~np.linalg.matrix_power(links, state.shape[1]).any(axis=(1, 2))
        # Or those that are shot to the last get no newcomers from the rest.
        refilled = ((links.sum(axis=2) > 0) & (links.sum(axis=1) == 0)).any(axis=1)
        once = none_left | (~refilled & ~(hunted & (high != 1)).any(axis=1))
        cost = rest.objective - system.step(state, rates, parameters).objective
        affordable = once | (cost < TIE * scales.size * scales.unit_value)
        growth = np.where(affordable[:, None, None], under_hunt, growth)
    descendants = np.linalg.matrix_power(abs(growth) > EMPTY, state.shape[1]).any(axis=2)
    return (dominant_eigenvalue(growth) > 1 + TIE)[:, None] & descendants
