"""What a reader must know before quoting an area's numbers."""

from collections.abc import Iterator

import numpy as np

from moosectl.fit.fitting import LOSS_YEARS, Fit
from moosectl.fit.records import layouts
from moosectl.fit.records.figures import USUAL_COUNT_CV
from moosectl.fit.records.remarks import runs
from moosectl.fit.screening.findings import NearlyClosed, SetAside
from moosectl.fit.screening.years import has_typed_zero
from moosectl.fit.series import Series

_RECENT = 3  # years
_SMALL_HUNT = 20  # kills a year; such a herd's ranges reach well past the area's borders
_LIGHT_HUNT = 0.65  # of the usual harvest rate; about one municipality in ten falls below
_NO_DEATHS = 1.05  # times the assumed survival: about where it passes 1
_JUMP, _BEYOND_CHANCE = 1.5, 3.0  # times the kills before, and standard deviations
_MOST_MALES = 1.5  # seen per female. Even unhunted herds have about one
_ENOUGH_SEEN = 100  # females, for their ratios to be more than chance
_OTHER_GROUND = 1.15  # times the area's size today, or the reverse
_RATE_MISSED = 1.25  # times the given harvest rate, or the reverse
# Of the usual harvest rate. Below these, one count or several may well be of a wider area.
_LIGHT_BY_ONE_COUNT, _LIGHT_BY_COUNTS = 0.3, 0.03
_MOST_GROUNDS = 3  # named in one warning


def about_records(series: Series) -> Iterator[str]:
    yield from map(str, series.findings)
    for reason in SetAside:
        years = [year for year, why in series.set_aside.items() if why is reason]
        # Unreported first years are in every register's export, and a step names itself.
        if reason in (SetAside.NO_KILLS, SetAside.EARLY, SetAside.BEFORE_STEP):
            years = [year for year in years if year > series.years[0]]
        if years:
            yield f"Not used: {runs(years)} ({reason}).{_remedy(series, reason, years)}"
    yield from _about_counts(series)
    yield from _about_ground(series)


def _remedy(series: Series, reason: SetAside, years: list[int]) -> str:
    if reason is SetAside.NO_KILLS and any(has_typed_zero(series.area, year) for year in years):
        fix = f'write "{layouts.CLOSED}" for its kills, or add {series.as_reported}'
        return f" If the season was closed, {fix}."
    may_be_whole = reason in (SetAside.OPEN, SetAside.INCOMPLETE)
    return f" If it is complete, add {series.as_reported}." * may_be_whole


def _about_counts(series: Series) -> Iterator[str]:
    area, counted = series.area, series.years[np.isfinite(series.count)].tolist()
    if vague := [year for year in counted if np.isnan(area.value(year, layouts.COUNT_CV))]:
        yield f"The count of {runs(vague)} has no count_cv, so {USUAL_COUNT_CV} is assumed."
    if lost := [year for year in series.set_aside if area.value(year, layouts.COUNT) > 0]:
        yield (
            f"The count of {runs(lost)} is not used, as its year is set aside. A count belongs in "
            "the row of the hunt before it."
        )
    years = [y for y in series.years.tolist() if y not in counted]
    if partial := [year for year in years if area.value(year, layouts.PART_COUNT) > 0]:
        yield (
            f"The count of {runs(partial)} is not used, as only some of the grounds or pooled "
            "areas have one. A count for all of an area's grounds goes in a row that names none."
        )


def _about_ground(series: Series) -> Iterator[str]:
    used = set(series.years[series.described].tolist()) - set(series.set_aside)
    absent = [
        f"{name} in {runs(list(years))}"
        for name, all_years in series.area.absent_grounds.items()
        if (years := used.intersection(all_years))
    ]
    if absent:
        named = "; ".join(absent[:_MOST_GROUNDS]) + "; and more" * (len(absent) > _MOST_GROUNDS)
        yield (
            f"Some hunting grounds report no kills: {named}. That is read as a smaller hunt. If "
            "they did hunt, add their rows, or leave those grounds out in every year."
        )
    sizes = series.sizes
    now = sizes[max(sizes)] if sizes else np.nan
    if other := [y for y, size in sizes.items() if max(size / now, now / size) > _OTHER_GROUND]:
        yield (
            f"The area was {sizes[other[-1]]:,.0f} km² in {other[-1]} and is now {now:,.0f}, but "
            f"the fit takes it to be the same ground. Compare with --from {other[-1] + 1}."
        )


