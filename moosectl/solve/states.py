"""Steady states under any policy, for one case or for many variations of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moosectl.notes import Reason, Status
from moosectl.scenario.case import Case
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System, system_of, vector_of
from moosectl.solve.core.tolerances import AT_BOUND
from moosectl.solve.multiperiod.cycles import Cycle, CycleSearch
from moosectl.solve.multiperiod.pulsing import may_pulse
from moosectl.solve.owners.nash import Nash
from moosectl.solve.rules.equilibria import equilibria
from moosectl.solve.rules.rule import amounts_of, healthy_herd, no_hunting
from moosectl.solve.steady.findings import Finding
from moosectl.solve.steady.optima import Continuations, optima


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
class FixedRule:
    kind: str
    amounts: Array  # a row for each point, or for each year


@dataclass(frozen=True)
class Steady:
    variations: Variations
    answers: Answers
    findings: dict[int, Finding]  # the full searches, by row
    rule: FixedRule | None = None
    continuations: Continuations | None = None  # for solving points between these
    nash: Nash | None = None  # under separate management

    def row(self, index: int, case: Case) -> "Steady":
        """One row alone. `case` is that row's own case."""
        rule = self.rule and FixedRule(self.rule.kind, self.rule.amounts[[index]])
        return Steady(Variations.of(case), self.answers.take([index]), {}, rule)

    @property
    def leads_on(self) -> Array:
        """The rows whose answers can be followed to points nearby, with no search."""
        known = [
            continuation.branch_of >= 0 for continuation in (self.continuations or {}).values()
        ]
        return np.all([np.ones(len(self.answers.status), dtype=bool), *known], axis=0)

    @property
    def costly(self) -> bool:
        """Whether points like these may take a large part of a second each."""
        return any(continuation.costly for continuation in (self.continuations or {}).values())

    @cached_property
    def may_pulse(self) -> Array:
        return may_pulse(self.variations.system, self.variations.parameters, self.answers)

    def cycles(self, wanted: Array | bool = True) -> dict[int, Cycle]:
        """By row, the best cycle found that earns more than the steady state."""
        system, parameters = self.variations.system, self.variations.parameters
        rows = np.flatnonzero(self.may_pulse & wanted).tolist()
        found = {r: CycleSearch(system, parameters[r], self.answers.take([r])).best for r in rows}
        return {row: cycle for row, cycle in found.items() if cycle}


def steady_state(case: Case) -> Steady:
    return steady_states(Variations.of(case))


def steady_states(
    variations: Variations, cold: bool = False, around: Steady | None = None
) -> Steady:
    """`around` has solved points on both sides of these, and close by."""
    known = around.continuations if around else None
    system, parameters = variations.system, variations.parameters
    if variations.case.assumed and variations.assumed is not None:
        return _assuming(
            variations, Variations(variations.case.assumed, variations.assumed, None), cold, known
        )
    if variations.case.separate:
        nash = Nash(system, parameters, cold, around.nash if around else None)
        return Steady(variations, nash.answers, {}, nash=nash)
    if system.policy == "optimal":
        best = optima(system, parameters, cold, around=known)
        return Steady(variations, best.answers, best.findings, continuations=best.continuations)
    return _under_rule(variations, FixedRule(system.policy, amounts_of(system, parameters)), cold)


def by_stage(case: Case, years: int) -> tuple[Steady, Array]:
    """The steady state of each set of values that a schedule gives within some years, and the row
    that each year has."""
    stages = {0: replace(case, stages=())} | {at: one for at, one in case.stages if at < years}
    rows = [Variations.of(stage) for stage in stages.values()]
    assumed = (
        np.vstack([vector_of(s.assumed) for s in stages.values() if s.assumed])
        if case.assumed
        else None
    )
    start = np.tile(case.initial_state, (len(rows), 1)) if case.initial_state else None
    variations = Variations(
        rows[0].case, np.vstack([row.parameters for row in rows]), assumed, start
    )
    return steady_states(variations), np.searchsorted(list(stages), np.arange(years), "right") - 1


def _under_rule(variations: Variations, rule: FixedRule, cold: bool) -> Steady:
    system, parameters = variations.system, variations.parameters
    answers = equilibria(system, rule.kind, rule.amounts, parameters, _rule_start(variations, cold))
    rows = np.flatnonzero(answers.has_herd)
    arguments = answers.state[rows], answers.controls[rows], parameters[rows]
    for bound, broken in zip(system.bounds, system.breaches(*arguments).T > AT_BOUND, strict=True):
        answers.remark(rows[broken], Reason.RULE_BREAKS(bound.key))
    if rule.kind == "fixed_quota":
        harvest = system.step(*arguments).harvest
        for column, name in enumerate(system.model.classes):
            short = harvest[:, column] < rule.amounts[rows, column] * (1 - AT_BOUND)
            answers.remark(rows[short], Reason.QUOTA_UNFILLED(system.model.labels[name]))
    for name in list(system.populations)[1:]:
        gone = rows[system.size(answers.state[rows], name) == 0]
        answers.remark(gone, Reason.POPULATION_GONE(name.replace("_", " ")))
    return Steady(variations, answers, {}, rule)


def _rule_start(variations: Variations, cold: bool) -> Array:
    system, parameters = variations.system, variations.parameters
    if system.model.wild:
        return healthy_herd(system, parameters)
    # With nothing to pull it anywhere, the herd is what it starts as: the user's, or the optimal.
    if variations.start is not None:
        return variations.start
    best = optima(system, parameters, cold).answers
    return np.where(best.has_herd[:, None], best.state, system.scales(parameters).typical)


def _assuming(
    variations: Variations, assumed: Variations, cold: bool, around: Continuations | None
) -> Steady:
    system = variations.system
    best = (
        steady_states(assumed, cold)
        if assumed.case.separate
        else optima(assumed.system, assumed.parameters, cold, around=around)
    )
    believed = best.answers
    amounts = believed.controls * assumed.system.scales(assumed.parameters).control_units
    # What has a formula under a rule follows the real world, and not the assumed one.
    formulas = [False] * len(system.model.classes)
    formulas += [bool(control.under_rule) for control in system.model.others.values()]
    amounts = np.where(formulas, no_hunting(system, variations.parameters), np.nan_to_num(amounts))
    steady = _under_rule(variations, FixedRule("fixed_rates", amounts), cold)
    for row in np.flatnonzero(~believed.has_herd).tolist():
        status = Status.INFEASIBLE if believed.status[row] == Status.INFEASIBLE else Status.FAILED
        steady.answers.end([row], status, Reason.NO_ASSUMED_RATES() + believed.note[row])
    return replace(steady, findings=best.findings, continuations=best.continuations)
