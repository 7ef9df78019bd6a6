"""Whole years that cannot be used."""

from datetime import date
from statistics import median

from moosectl.fit.records import layouts
from moosectl.fit.records.areas import Area
from moosectl.fit.screening.findings import SetAside

_RECENT = 3  # years that say what is usual
_PARTIAL = 0.6  # of the kills and the effort on both sides. A quota cut leaves most of the effort
_EARLY = 0.5  # of the kills that follow
_UNFINISHED = 0.8  # of the usual. Late reports are common, so the last season needs less proof
_FEW_KILLS = 10  # so few rise and fall by chance, and take the effort with them
# Years without kills that the years around stand in for: always, and where they are needed.
_SHORT_GAP, _LONGEST_GAP = 3, 8
_SEASON_ENDS = 3  # in this month of the next year


def has_signal(area: Area, year: int) -> bool:
    seen = area.value(year, layouts.SEEN_TOTAL) > 0 and area.value(year, layouts.EFFORT) > 0
    return seen or area.value(year, layouts.COUNT) > 0


def unreported(area: Area, span: range) -> dict[int, SetAside]:
    """Registers write 0 for "not reported". In a plain table with counts, 0 is a closed season."""
    surveyed = not area.exported and any(area.value(year, layouts.COUNT) > 0 for year in span)
    shot = layouts.shot_columns(area.species)
    aside = {}
    for year in span:
        closed = surveyed and any(area.value(year, column) == 0 for column in shot)
        if not area.shot(year) and not closed:
            aside[year] = SetAside.NO_KILLS
        elif year in area.lacking:
            aside[year] = SetAside.PART_OF_POOL
    return aside


def cut_off(area: Area, years: list[int], enough: int) -> dict[int, SetAside]:
    """What lies before a long gap, if `enough` usable years follow it. A lone year far from the
    rest is often a slip of the hand."""
    if not any(has_signal(area, year) for year in years):
        return {}  # no herd will be estimated, so gaps do no harm
    stretches: list[list[int]] = []
    for year in years:
        if not stretches or year - stretches[-1][-1] - 1 > _SHORT_GAP:
            stretches.append([])
        stretches[-1].append(year)
    kept: list[int] = []
    for stretch in reversed(stretches):
        too_far = bool(kept) and kept[0] - stretch[-1] - 1 > _LONGEST_GAP
        if too_far and len(kept) < _RECENT:
            kept = stretch
        elif too_far or sum(has_signal(area, year) for year in kept) >= enough:
            break
        else:
            kept = stretch + kept
    return {year: SetAside.CUT_OFF for year in years if year not in kept}


def running_season() -> int:
    today = date.today()
    return today.year - (today.month < _SEASON_ENDS)


def open_season(area: Area, years: list[int]) -> dict[int, SetAside]:
    if len(years) < 2:
        return {}
    last, before = years[-1], years[-1 - _RECENT : -1]

    def short(figures: list[float]) -> bool:
        return figures[-1] < _UNFINISHED * min(figures[-2], median(figures[:-1]))

    few_kills = short([area.shot(year) for year in (*before, last)])
    running = last == running_season()
    if has_signal(area, last):
        few_reports = any(
            short([area.value(year, column) for year in (*before, last)])
            for column in (layouts.EFFORT, layouts.TEAMS)
        )
        # Sweden's sightings come from the first weeks, so they are complete long before the kills.
        is_open = few_kills and (running or few_reports)
    else:
        is_open = running or (few_kills and all(has_signal(area, year) for year in before))
    return {last: SetAside.OPEN} if is_open else {}


def partial(area: Area, years: list[int]) -> dict[int, SetAside]:
    """First years that few teams reported, and single years that stand out in kills and effort."""
    aside, years = {}, list(years)
    while (
        len(years) > _RECENT
        and not area.value(years[0], layouts.COUNT) > 0
        and area.shot(years[0]) < _EARLY * median(map(area.shot, years[1 : 1 + _RECENT]))
    ):
        aside[years.pop(0)] = SetAside.EARLY

    def far_below(year: int, other: int) -> bool:
        return (
            area.value(year, layouts.EFFORT) < _PARTIAL * area.value(other, layouts.EFFORT)
            and area.shot(other) >= _FEW_KILLS
            and area.shot(year) < _PARTIAL * area.shot(other)
        )

    for at in range(1, len(years) - 1):
        year, around = years[at], (years[at - 1], years[at + 1])
        wider = years[max(at - 2, 0) : at] + years[at + 1 : at + 3]
        if all(far_below(year, other) for other in around):
            aside[year] = SetAside.INCOMPLETE
        elif all(far_below(other, year) for other in wider):
            aside[year] = SetAside.OUT_OF_LINE
    return aside
