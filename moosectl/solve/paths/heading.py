"""Where an optimal path can go from its start: to the steady state, to no herd, or neither."""

from dataclasses import dataclass

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Notes, Reason
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.multiperiod import reach
from moosectl.solve.multiperiod.reach import dwindles, least_hunted
from moosectl.solve.multiperiod.task import Guess, TerminalValue
from moosectl.solve.rules.rule import STRIDE, Rule
from moosectl.solve.states import Steady
from moosectl.solve.steady.comparison import destination, far_apart

_SEVERAL = (Reason.DEPENDS_ON_START, Reason.BETTER_BARRED, Reason.SMALL_ONE_COULD_END)


@dataclass(frozen=True)
class Heading:
    terminal: TerminalValue | None = None
    controls: Array | None = None  # those of the steady state
    dwindling: bool = False
    note: Notes = NO_NOTES  # why it is not the steady state
    must_end: bool = False  # or a path could leave the cost of that to the years after its last

    @property
    def rest(self) -> Guess:
        assert self.terminal and self.controls is not None
        return Guess(self.terminal.state, self.controls)

    def lacking(self, system: System) -> Array:
        """The states that are 0 where it leads."""
        herd = system.populations[HERD]
        return self.terminal.state <= 0 if self.terminal else herd & self.dwindling


def heading_of(case: Case, final: Steady, start: Array) -> Heading:
    system, by_year = system_of(case), parameters_by_year(case, 1 + case.last_change)
    if not final.answers.has_herd[0]:
        return Heading(dwindling=True)
    spared = least_hunted(system, start, by_year).states[-1]  # when the schedule ends
    spared = reach.restocked(system, spared, by_year[-1])
    steady = _steady_state_for(final, spared if system.model.wild else start)
    parameters, rest = by_year[-1], steady.rest
    low = system.control_range(parameters).low
    box = reach.box_around(system, parameters, rest.states, system.animals, 1 - reach.THERE)
    # A hunt can save a herd that would crash, so one that dies if left alone is not yet doomed.
    amounts = rest.controls * system.scales(parameters).control_units
    dies = all(dwindles(system, parameters, spared, rates) for rates in (low, amounts))
    if dies and not reach.can_recover(system, parameters, spared, rest, box):
        return _doomed(system, start, by_year)
    later = system.built(Rule, "fixed_rates").advance(spared, low, parameters, STRIDE)
    for name in list(system.populations)[1:]:
        if system.size(rest.states, name) > 0 and not system.size(later, name) > 0:
            return Heading(note=Reason.POPULATION_DIES(name.replace("_", " ")))
    barrier = reach.barrier_to(system, parameters, spared, rest, box, excused=True)
    if barrier and (barrier.up or not case.stages):  # whose years may allow a harder hunt
        return Heading(note=Reason.OUT_OF_REACH("up" if barrier.up else "down"))
    return steady


def _steady_state_for(final: Steady, start: Array) -> Heading:
    """That of a healthy herd, unless there are several and this start does better at another."""
    system, parameters = final.variations.system, final.variations.parameters[0]
    rest = final.answers.state[0]
    absent = frozenset(name for name in system.populations if not system.size(rest, name))
    several = any(reason in final.answers.note[0] for reason in _SEVERAL)
    if several and system.size(start):
        other = destination(system, parameters, absent, start=start)
        peak = other.peak if other.has_herd else None
        if peak and far_apart(system, parameters, peak.state, rest):
            note = Reason.HEADS_ELSEWHERE(float(system.count(peak.state, parameters)))
            return Heading(TerminalValue(peak.state, peak.prices), peak.controls, note=note)
    return Heading(TerminalValue(rest, final.answers.prices[0]), final.answers.controls[0])


def _doomed(system: System, start: Array, by_year: Array) -> Heading:
    none = np.zeros(system.controls.numel())
    anyway = dwindles(system, by_year[-1], reach.unhunted(system, start, by_year)[-1], none)
    return Heading(dwindling=True, note=Reason.DOOMED() if anyway else Reason.DOOMED_BY_RULES())
