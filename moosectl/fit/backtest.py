"""Forecasts of sightings per effort from the kills alone, and how they score."""

from typing import Any

import numpy as np

from moosectl.fit.kalman import RULE_CHANGE, RULE_CHANGE_SD, Estimate
from moosectl.fit.series import Series, index_in
from moosectl.tables import Row

NAMES = ("area", "year", "observed", "forecast", "low", "high")
Z80 = 1.2815515655446004  # the normal quantile of an 80% interval
# The model alone overreacts, so a forecast starts from the last value seen, and goes these shares
# of the way to the model's value and to the recent mean. These figures were chosen on the
# Norwegian municipalities whose number divides by 4.
_TO_MODEL, _TO_MEAN, _LONGEST_WAY, _RECENT_YEARS = 0.42, 0.27, 0.4, 5
_USUAL_CHANGE = 0.15  # from one year to the next, in logs
_WIDTHS = (1.12, 1.25, 1.5)  # of the interval by year ahead, in such changes


def forecast_rows(series: Series, found: Estimate, until: int) -> list[Row]:
    """Each row also has `last_seen`, the forecast to beat."""
    seen = np.log(series.index[np.isfinite(series.index)])
    change = np.sqrt(((np.diff(seen[-12:]) ** 2).mean() + _USUAL_CHANGE**2) / 2)
    rows = []
    for row, width in zip(np.flatnonzero(series.years > until), _WIDTHS, strict=False):
        year = int(series.years[row])
        # Known changes in the counting rules are not the model's doing, and count in full.
        crossed = range(int(series.years[np.isfinite(series.index)][-1]) + 1, year + 1)
        jumps = [RULE_CHANGE[y] for y in crossed if y in RULE_CHANGE and series.area.rules_changed]
        way = np.clip(found.signals[row, 0] - sum(jumps) - seen[-1], -_LONGEST_WAY, _LONGEST_WAY)
        middle = (
            seen[-1]
            + sum(jumps)
            + _TO_MODEL * way
            + _TO_MEAN * (seen[-_RECENT_YEARS:].mean() - seen[-1])
        )
        spread = np.hypot(width * change, Z80 * RULE_CHANGE_SD * bool(jumps))
        numbers = (
            index_in(series.area, year),
            *np.exp([middle, middle - spread, middle + spread]).tolist(),
        )
        cells = dict(
            zip(NAMES, (series.area.number or series.area.name, year, *numbers), strict=True)
        )
        rows.append(cells | {"last_seen": float(np.exp(seen[-1]))})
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
