"""`plan`: quotas in whole animals that take today's herd to its goals."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import casadi as ca
import numpy as np

from moosectl.errors import refusal
from moosectl.modelling.model import TINY
from moosectl.notes import NO_NOTES, Notes, Reason, Status
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import system_of
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.paths.optimal import DEFAULT_YEARS
from moosectl.solve.paths.path import Path, Unanswered
from moosectl.solve.paths.quotas import LONGEST_WAIT, QuotaPlanner
from moosectl.solve.paths.starts import starting_state
from moosectl.solve.paths.whole import Quotas
from moosectl.solve.steady.states import FixedRule, Steady, steady_state
from moosectl.studies.binding import without
from moosectl.studies.columns import path_columns, with_remarks
from moosectl.studies.parallel import each
from moosectl.studies.trials import Trial, add_risk
from moosectl.tables import Row, Table, from_rows, labelled, stacked


@dataclass(frozen=True)
class _Planned:
    quotas: Table
    goals: list[Row] = field(default_factory=list)
    trial: Trial | None = None


def run_plan(
    scenario: Scenario, runs: int, seed: int, jobs: int = 1, progress: Progress = no_progress
) -> Result:
    result = Result(scenario.name, "plan", {}, scenario, list(scenario.warnings))
    for case in scenario.cases:
        if all(value is None for _, value in case.initial):
            fix = "Add, for example, trajectory.initial: {total: 1200}."
            raise refusal(
                scenario.source, f"a plan starts from today's herd. {fix}", key="trajectory.initial"
            )
        path = case.settings.trajectory
        if path and not case.settings.plan and path.years not in (DEFAULT_YEARS, case.plan.years):
            fix = f"It has {case.plan.years} years unless you set plan.years."
            result.warnings.append(f"{case.name}: trajectory.years has no effect on a plan. {fix}")
    plans = list(each(_plan_case, [(case,) for case in scenario.cases], jobs, progress))
    result.tables["quotas"] = quotas = stacked([plan.quotas for plan in plans])
    result.ok = not {Status.FAILED, Status.INFEASIBLE} & set(quotas["status"])
    if goals := [row for plan in plans for row in plan.goals]:
        result.tables["goals"] = from_rows(goals)
    if trials := [
        plan.trial for plan in plans if plan.trial and plan.trial.case.settings.uncertainty
    ]:
        add_risk(result, trials, runs, seed, jobs, progress, [])
    return result


def _plan_case(case: Case) -> _Planned:
    system, steady = system_of(case), steady_state(case)
    lasting = steady.answers.status[0] != Status.INFEASIBLE
    try:
        final = steady if lasting or steady.rule else _without_goals(case)
        unanswered = final.answers.status[0] in (Status.FAILED, Status.INFEASIBLE)
        if unanswered and (case.assumed or not final.rule):
            raise Unanswered(final.answers.note[0])
        planner = QuotaPlanner(case, final, starting_state(case, final))
        plan = planner.under_rule() if final.rule else planner.optimal()
    except Unanswered as why:
        path = Path(Status.FAILED if lasting else Status.INFEASIBLE, why.note)
        return _Planned(
            _table(case, path, np.full((case.plan.years, len(system.model.classes)), np.nan), {})
        )

    remarks = {Reason.TOO_ABRUPT(): plan.too_abrupt > 0}
    for bound, breach in zip(system.bounds, plan.breaches.T, strict=True):
        remark = (Reason.PLAN_MISSES if bound.goal else Reason.PLAN_BREAKS)(bound.key)
        remarks[remark] = remarks.get(remark, np.False_) | (breach > 0)
    status, note, first = Status.EQUILIBRIUM if final.rule else Status.OPTIMAL, NO_NOTES, None
    if not final.rule and any(rows.any() for rows in remarks.values()):
        status = Status.INFEASIBLE
        note, first = _shortfall(planner, plan)
    note += planner.heading.note if planner.heading else NO_NOTES
    note += NO_NOTES if lasting else Reason.GOALS_CANNOT_LAST() + steady.answers.note[0]
    if Reason.NONE_PERSISTS in final.answers.note[0]:
        note += Reason.HERD_LOST(case.first_year + case.last_change)
    table = _table(case, Path(status, note, plan.states, plan.controls), plan.quotas, remarks)
    choices = plan.controls * system.scales(planner.seasons.parameters).control_units
    amounts = np.hstack([plan.quotas, choices[:, plan.quotas.shape[1] :]])
    trial = Trial(case, "plan", FixedRule("fixed_quota", amounts), plan.states[0])
    return _Planned(table, list(_goal_rows(planner, plan, first)), trial)


def _shortfall(planner: QuotaPlanner, plan: Quotas) -> tuple[Notes, int | None]:
    """Why a plan falls short, and the first year in which its goals could be met."""
    if planner.seasons.broken_rules(plan).any():
        return Reason.NO_WHOLE_NUMBERS(), None
    if planner.reachable(planner.years):
        return Reason.NEAREST_WHOLE(), None
    if not (wait := planner.first_reachable()):
        return Reason.NEAREST_PLAN_NEVER(planner.years + LONGEST_WAIT), None
    first = planner.case.first_year + wait - 1
    return Reason.NEAREST_PLAN_UNTIL(first), first


def _without_goals(case: Case) -> Steady:
    """Where the goals can never be held, the plan still needs to know what a herd is worth."""
    final = replace(case.final, stages=())
    for key in dict.fromkeys(bound.key for bound in system_of(case).bounds if bound.goal):
        final = without(final, key)
    return steady_state(final)


def _table(case: Case, path: Path, quotas: Array, remarks: dict[Notes, Array]) -> Table:
    model = case.declared
    # The plan's own remarks allow for whole animals, so the path's are not wanted.
    usual = path_columns(case, path, len(quotas), judged=False)
    usual["note"] = with_remarks(usual["note"], remarks)
    table = {"year": usual.pop("year")}
    licences = np.ceil(quotas / case.plan.fill_rate - EXACT) + 0.0
    for prefix, counts in (("quota", quotas), ("licences", licences)):
        table |= {f"{prefix}_{name}": counts[:, index] for index, name in enumerate(model.classes)}
        table[f"{prefix}_total"] = np.sum(
            [table[f"{prefix}_{n}"] for n in model.herd_classes], axis=0
        )
    usual = {name: column for name, column in usual.items() if not name.startswith("shadow_price")}
    return labelled(table | usual, case=case.name)


def _goal_rows(planner: QuotaPlanner, plan: Quotas, first: int | None) -> Iterator[Row]:
    system, case = planner.system, planner.case
    last = plan.states[-1], plan.controls[-1], planner.seasons.parameters[-1]
    for bound, breach in zip(system.bounds, plan.breaches[-1], strict=True):
        if bound.goal:
            values = system.batched(ca.vertcat(bound.level, bound.amount / (bound.per + TINY)))
            target, reached = values.one(*last)[0].tolist()
            yield {
                "case": case.name,
                "goal": f"constraints.{bound.key}",
                "year": case.first_year + planner.years - 1,
                "target": target,
                "reached": max(reached, 0.0) if bound.demands_herd else reached,
                "shortfall": abs(reached - target) if breach else 0.0,
                "met": not breach,
                "first_reachable_year": first if breach else None,
            }
