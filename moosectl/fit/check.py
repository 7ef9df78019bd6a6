"""Whether a herd could exist. This sees the table to be written and the records, and nothing of
the estimator: not its model, its priors or its idea of the errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from moosectl.fit import cohorts
from moosectl.fit.screening.steps import rule_change
from moosectl.fit.series import Array, Series, kills_in
from moosectl.tables import Table

_RECENT_YEARS = 10
_ENDS = 3  # years at each end of a stretch, whose medians give its change
_ROUNDING = 1e-6  # animals
# Mean yearly gain in animals past calfhood. Some always die, so this needs heavy immigration.
_MOST_ARRIVALS = 0.05
# Factors by which the herd and the sightings may part. Real sightability drifts, and the hunters
# of one municipality in twenty see 1.5 times more or fewer of the herd after ten years.
_TYPICAL_MISS, _RECENT_PARTING, _WHOLE_PARTING = 1.5, 2.0, 4.0
_RULES_MAY_ADD = 1.3  # a municipality's own change in counting, beyond the national one
_COUNT_MISS = 2.5  # standard errors, as a root mean square
_FINEST_COUNT = 0.05  # a survey and the hunt never cover just the same ground


class Fault(StrEnum):
    NOT_SOLVED = "not_solved"
    BELOW_KILLS = "below_kills"
    BELOW_LATER_KILLS = "below_later_kills"
    NEEDS_ARRIVALS = "needs_arrivals"
    MISSES_SIGHTINGS = "misses_sightings"
    MISSES_COUNTS = "misses_counts"


@dataclass(frozen=True)
class Failure:
    fault: Fault
    reason: str


NOT_SOLVED = Failure(Fault.NOT_SOLVED, "no herd was found that agrees with these records")


def failures_of(herd: Table, series: Series) -> list[Failure]:
    species, years = series.area.species, series.years

    def by_year(column: str) -> Array:
        values = np.full(len(years), np.nan)
        values[np.isin(years, herd["year"].astype(int))] = herd[column]
        return values

    if not all((np.isfinite(v) & (v >= 0)).all() for c, v in herd.items() if c.startswith("stock")):
        return [NOT_SOLVED]
    stock = np.transpose([by_year(f"stock_{name}") for name in species.classes])
    # From the records again, so that years set aside count too, unless they get no herd.
    kills = np.nan_to_num([kills_in(series.area, year) for year in years.tolist()])
    kills *= series.described[:, None]
    total = stock.sum(axis=1)
    return [
        *_against_kills(series, stock, kills),
        *_against_later_kills(series, stock, kills),
        *_against_arrivals(series, stock, kills),
        *_against_sightings(series, total, by_year("sightings_per_effort_fitted")),
        *_against_counts(series, total - kills.sum(axis=1)),
    ]


def _against_kills(series: Series, stock: Array, kills: Array) -> Iterator[Failure]:
    species = series.area.species
    for year, apart, there, shot in zip(
        series.years, series.yearlings_apart, stock, kills, strict=True
    ):
        animals = dict(zip(species.classes, there, strict=True))
        for name, taken in zip(species.classes, shot, strict=True):
            available = sum(animals[one] for one in species.counted_as(name, apart))
            if taken > available + _ROUNDING:
                reason = f'{taken:,.0f} of the class "{name}" were shot in {year}'
                yield Failure(Fault.BELOW_KILLS, f"{reason}, and the fit has {available:,.0f}")
                return


def _against_later_kills(series: Series, stock: Array, kills: Array) -> Iterator[Failure]:
    species = series.area.species
    groups = cohorts.class_groups(species)

    def within(apart: bool) -> Array:
        """By class and group, whether that column's animals surely came from the group."""
        sources = [set(species.counted_as(name, apart)) for name in species.classes]
        return np.array([[source <= set(group) for group in groups] for source in sources])

    taken = np.where(series.yearlings_apart[:, None], kills @ within(True), kills @ within(False))
    left = stock @ within(True) - taken
    needed = cohorts.required(species, kills, series.yearlings_apart)
    for at, group in np.argwhere(left + _ROUNDING < needed)[:1]:
        yield Failure(
            Fault.BELOW_LATER_KILLS,
            f"the fit leaves {left[at, group]:,.0f} animals ({', '.join(groups[group])}) after the "
            f"hunt of {series.years[at]}, and {needed[at, group]:,.0f} of them were shot in the "
            "next two years",
        )


def _against_arrivals(series: Series, stock: Array, kills: Array) -> Iterator[Failure]:
    species = series.area.species
    grown = stock[1:, np.array(species.classes) != species.newborn].sum(axis=1)
    left = (stock - kills).sum(axis=1)[:-1]
    known = np.flatnonzero(np.isfinite(grown + left))[-_RECENT_YEARS:]
    if len(known) and grown[known].sum() > (1 + _MOST_ARRIVALS) * left[known].sum():
        yield Failure(
            Fault.NEEDS_ARRIVALS,
            f"its own calves cannot keep this herd up: since {series.years[known[0]]}, it needs "
            f"{grown[known].sum() - left[known].sum():,.0f} animals to walk in, even if none died",
        )


def _against_sightings(series: Series, total: Array, fitted: Array) -> Iterator[Failure]:
    known = np.isfinite(series.index + total)
    if not known.any():
        return
    years, index, herd = series.years[known], series.index[known], total[known]
    miss = np.exp(np.median(abs(np.log(index / fitted[known]))))
    chance = np.exp(np.median(np.nan_to_num(series.seen[known, 0] ** -0.5)))
    if miss > _TYPICAL_MISS * chance:
        reason = f"the fit misses a typical year's sightings per effort by a factor of {miss:.1f}"
        yield Failure(Fault.MISSES_SIGHTINGS, reason)
        return
    rules = np.array([rule_change(series.area, 0, year) for year in years])
    index = index / np.exp(rules)
    for change in series.unit_changes:
        index = np.where(years >= change.year, index / change.factor, index)
    for start, most in ((max(len(years) - _RECENT_YEARS, 0), _RECENT_PARTING), (0, _WHOLE_PARTING)):
        seen, grew = (np.median(v[-_ENDS:]) / np.median(v[start:][:_ENDS]) for v in (index, herd))
        allowed = most * (_RULES_MAY_ADD if rules[-1] > rules[start] else 1)
        if max(seen / grew, grew / seen) > allowed:
            yield Failure(
                Fault.MISSES_SIGHTINGS,
                f"since {years[start]}, sightings per effort changed by {seen - 1:+.0%}, and the "
                f"herd that the kills call for by {grew - 1:+.0%}",
            )
            return


def _against_counts(series: Series, after_hunt: Array) -> Iterator[Failure]:
    known = np.isfinite(series.count) & (after_hunt > 0)
    errors = np.maximum(series.count_cv[known], _FINEST_COUNT)
    misses = np.log(after_hunt[known] / series.count[known]) / errors
    if known.any() and np.sqrt((misses**2).mean()) > _COUNT_MISS:
        at = np.flatnonzero(known)[abs(misses).argmax()]
        yield Failure(
            Fault.MISSES_COUNTS,
            f"the kills and the counts disagree: {series.count[at]:,.0f} were counted after the "
            f"hunt of {series.years[at]}, and the fit has {after_hunt[at]:,.0f}",
        )
