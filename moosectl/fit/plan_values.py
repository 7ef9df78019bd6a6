"""What a plan needs beyond the fitted herd: today's figures, the area's rules, and first goals."""

from collections.abc import Iterable, Iterator
from math import ceil, floor

import numpy as np

from moosectl.fit.fitting import Fit
from moosectl.fit.series import Array
from moosectl.fit.values import ASSUMED, FROM_DATA, Value
from moosectl.scenario.case import Case
from moosectl.solve.core.system import system_of, vector_of

RECENT = 3  # years of current practice
HIGHEST_RATE = 0.45  # of any class in one year
_PAST = 10  # years
_HERD_BAND, _LEAST_BAND = 0.1, 2  # a share of today's herd, and animals
_FEWER_MALES, _AMPLE_MALES = 0.9, 0.5  # a factor on today's males per female, and a ratio
_SHARE_BAND, _KEPT_SHARE = 0.07, 0.75  # on either side, but no share falls below this part of it
_ABOVE_RECENT_RATE = 0.2


def recent_rates(fit: Fit) -> Array:
    return (fit.estimate.shot / fit.estimate.stock.middle)[-RECENT:].mean(axis=0)


def starting_herd(case: Case) -> float:
    """As a plan's first year will have it, so that no change from today is exactly none."""
    first = case.in_year(0)
    if case.initial_state is None:
        return case.initial.total or np.nan
    return float(system_of(first).count(np.array(case.initial_state), vector_of(first)))


def today(fit: Fit, herd: float) -> Iterator[Value]:
    yield Value("today.herd", round(herd, 1), f"before the hunt in {fit.series.last + 1}")
    if np.isfinite(fit.series.index).any():
        seen = float(f"{fit.estimate.sightability * herd:.3g}")
        yield Value("today.seen_per_effort", seen, "expected at that herd, in the records' unit")


def placeholder_size(herd: float) -> Iterator[Value]:
    room = max(_HERD_BAND * herd, _LEAST_BAND)
    band = {"min": max(floor(herd - room), 1), "max": ceil(herd + room)}
    yield Value("plan.placeholder_goals", True, "until you set a goal for the herd's size")
    yield Value("constraints.herd_size", band, "a placeholder: near today's herd")


def rules(fit: Fit) -> Iterator[Value]:
    species, found = fit.series.area.species, fit.estimate
    stock = dict(zip(species.classes, found.start_stock.tolist(), strict=True))
    males = min(_FEWER_MALES * stock[species.males[-1]] / stock[species.females[-1]], _AMPLE_MALES)
    basis = "a placeholder, which a goal for the herd's size leaves in force"
    yield Value("constraints.males_per_female.min", floor(100 * males) / 100, basis)
    yield Value("constraints.harvest_share", _shares(fit), "near the area's own mix")
    shot = dict(zip(species.classes, found.shot[-RECENT:].T, strict=True))
    kept = bool((shot[species.females[-1]] <= shot[species.newborn]).all())
    yield Value(
        "constraints.calf_female",
        kept,
        f"no more {species.female_word}s than calves: the area "
        + ("has kept this" if kept else "has not kept this"),
    )
    highest = np.clip(recent_rates(fit) + _ABOVE_RECENT_RATE, HIGHEST_RATE, 1).round(2).tolist()
    yield Value(
        "constraints.harvest_rate",
        {name: {"max": rate} for name, rate in zip(species.classes, highest, strict=True)},
        "no class is hit much harder than now",
    )


def _shares(fit: Fit) -> dict[str, dict[str, float]]:
    species, shot = fit.series.area.species, fit.estimate.shot[-RECENT:]
    if not shot.sum():
        return {}
    recent = dict(zip(species.classes, shot.sum(axis=0) / shot.sum(), strict=True))
    # Both sexes are born in like numbers, so a herd lasts only if they can be shot so too.
    even = dict(recent)
    for pair in zip(species.females, species.males, strict=True):
        even |= dict.fromkeys(pair, np.mean([recent[name] for name in pair]))
    one_animal = len(shot) / shot.sum()
    bands = {}
    for name, last in zip(species.classes, shot[-1], strict=True):
        mixes = [recent[name], even[name], *([last / shot[-1].sum()] if shot[-1].any() else [])]
        least, most = min(mixes), max(mixes)
        low = floor(100 * (max(least - _SHARE_BAND, _KEPT_SHARE * least) - one_animal))
        high = ceil(100 * (most + _SHARE_BAND + one_animal))
        bands[name] = {"min": low / 100} if low > 0 else {}
        bands[name] |= {"max": high / 100} if high < 100 else {}
    return {name: band for name, band in bands.items() if band}


def whole_animals(kills: Iterable[float]) -> list[int]:
    """Rounding the running sum keeps the total where the fit has split off the yearlings."""
    return np.diff(np.rint(np.cumsum([0, *kills]))).astype(int).tolist()


def seasons(fit: Fit) -> Iterator[Value]:
    series = fit.series
    known = series.complete & ~np.isin(series.years, list(series.set_aside))
    last = whole_animals(fit.last_harvest.values())
    basis = f"shot in {series.last}" if known[-1] else f"{ASSUMED}: {series.last} is not known"
    if not series.yearlings_apart[-1]:
        basis += "; the yearlings among the adults are an estimate"
    yield Value("plan.last_harvest", dict(zip(fit.last_harvest, last, strict=True)), basis)
    shown = series.described & (series.years > series.last - _PAST)
    for key, years, totals in (
        ("plan.past.harvest", shown & known, series.reported.sum(axis=1)),
        ("plan.past.herd", shown, fit.estimate.total.middle),
    ):
        by_year = zip(series.years[years].tolist(), totals[years].tolist(), strict=True)
        yield Value(key, {year: round(total) for year, total in by_year}, "")


def uncertainty(fit: Fit) -> Iterator[Value]:
    basis = f"{FROM_DATA} and the fit's assumptions"
    yield Value("uncertainty.initial_cv", min(round(fit.estimate.start_cv, 2), 2), basis)
    yield Value("uncertainty.fertility_cv", 0.08, ASSUMED)
    yield Value("uncertainty.mortality_cv", 0.3, ASSUMED)
    yield Value("uncertainty.survey_cv", 0.15, ASSUMED)
