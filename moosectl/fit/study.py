"""The `fit` command's work: files of records in, a Result out."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

import numpy as np

from moosectl.errors import refusal
from moosectl.fit import backtest
from moosectl.fit.against import add_comparison
from moosectl.fit.doubts import about_fit, about_losses, about_records
from moosectl.fit.estimator import log_gain
from moosectl.fit.fitting import Assumptions, Failed, Fit, assumptions_for, fitted
from moosectl.fit.records.areas import Area, choose_area
from moosectl.fit.records.reading import read_records
from moosectl.fit.scenario_text import scenario_text
from moosectl.fit.screening.steps import RULE_CHANGE
from moosectl.fit.series import FEWEST_COUNTS, FEWEST_YEARS, Selection, Series, series_of
from moosectl.fit.shortfall import with_shortfall
from moosectl.fit.species import Species
from moosectl.fit.tables import harvest_table
from moosectl.fit.values import fitted_values, odd_weights
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.names import name_fault
from moosectl.tables import Row, from_rows, stacked

_FIVE_POINTS = 0.05  # for saying how much hangs on survival


class Status(StrEnum):
    FITTED = "fitted"
    FAILED = "failed"
    TOO_FEW_YEARS = "too_few_years"
    NO_KILLS = "no_kills"


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    areas: Sequence[str] = ()  # several are pooled
    all_areas: bool = False
    selection: Selection = Selection()
    species: Species | None = None
    harvest_rate: float | None = None
    overrides: Sequence[str] = ()
    against: Path | None = None  # the folder of an earlier plan


@dataclass(frozen=True)
class Outcome:
    area: Area
    series: Series | None
    fit: Fit | Failed | None

    @property
    def status(self) -> Status:
        if self.fit:
            return Status.FITTED if isinstance(self.fit, Fit) else Status.FAILED
        return Status.TOO_FEW_YEARS if self.series else Status.NO_KILLS

    @property
    def doubts(self) -> list[str]:
        doubts = list(about_records(self.series)) if self.series else []
        if isinstance(self.fit, Fit):
            doubts += [*about_fit(self.fit), *about_losses(self.fit)]
        return doubts


def outcome_of(area: Area, selection: Selection, assumptions: Assumptions) -> Outcome:
    series = series_of(area, selection)
    fit = fitted(series, assumptions) if series and series.is_enough else None
    return Outcome(area, series, fit)


def run_fit(request: Request, progress: Progress = no_progress) -> Result:
    records = read_records(request.paths, request.species)
    assumptions = assumptions_for(records.species, request.overrides, request.harvest_rate)
    areas = records.areas if request.all_areas else [choose_area(records.areas, request.areas)]
    name = "all-areas" if request.all_areas else _folder_name(areas[0], records.areas, request)

    outcomes, forecasts = [], []
    for done, area in enumerate(areas):
        progress(done, len(areas))
        outcome = outcome_of(area, request.selection, assumptions)
        if isinstance(fit := outcome.fit, Fit):
            forecasts += _backtest(fit, request.selection, assumptions)
            outcome = replace(outcome, fit=with_shortfall(fit, request.selection, assumptions))
        outcomes.append(outcome)
    if not any(outcome.series for outcome in outcomes):
        first, last = request.selection.first, request.selection.last
        when = f" from {first}" * bool(first) + f" up to {last}" * bool(last)
        message = f"no kills are reported there{when}. Choose another area or year."
        raise refusal(str(request.paths[0]), message)

    fits = [outcome.fit for outcome in outcomes if isinstance(outcome.fit, Fit)]
    result = Result(name, "fit", {}, ok=all(o.status is not Status.FAILED for o in outcomes))
    result.warnings = [*assumptions.scenario.warnings, *records.remarks.warnings]
    result.facts = {
        "read": records.remarks.read,
        "unused": records.remarks.unused,
        "species": records.species.key,
        "areas": len(areas),
        "areas_fitted": len(fits),
        "fewest_years": FEWEST_YEARS,
        "fewest_counts": FEWEST_COUNTS,
        "assumed_harvest_rate": request.harvest_rate or records.species.usual_rate,
        "harvest_rate_given": bool(request.harvest_rate),
    }
    result.tables["harvest"] = stacked([harvest_table(o.series) for o in outcomes if o.series])
    if fits:
        score = backtest.score_of(forecasts)
        result.tables["herd"] = stacked([fit.herd for fit in fits])
        result.tables["forecast"] = from_rows(forecasts, backtest.NAMES)
        result.facts["backtest"] = asdict(score) if score else {}
    if request.all_areas:
        result.tables["areas"] = from_rows([_area_row(outcome) for outcome in outcomes])
    else:
        _add_one_area(result, outcomes[0], assumptions, request.against)
    return result


def _folder_name(area: Area, everywhere: list[Area], request: Request) -> str:
    namesakes = sum(other.name == area.name for other in everywhere) > 1
    name = f"{area.name} {area.number}".strip() if namesakes else area.name or area.number
    if len(request.areas) > 1 and name_fault(name):
        name = f"{name.partition(' + ')[0]} and {len(request.areas) - 1} more"
    if fault := name_fault(name):
        raise refusal(str(request.paths[0]), f"the area's name {fault}")
    return name


def _backtest(fit: Fit, selection: Selection, assumptions: Assumptions) -> list[Row]:
    if selection.last:
        return backtest.forecast_rows(fit, assumptions, selection.last)
    # The last years are held back, and forecast by a fit of their own.
    cut = fit.series.last - backtest.YEARS_AHEAD
    earlier = outcome_of(fit.series.area, replace(selection, last=cut), assumptions).fit
    return backtest.forecast_rows(earlier, assumptions, cut) if isinstance(earlier, Fit) else []


def _area_row(outcome: Outcome) -> Row:
    series = outcome.series
    return {
        "area": outcome.area.label,
        "name": outcome.area.name,
        "status": outcome.status.value,
        "reason": str(outcome.fit) if isinstance(outcome.fit, Failed) else "",
        "first_year": int(series.years[0]) if series else None,
        "last_year": series.last if series else None,
        "usable_years": series.usable_years if series else 0,
        "note": " ".join(outcome.doubts),
    }


def _add_one_area(
    result: Result, outcome: Outcome, assumptions: Assumptions, against: Path | None
) -> None:
    series, fit = outcome.series, outcome.fit
    assert series is not None
    result.warnings += outcome.doubts
    result.facts |= {
        "area": str(outcome.area),
        "status": outcome.status.value,
        "set_aside": {year: reason.value for year, reason in series.set_aside.items()},
        "usable_years": series.usable_years,
        "counts": series.counts,
        "years_without_effort": int(
            (np.isfinite(series.seen[:, 0]) & np.isnan(series.index)).sum()
        ),
        "steps": [asdict(step) for step in series.steps],
    }
    last_plan = add_comparison(result, against, series.area.species) if against else []
    if isinstance(fit, Failed):
        result.facts["failures"] = [asdict(failure) for failure in fit.failures]
    elif fit:
        values = fitted_values(fit, assumptions)
        result.texts["scenario.yaml"] = scenario_text(
            result.name, fit, values, assumptions, last_plan
        )
        result.warnings += map(str, odd_weights(fit, assumptions))
        result.facts |= _facts_of(fit) | {"values": [asdict(value) for value in values]}


def _facts_of(fit: Fit) -> dict[str, Any]:
    series, found = fit.series, fit.estimate
    seen = np.isfinite(series.index).any()
    return {
        "rules_changed": bool(seen)
        and series.area.rules_changed
        and series.last >= min(RULE_CHANGE),
        "harvest_rate": found.harvest_rate,
        "gain_if_survival_five_points_less": float(
            np.expm1(log_gain(found.harvest_rate, _FIVE_POINTS))
        ),
        "unexplained_loss": fit.unexplained_loss,
        "last_harvest": fit.last_harvest,
        "start_cv": found.start_cv,
        "sightings_per_effort_per_animal": found.sightability if seen else None,
    }
