"""Scores `fit` on Hjorteviltregisteret's exports: its checks, its forecasts and its intervals.

    python -m benchmarks.fit_backtest Elg_Felt.xls Elg_Sett.xls

The forecast's settings were chosen on municipalities whose number divides by 4.
"""

import sys
from pathlib import Path

import numpy as np

from moosectl.fit import backtest
from moosectl.fit.fitting import Assumptions, Fit, assumptions_for
from moosectl.fit.records.areas import Area
from moosectl.fit.records.reading import read_records
from moosectl.fit.series import Array, Selection
from moosectl.fit.species import MOOSE
from moosectl.fit.study import outcome_of

CUTS, USABLE_YEARS = (2008, 2011, 2014), 15
SETTLED_AFTER = 10  # years back from the end; the guess there then weighs under a tenth
FEWEST_KILLS = 50  # a year, for the ratios seen to be worth reconstructing from
ADULT_SURVIVAL, CALF_SURVIVAL = 0.95, 0.9


def fits(areas: list[Area], assumptions: Assumptions, until: int | None) -> tuple[list[Fit], int]:
    """Those that pass their check, and how many were tried."""
    outcomes = [outcome_of(area, Selection(last=until), assumptions) for area in areas]
    tried = [o.fit for o in outcomes if o.series and o.series.usable_years >= USABLE_YEARS]
    return [fit for fit in tried if isinstance(fit, Fit)], len(tried)


def reconstructed(fit: Fit, other_deaths: bool) -> Array:
    """The moose herd, counted backwards from later kills and the calves seen, without the model."""
    _, bulls, cows, calves = fit.series.seen.T
    young = calves / (bulls + cows + calves)
    young = np.where(young > 0, young, np.nanmean(young))
    shot = fit.series.shot
    lost = CALF_SURVIVAL * shot[:, 0] + ADULT_SURVIVAL * shot[:, 1:].sum(axis=1)
    survival = CALF_SURVIVAL * young + ADULT_SURVIVAL * (1 - young)
    spared = 1 - other_deaths * np.append(fit.estimate.unexplained[1:], 0)
    lost, survival = lost * spared, survival * spared
    herd = shot.sum(axis=1) / MOOSE.usual_rate  # only the last year keeps this guess
    for year in reversed(range(len(herd) - 1)):
        herd[year] = (herd[year + 1] * (1 - young[year + 1]) + lost[year]) / survival[year]
    return herd


def compare_with_reconstruction(found: list[Fit], other_deaths: bool) -> None:
    errors, held = [], []
    for fit in found:
        if fit.series.shot.sum(axis=1).mean() >= FEWEST_KILLS:
            herd, total, early = (
                reconstructed(fit, other_deaths),
                fit.estimate.total,
                slice(-SETTLED_AFTER),
            )
            errors += list(abs(total.middle / herd - 1)[early])
            held += list(((total.low < herd) & (herd < total.high))[early])
    print(
        f"reconstruction with {'fitted' if other_deaths else 'assumed'} deaths: "
        f"{len(held)} years, median difference {np.median(errors):.1%}, "
        f"within the 80% interval {np.mean(held):.0%}"
    )


def main(paths: list[Path]) -> None:
    records = read_records(paths)
    assumptions = assumptions_for(records.species)
    found, tried = fits(records.areas, assumptions, None)
    print(f"{len(found)} of {tried} areas with {USABLE_YEARS} usable years pass the check")
    if records.species is MOOSE:
        for other_deaths in (False, True):
            compare_with_reconstruction(found, other_deaths)
    for name, chosen_on in (("chosen on", True), ("the others", False)):
        own = [area for area in records.areas if (int(area.number) % 4 == 0) == chosen_on]
        rows = [
            row
            for cut in CUTS
            for fit in fits(own, assumptions, cut)[0]
            for row in backtest.forecast_rows(fit, assumptions, cut)
        ]
        print(name, backtest.score_of(rows))


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
