"""Discounted steady states, which meet the modified golden rule.

They are found by continuation in the discount rate from each undiscounted optimum, and from the
middle years of long paths.
"""

import logging
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from moosectl.notes import Reason, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, GONE, TIE
from moosectl.solve.multiperiod.pulsing import uncontrolled_modes
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.multiperiod.turnpike import middle_years
from moosectl.solve.rules.rule import earned_without_herd
from moosectl.solve.steady.findings import Finding
from moosectl.solve.steady.polish import Peak, polish
from moosectl.solve.steady.programs import LOG_SIZES, Outcome, Program

_log = logging.getLogger(__name__)
_SHORTEST_STEP = 0.01  # as a share of the discount rate
_NEARBY = 0.7  # in the log of the herd's size. A steady state further off may be another one
_SHARES = (1.0, 0.3, 0.05)  # of the healthy herd, from which long paths start
_AT_REST = 1e-3  # the change in a population from one long path to the next
_ANCHORINGS = 8
_LIGHT = 1e-3  # a rate
_ABOVE_LOWEST = 1.5  # a factor on prices


class Fate(Enum):
    """Of a herd on a long path that leads to no verified steady state."""

    VANISHES = auto()
    LOSES_ONE = auto()  # it lasts, but not every other population does
    RESTS = auto()
    MOVES = auto()


def discounted(system: System, parameters: Array, healthy: Array, found: Finding) -> Finding:
    """In place of the undiscounted optima that were `found`."""
    assert found.peak
    scales, idle = system.scales(parameters), earned_without_herd(system, parameters)
    peaks = [found.peak, *found.rivals] if found.has_herd else []
    peaks = [peak for peak in peaks if peak.value > idle] or peaks
    continued = [_continued(peak, parameters) for peak in peaks] or [found.peak]
    rests = [rest for rest in continued if rest and not rest.at_smallest]

    # Discounting lowers the steady state of an asset, so that is found by continuation. It raises
    # that of a liability, and can make new ones, each with a basin of its own.
    liability = scales.hunt_costs or any((rest.prices < 0).any() for rest in rests)
    unpaid = bool(peaks) and all(rest.value <= idle for rest in rests)
    # Paths of a large model are slow, so there they stand in only for a continuation that ended.
    wanted = not continued[0] or (unpaid and system.few_states)
    shares = _SHARES[: int(wanted)]
    if liability and (system.few_states or scales.hunt_costs):
        shares = _SHARES
    ends = [_turnpike(found.peak.program, parameters, system.resized(healthy, s)) for s in shares]
    for end in ends:
        if isinstance(end, Peak) and not any(rest.near(end.variables) for rest in rests):
            rests.append(end)
    rests = [rest for rest in rests if found.region.holds(rest.state) and _holds(rest, parameters)]

    fate, found = ends[0] if ends else None, replace(found, peak=None, rivals=[])
    unverified = replace(found, status=Status.FAILED, note=Reason.NO_DISCOUNTED_STATE())
    # Nothing is known of a herd that pays, if its continuation has ended and no path tells more.
    if not continued[0] and peaks[0].value > idle and fate in (None, Fate.RESTS):
        return unverified
    if rests:
        best, *others = rests = sorted(rests, key=lambda rest: -rest.value)
        for rest in others:
            best = rest if advantage(rest, best, parameters[system.discount]) > 0 else best
        return replace(found, peak=best, rivals=[rest for rest in rests if rest is not best])
    if fate is Fate.LOSES_ONE:
        return replace(unverified, note=Reason.LOSES_A_POPULATION())
    lasts = fate in (Fate.RESTS, Fate.MOVES)
    if scales.demands_herd or found.region.barriers or (lasts and scales.hunt_costs):
        return unverified
    close = lasts or bool(scales.hunt_costs and not any(ends))  # as only paths could tell
    if continued[0] and continued[0].at_smallest:
        return replace(found, peak=continued[0], close=close)
    return replace(found, status=Status.COLLAPSE, note=Reason.NONE_PAYS(), close=close)


