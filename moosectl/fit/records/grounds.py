"""Rows that pass for a hunting ground but hold the kills of others, and would count them twice."""

from collections import Counter

from moosectl.fit.records.areas import Area
from moosectl.fit.records.layouts import shot_columns
from moosectl.fit.records.remarks import Remarks

Ground = tuple[str, ...]  # the cells that name it, such as its vald and its jaktfelt

_BEYOND_CHANCE = 20  # kills; with fewer, one ground may match all the others in each class by luck


def refuse_totals(area: Area, grounds: dict[Ground, Area], remarks: Remarks) -> None:
    hunted = {
        ground: years
        for ground, one in grounds.items()
        if (years := [year for year in one.years if one.shot(year)])
    }
    per_year = Counter(year for years in hunted.values() for year in years)
    names = {ground: set(filter(None, ground)) for ground in hunted}
    most_names = max(map(len, names.values()), default=0)
    columns = shot_columns(area.species)
    for ground, years in hunted.items():
        one = grounds[ground]
        # Two grounds with the same kills are more likely twins than a part and its total.
        is_sum = sum(map(one.shot, years)) >= _BEYOND_CHANCE and all(
            per_year[year] > 2
            and not any(abs(area.value(year, c) - 2 * one.value(year, c)) > 0 for c in columns)
            for year in years
        )
        has_parts = len(names[ground]) < most_names and any(
            names[ground] < names[other] and set(years) & set(hunted[other]) for other in hunted
        )
        if is_sum or has_parts:
            place = next(iter(one.years[years[0]].values())).place
            remarks.refuse(
                place,
                f'"{one.name}" seems to be a total of other hunting grounds in {area}, so their '
                "kills would count twice. Remove its rows, or name it Total.",
            )
