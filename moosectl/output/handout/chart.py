"""The handout's charts, in percent of their frames, so that they can take whatever room is left."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10

from moosectl.output.handout.facts import Facts

_BAR = 0.7  # of a year

Point = tuple[float, float]
ByYear = dict[int, float]


@dataclass(frozen=True)
class Series:
    bars: list[Point]
    dots: list[Point]
    links: list[tuple[Point, Point]]  # between dots of years that follow one another
    bars_title: str
    dots_title: str


@dataclass(frozen=True)
class Chart:
    title: str
    series: dict[str, Series]  # past and planned
    bands: list[tuple[str, str, list[Point]]]  # its kind, its title and its outline
    goal: list[float]  # the heights of its limits
    bar_width: float
    plan_starts: float
    years: list[tuple[float, int]]
    levels: list[tuple[float, str]]


def charts_of(facts: Facts) -> list[Chart]:
    """The herd and its kills; and the sightings, where there are any."""
    say, plan, rows = facts.say, facts.case.plan, facts.rows("quotas")

    def planned(column: str) -> ByYear:
        return {row["year"]: row[column] for row in rows}

    shot, start = facts.past("harvest"), facts.case.first_year
    if start and not shot and plan.last_harvest is not None:
        classes = facts.case.declared.herd_classes
        shot = {start - 1: sum(plan.last_harvest.get(name, 0) for name in classes)}
    has_sightings = rows[0].get("seen_per_effort") is not None
    labels = 8 if has_sightings else 16
    parts = {
        "past": (shot, facts.past("herd")),
        "planned": (planned("quota_total"), planned("stock_total")),
    }
    charts = [_chart(facts, say("chart"), "stock_total", "herd", "herd_size", parts, labels)]
    if has_sightings:
        name = "seen_per_effort"
        parts = {"past": ({}, facts.past(name)), "planned": ({}, planned(name))}
        charts.append(_chart(facts, facts.seen_title, name, "seen", name, parts, labels))
    return charts


def _chart(
    facts: Facts,
    title: str,
    quantity: str,
    word: str,
    goal: str,
    parts: dict[str, tuple[ByYear, ByYear]],
    most_labels: int,
) -> Chart:
    """`parts` has the bars and the dots of the past, and of the plan."""
    say, values = facts.say, [one for part in parts.values() for one in part]
    bands = {
        "uncorrected": facts.ranges(quantity, False),
        "corrected": facts.ranges(quantity, True),
    }
    limits = [row["target"] for row in facts.rows("goals") if row["goal"].split(".")[1] == goal]
    drawn = [v for one in values for v in one.values()] + [r["high"] for r in bands["uncorrected"]]
    highest = max(drawn) or 1
    limits = [level for level in limits if level < 2 * highest]
    step = _round_step(max([highest, *limits]) / 5, whole=word == "herd")
    steps = ceil(max([highest, *limits]) / step)
    first, last = min(year for one in values for year in one), facts.last_year
    width = 100 / (last - first + 1)

    def at(year: float, value: float = 0) -> Point:
        return round((year - first + 0.5) * width, 2), round(100 - 100 * value / step / steps, 2)

    def series(kind: str, bars: ByYear, dots: ByYear) -> Series:
        links = [(at(*a), at(*b)) for a, b in pairwise(sorted(dots.items())) if b[0] == a[0] + 1]
        marks = ([at(*one) for one in some.items()] for some in (bars, dots))
        return Series(next(marks), next(marks), links, say(f"{kind}_kills"), say(f"{kind}_{word}"))

    def outline(kind: str) -> list[Point]:
        # A single year has no neighbour to stretch its band to.
        sides = (0.0,) if bands[kind][1:] else (-_BAR / 2, _BAR / 2)
        low, high = (
            [at(row["year"] + side, row[end]) for row in bands[kind] for side in sides]
            for end in ("low", "high")
        )
        return low + high[::-1]

    every, decimals = _round_step((last - first + 1) / most_labels), max(-floor(log10(step)), 0)
    return Chart(
        title,
        {kind: series(kind, *part) for kind, part in parts.items()},
        [(kind, say(f"band_{kind}"), outline(kind)) for kind, rows in bands.items() if rows],
        [at(first, level)[1] for level in limits],
        round(_BAR * width, 2),
        at(facts.case.first_year - 0.5)[0],
        [(at(year)[0], year) for year in range(first, last + 1) if year % every == 0],
        [(at(first, n * step)[1], say.number(n * step, decimals)) for n in range(steps + 1)],
    )


def _round_step(least: float, whole: bool = True) -> float:
    power = 10 ** (max(floor(log10(least)), 0) if whole else floor(log10(least)))
    return next(size * power for size in (1, 2, 5, 10) if size * power >= least)
