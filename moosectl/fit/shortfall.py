"""Whether a herd keeps falling short of what was expected, so that something else must take it."""

from dataclasses import replace

import numpy as np

from moosectl.fit.backtest import with_later_kills
from moosectl.fit.estimator import estimate, projected
from moosectl.fit.fitting import LOSS_YEARS, Assumptions, Fit
from moosectl.fit.screening.steps import rule_change
from moosectl.fit.series import Selection, series_of

# Shares of the herd a year. Few herds that are just as assumed pass them by chance.
_NOTABLE, _NOTABLE_ACROSS_RULES = 0.05, 0.08


def with_shortfall(fit: Fit, selection: Selection, assumptions: Assumptions) -> Fit:
    """By the fit's own other deaths, or by its sightings against an earlier fit's projection. The
    first misses a new loss, which the fit partly reads as a herd that was always smaller."""
    series = fit.series
    own = float(fit.estimate.unexplained[1:][-LOSS_YEARS:].mean()) if series.years[1:].size else 0
    rules = rule_change(series.area, series.last - LOSS_YEARS, series.last)
    behind = float(
        -np.expm1((_against_projection(fit, selection, assumptions) - rules) / LOSS_YEARS)
    )
    chance = (LOSS_YEARS * float(fit.estimate.total.middle[-1])) ** -0.5  # matters in a small herd
    notable = [own] * (own > _NOTABLE + chance / 2)
    notable += [behind] * (behind > (_NOTABLE_ACROSS_RULES if rules else _NOTABLE) + chance / 2)
    return replace(fit, unexplained_loss=max(notable, default=0.0))


def _against_projection(fit: Fit, selection: Selection, assumptions: Assumptions) -> float:
    """The last year's fitted sightings over the projected, in logs. NaN if there are none."""
    now, cut = fit.series, fit.series.last - LOSS_YEARS
    then = series_of(now.area, replace(selection, last=cut)) if cut >= now.years[0] else None
    broken = any(step.year > cut for step in now.steps) or any(
        c.year > cut for c in now.unit_changes
    )
    if broken or not then or not then.is_enough or then.last != cut:
        return np.nan
    if np.isnan(then.index).all() or np.isnan(now.index[-LOSS_YEARS:]).sum() > 1:
        return np.nan
    try:
        found = estimate(assumptions.case, then, assumptions.given)
    except np.linalg.LinAlgError:
        return np.nan
    longer = with_later_kills(then, now.years[-LOSS_YEARS:], cut)
    expected = projected(assumptions.case, then, found, longer)[-1] * found.sightability
    return float(np.log(fit.estimate.index[-1] / expected)) if found.converged else np.nan
