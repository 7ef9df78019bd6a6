"""Which steady states count: those that allowed controls can take a herd to, and then hold.

The optimality conditions are local. They are met at a herd without some pest or disease that no
hunt can keep away, at a small herd that no hunt can bring a large one down to, and at a large
herd that one caught in a predator pit cannot grow to.
"""

from dataclasses import replace

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array, probed
from moosectl.solve.core.system import Range, System
from moosectl.solve.core.tolerances import EMPTY, TIE
from moosectl.solve.multiperiod import reach
from moosectl.solve.multiperiod.reach import GRACE, Reach, Way
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.rules.rule import healthy_herd
from moosectl.solve.steady.empty_states import returning
from moosectl.solve.steady.findings import Finding, Region
from moosectl.solve.steady.polish import Peak


def region_without(
    system: System, parameters: Array, start: Array, finding: Finding, absent: frozenset[str]
) -> Region | None:
    """None if the finding is admissible from `start`, and otherwise a region that leaves it out.
    The `absent` populations are taken to be removed in the end."""
    peak, region, present = finding.peak, finding.region, ~system.members(absent)
    # The smallest herd stands for holding the last few down, and must pay for every class of them.
    held_down = not parameters[system.discount] and system.scales(parameters).hunt_costs
    if peak and (finding.has_herd or held_down):
        point = parameters[None], peak.state[None], peak.controls[None]
        if (back := growing_back(system, *point)[0] & present & (start > 0)).any():
            persisting = *region.persisting, *np.flatnonzero(back).tolist()
            left = [r for r in finding.rivals if not system.is_empty(r.state, parameters) @ back]
            return replace(region, persisting=persisting, hint=_best_of(left) or region.hint)
    if peak and finding.has_herd:
        barrier = _barrier_to(system, parameters, start, peak, excused=True)
        barrier = barrier if barrier and (barrier.members & present).any() else None
    else:
        way = reach.way_out(system, parameters, start, GRACE)
        if way.reach is Reach.UNKNOWN:
            way = reach.way_out(system, parameters, start, None)
        barrier = None if way.reach is Reach.ARRIVES else way
    if not barrier:
        return None
    left = [rival for rival in finding.rivals if not barrier.bars(rival.state)]
    return replace(region, barriers=(*region.barriers, barrier), hint=_best_of(left) or barrier.end)


def _best_of(rivals: list[Peak]) -> Guess | None:
    """As a start for the next search, which might not find it again."""
    best = max(rivals, key=lambda rival: rival.value, default=None)
    return Guess(best.state, best.controls) if best else None


def only_if_hunted(system: System, parameters: Array, start: Array, finding: Finding) -> bool:
    """Whether its rates lead there from `start` only by breaking a rule between classes. It counts
    all the same, as such rules are made for herds that are hunted already."""
    ties = any(bound.control is None and not bound.goal for bound in system.bounds)
    if not (ties and finding.peak and finding.has_herd):
        return False
    return bool(_barrier_to(system, parameters, start, finding.peak, excused=False))


def plainly_admissible(
    system: System, parameters: Array, steady: Answers, absent: frozenset[str], strictly: bool
) -> Array:
    """The rows that simulation alone shows to be. Unless `strictly`, it is only probed."""
    present, ended = ~system.members(absent), system.is_gone(steady.state, parameters)

    def short(rows: Array) -> Array:
        return _left_short(system, parameters[rows], steady.take(rows), excused=True) @ present

    barred = (growing_back(system, parameters, steady.state, steady.controls) & present).any(axis=1)
    kept, plain = np.flatnonzero(~ended), barred == 0
    plain[kept] &= ~(short(kept) if strictly or system.capped else probed(short, kept))
    start = healthy_herd(system, parameters[ended])
    plain[ended] = ~reach.outlasting(system, parameters[ended], start).any(axis=1)
    return plain


def can_do_without(
    system: System, parameters: Array, steady: Answers, absent: frozenset[str]
) -> Array:
    """The rows where the `absent` populations can be removed, and then stay away."""
    rows, allowed = np.flatnonzero(steady.has_herd), steady.has_herd
    values, state, controls = point = parameters[rows], steady.state[rows], steady.controls[rows]
    arriving = system.step(state, controls, values).next_state > TIE * system.scales(values).typical
    staying = system.capped and _left_short(system, values, steady.take(rows), excused=False)
    barred = arriving | staying | growing_back(system, *point)
    allowed[rows] = ~barred[:, system.members(absent)].any(axis=1)
    return allowed


def stays_gone(system: System, parameters: Array) -> Array:
    """The rows where a herd that has been ended costs nothing from then on."""
    scales, low = system.scales(parameters), system.control_range(parameters).low
    none = system.resized(scales.typical, EMPTY)
    herd = np.broadcast_to(system.populations[HERD], none.shape)
    return ~(scales.hunt_costs & returning(system, parameters, none, low, herd).any(axis=1))


def growing_back(system: System, parameters: Array, state: Array, controls: Array) -> Array:
    """By row, the states at 0 that cannot be held there."""
    empty = system.is_empty(state, parameters)
    if len(rows := np.flatnonzero(empty.any(axis=1))):
        empty[rows] = returning(system, parameters[rows], state[rows], controls[rows], empty[rows])
    return empty


def _left_short(system: System, parameters: Array, steady: Answers, excused: bool) -> Array:
    start, rest = healthy_herd(system, parameters), Guess(steady.state, steady.controls)
    box = _box(system, parameters, steady.state)
    return reach.left_short(system, parameters, start, rest, box, excused) != 0


def _barrier_to(
    system: System, parameters: Array, start: Array, peak: Peak, excused: bool
) -> Way | None:
    rest, box = Guess(peak.state, peak.controls), _box(system, parameters, peak.state)
    return reach.barrier_to(system, parameters, start, rest, box, excused)


def _box(system: System, parameters: Array, state: Array) -> Range:
    """Livestock starts as whatever its keeper makes it."""
    counted = system.animals & (system.model.wild | system.is_empty(state, parameters))
    return reach.box_around(system, parameters, state, counted)
