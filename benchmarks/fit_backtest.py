"""Scores `fit` on Hjorteviltregisteret's exports. With --tune, it first chooses the noise levels.

    python -m benchmarks.fit_backtest Elg_Felt.xls Elg_Sett.xls [--tune]

Tuning sees only municipalities whose number divides by 4. The others are held out.
"""

import sys
from dataclasses import astuple
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from moosectl.records.areas import read_areas
from moosectl.solve.system import system_of, vector_of
from moosectl.studies.fit import backtest, base_scenario
from moosectl.studies.fit.kalman import estimate
from moosectl.studies.fit.series import series_of
from moosectl.studies.fit.state_space import Noise
from moosectl.tables import Row

CUTS, USABLE_YEARS = (2008, 2011, 2014), 15
areas, _ = read_areas([Path(name) for name in sys.argv[1:] if name != "--tune"])
case = base_scenario(()).cases[0]
trials = [(s, cut) for cut in CUTS for area in areas if (s := series_of(area, cut)) and s.usable_years >= USABLE_YEARS]
seen, unseen = ([t for t in trials if (int(t[0].area.number) % 4 == 0) == used] for used in (True, False))


def forecasts(chosen: list, noise: Noise, **options: object) -> list[Row]:
    found = estimate(system_of(case), vector_of(case), [series for series, _ in chosen], noise, **options)
    return [row for (s, cut), one in zip(chosen, found, strict=True) for row in backtest.forecast_rows(s, one, cut)]


def loss(logs: np.ndarray) -> float:
    """The pinball loss of the three quantiles, and a pull towards the present levels."""
    rows = [row for row in forecasts(seen, Noise(*np.exp(logs)), scales=np.ones((1, 2))) if row["observed"] > 0]
    misses = np.log([[row["observed"] / row[name] for name in ("low", "forecast", "high")] for row in rows])
    levels = np.array([0.1, 0.5, 0.9])
    return np.maximum(levels * misses, (levels - 1) * misses).mean() + 3e-4 * ((logs - start) ** 2).sum()


noise = Noise()
if "--tune" in sys.argv:
    start = np.log(astuple(noise))
    bounds = [(None, None)] * (len(start) - 1) + [(None, -0.02)]
    best = minimize(loss, start, method="L-BFGS-B", bounds=bounds, options={"eps": 0.02, "maxiter": 14})
    print(noise := Noise(*np.exp(best.x).round(3).tolist()))
for name, chosen in (("tuned on", seen), ("held out", unseen)):
    for cuts in (*((cut,) for cut in CUTS), CUTS):
        part = [trial for trial in chosen if trial[1] in cuts]
        rows = forecasts(part, noise)
        fitted = len({(row["area"], row["year"]) for row in rows if row["forecast"] > 0}) // 3
        print(name, cuts, f"{fitted} of {len(part)} fitted", {k: round(v, 3) for k, v in backtest.scores(rows).items()})
