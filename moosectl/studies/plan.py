"""`plan`: quotas in whole animals that take today's herd to its goals."""

from dataclasses import replace
from typing import Any

import casadi as ca
import numpy as np

from moosectl.errors import refusal
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.keys import keys_of
from moosectl.scenario.scenario import Scenario
from moosectl.solve.answers import EQUILIBRIUM, FAILED, INFEASIBLE, OPTIMAL, joined
from moosectl.solve.paths import Path
from moosectl.solve.quotas import LONGEST_WAIT, NoPlan, QuotaPlanner, Quotas
from moosectl.solve.starts import NoStart, starting_state
from moosectl.solve.steady import Steady, steady_state
from moosectl.solve.system import system_of
from moosectl.studies.binding import without
from moosectl.studies.columns import path_columns, with_remarks
from moosectl.studies.parallel import each
from moosectl.studies.risk import Trial, add_risk
from moosectl.tables import Row, Table, from_rows, labelled, stacked

GOAL_NAMES = (
    "case",
    "goal",
    "year",
    "target",
    "reached",
    "shortfall",
    "met",
    "first_reachable_year",
)


def run_plan(
    scenario: Scenario, runs: int, seed: int, jobs: int = 1, progress: Progress = no_progress
) -> Result:
    for case in scenario.cases:
        if all(value is None for value in case.initial.values()):
            message = (
                "a plan starts from today's herd. Add, for example, trajectory.initial: "
                "{total: 1200}."
            )
            raise refusal(scenario.source, message, key="trajectory.initial")
    result = Result(scenario.name, "plan", {}, scenario, list(scenario.warnings))
    plans = list(each(_plan_case, [(case,) for case in scenario.cases], jobs, progress))
    quotas = stacked([table for table, _, _ in plans])
    result.tables["quotas"] = quotas
    result.ok = not {FAILED, INFEASIBLE} & set(quotas["status"])
    if goals := [row for _, rows, _ in plans for row in rows]:
        result.tables["goals"] = from_rows(goals, GOAL_NAMES)
    if trials := [trial for _, _, trial in plans if trial and trial.case.settings["uncertainty"]]:
        add_risk(result, trials, runs, seed, jobs, progress, [])
    return result


def plan_settings(case: Case) -> dict[str, Any]:
    return case.settings["plan"] or keys_of(case.model).children["plan"].opened()


def _plan_case(case: Case) -> tuple[Table, list[Row], Trial | None]:
    settings, system = plan_settings(case), system_of(case)
    years, steady = settings["years"], steady_state(case)
    lasting = steady.answers.status[0] != INFEASIBLE
    note = "" if lasting else f"warning: {steady.answers.note[0]}"
    try:
        final = steady if lasting or steady.rule else _without_goals(case)
        if (
            not final.answers.has_herd[0]
            and (case.assumed or not final.rule)
            and final.answers.status[0] in (FAILED, INFEASIBLE)
        ):
            raise NoPlan(final.answers.note[0])
        planner = QuotaPlanner(
            case, final, starting_state(case, final), years, settings["max_change"]
        )
        plan = planner.under_rule() if final.rule else planner.optimal()
        missed = bool(plan.breaches[-1, planner.goals].any())
        wait = planner.first_reachable() if missed and not final.rule else None
    except (NoPlan, NoStart) as reason:
        path = Path(FAILED if lasting else INFEASIBLE, str(reason))
        return _table(case, path, np.full((years, len(system.model.classes)), np.nan), {}), [], None

    first = None if wait is None else case.first_year + wait - 1
    status = EQUILIBRIUM if final.rule else OPTIMAL
    remarks = {"the total quota changes by more than plan.max_change": plan.too_abrupt}
    for limit, breach in zip(system.limits, plan.breaches.T, strict=True):
        words = f"the plan {'misses' if limit.goal else 'breaks'} constraints.{limit.key}"
        remarks[words] = remarks.get(words, np.False_) | (breach > 0)
    if not final.rule and any(rows.any() for rows in remarks.values()):
        status = INFEASIBLE
        when = (
            f"could first be reached in year {first}"
            if wait
            else f"cannot be reached within {years + LONGEST_WAIT} years"
        )
        note = joined(
            f"this is the nearest plan, and the goals {when}"
            if missed
            else "no whole numbers were found that keep every rule",
            note,
        )
    table = _table(case, Path(status, note, plan.states, plan.controls), plan.quotas, remarks)
    trial = Trial(case, "plan", "fixed_quota", plan.quotas, plan.states[0])
    return table, _goal_rows(case, planner, plan, first), trial


def _without_goals(case: Case) -> Steady:
    """Where the goals can never be held, the plan still needs to know what a herd is worth."""
    final = replace(case.final, stages=())
    for key in dict.fromkeys(limit.key for limit in system_of(case).limits if limit.goal):
        final = without(final, key)
    return steady_state(final)


def _table(case: Case, path: Path, quotas: np.ndarray[Any, Any], remarks: dict[str, Any]) -> Table:
    classes = system_of(case).model.classes
    # The plan's own remarks allow for whole animals, so the path's are not wanted.
    usual = path_columns(
        case,
        replace(path, status=OPTIMAL if path.status == EQUILIBRIUM else path.status),
        len(quotas),
    )
    usual["status"][:] = path.status
    usual["note"] = with_remarks(usual["note"], remarks)
    table = {"year": usual.pop("year")}
    licences = np.ceil(quotas / plan_settings(case)["fill_rate"] - 1e-9) + 0.0
    for prefix, counts in (("quota", quotas), ("licences", licences)):
        table |= {f"{prefix}_{name}": counts[:, index] for index, name in enumerate(classes)}
        table[f"{prefix}_total"] = counts.sum(axis=1)
    usual = {name: column for name, column in usual.items() if not name.startswith("shadow_price")}
    return labelled(table | usual, case=case.name)


def _goal_rows(case: Case, planner: QuotaPlanner, plan: Quotas, first: int | None) -> list[Row]:
    system, rows = planner.system, []
    for limit, breach in zip(system.limits, plan.breaches[-1], strict=True):
        if limit.goal:
            values = system.batched(ca.vertcat(limit.bound, limit.amount / (limit.per + 1e-12)))
            target, reached = values.one(
                plan.states[-1], plan.controls[-1], planner.parameters[-1]
            )[0].tolist()
            year, shortfall = (
                case.first_year + planner.years - 1,
                abs(reached - target) if breach else 0.0,
            )
            cells = (
                case.name,
                f"constraints.{limit.key}",
                year,
                target,
                reached,
                shortfall,
                not breach,
                first if breach else None,
            )
            rows.append(dict(zip(GOAL_NAMES, cells, strict=True)))
    return rows
