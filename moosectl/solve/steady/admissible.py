"""Which steady states count: those that allowed controls can take a herd to, and then hold.

The optimality conditions are local. They are met at a herd without some pest or disease that no
hunt can keep away, and at a small herd that no hunt can bring a large one down to.
"""

import logging
from dataclasses import replace

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, GONE, TIE
from moosectl.solve.multiperiod.reach import (
    GRACE,
    THERE,
    Reach,
    ends_plainly,
    left_above,
    returning,
    steered,
)
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.rules.rule import healthy_herd
from moosectl.solve.steady.empty_states import is_empty
from moosectl.solve.steady.search import Finding, Region

_log = logging.getLogger(__name__)
_SAME_BASIN = 0.7  # of the least that is in reach. Other proportions can make a herd that small


def region_without(
    system: System, parameters: Array, start: Array, finding: Finding
) -> Region | None:
    """None if the finding is admissible from `start`, and otherwise a region that leaves it out."""
    peak, region = finding.peak, finding.region
    if peak and finding.has_herd:
        point = parameters[None], peak.state[None], peak.controls[None]
        if (back := _returning(system, *point)[0] & (start > 0)).any():
            return replace(region, persisting=(*region.persisting, *np.flatnonzero(back).tolist()))
        members = _beyond_plain_hunts(system, *point, start[None])[0]
        size, goals_due = (1 + THERE) * peak.state @ members, None
    else:
        low = system.control_range(parameters[None]).low
        plain = ends_plainly(system, parameters[None], start[None], low)[0]
        members, size, goals_due = system.populations[HERD] & ~plain, 0.0, GRACE
    if not members.any():
        return None
    end = steered(system, parameters, start, size, goals_due, members)
    if end.reach is Reach.UNKNOWN and goals_due:
        end = steered(system, parameters, start, size, None, members)
    _log.debug("the way there: %s at %.4g", end.reach.name.lower(), end.state @ members)
    least = _SAME_BASIN * end.state @ members
    # Extinction needs a way there. A herd stands unless the way is seen to stall far above it.
    if end.reach is Reach.GONE or (size and (end.reach is not Reach.STALLS or size >= least)):
        return None
    return replace(region, members=members, least=least, hint=Guess(end.state, end.controls))


def plainly_admissible(
    system: System, parameters: Array, steady: Answers, absent: frozenset[str]
) -> Array:
    """The rows that simulation alone shows to be, with the `absent` populations gone already."""
    gone, ended = system.members(absent), system.is_gone(steady.state, parameters)
    back = _returning(system, parameters, steady.state, steady.controls) & ~gone
    plain: Array = back.sum(axis=1) == 0
    if len(rows := np.flatnonzero(ended)):
        start = healthy_herd(system, parameters[rows]) * ~gone
        plain[rows] = ends_plainly(system, parameters[rows], start, steady.controls[rows])
    if system.capped and len(rows := np.flatnonzero(~ended)):
        point = parameters[rows], steady.state[rows], steady.controls[rows]
        start = healthy_herd(system, parameters[rows]) * ~gone
        plain[rows] &= ~_beyond_plain_hunts(system, *point, start).any(axis=1)
    return plain


def can_do_without(
    system: System, parameters: Array, steady: Answers, absent: frozenset[str]
) -> Array:
    """The rows where the `absent` populations can be removed, and then stay away."""
    rows, allowed = np.flatnonzero(steady.has_herd), steady.has_herd
    values, state, controls = point = parameters[rows], steady.state[rows], steady.controls[rows]
    arriving = system.step(state, controls, values).next_state > TIE * system.scales(values).typical
    staying = _beyond_plain_hunts(system, *point, healthy_herd(system, values))
    barred = arriving | staying | _returning(system, *point)
    allowed[rows] = ~barred[:, system.members(absent)].any(axis=1)
    return allowed


def stays_gone(system: System, parameters: Array) -> Array:
    """The rows where a herd that has been ended costs nothing from then on."""
    scales, low = system.scales(parameters), system.control_range(parameters).low
    none = system.resized(scales.typical, EMPTY)
    herd = np.broadcast_to(system.populations[HERD], none.shape)
    return ~scales.hunt_costs | (returning(system, parameters, none, low, herd).sum(axis=1) < 1)


def stays_empty(system: System, parameters: Array, state: Array, controls: Array) -> Array:
    """The rows where no state at 0 would grow back under these controls."""
    return _returning(system, parameters, state, controls).sum(axis=1) == 0


def _returning(system: System, parameters: Array, state: Array, controls: Array) -> Array:
    empty = is_empty(system, parameters, state)
    if len(rows := np.flatnonzero(empty.any(axis=1))):
        empty[rows] = returning(system, parameters[rows], state[rows], controls[rows], empty[rows])
    return empty


def _beyond_plain_hunts(
    system: System, parameters: Array, state: Array, controls: Array, start: Array
) -> Array:
    """By row, the animal states that constant rates do not bring down to this steady state."""
    if not system.capped:
        return np.zeros(state.shape, dtype=bool)
    least = GONE * system.units(system.size(state), parameters)
    # Livestock starts as whatever its keeper makes it.
    counted = system.animals & (system.model.wild | (state < least))
    ceiling = np.where(counted, np.maximum((1 + THERE) * state, least), np.inf)
    return left_above(system, parameters, start, ceiling, controls, steady=True)
