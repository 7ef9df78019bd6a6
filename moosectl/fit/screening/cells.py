"""Single cells that are missing, or far out of line with the years around them."""

from collections.abc import Iterator
from itertools import groupby
from math import isnan, log, sqrt
from statistics import median

from moosectl.fit.records import layouts
from moosectl.fit.records.areas import Area
from moosectl.fit.screening.counts import odd_counts
from moosectl.fit.screening.findings import Gap, OutOfLine, PartsOverTotal, YearlingsAsAdults

_NEIGHBOURS = 3  # years on each side
_FAR = 3.0  # times. Quotas seldom move a class this far for one year; a slipped digit does
# Between square roots, whose chance error is about 0.5. Small counts triple by luck alone.
_BEYOND_CHANCE = 3.0
# So 0 means not reported.
_NEVER_ZERO = (layouts.EFFORT, layouts.SEEN_TOTAL, layouts.INDEX, layouts.COUNT)
_PARTS_MAY_EXCEED = 1.02  # their total, through rounding
# Years in a row, and adults shot in each. No hunt so large can spare every yearling for so long.
_NO_YEARLINGS_FOR, _MANY_ADULTS = 3, 20


def gaps(area: Area, years: list[int]) -> Iterator[Gap]:
    """One for each column. Surveys and weights are not expected every year."""
    shot = layouts.shot_columns(area.species)
    for column in (*shot, layouts.EFFORT, *layouts.SEEN, layouts.INDEX, layouts.COUNT):
        given = {year: area.years[year][column] for year in years if column in area.years[year]}
        empty = [y for y, cell in given.items() if isnan(cell.value) and column != layouts.COUNT]
        if column in _NEVER_ZERO:
            zeros = [year for year, cell in given.items() if cell.value == 0]
            empty += zeros if len(zeros) < len(given) else []
        if column in (layouts.EFFORT, layouts.SEEN_TOTAL):
            empty = [year for year in empty if not area.value(year, layouts.INDEX) > 0]
        if empty:
            yield Gap(min(empty), sorted(empty), given[min(empty)], stand_in=column in shot)


def yearlings_as_adults(area: Area, years: list[int]) -> Iterator[YearlingsAsAdults]:
    """A stretch of years that leaves the yearlings' column empty, or at 0."""
    species = area.species
    columns = [layouts.shot_column(name) for name in species.yearlings]
    adults = [layouts.shot_column(sex[-1]) for sex in (species.females, species.males)]

    def has_none(year: int) -> bool:
        written = [area.years[year][c].value for c in columns if c in area.years[year]]
        many = sum(area.value(year, column) for column in adults) >= _MANY_ADULTS
        return bool(written) and all(isnan(value) or (value == 0 and many) for value in written)

    for none, group in groupby(years, has_none):
        if none and len(run := list(group)) >= _NO_YEARLINGS_FOR:
            first = area.years[run[0]]
            yield YearlingsAsAdults(run[0], run, next(first[c] for c in columns if c in first))


def parts_over_total(area: Area, years: list[int]) -> Iterator[PartsOverTotal]:
    for year in years:
        total, *parts = (area.value(year, column) for column in layouts.SEEN)
        if total > 0 and sum(part for part in parts if part > 0) > _PARTS_MAY_EXCEED * total:
            yield PartsOverTotal(year, area.years[year][layouts.SEEN_TOTAL])


def out_of_line(area: Area, years: list[int], closed: set[int]) -> Iterator[OutOfLine]:
    """Cells far from the years on both sides, which the rest of their row does not follow.
    The hunts of `closed` or nearly closed seasons are no measure of the others."""
    yield from _odd_indices(area, years)
    shot = layouts.shot_columns(area.species)
    moves: dict[int, dict[str, float]] = {year: {} for year in years}
    suspects = []
    for column in (*shot, layouts.EFFORT, *layouts.SEEN, layouts.COUNT):
        basis = layouts.SEEN_TOTAL if column in layouts.SEEN else column
        known = {year: value for year in years if (value := area.value(year, column)) >= 0}
        if column != layouts.COUNT:
            known = {year: value for year, value in known.items() if year not in closed}
        if basis in _NEVER_ZERO:
            known = {year: value for year, value in known.items() if area.value(year, basis) != 0}
        if column == layouts.COUNT:
            for year, usual in odd_counts(known):
                moves[year][column] = _move(known[year], usual)
                suspects.append(OutOfLine(year, column, area.years[year][column], usual, False))
            continue
        for year, value, usual, nearest in _among_neighbours(known):
            moves[year][column] = _move(value, usual)
            beyond_chance = abs(sqrt(value) - sqrt(nearest)) > _BEYOND_CHANCE
            if beyond_chance and abs(_move(value, nearest)) > log(_FAR):
                spared = column in shot and value < usual  # a class may be spared for a year
                suspects.append(OutOfLine(year, column, area.years[year][column], usual, spared))
    for cell in suspects:
        others = dict(moves[cell.year])
        own = others.pop(cell.column)
        row = median(others.values() or [0])
        follows_effort = cell.column in (*shot, layouts.SEEN_TOTAL)
        partner = others.get(layouts.EFFORT if follows_effort else layouts.SEEN_TOTAL, row)
        if min(abs(own - row), abs(own - partner)) > log(_FAR):
            yield cell


def _odd_indices(area: Area, years: list[int]) -> Iterator[OutOfLine]:
    known = {year: index for year in years if (index := area.index(year)) > 0}
    for year, value, usual, nearest in _among_neighbours(known):
        if area.value(year, layouts.INDEX) > 0 and abs(log(value / nearest)) > log(_FAR):
            yield OutOfLine(year, layouts.INDEX, area.years[year][layouts.INDEX], usual, False)


def _among_neighbours(known: dict[int, float]) -> Iterator[tuple[int, float, float, float]]:
    """Each year and value, the usual value there, and the nearest that would be in line."""
    values = list(known.values())
    for at, (year, value) in enumerate(known.items()):
        before, after = values[max(at - _NEIGHBOURS, 0) : at], values[at + 1 :][:_NEIGHBOURS]
        if len(before + after) >= 2:
            levels = [median(before + after), *before[-1:], *after[:1]]
            yield year, value, levels[0], min(max(value, min(levels)), max(levels))


def _move(value: float, usual: float) -> float:
    return log((value + 0.5) / (usual + 0.5))
