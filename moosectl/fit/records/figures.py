"""A year's figures, each with the cell that it came from, and how those of several places add."""

from collections.abc import Sequence
from math import hypot, nan
from statistics import fmean
from typing import NamedTuple

from moosectl.errors import Place
from moosectl.fit.records import layouts
from moosectl.fit.species import Species

# Of a survey that states no error. Good aerial surveys reach 0.15, and pellet counts seldom do.
USUAL_COUNT_CV = 0.2
WEIGHED_UNLESS_GIVEN = 20  # the plain table has mean weights without the numbers weighed


class Figure(NamedTuple):
    value: float  # NaN for a gap
    place: Place
    heading: str
    typed: bool = False  # in a plain table. A register writes 0 for "not reported"


Figures = dict[str, Figure]  # by the plain table's columns


def value_of(figures: Figures, column: str, otherwise: float = nan) -> float:
    value = figures[column].value if column in figures else nan
    return value if value == value else otherwise


def total_shot(figures: Figures, species: Species) -> float:
    """Of the classes that are known."""
    return sum(value_of(figures, column, 0) for column in layouts.shot_columns(species))


def counted_index(figures: Figures) -> float:
    """The sightings over the effort, or NaN. A zero means not reported."""
    seen, effort = value_of(figures, layouts.SEEN_TOTAL), value_of(figures, layouts.EFFORT)
    return seen / effort if seen > 0 and effort > 0 else nan


def index_of(figures: Figures) -> float:
    """Sightings per effort, stated or counted, or NaN."""
    stated = value_of(figures, layouts.INDEX)
    return stated if stated > 0 else counted_index(figures)


def count_cv_of(figures: Figures) -> float:
    return value_of(figures, layouts.COUNT_CV, USUAL_COUNT_CV)


def added(parts: Sequence[Figures], species: Species) -> Figures:
    """Hunting grounds or areas as one. A gap in the kills of one is a gap in their sum."""
    if len(parts) == 1:
        return parts[0]
    result: Figures = {}

    def add(column: str, among: Sequence[Figures]) -> None:
        if found := [part[column] for part in among if column in part]:
            largest = max(found, key=lambda figure: (figure.value != figure.value, figure.value))
            total, typed = sum(one.value for one in found), all(one.typed for one in found)
            result[column] = largest._replace(value=total, typed=typed)

    for column in (*layouts.shot_columns(species), layouts.TEAMS, layouts.KM2, layouts.HECTARES):
        add(column, parts)
    hunted = [part for part in parts if part.keys() & layouts.shot_columns(species)]
    if all(layouts.CLOSED in part for part in hunted):
        add(layouts.CLOSED, hunted)
    with_yearlings = [part for part in parts if value_of(part, layouts.YEARLINGS) > 0]
    if all(layouts.YEARLING_MALES in part for part in with_yearlings):
        add(layouts.YEARLING_MALES, parts)

    # Sightings without their effort, or the reverse, would bend the ratio of the two.
    seen = [part for part in parts if value_of(part, layouts.SEEN_TOTAL) > 0]
    timed = [part for part in seen if value_of(part, layouts.EFFORT) > 0]
    for column in (*layouts.SEEN, layouts.EFFORT):
        add(column, timed or seen or parts)

    if stated := [part[layouts.INDEX] for part in parts if value_of(part, layouts.INDEX) > 0]:
        result[layouts.INDEX] = stated[0]._replace(value=_mean_index(parts, species))

    counted = [part for part in parts if value_of(part, layouts.COUNT) > 0]
    if counted:
        add(layouts.COUNT, counted)
        total = result[layouts.COUNT]
        if any(total_shot(part, species) for part in parts if part not in counted):
            result[layouts.PART_COUNT] = result.pop(layouts.COUNT)
        elif any(value_of(part, layouts.COUNT_CV) >= 0 for part in counted):
            errors = (value_of(part, layouts.COUNT) * count_cv_of(part) for part in counted)
            result[layouts.COUNT_CV] = total._replace(value=hypot(*errors) / total.value)
    if any(layouts.PART_COUNT in part for part in parts):
        add(layouts.PART_COUNT, parts)

    for name in species.classes:
        weight, weighed = layouts.weight_column(name), layouts.weighed_column(name)
        known = [part for part in parts if value_of(part, weight) > 0]
        if numbers := [value_of(part, weighed, WEIGHED_UNLESS_GIVEN) for part in known]:
            kg = sum(part[weight].value * n for part, n in zip(known, numbers, strict=True))
            result[weight] = known[0][weight]._replace(value=kg / sum(numbers))
            result[weighed] = known[0][weight]._replace(value=sum(numbers))
    return result


def _mean_index(parts: Sequence[Figures], species: Species) -> float:
    """Weighted by the effort, or else by the kills, which roughly follow it."""
    known = [part for part in parts if index_of(part) > 0]
    efforts = [value_of(part, layouts.EFFORT, 0) for part in known]
    kills = [total_shot(part, species) for part in known]
    weights = efforts if all(efforts) else kills if all(kills) else None
    return fmean(map(index_of, known), weights)
