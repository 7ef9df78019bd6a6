"""`risk`: how harvest rules fare when nature, surveys and hunters vary."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.scenario import Scenario
from moosectl.solve.answers import COLLAPSE, FAILED
from moosectl.solve.batch import Array
from moosectl.solve.noisy import simulate
from moosectl.solve.paths import DEFAULT_YEARS, parameters_by_year, rule_by_year
from moosectl.solve.rules import NOT_HUNTED
from moosectl.solve.starts import NoStart, starting_state
from moosectl.solve.steady import Steady, steady_state
from moosectl.solve.system import system_of
from moosectl.studies.parallel import each
from moosectl.tables import Row, from_rows

COLLAPSE_SHARE = 0.05  # of the starting herd
EQUAL_GOAL_BAND = 0.1  # chance never hits a number exactly
LEVELS = {f"q{level:02}": level / 100 for level in (5, 10, 25, 50, 75, 90, 95)}
QUANTILE_NAMES = ("case", "rule", "year", "quantity", "mean", *LEVELS)


@dataclass(frozen=True)
class Trial:
    case: Case
    rule: str  # as the tables name it
    kind: str
    amounts: Array  # a row for each year
    start: Array


def run_risk(
    scenario: Scenario, runs: int, seed: int, jobs: int = 1, progress: Progress = no_progress
) -> Result:
    result = Result(scenario.name, "risk", {}, scenario, list(scenario.warnings))
    trials: list[Trial] = []
    skipped: list[Row] = []
    for case in scenario.cases:
        steady = steady_state(case)
        try:
            trials += _trials(case, steady)
        except NoStart as reason:
            status = steady.answers.status[0]
            result.ok &= status == COLLAPSE
            skipped.append({"case": case.name, "note": f"not simulated: {reason}"})
        if not case.settings["uncertainty"]:
            result.warnings.append(
                f"{case.name}: there is no `uncertainty` block, so all runs are the same."
            )
    add_risk(result, trials, runs, seed, jobs, progress, skipped)
    return result


def add_risk(
    result: Result,
    trials: list[Trial],
    runs: int,
    seed: int,
    jobs: int,
    progress: Progress,
    skipped: list[Row],
) -> None:
    outcomes = list(each(try_out, [(trial, runs, seed) for trial in trials], jobs, progress))
    rows = [row for row, _ in outcomes]
    names = dict.fromkeys(
        name for row in [dict.fromkeys(_RISK_NAMES), *rows] for name in row if name != "note"
    )
    result.tables["risk"] = from_rows(rows + skipped, [*names, "note"])
    result.tables["quantiles"] = from_rows(
        [row for _, years in outcomes for row in years], QUANTILE_NAMES
    )
    result.facts |= {"runs": runs, "seed": seed}
    result.ok &= not any(row["note"].startswith(FAILED) for row in rows)


_RISK_NAMES = (
    "case",
    "rule",
    "runs",
    "years",
    "objective_mean",
    "objective_mean_se",
    "objective_sd",
    "objective_sd_se",
    "collapse_chance",
    "collapse_chance_se",
)


def _trials(case: Case, steady: Steady) -> Iterator[Trial]:
    answers, trajectory = steady.answers, case.settings["trajectory"]
    if not answers.has_herd[0] and (
        not steady.rule or (case.assumed and answers.status[0] != COLLAPSE)
    ):
        raise NoStart(f"there is no rule to try ({answers.status[0]}: {answers.note[0]})")
    years = trajectory["years"] if trajectory else DEFAULT_YEARS
    # With no path asked for, the question is how well the steady state holds.
    start = starting_state(case, steady, 0.5 if trajectory else 1.0)
    if steady.rule:
        yield Trial(case, steady.rule[0], steady.rule[0], rule_by_year(case, steady, years), start)
        return
    system = system_of(case)
    point = answers.state[0], answers.controls[0], steady.variations.parameters[0]
    harvest, most = system.batched(
        system.year.harvest, system.year.highest_rate * system.year.stock
    ).one(*point)
    rules = {
        "fixed_rates": answers.controls[0, : len(harvest)],
        "fixed_quota": harvest,
        "threshold": np.where(harvest > 0, most - harvest, NOT_HUNTED),
    }
    for kind, amounts in rules.items():
        yield Trial(case, kind, kind, np.tile(amounts, (years, 1)), start)


def try_out(trial: Trial, runs: int, seed: int) -> tuple[Row, list[Row]]:
    """A row of risk.csv, and its rows of quantiles.csv."""
    case, years, system = trial.case, len(trial.amounts), system_of(trial.case)
    parameters = parameters_by_year(case, years)
    weights = system.discount_factors(parameters)
    label = {"case": case.name, "rule": trial.rule}
    at_start = system.step.one(trial.start, np.zeros(system.controls.numel()), parameters[0])[
        2
    ].sum()
    earned, collapsed, quantiles = np.zeros(runs), np.zeros(runs, dtype=bool), []
    places = np.array(list(LEVELS.values())) * (runs - 1)
    below, above = np.floor(places).astype(int), np.ceil(places).astype(int)
    uncertainty = case.settings["uncertainty"] or {}
    outcomes = simulate(
        system, trial.kind, trial.amounts, parameters, trial.start, uncertainty, runs, seed
    )
    with np.errstate(all="ignore"):
        for year, outcome in enumerate(outcomes):
            earned += weights[year] / weights.sum() * outcome.quantities["objective"]
            collapsed |= outcome.quantities["stock_total"] <= COLLAPSE_SHARE * at_start
            for name, values in outcome.quantities.items():
                ordered = np.sort(values)  # quicker than np.quantile's partitions
                levels = ordered[below] + (places - below) * (ordered[above] - ordered[below])
                cells = (
                    case.name,
                    trial.rule,
                    case.first_year + year,
                    name,
                    float(values.mean()),
                    *levels.tolist(),
                )
                quantiles.append(dict(zip(QUANTILE_NAMES, cells, strict=True)))
    if not abs(earned).max() < 1e30:
        return label | {"note": f"{FAILED}: the herd grows without limit under this rule"}, []

    mean, spread = float(earned.mean()), float(earned.std(ddof=min(runs - 1, 1)))
    spread = spread if spread > 1e-12 * abs(mean) else 0.0
    variance_error = float(((earned - mean) ** 2).std() / runs**0.5)
    cells = (
        runs,
        years,
        mean,
        spread / runs**0.5,
        spread,
        variance_error / (2 * spread) if spread else 0.0,
    )
    row = label | dict(zip(_RISK_NAMES[2:], cells, strict=False)) | _chance("collapse", collapsed)
    goals = [limit for limit in system.limits if limit.goal]
    misses: dict[str, Array] = {}
    for goal, slack in zip(goals, outcome.goal_slack.T, strict=True):
        missed = abs(slack) > EQUAL_GOAL_BAND if goal.side == "equal" else slack < -1e-6
        name = goal.key.partition(".")[0]
        misses[name] = misses.get(name, False) | missed | (outcome.quantities["stock_total"] == 0)
    for name, missed in misses.items():
        row |= _chance(f"miss_{name}", missed)
    if misses:
        row |= _chance("all_goals_met", ~np.any(list(misses.values()), axis=0))
    return row | {"note": ""}, quantiles


def _chance(name: str, happened: Array) -> Row:
    share = float(happened.mean())
    return {
        f"{name}_chance": share,
        f"{name}_chance_se": (share * (1 - share) / len(happened)) ** 0.5,
    }
