"""Where an optimal path can go from its start: to the steady state, to no herd, or neither."""

from dataclasses import dataclass

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Notes, Reason
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.core.tolerances import AT_BOUND, GONE
from moosectl.solve.multiperiod.reach import FORESEEN, THERE, Reach, dwindles, least_hunted, steered
from moosectl.solve.multiperiod.task import TerminalValue
from moosectl.solve.paths.ruled import distance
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

    def lacking(self, system: System) -> Array:
        """The states that are 0 where it leads."""
        herd = system.populations[HERD]
        return self.terminal.state <= 0 if self.terminal else herd & self.dwindling


def heading_of(case: Case, final: Steady, start: Array) -> Heading:
    system, answers = system_of(case), final.answers
    by_year = parameters_by_year(case, 1 + case.last_change)
    parameters, rule = by_year[-1], system.built(Rule, "fixed_rates")
    if not answers.has_herd[0]:
        return Heading(dwindling=True)

    steady, low = _steady_state_for(final, start), system.control_range(parameters).low
    assert steady.terminal and steady.controls is not None
    rest, controls = steady.terminal.state, steady.controls
    spared = least_hunted(system, start, by_year).states[-1:]
    later = rule.advance(spared, low, parameters, FORESEEN)[0]
    amounts = controls * system.scales(parameters).control_units
    held = rule.advance(spared, amounts, parameters, FORESEEN)[0]
    # Where the herd's own rates are all there is to choose, the lowest are the best it can get,
    # unless it then outgrows its food and crashes.
    dies = max(system.size(later), system.size(held)) <= GONE * system.size(start)
    if dies and (system.hunts[HERD].all() or not system.size(spared[0]) > 0):
        return _doomed(system, start, by_year)
    for name in list(system.populations)[1:]:
        if (
            system.size(rest, name) > 0
            and not system.size(rule.advance(spared, low, parameters, STRIDE), name) > 0
        ):
            return Heading(note=Reason.POPULATION_DIES(name.replace("_", " ")))

    size, up = system.size(rest), system.size(rest) > system.size(spared[0])
    if up and system.size(later) >= size and _keeps_rules(system, spared[0], low, parameters):
        return steady
    near = abs(system.size(spared[0]) / size - 1) < THERE
    allowed = not up or _keeps_rules(system, spared[0], controls, parameters)
    if near or (allowed and distance(system, held, rest, parameters) < THERE):
        return steady
    reached = steered(system, parameters, spared[0], size * (1 - THERE if up else 1 + THERE), None)
    if reached.reach is Reach.GONE and up:
        return _doomed(system, start, by_year)
    if (
        reached.reach is Reach.STALLS
        and abs(system.size(reached.end.states) / size - 1) > 2 * THERE
    ):
        return Heading(note=Reason.OUT_OF_REACH("up" if up else "down"))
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


def _keeps_rules(system: System, state: Array, controls: Array, parameters: Array) -> bool:
    return not (system.breaches(state, controls, parameters)[:, ~system.goals] > AT_BOUND).any()


def _doomed(system: System, start: Array, by_year: Array) -> Heading:
    none = np.zeros((len(by_year), system.controls.numel()))
    unhunted = system.built(Rule, "fixed_rates").through(start, none, by_year)[-1]
    anyway = dwindles(system, by_year[-1], unhunted, none[0])
    return Heading(dwindling=True, note=Reason.DOOMED() if anyway else Reason.DOOMED_BY_RULES())
