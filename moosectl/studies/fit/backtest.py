"""Forecasts of sightings per effort from the kills alone, and how they score."""

from typing import Any

import numpy as np

from moosectl.studies.fit.kalman import Estimate
from moosectl.studies.fit.series import Series, index_in
from moosectl.tables import Row

NAMES = ("area", "year", "observed", "forecast", "low", "high")
Z80 = 1.2815515655446004  # the normal quantile of an 80% interval


def forecast_rows(series: Series, found: Estimate, until: int) -> list[Row]:
    """Each row also has `last_seen`, the forecast to beat."""
    rows = []
    for row in np.flatnonzero(series.years > until):
        year, middle, spread = int(series.years[row]), found.signals[row, 0], Z80 * found.index_sd[row]
        numbers = (index_in(series.area, year), *np.exp([middle, middle - spread, middle + spread]).tolist())
        cells = dict(zip(NAMES, (series.area.number or series.area.name, year, *numbers), strict=True))
        rows.append(cells | {"last_seen": float(series.index[np.isfinite(series.index)][-1])})
    return rows


def scores(rows: list[Row]) -> dict[str, Any]:
    """Mean absolute log errors, and the share of observations within the interval."""
    names = (*NAMES[2:], "last_seen")
    known = [[row[name] for name in names] for row in rows if np.isfinite(row["observed"])]
    if not known:
        return {}
    observed, forecast, low, high, last_seen = np.log(known).T
    return {
        "observations": len(known),
        "error": float(abs(forecast - observed).mean()),
        "error_of_last_year": float(abs(last_seen - observed).mean()),
        "coverage": float(((low <= observed) & (observed <= high)).mean()),
    }
