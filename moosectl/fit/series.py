"""An area's screened records as arrays by year."""

from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moosectl.fit.records import layouts
from moosectl.fit.records.areas import Area
from moosectl.fit.records.figures import count_cv_of
from moosectl.fit.screening import cells, steps, years
from moosectl.fit.screening.findings import Finding, NearlyClosed, SetAside, Step, UnitChange

Array = NDArray[Any]

FEWEST_YEARS, FEWEST_COUNTS = 6, 2  # either is enough for a herd
_ENOUGH_AFTER_STEP = 10  # years; with these, the earlier ones add more doubt than they remove
_TOO_LARGE_TO_SCALE = 3.0  # so small a part says little about the whole


@dataclass(frozen=True)
class Selection:
    """Which records to fit."""

    first: int | None = None
    last: int | None = None
    as_reported: bool = False  # look for no steps, odd years or odd cells


@dataclass(frozen=True)
class Series:
    """Arrays have a row for each year, and NaN for what is not known or not used."""

    area: Area
    years: Array
    reported: Array  # kills by class, as the records have them
    shot: Array  # the same for the ground reported on last, with stand-ins in the gaps
    # The males among the yearlings of those two, where one class holds both sexes.
    reported_yearling_males: Array
    yearling_males: Array
    yearlings_apart: Array  # or shot as adults of their sex
    seen: Array  # all, males, females and calves
    effort: Array
    stated_index: Array  # sightings per effort, where the records give them as such
    count: Array
    count_cv: Array
    set_aside: dict[int, SetAside]
    findings: list[Finding]

    @property
    def last(self) -> int:
        return int(self.years[-1])

    @property
    def index(self) -> Array:
        """Sightings per effort. The number seen may be unknown where this is not."""
        stated = self.stated_index
        return np.where(np.isfinite(stated), stated, self.seen[:, 0] / self.effort)

    @property
    def complete(self) -> Array:
        """The years in which the kills of every class are known."""
        return np.isfinite(self.reported.sum(axis=1))

    @property
    def calves_seen(self) -> bool:
        _, _, females, calves = self.seen.T
        return bool(np.isfinite(calves / females).any())

    @property
    def counts(self) -> int:
        return int(np.isfinite(self.count).sum())

    @property
    def usable_years(self) -> int:
        return int((np.isfinite(self.index) | np.isfinite(self.count)).sum())

    @property
    def is_enough(self) -> bool:
        return self.usable_years >= FEWEST_YEARS or self.counts >= FEWEST_COUNTS

    @property
    def sizes(self) -> dict[int, float]:
        """The area in km², in those years with a herd that give it."""
        area, years = self.area, self.years[self.described].tolist()
        sizes = (
            np.fmax(area.value(y, layouts.KM2), area.value(y, layouts.HECTARES) / 100)
            for y in years
        )
        return {year: float(size) for year, size in zip(years, sizes, strict=True) if size > 0}

    @property
    def as_reported(self) -> str:
        """The options that keep a last season which was set aside, and the same start."""
        broken = self.steps or SetAside.OUTGROWN in self.set_aside.values()
        return "--as-reported" + f" --from {self.years[self.described][0]}" * bool(broken)

    @property
    def steps(self) -> list[Step]:
        return [finding for finding in self.findings if isinstance(finding, Step)]

    @property
    def unit_changes(self) -> list[UnitChange]:
        return [finding for finding in self.findings if isinstance(finding, UnitChange)]

    @property
    def described(self) -> Array:
        """The years that get a herd: those on today's ground, unless their kills are in doubt."""
        doubted = [year for year, why in self.set_aside.items() if why is SetAside.OUT_OF_LINE]
        start = max((step.year for step in self.steps), default=0)
        return (self.years >= start) & ~np.isin(self.years, doubted)


def series_of(area: Area, selection: Selection) -> Series | None:
    """Nothing outside the selection is looked at. None if no year in it has kills."""
    span = range(
        max(min(area.years), selection.first or 0),
        min(max(area.years), selection.last or max(area.years)) + 1,
    )
    aside = years.unreported(area, span, selection.as_reported)
    aside |= years.cut_off(area, _kept(span, aside), FEWEST_YEARS)
    findings: list[Finding] = []
    if not selection.as_reported:
        closed = years.closed_or_nearly(area, _kept(span, aside))
        aside |= years.open_season(area, _kept(span, aside), closed)
        aside |= years.partial(area, _kept(span, aside, closed))
        findings += (merged := list(cells.yearlings_as_adults(area, _kept(span, aside))))
        yearlings = [layouts.shot_column(name) for name in area.species.yearlings]
        area = _without(area, [(y, c) for one in merged for y in one.years for c in yearlings])
        odd = list(cells.out_of_line(area, _kept(span, aside), closed))
        shot = layouts.shot_columns(area.species)
        aside |= {c.year: SetAside.OUT_OF_LINE for c in odd if c.column in shot and not c.used}
        area = _without(area, [(c.year, c.column) for c in odd if c.column not in shot])
        found, by_steps = _steps(area, _kept(span, aside), closed)
        aside |= by_steps
        findings += (cell for cell in odd if aside.get(cell.year) is not SetAside.BEFORE_STEP)
        findings += found
        findings += steps.steps_in_kills(area, _kept(span, aside, closed))
        seen = [year for year in _kept(span, aside) if area.index(year) > 0]
        findings += steps.unit_changes(area, seen)
        breaks = [one for one in findings if isinstance(one, Step | UnitChange)]
        # Across a break, the records cannot be compared in this way.
        since = max((one.year for one in breaks), default=0)
        if end := steps.outgrown_until(area, [y for y in seen if y >= since and y not in closed]):
            aside |= {year: SetAside.OUTGROWN for year in _kept(span, aside) if year <= end}
            findings = [one for one in findings if one.year > end]
        if cut := [year for year in _kept(span, aside) if year in closed and area.shot(year)]:
            findings.append(NearlyClosed(cut[0], cut))
    if not any(map(area.shot, kept := _kept(span, aside))):
        return None
    findings += [*cells.gaps(area, kept), *cells.parts_over_total(area, kept)]
    return _as_arrays(area, kept, dict(sorted(aside.items())), findings)


