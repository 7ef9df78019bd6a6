"""Steady states under any policy, for one case or for many variations of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import casadi as ca
import numpy as np

from moosectl.scenario.case import Case
from moosectl.solve.answers import COLLAPSE, FAILED, INFEASIBLE, OPTIMAL, Answers
from moosectl.solve.batch import Array, Batched
from moosectl.solve.follow import Follower
from moosectl.solve.programs import LOG_SIZES
from moosectl.solve.rules import amounts_of, dominant_eigenvalue, equilibria, healthy_herd
from moosectl.solve.run_down import running_down_pays
from moosectl.solve.search import NONE_PAYS, Finding
from moosectl.solve.system import SMALLEST_HERD, System, system_of, vector_of


@dataclass(frozen=True)
class Variations:
    """Rows of parameters for cases of one shape."""

    case: Case
    parameters: Array
    assumed: Array | None  # the rows that `policy.assuming` optimises for
    start: Array | None = None  # rows of `trajectory.initial`, where it spells out the state

    @classmethod
    def of(cls, case: Case, count: int = 1) -> "Variations":
        """The case's last scheduled values, `count` times."""
        final = case.final
        assumed = np.tile(vector_of(final.assumed), (count, 1)) if final.assumed else None
        start = np.tile(case.initial_state, (count, 1)) if case.initial_state else None
        return cls(final, np.tile(vector_of(final), (count, 1)), assumed, start)

    @property
    def tables(self) -> list[Array]:
        return [rows for rows in (self.parameters, self.assumed, self.start) if rows is not None]

    @cached_property
    def system(self) -> System:
        return system_of(self.case)


@dataclass(frozen=True)
class Steady:
    variations: Variations
    answers: Answers
    findings: dict[int, Finding]  # the full searches, by row
    rule: tuple[str, Array] | None = None  # a fixed rule's kind, and its amounts by row

    def row(self, index: int, case: Case) -> "Steady":
        """One row alone. `case` is that row's own case."""
        answers = Answers(*(array[[index]] for array in vars(self.answers).values()))
        rule = self.rule and (self.rule[0], self.rule[1][[index]])
        return Steady(Variations.of(case), answers, {}, rule)


def steady_state(case: Case) -> Steady:
    return steady_states(Variations.of(case))


def steady_states(variations: Variations, cold: bool = False) -> Steady:
    system, parameters = variations.system, variations.parameters
    if variations.case.assumed and variations.assumed is not None:
        return _assuming(
            variations, Variations(variations.case.assumed, variations.assumed, None), cold
        )
    if system.policy == "optimal":
        return Steady(variations, *optima(system, parameters, cold))
    return _under_rule(variations, system.policy, amounts_of(system, parameters), cold)


def optima(
    system: System, parameters: Array, cold: bool = False
) -> tuple[Answers, dict[int, Finding]]:
    follower = Follower(system, parameters)
    answers = follower.cold() if cold else follower.fast()
    judge(system, parameters, answers)
    return answers, follower.findings


def _held_fixed(system: System) -> Batched:
    jacobian = ca.jacobian(system.year.next_state, system.state)
    return Batched([system.state, system.controls, system.parameters], [], [jacobian])


def judge(system: System, parameters: Array, answers: Answers) -> None:
    """Turns optima that are no real herd into `collapse` or `failed`, and adds stability."""
    rows = np.flatnonzero(answers.status == OPTIMAL)
    answers.controls[answers.controls < 1e-11] = 0
    state, controls, parameters = answers.state[rows], answers.controls[rows], parameters[rows]
    answers.eigenvalue[rows] = dominant_eigenvalue(
        system.built(_held_fixed)(state, controls, parameters)[0]
    )
    scales = system.scales(parameters)
    size = state.sum(axis=1) / scales.size
    value = system.step(state, controls, parameters)[1][:, 0]
    highest = system.control_range(parameters)[1]

    unpaid = size < SMALLEST_HERD * (1 + 1e-6)
    losing = (
        ~unpaid
        & ~scales.demands_herd
        & (value <= scales.value_without_herd + 1e-8 * scales.size * scales.unit_value)
    )
    if losing.any():  # a herd that loses money stays only if the rules do not let it be shot out
        hardest = highest[losing, : len(system.model.classes)]
        shot = equilibria(system, "fixed_rates", hardest, parameters[losing], state[losing])
        unpaid[losing] = shot.status == COLLAPSE
    # A herd that earns less than the interest on its own worth may be better sold.
    rate = parameters[:, system.discount]
    interest = rate / (1 + rate) * (answers.prices[rows] * state).sum(axis=1)
    suspect = (rate > 0) & (value - scales.value_without_herd < interest)
    for at in np.flatnonzero(suspect & ~(unpaid | scales.demands_herd | scales.rewards_rates)):
        unpaid[at] = running_down_pays(system, parameters[at], state[at], value[at])
    if scales.rewards_rates.any():
        empty = system.step(1e-9 * state, highest, parameters)[1][:, 0]
        note = (
            "the formula pays more for hunting an empty forest, which earns nothing, so this is "
            "the best real herd"
        )
        answers.remark(rows[scales.rewards_rates & (empty > value)], note)
    answers.end(rows[unpaid], COLLAPSE, NONE_PAYS)
    note = (
        "no best herd: the objective keeps rising with the herd's size. Set "
        "constraints.herd_size.max"
    )
    answers.end(rows[size > 0.99 * np.exp(LOG_SIZES[1])], FAILED, note)


def _under_rule(variations: Variations, kind: str, amounts: Array, cold: bool) -> Steady:
    system, parameters = variations.system, variations.parameters
    answers = equilibria(system, kind, amounts, parameters, _rule_start(variations, cold))
    rows = np.flatnonzero(answers.has_herd)
    arguments = answers.state[rows], answers.controls[rows], parameters[rows]
    broken = system.breaches(*arguments) > 1e-7
    for key in dict.fromkeys(limit.key for limit in system.limits):
        columns = [limit.key == key for limit in system.limits]
        answers.remark(rows[broken[:, columns].any(axis=1)], f"the rule breaks constraints.{key}")
    if kind == "fixed_quota":
        short = system.step(*arguments)[3] < amounts[rows] * (1 - 1e-7)
        for column, name in enumerate(system.model.classes):
            note = f"there are too few {system.model.labels[name]} to fill the quota"
            answers.remark(rows[short[:, column]], note)
    return Steady(variations, answers, {}, (kind, amounts))


def _rule_start(variations: Variations, cold: bool) -> Array:
    system, parameters = variations.system, variations.parameters
    if system.model.self_limiting:
        return healthy_herd(system, parameters)
    # With nothing to pull it anywhere, the herd is what it starts as: the user's, or the optimal.
    if variations.start is not None:
        return variations.start
    best = optima(system, parameters, cold)[0]
    return np.where(best.has_herd[:, None], best.state, system.scales(parameters).typical)


def _assuming(variations: Variations, assumed: Variations, cold: bool) -> Steady:
    believed, findings = optima(assumed.system, assumed.parameters, cold)
    rates = believed.controls[:, : len(variations.system.model.classes)]
    steady = _under_rule(variations, "fixed_rates", np.nan_to_num(rates), cold)
    for row in np.flatnonzero(~believed.has_herd).tolist():
        status = INFEASIBLE if believed.status[row] == INFEASIBLE else FAILED
        note = f"the assumed values give no rates to hold: {believed.note[row]}"
        steady.answers.end([row], status, note)
    return replace(steady, findings=findings)
