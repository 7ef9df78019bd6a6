"""One index for an area that states it in some years, and has sightings and effort in others."""

from math import isclose
from statistics import median

from moosectl.fit.records.areas import Area
from moosectl.fit.records.figures import counted_index
from moosectl.fit.records.layouts import INDEX, SEEN_TOTAL
from moosectl.fit.records.remarks import Remarks, runs

_AGREES = 1.2  # times; rounding and animals of unknown sex make less of a difference


def join_indices(area: Area, remarks: Remarks) -> None:
    """The stated index has the last word. Years with both give the factor between the units."""
    stated = {year: one[INDEX] for year, one in area.years.items() if area.value(year, INDEX) > 0}
    counted = {y: index for y, one in area.years.items() if (index := counted_index(one)) > 0}
    if not stated or not counted:
        return
    if stated.keys() <= counted.keys() and all(_is_rough(one.value) for one in stated.values()):
        remarks.warnings.append(
            f"{stated[min(stated)].place}: {INDEX} is rounded to one digit, so the sightings over "
            "the effort are used in its place."
        )
        for figures in area.years.values():
            figures.pop(INDEX, None)
        return
    factors = {year: stated[year].value / counted[year] for year in stated if year in counted}
    others = [year for year in counted if year not in stated]
    if not factors:
        remarks.warnings.append(
            f"{stated[min(stated)].place}: {INDEX} is taken to be in the unit of the sightings and "
            f"effort of {runs(others)}. If it is not, give both for one year."
        )
        return
    factor = median(factors.values())
    if off := [year for year, own in factors.items() if max(own / factor, factor / own) > _AGREES]:
        remarks.warnings.append(
            f"{stated[off[0]].place}: {INDEX} does not follow the sightings over the effort in "
            f"{runs(off)}. {INDEX} is used; check the others."
        )
    for year in others:
        seen = area.years[year][SEEN_TOTAL]
        heading = f"{seen.heading} per effort"
        area.years[year][INDEX] = seen._replace(value=factor * counted[year], heading=heading)


def _is_rough(index: float) -> bool:
    return isclose(index, float(f"{index:.0e}"))
