"""Sightings that were typed as rates or shares, in columns that are for numbers of animals.
Taken for animals, they would be so few that the fit all but ignored them."""

from math import log10, sqrt
from statistics import mean, median

from moosectl.fit.records.figures import Figure, Figures, value_of
from moosectl.fit.records.layouts import EFFORT, INDEX, SEEN, SEEN_FEMALES, SEEN_TOTAL
from moosectl.fit.records.remarks import Remarks, runs

Years = dict[int, Figures]

_PARTS = SEEN[1:]
_FEW_SEEN = 100  # a figure with decimals above this, and above the kills, may be a scaled count
_WITH_DECIMALS = 1 / 3  # of a column's rates at least; the rest are whole by chance
_SAME_UNIT = 2.0  # times another figure
_SEEN_PER_KILL = 5  # on the low side of Nordic hunts; it sets the weight of ratios from rates
_WHOLE = 0.02  # how far shares may miss their sum, through rounding
# The second differences of the roots of counts have a spread of 1.2 by chance alone.
_TOO_SMOOTH, _YEARS_TO_TELL = 0.5, 8
_FEWEST_YEARS = 3
_MANY = 10  # more than is seen per day or per female


def read_rates(years: Years, kills: float, remarks: Remarks) -> None:
    """Turns a total into the index, and its parts into numbers of animals with the same ratios.
    `years` are those of one area or hunting ground, and `kills` its usual hunt."""
    years = {y: one for y, one in years.items() if any(one[c].typed for c in SEEN if c in one)}
    if not years:
        return
    few = max(kills, _FEW_SEEN)
    shares = _as_shares(years)
    decimals = {column: _with_decimals(_column(years, column)) for column in SEEN}
    mixed = _mixed(years, decimals, shares)
    _leave_out(years, mixed, decimals, remarks)
    decimals[SEEN_TOTAL] = _with_decimals(_column(years, SEEN_TOTAL))
    for year in shares:
        if _is_summed(years[year]):
            del years[year][SEEN_TOTAL]
    totals = _column(years, SEEN_TOTAL)
    rates = [y for y in decimals[SEEN_TOTAL] if totals.get(y, few) < few or _lacks_effort(years, y)]
    if not rates and totals and median(totals.values()) < kills:
        rates = list(totals) if _has_unit_effort(years) or _too_smooth(totals) else []
    parts = [
        year
        for year, one in years.items()
        if (total := _sum_of_parts(one))
        and (
            year in shares
            or (total < few and any(year in decimals[column] for column in _PARTS))
            or (year in rates and total < _SAME_UNIT * totals[year])
        )
    ]
    if not rates:
        _doubt_totals(years, totals, decimals[SEEN_TOTAL], kills, remarks)
    _to_index(years, rates, remarks)
    _to_animals(years, parts, max(_SEEN_PER_KILL * kills, _FEW_SEEN), remarks)


def _column(years: Years, column: str) -> dict[int, float]:
    return {y: one[column].value for y, one in sorted(years.items()) if value_of(one, column) > 0}


def _sum_of_parts(figures: Figures) -> float:
    return sum(value_of(figures, column, 0) for column in _PARTS)


def _is_summed(figures: Figures) -> bool:
    return SEEN_TOTAL in figures and figures[SEEN_TOTAL].heading != SEEN_TOTAL


def _lacks_effort(years: Years, year: int) -> bool:
    return value_of(years[year], SEEN_TOTAL) > 0 and not _column(years, EFFORT)


def _with_decimals(values: dict[int, float]) -> list[int]:
    """The years with decimals, and those of the same size that are whole by chance."""
    broken = [value for value in values.values() if round(value, 6) % 1]
    alike = [y for y, value in values.items() if value <= _SAME_UNIT * max(broken, default=0)]
    return alike if len(broken) >= _WITH_DECIMALS * len(alike) else []


def _as_shares(years: Years) -> list[int]:
    """Parts that are per female, per 100 females, or shares of all seen."""
    sums = {year: total for year, one in years.items() if (total := _sum_of_parts(one))}
    females = list(_column(years, SEEN_FEMALES).values())
    for whole in (1, 100):
        if len(sums) >= _FEWEST_YEARS and (
            all(abs(total / whole - 1) <= _WHOLE + 1e-9 for total in sums.values())
            or (females == [whole] * len(sums))
        ):
            return list(sums)
    return []