def about_fit(fit: Fit) -> Iterator[str]:
    series, found = fit.series, fit.estimate
    kills = series.shot[-_RECENT:].sum(axis=1)
    rate = kills.sum() / found.total.middle[-_RECENT:].sum()
    if not series.counts and kills.mean() < _SMALL_HUNT:
        yield (
            f"Fewer than {_SMALL_HUNT} are shot a year. So small a herd is largely shared with "
            "the neighbours, and the estimate is rough. Pool areas with --area A --area B."
        )
    explained = series.counts or fit.given.harvest_rate or fit.unexplained_loss
    if not explained and rate < _LIGHT_HUNT * series.area.species.usual_rate:
        yield (
            f"By this fit only {rate:.0%} were shot in the last {_RECENT} years, so the herd "
            "could bear more. That holds only if little else takes animals. If quotas were cut "
            "because of predators or a decline, add a count, or the predators with --set."
        )
    yield from _about_level(fit)
    yield from _about_last_years(series)
    yield from _about_ratios(series)
    if not series.calves_seen:
        yield (
            "No calves per female are recorded, so the herd's classes, and the balance of its "
            "births and deaths, are mostly assumed. Add seen_calf, seen_female and seen_male."
        )
    if found.survival > _NO_DEATHS:
        yield "A herd of this size needs animals to walk in, which its scenario leaves out."


def about_losses(fit: Fit) -> Iterator[str]:
    """This is a finding, and no reason to doubt the herd."""
    if fit.unexplained_loss:
        animals = fit.unexplained_loss * fit.estimate.after_hunt.middle[-1]
        yield (
            f"Something else is taking animals. In the last {LOSS_YEARS} years the herd fell short "
            f"of what was expected after the kills and usual deaths, by about {animals:,.0f} "
            f"a year ({fit.unexplained_loss:.0%}). It may be predators, traffic, disease or "
            "emigration. Plans from this fit take less for it."
        )


def _about_level(fit: Fit) -> Iterator[str]:
    counts, rate, given = fit.series.counts, fit.estimate.harvest_rate, fit.given.harvest_rate
    light = _LIGHT_BY_ONE_COUNT if counts == 1 else _LIGHT_BY_COUNTS
    if given and max(rate / given, given / rate) > _RATE_MISSED:
        yield (
            f"The records do not bear out the harvest rate that you gave, {given:.1%}. The herd "
            f"is the one that {rate:.1%} implies."
        )
    elif counts and not given and rate < light * fit.series.area.species.usual_rate:
        yield (
            f"By the count{'s' * (counts > 1)}, hunters take only {rate:.1%} of the herd a year. "
            "Check the figure, and that it is for the same ground as the kills."
        )


def _about_last_years(series: Series) -> Iterator[str]:
    """Nothing later can correct these, and a plan starts from them."""
    observed = series.years[np.isfinite(series.index) | np.isfinite(series.count)]
    if series.last - observed[-1] >= _RECENT:
        yield (
            f"There are no sightings per effort and no counts after {observed[-1]}, so the herd "
            "since then is only projected from the kills. Add the later ones, if there are any."
        )
    # A hunt that opens again is compared with those before it closed.
    cut = [year for one in series.findings if isinstance(one, NearlyClosed) for year in one.years]
    hunted = series.shot.any(axis=1) & ~np.isin(series.years, cut)
    kills = series.shot[hunted].sum(axis=1)
    for at in range(max(len(kills) - _RECENT, _RECENT), len(kills)):
        before = max(float(np.median(kills[at - _RECENT : at])), kills[at - 1], 1)
        beyond_chance = kills[at] - before > _BEYOND_CHANCE * np.sqrt(kills[at] + before)
        if beyond_chance and min(kills[at:]) > _JUMP * before and not series.counts:
            year = series.years[hunted][at]
            yield (
                f"The kills rose to {kills[at] / before:.1f} times their level in {year}, and the "
                "fit may read part of that as a larger herd. If the quota was raised, the herd may "
                f"be smaller than this: compare with --until {year - 1}."
            )
            return


def _about_ratios(series: Series) -> Iterator[str]:
    species, (_, males, females, calves) = series.area.species, series.seen.T
    for seen, word, most in (
        (calves, "calves", species.most_calves),
        (males, f"{species.male_word}s", _MOST_MALES),
    ):
        known = np.isfinite(seen + females)
        if females[known].sum() >= _ENOUGH_SEEN and seen[known].sum() > most * females[known].sum():
            yield (
                f"Hunters saw {seen[known].sum() / females[known].sum():.1f} {word} per "
                f"{species.female_word}, which is hard to believe, and the herd hangs on it. "
                "Check that no columns are swapped."
            )
