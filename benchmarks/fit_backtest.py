"""Scores the forecasts of `fit` on Hjorteviltregisteret's exports.

    python -m benchmarks.fit_backtest Elg_Felt.xls Elg_Sett.xls

The settings were chosen on municipalities whose number divides by 4. The others are held out.
"""

import sys
from pathlib import Path

from moosectl.fit import backtest, base_scenario, estimates
from moosectl.fit.records.areas import read_areas
from moosectl.fit.series import series_of

CUTS, USABLE_YEARS = (2008, 2011, 2014), 15
areas, _ = read_areas([Path(name) for name in sys.argv[1:]])
for name, chosen_on in (("chosen on", True), ("held out", False)):
    everything = []
    for cut in CUTS:
        own = (series_of(area, cut) for area in areas if (int(area.number) % 4 == 0) == chosen_on)
        usable = [series for series in own if series and series.usable_years >= USABLE_YEARS]
        pairs = zip(usable, estimates(base_scenario(()), usable), strict=True)
        rows = [row for pair in pairs for row in backtest.forecast_rows(*pair, cut)]
        fitted = {row["area"] for row in rows if row["forecast"] > 0}
        print(name, cut, f"{len(fitted)} of {len(usable)} fitted", backtest.scores(rows))
        everything += rows
    print(name, "in all", backtest.scores(everything))
