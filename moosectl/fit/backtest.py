"""Forecasts of sightings per effort, three years past a fit, and how they score."""

from dataclasses import dataclass, replace

import numpy as np

from moosectl.fit.estimator import Z80, estimate, projected
from moosectl.fit.estimator.priors import RULE_CHANGE_SD
from moosectl.fit.fitting import Assumptions, Fit
from moosectl.fit.screening.steps import rule_change
from moosectl.fit.series import Array, Series, has_yearlings, kills_in, yearling_males_in
from moosectl.tables import Row

YEARS_AHEAD = 3
# `forecast` reads the later kills as a sign of the herd. The planner's only takes them away.
FORECASTS = ("forecast", "planner_forecast", "smoothing", "last_year")
NAMES = (
    *("area", "year", "observed", "forecast", "low", "high"),
    *("planner_forecast", "planner_low", "planner_high", "smoothing", "last_year"),
)
# The model alone overreacts, so a forecast starts from the last value seen, and goes these shares
# of the way to the model's value and to the recent mean. These figures, and the two below, were
# chosen on the Norwegian municipalities whose number divides by 4.
_TO_MODEL, _TO_MEAN, _LONGEST_WAY, _RECENT_YEARS = 0.42, 0.27, 0.4, 5
_USUAL_CHANGE, _CHANGE_YEARS = 0.15, 12  # from one year to the next, in logs
_WIDTHS = (1.12, 1.25, 1.5)  # of the interval by year ahead, in such changes
_SMOOTHING = 0.5  # the newest year's weight; the textbook value
_PARTLY_REPORTED = 0.3  # of the year before's kills: too few to be a sign of the herd
# An area's three years share their errors, so it takes many areas to name a winner.
_FEWEST_AREAS, _CLEAR_LEAD = 20, 2.0  # standard errors


@dataclass(frozen=True)
class Score:
    """Errors are means of absolute logs. Coverage is the share within the 80% interval."""

    observations: int
    areas: int
    error: float
    error_of_planner: float
    error_of_smoothing: float
    error_of_last_year: float
    coverage: float
    coverage_of_planner: float
    planner_beats_smoothing: bool | None  # None where chance could explain the difference


def forecast_rows(fit: Fit, assumptions: Assumptions, until: int) -> list[Row]:
    series, area = fit.series, fit.series.area
    seen_in = series.years[np.isfinite(series.index)]
    if len(seen_in) < 2 or until > max(area.years):
        return []
    later = np.arange(series.last + 1, until + YEARS_AHEAD + 1)
    # All forecasts are made in the last year's unit and rules, and then moved to the later rules.
    seen = np.log(series.index[np.isfinite(series.index)])
    seen += [rule_change(area, year, series.last) for year in seen_in]
    for change in series.unit_changes:
        seen += np.log(change.factor) * (seen_in < change.year)
    rules = np.array([rule_change(area, series.last, year) for year in later.tolist()])

    def tempered(model: Array) -> Array:
        way = np.clip(np.log(model) - seen[-1], -_LONGEST_WAY, _LONGEST_WAY)
        return seen[-1] + _TO_MODEL * way + _TO_MEAN * (seen[-_RECENT_YEARS:].mean() - seen[-1])

    longer = with_later_kills(series, later, until)
    ahead = slice(len(series.years), None)
    herds = projected(assumptions.case, series, fit.estimate, longer)
    planner = tempered(herds * fit.estimate.sightability)
    try:
        informed = estimate(assumptions.case, longer, assumptions.given).index[ahead]
    except np.linalg.LinAlgError:
        return []
    hindsight = tempered(informed / np.exp(rules))
    smoothed = seen[0]
    for value in seen[1:]:
        smoothed += _SMOOTHING * (value - smoothed)

    usual = np.sqrt(((np.diff(seen[-_CHANGE_YEARS:]) ** 2).mean() + _USUAL_CHANGE**2) / 2)
    rows = []
    for at, width in zip(np.flatnonzero(later > until), _WIDTHS, strict=True):
        year, spread = (
            int(later[at]),
            np.hypot(width * usual, Z80 * RULE_CHANGE_SD * (rules[at] > 0)),
        )
        ends = np.array([0, -spread, spread])
        logs = np.array([*(hindsight[at] + ends), *(planner[at] + ends), smoothed, seen[-1]])
        cells = (area.label, year, area.index(year), *np.exp(logs + rules[at]).tolist())
        rows.append(dict(zip(NAMES, cells, strict=True)))
    return rows


def with_later_kills(series: Series, later: Array, until: int) -> Series:
    """Where a later year reports no kills, the year before's stand in."""
    shot, reported, apart = list(series.shot), list(series.reported), list(series.yearlings_apart)
    males, reported_males = list(series.yearling_males), list(series.reported_yearling_males)
    for year in later.tolist():
        kills, known = kills_in(series.area, year), year > until and series.area.shot(year) > 0
        telling = known and kills.sum() > _PARTLY_REPORTED * shot[-1].sum()
        reported.append(kills if telling else kills * np.nan)
        shot.append(np.where(known & np.isfinite(kills), kills, shot[-1]))
        males.append(yearling_males_in(series.area, year) if known else np.nan)
        reported_males.append(males[-1] if telling else np.nan)
        apart.append(has_yearlings(series.area, year) if known else apart[-1])

    def unobserved(values: Array) -> Array:
        return np.concatenate([values, np.full((len(later), *values.shape[1:]), np.nan)])

    return replace(
        series,
        years=np.append(series.years, later),
        reported=np.array(reported),
        shot=np.array(shot),
        reported_yearling_males=np.array(reported_males),
        yearling_males=np.array(males),
        yearlings_apart=np.array(apart),
        seen=unobserved(series.seen),
        effort=unobserved(series.effort),
        stated_index=unobserved(series.stated_index),
        count=unobserved(series.count),
        count_cv=unobserved(series.count_cv),
    )


def score_of(rows: list[Row]) -> Score | None:
    if not (rows := [row for row in rows if np.isfinite(row["observed"])]):
        return None
    column = {name: np.array([row[name] for row in rows]) for name in NAMES}
    observed = column["observed"]
    errors = {name: abs(np.log(column[name] / observed)) for name in FORECASTS}
    gains = errors["smoothing"] - errors["planner_forecast"]
    by_area = np.array([gains[column["area"] == area].sum() for area in set(column["area"])])
    clear = len(by_area) >= _FEWEST_AREAS and (
        abs(by_area.mean()) > _CLEAR_LEAD * by_area.std(ddof=1) / np.sqrt(len(by_area))
    )

    def coverage(low: str, high: str) -> float:
        return float(((column[low] <= observed) & (observed <= column[high])).mean())

    return Score(
        observations=len(rows),
        areas=len(by_area),
        error=float(errors["forecast"].mean()),
        error_of_planner=float(errors["planner_forecast"].mean()),
        error_of_smoothing=float(errors["smoothing"].mean()),
        error_of_last_year=float(errors["last_year"].mean()),
        coverage=coverage("low", "high"),
        coverage_of_planner=coverage("planner_low", "planner_high"),
        planner_beats_smoothing=bool(by_area.mean() > 0) if clear else None,
    )
