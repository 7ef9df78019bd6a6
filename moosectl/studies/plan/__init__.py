"""`plan`: quotas in whole animals that take today's herd to its goals."""

from dataclasses import dataclass, replace

import numpy as np

from moosectl.errors import Problem, refusal
from moosectl.notes import Status
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.resolving import place_of
from moosectl.scenario.scenario import Scenario
from moosectl.solve.paths.optimal import DEFAULT_YEARS
from moosectl.solve.paths.path import Path
from moosectl.studies.parallel import each
from moosectl.studies.plan.corrections import correction_rows, sightings_rule
from moosectl.studies.plan.drafts import NoPlan, drafted
from moosectl.studies.plan.grounds import ground_rows
from moosectl.studies.plan.influences import influence_rows
from moosectl.studies.plan.odds import adjustment_rows, count_rule, with_margins
from moosectl.studies.plan.own_quotas import AboveTheHerd
from moosectl.studies.plan.ranges import ranges_and_chances
from moosectl.studies.plan.tables import cost_rows, goal_rows, parts_by_year, quota_table
from moosectl.studies.plan.units import unit_warnings
from moosectl.studies.trials import Trial, add_risk
from moosectl.tables import Table, from_rows, length, selected, stacked, to_rows

_TABLES = (
    "quotas",
    "goals",
    "outlook",
    "cost",
    "adjustments",
    "influences",
    "corrections",
    "ranges",
    "grounds",
)


@dataclass(frozen=True)
class _Planned:
    tables: dict[str, Table]
    trial: Trial | None = None


def run_plan(
    scenario: Scenario, runs: int, seed: int, jobs: int = 1, progress: Progress = no_progress
) -> Result:
    result = Result(scenario.name, "plan", {}, scenario, list(scenario.warnings))
    for case in scenario.cases:
        if all(value is None for _, value in case.initial):
            fix = "Add, for example, trajectory.initial: {total: 1200}."
            message = f"a plan starts from today's herd. {fix}"
            raise refusal(scenario.source, message, key="trajectory.initial")
        path = case.settings.trajectory
        if path and not case.settings.plan and path.years not in (DEFAULT_YEARS, case.plan.years):
            fix = f"It has {case.plan.years} years unless you set plan.years."
            result.warnings.append(f"{case.name}: trajectory.years has no effect on a plan. {fix}")
    tasks = [(case, runs, seed) for case in scenario.cases]
    try:
        plans = list(each(_plan_case, tasks, jobs, progress))
    except AboveTheHerd as fault:
        raise fault.located(scenario) from None
    for case, plan in zip(scenario.cases, plans, strict=True):
        layers, first = (
            (*scenario.base, scenario.variants[case.name]),
            to_rows(plan.tables["quotas"])[0],
        )
        for key, text in unit_warnings(to_rows(plan.tables.get("goals", {})), first):
            if (warning := str(Problem(place_of(key, layers), key, text))) not in result.warnings:
                result.warnings.append(warning)
    for name in _TABLES:
        if parts := [plan.tables[name] for plan in plans if length(plan.tables.get(name, {}))]:
            result.tables[name] = stacked(parts)
    result.ok = not {Status.FAILED, Status.INFEASIBLE} & set(result.table("quotas")["status"])
    if trials := [p.trial for p in plans if p.trial and p.trial.case.settings.uncertainty]:
        add_risk(result, trials, runs, seed, jobs, progress, [])
    return result


def _plan_case(case: Case, runs: int, seed: int) -> _Planned:
    years = case.plan.years
    try:
        draft = with_margins(drafted(case))
    except NoPlan as none:
        empty = np.full((years, len(case.declared.classes)), np.nan)
        path = Path(none.verdict.status, none.verdict.note)
        return _Planned({"quotas": quota_table(case, path, empty, {})})

    verdict, planned, trial = draft.verdict(), draft.all_years, draft.trial()
    path = Path(verdict.status, verdict.note, planned.states, planned.controls)
    table = quota_table(draft.case, path, planned.quotas, draft.remarks())
    tables = {
        "quotas": selected(table, slice(years)),
        "outlook": selected(table, slice(years, None)),
        "influences": from_rows(list(influence_rows(trial))),
    }
    if case.plan.grounds:
        parts = parts_by_year(draft.case, draft.plan.quotas)
        tables["grounds"] = from_rows(list(ground_rows(case, parts)))
    if draft.is_chosen:
        by_count, by_sightings = count_rule(draft), sightings_rule(draft)
        trial = replace(trial, by_count=by_count, by_sightings=by_sightings)
        tables["adjustments"] = from_rows(list(adjustment_rows(draft, by_count)))
        if by_sightings:
            tables["corrections"] = from_rows(list(correction_rows(draft, by_sightings)))
        if case.plan.aim == "steady" and not draft.planner.seasons.fixed:
            tables["cost"] = from_rows(list(cost_rows(case, draft)))
    ranges, chances = (
        ranges_and_chances(trial, runs, seed) if case.settings.uncertainty else ([], {})
    )
    tables["ranges"] = from_rows(ranges)
    tables["goals"] = from_rows(list(goal_rows(draft, verdict.first_reachable, chances)))
    return _Planned(tables, trial)
