"""An area's records as arrays by year, with the unusable years set aside."""

from dataclasses import dataclass

import numpy as np

from moosectl.fit.records.areas import Area
from moosectl.fit.records.layouts import SEEN, SHOT
from moosectl.solve.core.batch import Array

FORECAST_YEARS = 3
FEWEST_YEARS = 6  # with both kills and sightings
_PARTIAL = 0.5  # of the kills in neighbouring years


@dataclass(frozen=True)
class Series:
    """Arrays have a row for each year, through the forecast. Sightings stop at `last`."""

    area: Area
    years: Array
    last: int
    shot: Array  # by class. Where not reported, the year before's
    reported: Array
    seen: Array  # all, bulls, cows and calves; NaN where unusable
    effort: Array
    has_yearlings: bool
    set_aside: dict[int, str]

    @property
    def index(self) -> Array:
        return self.seen[:, 0] / self.effort

    @property
    def usable_years(self) -> int:
        return int(np.isfinite(self.index).sum())


def index_in(area: Area, year: int) -> float:
    """Sightings per effort, or NaN. A zero means not reported."""
    values = area.years.get(year, {})
    seen, effort = values.get("seen_total"), values.get("effort")
    return seen / effort if seen and effort else np.nan


def series_of(area: Area, until: int | None = None) -> Series | None:
    """Of the years after `until`, only the kills are looked at. None if no year has kills."""
    until = max(area.years) if until is None else until

    def total(year: int) -> float:
        return sum(area.years.get(year, {}).get(name, 0) for name in SHOT)

    def effort(year: int) -> float:
        return area.years.get(year, {}).get("effort", 0)

    span = range(min(area.years), min(until, max(area.years)) + 1)
    set_aside = {year: "no kills reported" for year in span if not total(year)}
    kept = [year for year in span if total(year)]
    while len(kept) > 3 and (
        total(kept[0]) < _PARTIAL * np.median([total(y) for y in kept[1:4]])
        or kept[1] - kept[0] > 3
    ):
        set_aside[kept.pop(0)] = "early and partial"
    for at, year in list(enumerate(kept))[3:]:
        usual = [np.median([measure(y) for y in kept[at - 3 : at]]) for measure in (total, effort)]
        share = 0.7 if year == max(area.years) else _PARTIAL  # the last may not be all in yet
        if total(year) < share * usual[0] and effort(year) < share * usual[1]:
            set_aside[year] = "incomplete: far fewer kills, and less effort, than just before"
    if not (kept := [year for year in kept if year not in set_aside]):
        return None

    years = np.arange(kept[0], max(kept[-1], min(until, max(area.years))) + FORECAST_YEARS + 1)
    shot, reported = np.zeros((len(years), len(SHOT))), np.zeros(len(years), dtype=bool)
    seen, efforts = np.full((len(years), len(SEEN)), np.nan), np.full(len(years), np.nan)
    for row, year in enumerate(years.tolist()):
        values = area.years.get(year, {})
        reported[row] = year in kept or (year > until and total(year) > 0.3 * shot[row - 1].sum())
        shot[row] = [values.get(name, 0) for name in SHOT] if reported[row] else shot[row - 1]
        if year in kept and np.isfinite(index_in(area, year)):
            seen[row], efforts[row] = [values.get(name, np.nan) for name in SEEN], values["effort"]
    has_yearlings = any("shot_yearling" in area.years[year] for year in kept)
    return Series(
        area,
        years,
        kept[-1],
        shot,
        reported,
        seen,
        efforts,
        has_yearlings,
        dict(sorted(set_aside.items())),
    )
