"""Real areas: a fit to an earlier year, less the kills that followed, against what was seen."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml

from moosectl import api
from moosectl.fit.fitting import Fit, assumptions_for
from moosectl.fit.records.areas import Area
from moosectl.fit.records.reading import read_records
from moosectl.fit.scenario_text import scenario_text
from moosectl.fit.series import Selection, kills_in, series_of
from moosectl.fit.study import outcome_of
from moosectl.fit.values import fitted_values

CUTS, YEARS, FEWEST_KILLS = (2002, 2005, 2008, 2011), 6, 100
_WORST, _SHOWN = 0.7, 5  # a projection that dies out has no finite error, so none counts for more


@dataclass(frozen=True)
class Projection:
    label: str
    tuned_on: bool
    errors: np.ndarray  # by year, in logs
    held: np.ndarray  # by year: 1 if within the 80% range
    no_change: np.ndarray


def areas_in(files: list[Path]) -> list[Area]:
    whole = ((area, series_of(area, Selection())) for area in read_records(files).areas)
    return [area for area, series in whole if series and not series.steps]


def projections_of(area: Area) -> list[Projection]:
    assumptions, found = assumptions_for(area.species), []
    for cut in CUTS:
        series = series_of(area, Selection(last=cut))
        if not series or series.last != cut or series.shot.sum(axis=1).mean() < FEWEST_KILLS:
            continue
        years = range(cut + 1, cut + 1 + YEARS)
        fit = outcome_of(area, Selection(last=cut), assumptions).fit
        if isinstance(fit, Fit) and all(kills_in(area, year).sum() > 0 for year in years):
            text = scenario_text("area", fit, fitted_values(fit, assumptions), assumptions)
            low, median, high = _sightings(text, area, years).T
            seen = np.array([area.index(year) for year in years])
            errors = np.log(np.maximum(median, 1e-9) / seen)
            held = np.where(np.isfinite(seen), (low <= seen) & (seen <= high), np.nan)
            tuned_on, unchanged = int(area.number) % 4 == 0, np.log(area.index(cut) / seen)
            found.append(Projection(f"{area} from {cut}", tuned_on, errors, held, unchanged))
    return found


def _sightings(text: str, area: Area, years: range) -> np.ndarray:
    keys = yaml.safe_load(text)
    del keys["cases"], keys["plan.past.harvest"], keys["plan.past.herd"]
    by_class = np.transpose([kills_in(area, year) for year in years]).tolist()
    quotas = dict(zip(area.species.classes, by_class, strict=True))
    keys["policy"] = {"kind": "fixed_quota", "quota": {n: kills[0] for n, kills in quotas.items()}}
    keys["trajectory.schedule"] = {
        f"policy.quota.{name}": dict(zip(years, kills, strict=True))
        for name, kills in quotas.items()
    }
    keys |= {"plan.years": len(years), "uncertainty.harvest_cv": 0}
    rows = [row for row in api.plan(keys).ranges if row["quantity"] == "seen_per_effort"]
    return np.array([[row["low"], row["median"], row["high"]] for row in rows])


def report(found: list[Projection]) -> None:
    print(f"{'':24}{'count':>6}{'bias':>7}{'error':>7}{'median':>8}{'held':>6}{'no change':>11}")
    for name, groups in (("all", (True, False)), ("tuned on", (True,)), ("others", (False,))):
        own = [one for one in found if one.tuned_on in groups]
        for span, years in (("1-2", slice(2)), ("4-6", slice(3, 6))):
            errors, held, unchanged = (
                np.array([getattr(one, part)[years] for one in own])
                for part in ("errors", "held", "no_change")
            )
            print(
                f"{f'{name}, years {span}':24}{len(own):6}{np.nanmedian(errors):+7.3f}"
                f"{np.nanmean(abs(errors).clip(max=_WORST)):7.3f}{np.nanmedian(abs(errors)):8.3f}"
                f"{np.nanmean(held):6.0%}{np.nanmean(abs(unchanged)):11.3f}"
            )
    late = np.array([one.errors[3:] for one in found])
    print(f"years 4-6 that are off by over {_WORST}: {np.mean(abs(late) > _WORST):.0%}")
    for one in sorted(found, key=lambda one: -np.nansum(abs(one.errors[3:])))[:_SHOWN]:
        print(f"  {one.label}:", *(f"{error:+.2f}" for error in one.errors))