def advantage(one: Peak | Outcome, other: Peak | Outcome, rate: Array) -> Array:
    """What one steady state earns above another nearby, less the interest on its further animals.
    One that is about to cease to exist has prices without bound, which hold for a hair alone."""
    most = _ABOVE_LOWEST * np.minimum(abs(one.prices), abs(other.prices))
    prices = ((one.prices + other.prices) / 2).clip(-most, most)
    further = np.nansum(prices * (one.state - other.state), axis=-1)
    return one.value - other.value - rate / (1 + rate) * further


def _continued(peak: Peak, parameters: Array) -> Peak | None:
    """Follows the optimum as the discount rate rises to its value."""
    program, discount = peak.program, peak.program.system.discount
    reached, step, values = 0.0, 1.0, parameters.copy()
    while step > _SHORTEST_STEP:
        trial = min(reached + step, 1.0)
        values[discount] = trial * parameters[discount]
        rest = polish(program, peak.variables, values)
        _log.debug("steady state at a rate of %.4g: %s", values[discount], bool(rest))
        if not rest or abs(rest.variables[0] - peak.variables[0]) > _NEARBY:
            if step == 1 and (smallest := _smallest_herd(peak, parameters)):
                return smallest
            step = (trial - reached) / 2
        elif trial == 1:
            return rest
        else:
            reached, peak = trial, rest
    # Where the optimum jumps to another pattern, a fixed-point iteration on the anchor finds it.
    variables = peak.variables
    for _ in range(_ANCHORINGS):
        variables = _anchored(program, variables, parameters)
        if rest := polish(program, variables, parameters):
            return rest
    return None


def _anchored(program: Program, variables: Array, parameters: Array) -> Array:
    """The optimum with the program's anchor at these variables."""
    anchor = program.state_at(variables, parameters)
    worth = float(program.system.worth(anchor, parameters))
    return program.solve(variables, parameters, worth, anchor).variables


def _smallest_herd(peak: Peak, parameters: Array) -> Peak | None:
    """One at the lower bound on size: even the smallest herd is not worth keeping."""
    program, start = peak.program, np.append(LOG_SIZES[0], peak.variables[1:])
    if not (rest := polish(program, start, parameters)):
        moved = _anchored(program, start, parameters)
        rest = polish(program, np.append(start[0], moved[1:]), parameters)
    return rest if rest and rest.at_smallest else None


def _turnpike(program: Program, parameters: Array, start: Array) -> Peak | Fate | None:
    """Where a long path from `start` goes. None if there is no path to tell."""
    system, states, scales = program.system, [start], program.system.scales(parameters)
    if scales.rewards_rates:  # the path would empty the forest
        return None
    for point in middle_years(system, parameters, start):
        # The horizon can make a path stop a light hunt long before its end.
        near = program.variables_at(point.states, point.controls.clip(min=_LIGHT), parameters)
        rest = polish(program, near, parameters)
        if rest and not rest.at_smallest and _holds(rest, parameters):
            return rest
        states.append(point.states)
    if not states[1:]:
        return None
    sizes = np.array([system.size(np.array(states), name) for name in program.present])
    changes = sizes[:, 1:] / (sizes[:, :-1] + EMPTY) - 1
    falling = (changes < 0).all(axis=1) & (changes[:, -1] < -THERE)
    herd, *others = falling | (sizes[:, -1] < GONE * sizes[:, 0])
    if herd or any(others):
        return Fate.VANISHES if herd else Fate.LOSES_ONE
    return Fate.RESTS if abs(changes[:, -1]).max() < _AT_REST else Fate.MOVES


def _holds(rest: Peak, parameters: Array) -> bool:
    """With every control at an end of its range, nothing brings a disturbed herd back to a
    threshold. Its multipliers meet the KKT conditions, but are no prices."""
    point = rest.state[None], rest.controls[None], parameters[None]
    modes = uncontrolled_modes(rest.program.system, *point)
    return not ((modes.real > 1 + TIE) & (modes.imag == 0)).any()