def _mixed(years: Years, decimals: dict[str, list[int]], shares: list[int]) -> list[int]:
    """The years in which one part is a rate, and another a number of animals."""

    # Halves among larger numbers are animals, shared between two teams or sexes.
    halves = [
        column
        for column in _PARTS
        if all(value >= _MANY and value % 0.5 == 0 for value in _column(years, column).values())
    ]
    decimals = {column: [] if column in halves else decimals[column] for column in _PARTS}

    def is_mixed(year: int) -> bool:
        known = {c: value for c in _PARTS if (value := value_of(years[year], c)) > 0}
        rates = [value for column, value in known.items() if year in decimals[column]]
        whole = [value for column, value in known.items() if year not in decimals[column]]
        return bool(rates and whole) and max(whole) > _SAME_UNIT**2 * min(rates)

    return [year for year in sorted(years) if year not in shares and is_mixed(year)]


def _leave_out(
    years: Years, mixed: list[int], decimals: dict[str, list[int]], remarks: Remarks
) -> None:
    if not mixed:
        return
    cell = next(years[mixed[0]][column] for column in _PARTS if mixed[0] in decimals[column])
    _warn(
        cell,
        f"{cell.value:g} seems to be a rate, beside numbers of animals, in {runs(mixed)}, and is "
        f"not used. Write numbers of animals in all of {', '.join(_PARTS)}, and a rate under "
        f"{INDEX}.",
        remarks,
    )
    rates = [column for column in _PARTS if set(mixed).intersection(decimals[column])]
    throughout = all(year in mixed for year, one in years.items() if _sum_of_parts(one))
    for year in mixed:
        one = years[year]
        for column in rates if throughout else _PARTS:
            one.pop(column, None)
        # The other classes show the trend, but only if every year's sum is of the same ones.
        if _is_summed(one):
            total = one.pop(SEEN_TOTAL)
            if throughout and total.value > 0:
                one[SEEN_TOTAL] = total._replace(value=_sum_of_parts(one))


def _has_unit_effort(years: Years) -> bool:
    """An effort of 1 or 100 in every year is the unit of a rate."""
    efforts = list(_column(years, EFFORT).values())
    return len(efforts) > 1 and len(set(efforts)) == 1 and log10(efforts[0]).is_integer()


def _too_smooth(totals: dict[int, float]) -> bool:
    roots = list(map(sqrt, totals.values()))
    bends = [(a - 2 * b + c) ** 2 for a, b, c in zip(roots, roots[1:], roots[2:], strict=False)]
    return len(roots) >= _YEARS_TO_TELL and mean(bends) < _TOO_SMOOTH**2


def _doubt_totals(
    years: Years, totals: dict[int, float], decimals: list[int], kills: float, remarks: Remarks
) -> None:
    used = [year for year in totals if not value_of(years[year], INDEX) > 0]
    if used and (used[0] in decimals or median(totals.values()) < kills):
        sign = "has decimals" if used[0] in decimals else "is less than the kills"
        _warn(
            years[used[0]][SEEN_TOTAL],
            f"this column {sign}, but is taken for numbers of animals. If it holds rates, such as "
            f"animals per 100 hours, the herd is wrong: put them under {INDEX}.",
            remarks,
        )


def _to_index(years: Years, rates: list[int], remarks: Remarks) -> None:
    if not rates:
        return
    cell, is_unit = years[rates[0]][SEEN_TOTAL], _has_unit_effort(years)
    _warn(
        cell,
        f"{cell.value:g} is taken for a rate, not a number of animals, so {runs(rates)} "
        f"{'is' if len(rates) == 1 else 'are'} read as {INDEX}. Put rates under that heading.",
        remarks,
    )
    for year in rates:
        one = years[year]
        rate = one.pop(SEEN_TOTAL)
        if is_unit and value_of(one, EFFORT) > 0:
            rate = rate._replace(value=rate.value / one.pop(EFFORT).value)
        if not value_of(one, INDEX) > 0:
            one[INDEX] = rate


def _to_animals(years: Years, parts: list[int], usual_seen: float, remarks: Remarks) -> None:
    if not parts:
        return
    cell = next(years[parts[0]][column] for column in _PARTS if column in years[parts[0]])
    remarks.warnings.append(
        f"{cell.place}: {', '.join(_PARTS)} are taken for rates or shares in {runs(parts)}, so "
        "only their ratios are used. Give the numbers of animals, if you have them."
    )
    usual = median(_sum_of_parts(years[year]) for year in parts)
    for one in map(years.__getitem__, parts):
        total = value_of(one, SEEN_TOTAL)
        factor = total / _sum_of_parts(one) if total > 0 else usual_seen / usual
        for column in set(_PARTS).intersection(one):
            heading = f"{column}, scaled to animals"
            one[column] = one[column]._replace(value=factor * one[column].value, heading=heading)


def _warn(cell: Figure, text: str, remarks: Remarks) -> None:
    remarks.warnings.append(f"{cell.place}: {cell.heading}: {text}")
