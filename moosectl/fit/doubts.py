"""What a reader must know before quoting an area's numbers."""

from collections.abc import Iterator

import numpy as np

from moosectl.fit.fitting import Fit
from moosectl.fit.records import layouts
from moosectl.fit.records.figures import USUAL_COUNT_CV
from moosectl.fit.records.remarks import runs
from moosectl.fit.screening.findings import SetAside
from moosectl.fit.series import Series

_RECENT = 3  # years
_SMALL_HUNT = 20  # kills a year; such a herd's ranges reach well past the area's borders
_LIGHT_HUNT = 0.65  # of the usual harvest rate; about one municipality in ten falls below
_NO_DEATHS = 1.05  # times the assumed survival: about where it passes 1


def about_records(series: Series) -> Iterator[str]:
    yield from map(str, series.findings)
    for reason in SetAside:
        years = [year for year, why in series.set_aside.items() if why is reason]
        # Unreported first years are in every register's export, and a step names itself.
        if reason in (SetAside.NO_KILLS, SetAside.EARLY, SetAside.BEFORE_STEP):
            years = [year for year in years if year > series.years[0]]
        if years:
            yield f"Not used: {runs(years)} ({reason})."
    counted = series.years[np.isfinite(series.count)].tolist()
    if vague := [year for year in counted if np.isnan(series.area.value(year, layouts.COUNT_CV))]:
        yield f"The count of {runs(vague)} has no count_cv, so {USUAL_COUNT_CV} is assumed."


def about_fit(fit: Fit) -> Iterator[str]:
    series, found = fit.series, fit.estimate
    kills = series.shot[-_RECENT:].sum(axis=1)
    rate = kills.sum() / found.total.middle[-_RECENT:].sum()
    if not series.counts and kills.mean() < _SMALL_HUNT:
        yield (
            f"Fewer than {_SMALL_HUNT} are shot a year. So small a herd is largely shared with "
            "the neighbours, and the estimate is rough. Pool areas with --area A --area B."
        )
    if found.survival is None and rate < _LIGHT_HUNT * series.area.species.usual_rate:
        yield (
            f"By this fit only {rate:.0%} were shot in the last {_RECENT} years, so the herd "
            "could bear more. That holds only if survival is as assumed. If quotas were cut "
            "because of predators or a decline, add a count, or the predators with --set."
        )
    if not series.calves_seen:
        yield (
            "No calves per female are recorded, so the herd's classes, and the balance of its "
            "births and deaths, are mostly assumed. Add seen_calf, seen_female and seen_male."
        )
    if found.survival and found.survival > _NO_DEATHS:
        yield "A herd of this size needs animals to walk in, which its scenario leaves out."
