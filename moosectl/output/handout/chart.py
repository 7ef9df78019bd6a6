"""The handout's chart, in percent of its frame, so that it can take whatever room is left."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10

from moosectl.output.handout.facts import Facts

_PAST_YEARS = 15
_BAR = 0.7  # of a year

Point = tuple[float, float]


@dataclass(frozen=True)
class Series:
    bars: list[Point]  # the kills
    dots: list[Point]  # the herd
    links: list[tuple[Point, Point]]  # between dots of years that follow one another


@dataclass(frozen=True)
class Chart:
    past: Series
    planned: Series
    band: list[Point]
    bar_width: float
    plan_starts: float
    years: list[tuple[float, int]]
    levels: list[tuple[float, str]]


def chart_of(facts: Facts) -> Chart:
    rows, spread = facts.rows("quotas"), facts.spread
    kills = {row["year"]: row["quota_total"] for row in rows}
    herd = {row["year"]: row["stock_total"] for row in rows}
    past_kills, past_herd = _past(facts)
    first, last = min([*kills, *past_kills, *past_herd]), facts.last_year
    drawn = [value for part in (kills, herd, past_kills, past_herd) for value in part.values()]
    highest = max(*drawn, *(row["q90"] for row in spread), 1)
    step = _round_step(highest / 5)
    top, width = step * ceil(highest / step), 100 / (last - first + 1)

    def at(year: float, value: float = 0) -> Point:
        return round((year - first + 0.5) * width, 2), round(100 - 100 * value / top, 2)

    def series(kills: dict[int, float], herd: dict[int, float]) -> Series:
        links = [(at(*a), at(*b)) for a, b in pairwise(sorted(herd.items())) if b[0] == a[0] + 1]
        return Series([at(*k) for k in kills.items()], [at(*h) for h in herd.items()], links)

    # A single year has no neighbour to stretch its band to.
    sides = (0.0,) if spread[1:] else (-_BAR / 2, _BAR / 2)
    low, high = (
        [at(row["year"] + side, row[level]) for row in spread for side in sides]
        for level in ("q10", "q90")
    )
    every = _round_step((last - first + 1) / 16)
    return Chart(
        series(past_kills, past_herd),
        series(kills, herd),
        low + high[::-1],
        round(_BAR * width, 2),
        at(facts.case.first_year - 0.5)[0],
        [(at(year)[0], year) for year in range(first, last + 1) if year % every == 0],
        [(at(first, level)[1], facts.say.number(level)) for level in range(0, top + 1, step)],
    )


def _past(facts: Facts) -> tuple[dict[int, float], dict[int, float]]:
    """Kills and herd by year. Calendar years have no place beside a plan that counts from 0."""
    plan, start = facts.case.plan, facts.case.first_year

    def recent(by_year: dict[str, float]) -> dict[int, float]:
        years = range(start - _PAST_YEARS, start)
        return {year: by_year[str(year)] for year in years if str(year) in by_year}

    kills, herd = (recent(plan.past.harvest), recent(plan.past.herd)) if plan.past else ({}, {})
    if start and not kills and plan.last_harvest is not None:
        classes = facts.case.declared.herd_classes
        kills[start - 1] = sum(plan.last_harvest.get(name, 0) for name in classes)
    return kills, herd


def _round_step(least: float) -> int:
    power = 10 ** max(floor(log10(least)), 0)
    return next(size * power for size in (1, 2, 5, 10) if size * power >= least)
