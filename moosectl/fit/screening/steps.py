"""Lasting steps that come from the reporting and not from the herd."""

from collections.abc import Iterator
from itertools import pairwise
from math import exp, isnan, log, nan, sqrt
from statistics import mean, median

from moosectl.fit.records import layouts
from moosectl.fit.records.areas import Area
from moosectl.fit.screening.findings import Step, StepInKills, UnitChange

# The change in the log of sightings per effort that Norway's new counting rules brought, by year.
# Each municipality changed in its own year; nationally the index rose from 0.53 to 0.74.
RULE_CHANGE = {2018: 0.1, 2019: 0.2, 2020: 0.03}

_WINDOW = 3  # years on each side
_STEP = log(1.4)  # in both kills and effort. A herd cannot grow this fast
_LAST_YEARS_STEP = log(1.6)  # with no later year to bear it out
_AT_ONCE = 0.75  # of a step shows in its first year, whatever that year's luck
_BEYOND_CHANCE = 2.5  # standard deviations
_MEDIAN_TO_SD = 1.48  # for the size of normal errors
_SEVERAL_TEAMS = 4  # fewer may be one report on behalf of many
_TEAMS_FOLLOW = 0.4  # of a step at least, if teams joining or leaving made it
# Shares of the latest years' hunt. A slow climb from below the first counts until the second.
_OUTGROWN, _CAUGHT_UP, _LATEST_YEARS = 0.5, 0.75, 10
_NEW_UNIT = log(1.7)  # a step in effort alone, or a rise that no hunted herd could make
_NEW_COUNTING = log(3)  # a fall in sightings alone. A hard winter could halve them


def rule_change(area: Area, after: int, until: int) -> float:
    """What the counting rules are expected to add to the log of sightings per effort."""
    return sum(
        size for year, size in RULE_CHANGE.items() if area.rules_changed and after < year <= until
    )


def steps(area: Area, years: list[int]) -> list[Step]:
    """Where kills and effort move together, at once and for good."""
    years = [year for year in years if area.shot(year) and area.value(year, layouts.EFFORT) > 0]
    kills = [area.shot(year) for year in years]
    log_kills = list(map(log, kills))
    log_effort = [log(area.value(year, layouts.EFFORT)) for year in years]
    starts = []
    for at in range(1, len(years)):
        in_kills, in_effort = _lasting(log_kills, at), _lasting(log_effort, at)
        least = _STEP if at < len(years) - 1 else _LAST_YEARS_STEP
        chance = sqrt(sum(1 / sum(side) for side in _sides(kills, at)))
        if (
            in_kills * in_effort > 0
            and abs(in_kills) > max(least, _BEYOND_CHANCE * chance)
            and abs(in_effort) > least
            and not _same_teams(area, years[at - 1], years[at], in_effort)
        ):
            starts.append(at)
    stretches = [kills[start:end] for start, end in pairwise([0, *starts, len(years)])]
    return [
        Step(years[at], mean(after[:_WINDOW]) / mean(before[-_WINDOW:]))
        for at, (before, after) in zip(starts, pairwise(stretches), strict=True)
    ]


def steps_in_kills(area: Area, years: list[int]) -> Iterator[StepInKills]:
    """Where only an index stands beside the kills, nothing says what made them step."""
    years = [year for year in years if area.shot(year)]
    kills = [area.shot(year) for year in years]
    logs = list(map(log, kills))
    for at in range(1, len(years)):
        pair = years[at - 1 : at + 1]
        chance = sqrt(sum(1 / sum(side) for side in _sides(kills, at)))
        if any(area.index(y) > 0 and not area.value(y, layouts.EFFORT) > 0 for y in pair) and abs(
            _lasting(logs, at)
        ) > max(_LAST_YEARS_STEP, _BEYOND_CHANCE * chance):
            yield StepInKills(years[at], exp(_shift(logs, at)))


def unit_changes(area: Area, years: list[int]) -> Iterator[UnitChange]:
    """Where sightings per effort step, and the kills do not. `years` all have both."""
    effort = [log(area.value(year, layouts.EFFORT) or nan) for year in years]
    seen = [log(area.index(year)) + days for year, days in zip(years, effort, strict=True)]
    index = [log(area.index(year)) - rule_change(area, 0, year) for year in years]
    kills = [log(area.shot(year) + 1) for year in years]
    changes = [abs(after - before) for before, after in pairwise(index)]
    for at in range(1, len(years)):
        size = _lasting(index, at)
        timed = not isnan(sum(map(sum, _sides(effort, at))))
        by_effort = timed and abs(_shift(effort, at)) > 2 * abs(_shift(seen, at))
        chance = _BEYOND_CHANCE * _MEDIAN_TO_SD * median(changes)
        explained = _shift(kills, at) * size > size**2 / 2 and not by_effort
        least = _NEW_UNIT if by_effort or size > 0 else _NEW_COUNTING
        # An area may make all of the change in counting rules in one year.
        least += rule_change(area, 0, max(RULE_CHANGE)) * (years[at] in RULE_CHANGE)
        if abs(size) > max(least, chance) and not explained:
            yield UnitChange(years[at], exp(_shift(index, at)))


def outgrown_until(area: Area, years: list[int]) -> int | None:
    """The last year of a slow climb in reporting: effort, and the kills for each animal seen per
    effort, were both far below those of the latest years. `years` all have sightings."""
    years = [year for year in years if area.value(year, layouts.EFFORT) > 0]
    effort = [area.value(year, layouts.EFFORT) for year in years]
    ground = [area.shot(y) / area.index(y) * exp(rule_change(area, 0, y)) for y in years]
    shares = {
        years[end - 1]: max(
            median(values[end - _WINDOW : end]) / median(values[-_LATEST_YEARS:])
            for values in (effort, ground)
        )
        for end in range(_WINDOW, len(years) - _LATEST_YEARS + 1)
    }
    if min(shares.values(), default=1) >= _OUTGROWN:
        return None
    return max(year for year, share in shares.items() if share < _CAUGHT_UP)


def _sides(values: list[float], at: int) -> tuple[list[float], list[float]]:
    return values[max(at - _WINDOW, 0) : at], values[at : at + _WINDOW]


def _shift(values: list[float], at: int) -> float:
    before, after = _sides(values, at)
    return median(after) - median(before)


def _lasting(values: list[float], at: int) -> float:
    """The part of a year's change that the years around bear out."""
    jump, shift = values[at] - values[at - 1], _shift(values, at)
    return min(jump / _AT_ONCE, shift, key=abs) if jump * shift > 0 else 0


def _same_teams(area: Area, before: int, after: int, step: float) -> bool:
    """If the same teams report, it is the hunt that changed."""
    teams = [area.value(year, layouts.TEAMS) for year in (before, after)]
    return (
        all(n >= _SEVERAL_TEAMS for n in teams) and log(teams[1] / teams[0]) / step < _TEAMS_FOLLOW
    )
