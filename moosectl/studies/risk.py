"""`risk`: how harvest rules fare when nature, surveys and hunters vary."""

from collections.abc import Iterator

import numpy as np

from moosectl.errors import refusal
from moosectl.notes import NO_NOTES, Reason, Status
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.limits import RUN_YEARS
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.system import system_of
from moosectl.solve.paths.optimal import DEFAULT_YEARS
from moosectl.solve.paths.path import Unanswered
from moosectl.solve.paths.ruled import rule_by_year
from moosectl.solve.paths.starts import starting_state
from moosectl.solve.rules.rule import NOT_HUNTED
from moosectl.solve.states import FixedRule, Steady, by_stage, steady_state
from moosectl.studies.trials import Trial, add_risk
from moosectl.tables import Row


def run_risk(
    scenario: Scenario, runs: int, seed: int, jobs: int = 1, progress: Progress = no_progress
) -> Result:
    _check_size(scenario, runs)
    result = Result(scenario.name, "risk", {}, scenario, list(scenario.warnings))
    trials: list[Trial] = []
    skipped: list[Row] = []
    for case in scenario.cases:
        steady = steady_state(case)
        try:
            trials += list(trials_of(case, steady))
        except Unanswered as why:
            result.ok &= steady.answers.status[0] == Status.COLLAPSE
            skipped.append({"case": case.name, "note": Reason.NOT_SIMULATED() + why.note})
        if not case.settings.uncertainty:
            result.warnings.append(
                f"{case.name}: there is no `uncertainty` block, so all runs are the same."
            )
    add_risk(result, trials, runs, seed, jobs, progress, skipped)
    return result


def _years(case: Case) -> int:
    return case.settings.trajectory.years if case.settings.trajectory else DEFAULT_YEARS


def _check_size(scenario: Scenario, runs: int) -> None:
    if runs * (years := max(map(_years, scenario.cases))) > RUN_YEARS:
        raise refusal(
            "--runs",
            f"{runs:,} runs of {years:,} years are above the limit of {RUN_YEARS:,} simulated "
            f"years. Give at most {RUN_YEARS // years}, or lower trajectory.years.",
        )


def trials_of(case: Case, final: Steady) -> Iterator[Trial]:
    """A fixed rule as it is. An optimum as three rules, each of which follows the steady state
    of the year's own values."""
    trajectory, status = case.settings.trajectory, final.answers.status[0]
    years = _years(case)
    stages, rows = (
        by_stage(case, years) if case.stages and not final.rule else (final, np.zeros(years, int))
    )
    answers = stages.answers
    if not answers.has_herd.any() and (
        not final.rule or (case.assumed and status != Status.COLLAPSE)
    ):
        raise Unanswered(Reason.NO_RULE(answers.status[0]) + answers.note[0])
    # With no path asked for, the question is how well the steady state holds.
    start = starting_state(case, final, 0.5 if trajectory else 1.0)
    note = Reason.PLACEHOLDERS() if case.plan.placeholder_goals else NO_NOTES
    if final.rule:
        yield Trial(case, final.rule.kind, rule_by_year(case, final, years), start, note)
        return

    known = np.flatnonzero(answers.has_herd)
    if len(lacking := np.flatnonzero(~answers.has_herd[rows])):
        note += Reason.RULE_HELD_OVER(case.first_year + int(lacking[0]))
    rows = known[(np.searchsorted(known, rows, "right") - 1).clip(min=0)]
    system, parameters = system_of(case), stages.variations.parameters
    point = answers.state[rows], answers.controls[rows], parameters[rows]
    harvest, most, choices = system.batched(system.year.harvest, system.huntable, system.choices)(
        *point
    )
    rates, others = np.hsplit(choices, [harvest.shape[1]])
    left = np.where(harvest > 0, most - harvest, NOT_HUNTED)
    for kind, amounts in (("fixed_rates", rates), ("fixed_quota", harvest), ("threshold", left)):
        if system.model.classes or kind == "fixed_rates":  # an effort has no quota
            yield Trial(case, kind, FixedRule(kind, np.hstack([amounts, others])), start, note)
