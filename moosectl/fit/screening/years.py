"""Whole years that cannot be used."""

from datetime import date
from math import nan
from statistics import median, median_low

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
# Of the usual kills; and how many times their share of the usual the effort then keeps.
_NEARLY_CLOSED, _EFFORT_LEFT = 1 / 3, 2.0
_SEASON_ENDS = 3  # in this month of the next year


def has_signal(area: Area, year: int) -> bool:
    return area.index(year) > 0 or area.value(year, layouts.COUNT) > 0


def has_typed_zero(area: Area, year: int) -> bool:
    figures, shot = area.years.get(year, {}), layouts.shot_columns(area.species)
    return any(figures[c].typed and figures[c].value == 0 for c in shot if c in figures)


def unreported(area: Area, span: range, as_reported: bool) -> dict[int, SetAside]:
    """Registers write 0 for "not reported", and plain tables may be copied from them. A typed 0
    is a closed season if the user says so, or if there are counts."""
    zero_is_real = as_reported or any(area.value(year, layouts.COUNT) > 0 for year in span)
    aside = {}
    for year in span:
        closed = area.is_closed(year) or (zero_is_real and has_typed_zero(area, year))
        if not area.shot(year) and not closed:
            aside[year] = SetAside.NO_KILLS
        elif year in area.lacking:
            aside[year] = SetAside.PART_OF_POOL
    return aside


def closed_or_nearly(area: Area, years: list[int]) -> set[int]:
    """Missing reports take the effort and the teams with them. A cut in the quota takes mostly
    kills."""
    closed: set[int] = set()
    hunted: list[int] = []
    for year in years:
        if area.is_closed(year) or (len(hunted) > 1 and _is_cut(area, year, hunted[-_RECENT:])):
            closed.add(year)
        else:
            hunted.append(year)
    return closed


def _is_cut(area: Area, year: int, before: list[int]) -> bool:
    def share(column: str) -> float:
        known = [value for other in before if (value := area.value(other, column)) > 0]
        return area.value(year, column) / median(known) if known else nan

    usual = min(median_low(map(area.shot, before)), area.shot(before[-1]))
    if usual < _FEW_KILLS or area.shot(year) >= _NEARLY_CLOSED * usual:
        return False
    fewer_reports = (
        share(layouts.EFFORT) < _EFFORT_LEFT * area.shot(year) / usual
        or share(layouts.TEAMS) < _UNFINISHED
    )
    return has_signal(area, year) and not fewer_reports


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


def open_season(area: Area, years: list[int], closed: set[int]) -> dict[int, SetAside]:
    if len(years) < 2 or area.is_closed(years[-1]):
        return {}
    last, before = years[-1], years[-1 - _RECENT : -1]

    def short(figures: list[float]) -> bool:
        return figures[-1] < _UNFINISHED * min(figures[-2], median(figures[:-1]))

    few_kills = short([area.shot(year) for year in (*before, last)])
    running = last == running_season()
    if has_signal(area, last):
        few_reports = last not in closed and any(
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
