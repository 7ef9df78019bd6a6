"""What a plan needs beyond the fitted herd: today's figures, the area's rules, and first goals."""

from collections.abc import Iterable, Iterator
from math import ceil, floor

import numpy as np

from moosectl.fit.estimator import priors
from moosectl.fit.fitting import Fit
from moosectl.fit.records import layouts
from moosectl.fit.screening.steps import rule_change
from moosectl.fit.series import Array
from moosectl.fit.values import ASSUMED, FROM_DATA, SEXED_YEARS, Value
from moosectl.modelling.wildlife import MIXED, YEARLING_OF
from moosectl.scenario.case import Case
from moosectl.solve.core.system import system_of, vector_of

RECENT = 3  # years of current practice
HIGHEST_RATE = 0.45  # of any class in one year
_ANIMALS = ("harvest", "herd")
_PAST = 10  # years
_HERD_BAND, _LEAST_BAND = 0.15, 2  # a share of today's herd, and animals
_FEWER_MALES = 0.6  # times today's males per female, which are known far less well than the herd
_SHARE_BAND, _KEPT_SHARE = 0.07, 0.75  # on either side, but no share falls below this part of it
# The fit's own doubts leave out all that its model lacks. With these factors, the ranges hold both
# in simulated herds and in real records.
_WIDER_GROWTH, _WIDER_LEVEL = 1.45, 1.3
_ABOVE_RECENT_RATE = 0.2


def recent_rates(fit: Fit) -> Array:
    return (fit.shot_as_planned / fit.estimate.stock.middle)[-RECENT:].mean(axis=0)


def starting_herd(case: Case) -> float:
    """As a plan's first year will have it, so that no change from today is exactly none."""
    first = case.in_year(0)
    if case.initial_state is None:
        return case.initial.total or np.nan
    return float(system_of(first).count(np.array(case.initial_state), vector_of(first)))


def stock_today(case: Case) -> list[float]:
    """By class, before the first hunt of a fitted scenario."""
    system, state = system_of(case), np.array(case.initial_state)
    return system.step(state, np.zeros(system.controls.numel()), vector_of(case)).stock.tolist()


def today(fit: Fit, herd: float) -> Iterator[Value]:
    yield Value("today.herd", round(herd, 1), f"before the hunt in {fit.series.last + 1}")
    if np.isfinite(fit.series.index).any():
        seen = float(f"{fit.estimate.sightability * herd:.3g}")
        yield Value("today.seen_per_effort", seen, "expected at that herd, in the records' unit")
    if np.isfinite(fit.series.seen[:, 1] / fit.series.seen[:, 2]).any():
        yield Value("today.male_sightability", round(fit.estimate.male_sightability, 3), FROM_DATA)


def placeholder_size(herd: float) -> Iterator[Value]:
    room = round(min(max(_HERD_BAND, _LEAST_BAND / herd), 0.9), 2)
    yield Value("plan.placeholder_goals", True, "until you set a goal for the herd's size")
    band = {"min": -room, "max": room}
    yield Value("constraints.herd_change", band, "a placeholder: the herd stays as it is")


def rules(fit: Fit) -> Iterator[Value]:
    species, found = fit.series.area.species, fit.estimate
    stock = dict(zip(species.classes, found.start_stock.tolist(), strict=True))
    males = stock[species.males[-1]] / stock[species.females[-1]]
    yield Value("plan.mix", _mix(fit), f"shot in the last {RECENT} years")
    yield Value("plan.aim_at.males_per_female", round(males, 2), "today's, among adults")
    basis = "a placeholder, well below what the plan aims at"
    yield Value("constraints.males_per_female.min", floor(100 * _FEWER_MALES * males) / 100, basis)
    highest = np.clip(recent_rates(fit) + _ABOVE_RECENT_RATE, HIGHEST_RATE, 1).round(2).tolist()
    yield Value(
        "constraints.harvest_rate",
        {name: {"max": rate} for name, rate in zip(species.classes, highest, strict=True)},
        "no class is hit much harder than now",
    )


def mix_limits(fit: Fit) -> Iterator[Value]:
    """For a plan that aims at earnings, and so does not hold the mix."""
    species = fit.series.area.species
    yield Value("constraints.harvest_share", _shares(fit), "near the area's own mix")
    shot = dict(zip(species.classes, fit.shot_as_planned[-RECENT:].T, strict=True))
    kept = bool((shot[species.females[-1]] <= shot[species.newborn]).all())
    yield Value(
        "constraints.calf_female",
        kept,
        f"no more {species.female_word}s than calves: the area "
        + ("has kept this" if kept else "has not kept this"),
    )


def _mix(fit: Fit) -> dict[str, float]:
    """Closed seasons have none, so earlier years stand in."""
    species, shot = fit.series.area.species, fit.shot_as_planned
    recent = shot[shot.sum(axis=1) > 0][-RECENT:].sum(axis=0)
    shares = recent / recent.sum() if recent.any() else np.array(species.usual_shares)
    return {
        n: part / 100 for n, part in zip(species.classes, whole_animals(100 * shares), strict=True)
    }


