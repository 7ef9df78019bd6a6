"""`run`: each case's steady state, what binds it, and its path."""

import logging
from collections import Counter
from time import perf_counter
from typing import Any

from moosectl.notes import Reason, Status
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.answers import residual_facts
from moosectl.solve.paths.optimal import path_of
from moosectl.solve.states import steady_state
from moosectl.studies import binding
from moosectl.studies.columns import (
    age_structure,
    cycle_columns,
    cycle_note,
    path_columns,
    steady_columns,
)
from moosectl.studies.cooperation import gains_with_transition
from moosectl.studies.parallel import each
from moosectl.tables import Table, from_rows, labelled, stacked

_log = logging.getLogger(__name__)


def run_scenario(
    scenario: Scenario,
    certify_seconds: float | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> Result:
    result = Result(scenario.name, "run", {}, scenario, list(scenario.warnings), {"cases": {}})
    parts: dict[str, list[Table]] = {}
    tasks = [(case, certify_seconds) for case in scenario.cases]
    for case, (tables, facts) in zip(
        scenario.cases, each(_run_case, tasks, jobs, progress), strict=True
    ):
        result.facts["cases"][case.name] = facts
        for name, table in tables.items():
            parts.setdefault(name, []).append(labelled(table, case=case.name))
            result.ok &= not {Status.FAILED, Status.INFEASIBLE} & set(table.get("status", ()))
    result.tables = {name: stacked(tables) for name, tables in parts.items()}
    return result


def _run_case(case: Case, certify_seconds: float | None) -> tuple[dict[str, Table], dict[str, Any]]:
    started = perf_counter()
    _log.info("%s: the steady state", case.name)
    steady, facts, proof = steady_state(case), {}, {}
    if certify_seconds:
        from moosectl.studies.certificate import certified

        _log.info("%s: a proof, for at most %g s", case.name, certify_seconds)
        certificate = certified(steady, certify_seconds)
        steady, facts["certificate"] = certificate.steady, certificate.facts
        steady.answers.remark([0], certificate.verdict)
        proof = from_rows([facts["certificate"]], ("upper_bound", "optimality_gap"))
    if cycle := steady.cycles().get(0):
        steady.answers.remark([0], cycle_note(steady, 0, cycle))
        facts["cycle"] = {"years": len(cycle), "gain": float(cycle.gain)}
    if case.stages:
        steady.answers.remark([0], Reason.LAST_SCHEDULED())

    table = steady_columns(steady)
    note = table.pop("note")
    if steady.nash and steady.variations.case.settings.discount_rate:
        table |= gains_with_transition(steady)
    tables = {"steady_state": table | proof | {"note": note}}
    if rows := list(binding.binding_rows(steady, table["objective"][0])):
        tables["constraints"] = from_rows(rows)
    if steady.variations.system.year.by_age:
        tables["age_structure"] = age_structure(steady)
    if cycle:
        tables["cycle"] = cycle_columns(steady, cycle)
    messages = steady.findings[0].messages if steady.findings else []
    facts["steady_state"] = {
        "status": table["status"][0],
        "solver_status": dict(Counter(messages)),
        "residuals": residual_facts(steady.answers.residuals[0]),
        "seconds": perf_counter() - started,
    }

    if trajectory := case.settings.trajectory:
        started = perf_counter()
        _log.info("%s: the path", case.name)
        path = path_of(case, steady, trajectory.years, cycle)
        tables["trajectory"] = path_columns(case, path, trajectory.years)
        facts["trajectory"] = {
            "status": path.status,
            "solver_status": path.message,
            "solved_to_year": path.horizon,
            "residuals": residual_facts(path.residuals),
            "seconds": perf_counter() - started,
        }
    return tables, facts
