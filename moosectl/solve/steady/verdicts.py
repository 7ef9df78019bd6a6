"""From the comparison to each row's status, notes and stability."""

import logging

import casadi as ca
import numpy as np

from moosectl.notes import NO_NOTES, Notes, Reason, Status
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, TIE
from moosectl.solve.multiperiod.pulsing import has_fixed_cost
from moosectl.solve.multiperiod.reach import GRACE, Reach, outlasting, way_out
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import earned_without_herd, healthy_herd
from moosectl.solve.steady.admissible import stays_gone
from moosectl.solve.steady.comparison import Comparison, compared
from moosectl.solve.steady.empty_states import with_empty_states_valued
from moosectl.solve.steady.programs import LARGEST_CONTROL, LOG_SIZES
from moosectl.solve.steady.screens import may_lose

_log = logging.getLogger(__name__)
_NO_RATE = 1e-11  # what Newton steps leave of a rate of 0
_AT_LARGEST = 0.99


def judge(system: System, parameters: Array, answers: Answers) -> None:
    """Turns the best steady states in `answers` into verdicts."""
    answers.controls[answers.controls < _NO_RATE] = 0
    close = answers.close_call.copy()
    ended = answers.has_herd & system.is_gone(answers.state, parameters)
    _end_unbounded(system, parameters, answers)
    at_stake = may_lose(system, parameters, answers) & ~ended
    for row in np.flatnonzero(at_stake).tolist():
        found = compared(system, parameters[row], answers.take([row]))
        _log.debug("%s", found)
        ended[row], close[row] = not found.keeps, close[row] or found.close
        answers.remark([row], _reasons(system, parameters[row], found))
    answers.end(np.flatnonzero(ended), Status.COLLAPSE, Reason.NONE_PAYS())
    if len(rows := np.flatnonzero(at_stake | (answers.note == Reason.NONE_PAYS()))):
        rows = rows[has_fixed_cost(system, parameters[rows])]
        close[rows] = True
        answers.remark(rows, Reason.FIXED_COST())
    if len(rows := np.flatnonzero(ended & system.scales(parameters).hunt_costs)):
        answers.remark(rows[~stays_gone(system, parameters[rows])], Reason.HELD_DOWN())
    _end_unruly_declines(system, parameters, answers)
    answers.close_call[:] = close & (answers.status != Status.FAILED)
    answers.remark(np.flatnonzero(answers.close_call), Reason.CLOSE_CALL())
    _describe(system, parameters, answers)


def _reasons(system: System, parameters: Array, found: Comparison) -> Notes:
    """Why a herd is kept that does not pay as it is."""
    if found.staying <= found.extinction:
        return Reason.PAYS_IN_PULSES()
    scales = system.scales(parameters)
    if found.staying > -TIE * scales.size * scales.unit_value:
        return NO_NOTES
    return Reason.DEAR_TO_END() if found.extinction > -np.inf else Reason.KEPT_AT_A_LOSS()


def _end_unruly_declines(system: System, parameters: Array, answers: Answers) -> None:
    """A herd that the rules force down collapses only if it can keep the others on the way."""
    if all(bound.control is not None for bound in system.bounds):
        return
    rows = np.flatnonzero(answers.note == Reason.NONE_AT_FORCED_RATES())
    healthy = healthy_herd(system, parameters[rows])
    doubted = outlasting(system, parameters[rows], healthy).any(axis=1)
    for row, start in zip(rows[doubted], healthy[doubted], strict=True):
        if way_out(system, parameters[row], start, GRACE).reach is Reach.UNKNOWN:
            answers.end([row], Status.INFEASIBLE, Reason.RULES_FAIL_IN_DECLINE())


def _end_unbounded(system: System, parameters: Array, answers: Answers) -> None:
    for index, name in enumerate(system.model.others, len(system.model.classes)):
        rows = np.flatnonzero(answers.controls[:, index] > _AT_LARGEST * LARGEST_CONTROL)
        answers.end(rows, Status.FAILED, Reason.CONTROL_UNBOUNDED(name))
    typical = system.scales(parameters).typical
    for name in system.populations:
        size = system.size(answers.state, name) / system.size(typical, name)
        note = Reason.CONTROL_UNBOUNDED(f"the {name}") if name else Reason.UNBOUNDED()
        answers.end(np.flatnonzero(size > _AT_LARGEST * np.exp(LOG_SIZES[1])), Status.FAILED, note)


def _held_fixed(system: System) -> Batched:
    jacobian = ca.jacobian(system.year.next_state, system.state)
    return Batched([system.state, system.controls, system.parameters], [], [jacobian])


def _describe(system: System, parameters: Array, answers: Answers) -> None:
    rows = np.flatnonzero(answers.has_herd)
    absent = np.isnan(answers.prices[rows])  # populations that are gone, and traces of invaders
    answers.state[rows] *= ~absent
    empty = system.is_empty(answers.state[rows], parameters[rows]) & ~absent
    if len(some := rows[empty.any(axis=1)]):
        answers.put(some, with_empty_states_valued(system, parameters[some], answers.take(some)))
    state, controls, parameters = answers.state[rows], answers.controls[rows], parameters[rows]
    (jacobians,) = system.built(_held_fixed)(state, controls, parameters)
    answers.eigenvalue[rows] = dominant_eigenvalue(np.where(absent[:, None], 0, jacobians))
    scales, earned = system.scales(parameters), system.step(state, controls, parameters).objective
    if scales.demands_herd.any():
        loss = earned_without_herd(system, parameters) - earned
        losing = scales.demands_herd & (loss > TIE * scales.size * scales.unit_value)
        answers.remark(rows[losing], Reason.KEPT_AT_A_LOSS())
    if scales.rewards_rates.any():
        hardest = system.control_range(parameters).high
        empty = system.step(system.resized(state, EMPTY), hardest, parameters).objective
        answers.remark(rows[scales.rewards_rates & (empty > earned)], Reason.EMPTY_FOREST())