def _shares(fit: Fit) -> dict[str, dict[str, float]]:
    species, shot = fit.series.area.species, fit.shot_as_planned[-RECENT:]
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
    last = whole_animals(fit.shot_as_planned[-1])
    basis = f"shot in {series.last}" if known[-1] else f"{ASSUMED}: {series.last} is not known"
    if not series.yearlings_apart[-1]:
        basis += "; the yearlings among the adults are an estimate"
    yield Value("plan.last_harvest", dict(zip(fit.last_harvest, last, strict=True)), basis)
    yield from _categories(fit, bool(known[-1]))
    shown = series.described & (series.years > series.last - _PAST)
    _, males, females, calves = series.seen.T
    weights = [series.area.value(year, _calf_weight(fit)) for year in series.years.tolist()]
    for name, values in (
        ("harvest", np.where(known, series.reported.sum(axis=1), np.nan)),
        ("herd", fit.estimate.total.middle),
        ("seen_per_effort", series.index),
        ("females_per_male", females / males),
        ("calves_per_female", calves / females),
        ("calf_weight", np.where(np.array(weights) > 0, weights, np.nan)),
    ):
        years = shown & np.isfinite(values)
        by_year = zip(series.years[years].tolist(), values[years].tolist(), strict=True)
        if rounded := {y: round(v) if name in _ANIMALS else float(f"{v:.3g}") for y, v in by_year}:
            yield Value(f"plan.past.{name}", rounded, "")


def _calf_weight(fit: Fit) -> str:
    return layouts.weight_column(fit.series.area.species.newborn)


def _categories(fit: Fit, last_is_known: bool) -> Iterator[Value]:
    """How the records count the yearlings, and last season's kills in those terms."""
    series, species, found = fit.series, fit.series.area.species, fit.estimate
    reported = dict(zip(species.classes, series.reported[-1].tolist(), strict=True))
    by_sex = np.isfinite(series.yearling_males[-RECENT:]).any()
    if not series.yearlings_apart[-1]:
        yield Value("plan.yearlings", "with_adults", "as in the records")
        reported = {name: shot for name, shot in reported.items() if name not in species.yearlings}
    elif by_sex:
        yield Value("plan.yearlings", "by_sex", "as in the records")
        males, young = float(series.reported_yearling_males[-1]), reported.pop(MIXED)
        reported |= dict(zip(YEARLING_OF.values(), (young - males, males), strict=True))
    else:
        return
    if series.yearlings_apart[-1]:
        shot = found.shot[-SEXED_YEARS:, species.classes.index(MIXED)].sum()
        share = found.yearling_males[-SEXED_YEARS:].sum() / shot if shot > 0 else 0.5
        yield Value("plan.yearling_males", round(float(share), 2), f"last {SEXED_YEARS} years")
    if last_is_known and np.isfinite(list(reported.values())).all():
        yield Value("plan.last_reported", {n: round(shot) for n, shot in reported.items()}, "")


def labels(fit: Fit) -> Iterator[Value]:
    """What the handout says of the area."""
    area = fit.series.area
    yield Value("plan.area_name", str(area), "")
    if area.effort_unit:
        yield Value("plan.effort", area.effort_unit, "")
    series, since = fit.series, fit.series.last - _PAST + 1
    if rule_change(area, since, series.last) or any(c.year > since for c in series.unit_changes):
        yield Value("plan.counting_changed", True, "")
    if fit.unexplained_loss:
        lost = round(fit.unexplained_loss * float(fit.estimate.after_hunt.middle[-1]))
        yield Value("plan.unexplained_loss", lost, "animals a year; biology.survival allows for it")


def uncertainty(fit: Fit) -> Iterator[Value]:
    found, basis = fit.estimate, f"{FROM_DATA} and the fit's assumptions"
    seen = bool(np.isfinite(found.index_noise))
    # The part of the error that sightings can show matters for the quotas. The rest is of scale.
    start = (
        min(np.hypot(found.index_sd, priors.WINTER_SD), found.start_cv) if seen else found.start_cv
    )
    by_class = np.sqrt(priors.CLASS_SD**2 + priors.SMALL_HERD_VARIANCE / found.start_stock.mean())
    spreads = {
        "initial_cv": (start, basis),
        "level_cv": (_WIDER_LEVEL * np.sqrt(found.start_cv**2 - start**2), basis),
        "growth_sd": (_WIDER_GROWTH * found.growth_sd, basis),
        "growth_drift": (priors.DEATHS_DRIFT, ASSUMED),
        "class_cv": (by_class, ASSUMED),
        "fertility_cv": (0.08, ASSUMED),
        "mortality_cv": (0.3, ASSUMED),
        "harvest_cv": (0.1, ASSUMED),
        "survey_cv": (0.15, ASSUMED),
    }
    if seen:
        spreads["sightings_cv"] = found.index_noise, FROM_DATA
        spreads["sightings_drift"] = priors.SIGHTABILITY_DRIFT, ASSUMED
    for name, (spread, why) in spreads.items():
        yield Value(f"uncertainty.{name}", min(round(float(spread), 3), 1), why)
