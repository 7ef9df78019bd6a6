"""A rule or a plan tried on many random years, for `risk` and `plan`."""

import logging
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from moosectl.notes import NO_NOTES, Notes, Reason
from moosectl.results import Progress, Result
from moosectl.scenario.blocks import Uncertainty
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import parameters_by_year, system_of
from moosectl.solve.core.tolerances import PATH_TOLERANCE
from moosectl.solve.rules.noisy import (
    Correction,
    CountRule,
    SightingsRule,
    YearOfRuns,
    felt_sources,
    simulate,
)
from moosectl.solve.states import FixedRule
from moosectl.studies.parallel import each
from moosectl.tables import Row, from_rows

_log = logging.getLogger(__name__)
COLLAPSE_SHARE = 0.05  # of the starting herd
EQUAL_GOAL_BAND = 0.1  # chance never hits a number exactly
LEVELS = {f"q{level:02}": level / 100 for level in (5, 10, 25, 50, 75, 90, 95)}
_QUANTILE_NAMES = ("case", "rule", "year", "quantity", "mean", *LEVELS)
_RISK_NAMES = (
    *("case", "rule", "runs", "years"),
    *(
        f"{n}{se}"
        for n in ("objective_mean", "objective_sd", "collapse_chance")
        for se in ("", "_se")
    ),
)
_BOUNDLESS = 1e30  # earnings, in any currency
_NO_SPREAD = 1e-12  # of the mean: what rounding leaves between equal runs
_WHY_UNFELT = {
    "survey": "a fixed quota is shot whatever the count says",
    "predation": "there is no predation",
}


@dataclass(frozen=True)
class Trial:
    case: Case
    name: str  # the tables' `rule`
    rule: FixedRule  # with a row for each year
    start: Array
    note: Notes = NO_NOTES
    # For the odds with yearly corrections as well.
    by_count: CountRule | None = None
    by_sightings: SightingsRule | None = None

    @property
    def years(self) -> int:
        return len(self.rule.amounts)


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
    names = dict.fromkeys([*_RISK_NAMES, *(name for row in rows for name in row if name != "note")])
    result.tables["risk"] = from_rows(rows + skipped, [*names, "note"])
    result.tables["quantiles"] = from_rows(
        [r for _, years in outcomes for r in years], _QUANTILE_NAMES
    )
    result.facts |= {"runs": runs, "seed": seed}
    result.warnings += _unfelt(trials)
    result.ok &= not any(Reason.RUNS_BOUNDLESS in row["note"] for row in rows)


def _unfelt(trials: list[Trial]) -> Iterator[str]:
    for source, why in _WHY_UNFELT.items():
        given = [t for t in trials if getattr(t.case.settings.uncertainty, f"{source}_cv", 0)]
        felt = (
            felt_sources(
                system_of(t.case),
                t.rule.kind,
                t.rule.amounts,
                parameters_by_year(t.case, t.years),
                t.start,
            )
            for t in given
        )
        counted = source == "survey" and any(trial.by_count for trial in given)
        if given and not counted and not any(source in sources for sources in felt):
            yield f"uncertainty.{source}_cv has no effect here: {why}."


def runs_of(
    trial: Trial, runs: int, seed: int, correction: Correction | None = None
) -> Iterator[YearOfRuns]:
    case, rule = trial.case, trial.rule
    parameters, uncertainty = parameters_by_year(case, trial.years), case.settings.uncertainty
    return simulate(
        system_of(case),
        rule.kind,
        rule.amounts,
        parameters,
        trial.start,
        uncertainty or Uncertainty(),
        runs,
        seed,
        correction,
    )


def try_out(trial: Trial, runs: int, seed: int) -> tuple[Row, list[Row]]:
    """A row of risk.csv, and its rows of quantiles.csv."""
    case, system = trial.case, system_of(trial.case)
    parameters = parameters_by_year(case, trial.years)
    weights, at_start = (
        system.discount_factors(parameters),
        system.count(trial.start, parameters[0]),
    )
    label = {"case": case.name, "rule": trial.name}
    earned, collapsed, quantiles = np.zeros(runs), np.zeros(runs, dtype=bool), []
    with np.errstate(all="ignore"):
        for year, outcome in enumerate(runs_of(trial, runs, seed)):
            _log.info("%s: %d futures, year %d of %d", case.name, runs, year + 1, trial.years)
            earned += weights[year] / weights.sum() * outcome.quantities["objective"]
            collapsed |= outcome.quantities["stock_total"] <= COLLAPSE_SHARE * at_start
            for name, values in outcome.quantities.items():
                quantiles.append(
                    label | {"year": case.first_year + year, "quantity": name} | spread_of(values)
                )
    if not abs(earned).max() < _BOUNDLESS:
        return label | {"note": Reason.RUNS_BOUNDLESS()}, []

    mean, spread = float(earned.mean()), float(earned.std(ddof=min(runs - 1, 1)))
    spread = spread if spread > _NO_SPREAD * abs(mean) else 0.0
    variance_error = float(((earned - mean) ** 2).std() / runs**0.5)
    row = label | {
        "runs": runs,
        "years": trial.years,
        "objective_mean": mean,
        "objective_mean_se": spread / runs**0.5,
        "objective_sd": spread,
        "objective_sd_se": variance_error / (2 * spread) if spread else 0.0,
    }
    row |= _chance("collapse", collapsed)
    for name, missed in (misses := goal_misses(case, outcome)).items():
        row |= _chance(f"miss_{name}", missed)
    if misses:
        row |= _chance("all_goals_met", ~np.any(list(misses.values()), axis=0))
        if trial.by_count:
            row |= _chance("all_goals_met_adjusted", goals_met(trial, runs, seed, trial.by_count))
        if trial.by_sightings:
            met = goals_met(trial, runs, seed, trial.by_sightings)
            row |= _chance("all_goals_met_corrected", met)
    return row | {"note": trial.note}, quantiles


def last_year(
    trial: Trial, runs: int, seed: int, correction: Correction | None = None
) -> YearOfRuns:
    with np.errstate(all="ignore"):
        return deque(runs_of(trial, runs, seed, correction), maxlen=1).pop()


def goals_met(trial: Trial, runs: int, seed: int, correction: Correction | None = None) -> Array:
    misses = goal_misses(trial.case, last_year(trial, runs, seed, correction))
    return ~np.any(list(misses.values()), axis=0)


def goal_misses(case: Case, last: YearOfRuns) -> dict[str, Array]:
    """For each goal, the runs that miss it on either side."""
    goals = [bound for bound in system_of(case).bounds if bound.goal]
    misses: dict[str, Array] = {}
    for goal, slack in zip(goals, last.goal_slack.T, strict=True):
        missed = abs(slack) > EQUAL_GOAL_BAND if goal.side == "equal" else slack < -PATH_TOLERANCE
        name = goal.key.partition(".")[0]
        misses[name] = misses.get(name, False) | missed | (last.quantities["stock_total"] == 0)
    return misses


def spread_of(values: Array) -> Row:
    places = np.array(list(LEVELS.values())) * (len(values) - 1)
    below, above = np.floor(places).astype(int), np.ceil(places).astype(int)
    ordered = np.sort(values)  # quicker than np.quantile's partitions
    levels = ordered[below] + (places - below) * (ordered[above] - ordered[below])
    return {"mean": float(values.mean())} | dict(zip(LEVELS, levels.tolist(), strict=True))


def _chance(name: str, happened: Array) -> Row:
    share = float(happened.mean())
    return {
        f"{name}_chance": share,
        f"{name}_chance_se": (share * (1 - share) / len(happened)) ** 0.5,
    }