def _kept(span: range, *left_out: Container[int]) -> list[int]:
    return [year for year in span if not any(year in some for some in left_out)]


def kills_in(area: Area, year: int) -> Array:
    """By class. Yearlings that are shot as adults are 0."""
    figures, species = area.years.get(year, {}), area.species
    pooled = () if has_yearlings(area, year) else species.yearlings
    columns = {name: layouts.shot_column(name) for name in species.classes}
    return np.array(
        [
            0.0 if name in pooled else figures[column].value if column in figures else np.nan
            for name, column in columns.items()
        ]
    )


def yearling_males_in(area: Area, year: int) -> float:
    """The males among the yearlings shot. NaN unless one class holds both sexes."""
    known = area.value(year, layouts.YEARLINGS) >= 0
    return area.value(year, layouts.YEARLING_MALES) if known else np.nan


def has_yearlings(area: Area, year: int) -> bool:
    figures = area.years.get(year, {})
    return any(layouts.shot_column(name) in figures for name in area.species.yearlings)


def _without(area: Area, places: list[tuple[int, str]]) -> Area:
    cleaned = dict(area.years)
    for year, column in places:
        cleaned[year] = {c: figure for c, figure in cleaned[year].items() if c != column}
    return replace(area, years=cleaned)


def _steps(area: Area, kept: list[int], closed: set[int]) -> tuple[list[Step], dict[int, SetAside]]:
    """The steps that count, and the years that they cost. The fit starts at the last step that
    leaves enough years."""
    hunted = [year for year in kept if year not in closed]
    found, aside = steps.steps(area, hunted), {}
    if found and found[-1].year == kept[-1] and found[-1].factor < 1:
        *kept, late = kept  # reports that are late are likelier than teams that left
        found, aside = steps.steps(area, hunted[:-1]), {late: SetAside.INCOMPLETE}
    for at, step in reversed(list(enumerate(found))):
        left = sum(years.has_signal(area, year) for year in kept if year >= step.year)
        large = max(step.factor, 1 / step.factor) > _TOO_LARGE_TO_SCALE
        if left >= (FEWEST_YEARS if large else _ENOUGH_AFTER_STEP):
            aside |= {year: SetAside.BEFORE_STEP for year in kept if year < step.year}
            return [replace(step, starts_here=True), *found[at + 1 :]], aside
    return found, aside


def _as_arrays(
    area: Area, kept: list[int], aside: dict[int, SetAside], findings: list[Finding]
) -> Series:
    span = np.arange(kept[0], kept[-1] + 1)
    is_kept = np.isin(span, kept)

    def column(name: str) -> Array:
        values = np.array([area.value(year, name) for year in span.tolist()])
        return np.where(is_kept & (values > 0), values, np.nan)

    scale = np.ones(len(span))
    for step in findings:
        if isinstance(step, Step):
            scale[span < step.year] *= step.factor

    written = np.array([kills_in(area, year) for year in span.tolist()])
    reported = np.where(is_kept[:, None], written, np.nan)
    shot = reported * scale[:, None]
    for kills in shot.T:
        known = np.isfinite(kills)
        kills[:] = np.interp(span, span[known], kills[known]) if known.any() else 0
    # What an incomplete year does report was shot all the same.
    trusted = [aside.get(year) is not SetAside.OUT_OF_LINE for year in span.tolist()]
    shot[trusted] = np.fmax(shot, written * scale[:, None])[trusted]

    males = np.where(is_kept, [yearling_males_in(area, year) for year in span.tolist()], np.nan)
    at = area.species.classes.index(area.species.yearlings[0])
    male_share = males / np.where(males > 0, reported[:, at], 1)

    latest_kept = np.maximum.accumulate(np.where(is_kept, span, 0))
    return Series(
        area,
        span,
        reported,
        shot,
        males,
        male_share * shot[:, at],
        np.array([has_yearlings(area, year) for year in latest_kept.tolist()]),
        np.transpose([column(name) for name in layouts.SEEN]),
        column(layouts.EFFORT),
        column(layouts.INDEX),
        column(layouts.COUNT) * scale,
        np.array([count_cv_of(area.years.get(year, {})) for year in span.tolist()]),
        aside,
        sorted(findings, key=lambda finding: finding.year),
    )
