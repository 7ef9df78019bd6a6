"""An area's kills and estimated herd as the tables that `fit` writes."""

import numpy as np

from moosectl.fit.estimator import Estimate, Interval
from moosectl.fit.series import Series
from moosectl.tables import Table, labelled, selected


def harvest_table(series: Series) -> Table:
    """As reported. A gap stays empty, and so do yearlings that are recorded as adults."""
    species = series.area.species
    table = {"year": series.years.astype(object)}
    for name, kills in zip(species.classes, series.reported.T, strict=True):
        recorded = series.yearlings_apart | (name not in species.yearlings)
        table[f"harvest_{name}"] = np.where(recorded, kills, np.nan)
    table["harvest_total"] = total = series.reported.sum(axis=1)
    table["calf_share"] = table[f"harvest_{species.newborn}"] / np.where(total > 0, total, np.nan)
    kept = ~np.isin(series.years, list(series.set_aside))
    return labelled(selected(table, kept), area=series.area.label)


def herd_table(series: Series, found: Estimate) -> Table:
    classes, stock = series.area.species.classes, found.stock
    table = {"year": series.years.astype(object)}
    for at, name in enumerate(classes):
        one = Interval(stock.middle[:, at], stock.low[:, at], stock.high[:, at])
        table |= _with_ends(f"stock_{name}", one)
    table |= _with_ends("stock_total", found.total)
    for name, rates in zip(classes, (found.shot / stock.middle).T, strict=True):
        table[f"harvest_rate_{name}"] = rates
    _, males, females, calves = series.seen.T
    for name, observed, fitted in (
        ("sightings_per_effort", series.index, found.index),
        ("bulls_per_cow", males / females, found.males_per_female),
        ("calves_per_cow", calves / females, found.calves_per_female),
    ):
        # With nothing observed, the fitted value would be only our prior.
        known = 1 if np.isfinite(observed).any() else np.nan
        table |= {f"{name}_observed": observed, f"{name}_fitted": known * fitted}
    table |= _with_ends("stock_after_hunt", found.after_hunt)
    table["count_observed"] = series.count
    return labelled(selected(table, series.described), area=series.area.label)


def _with_ends(name: str, interval: Interval) -> Table:
    return {name: interval.middle, f"{name}_low": interval.low, f"{name}_high": interval.high}
