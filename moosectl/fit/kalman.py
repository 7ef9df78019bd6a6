"""An extended Kalman filter and smoother, for many areas at once.

Filtering integrates over the unknown herd, where a least-squares fit would drift to a huge one.
The kills are a signal too, since harvest rates change slowly. That holds a forecast in check.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from moosectl.fit import state_space as space
from moosectl.fit.series import Series
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System

CAPACITY_PRIOR_SD = 0.5
# The change in the log of sightings per effort that Norway's new counting rules brought, by year.
RULE_CHANGE, RULE_CHANGE_SD = {2018: 0.1, 2019: 0.2, 2020: 0.03}, 0.18
# Each area is tried with its process and its sightings this much noisier or calmer than usual.
_SCALES = np.array(list(product((0.35, 0.6, 1.0, 1.6), (0.6, 1.0, 1.6))))
_SCALE_PRIOR_SD = 0.35
_OUTLIER = 3.0  # standard deviations, beyond which a signal counts for less


@dataclass(frozen=True)
class Estimate:
    """By year, in logs, as means and standard deviations."""

    state: Array
    state_sd: Array
    counts: Array  # the classes before the hunt, then all
    counts_sd: Array
    signals: Array  # sightings per effort, bulls per cow, calves per cow, kills
    rates: Array  # harvest rates, not in logs


def estimate(
    system: System, parameters: Array, areas: list[Series], fixed_capacity: bool
) -> list[Estimate]:
    model, noise, scales = system.built(space.StateSpace), space.Noise(), _SCALES
    years = max(len(series.years) for series in areas)

    def table(columns: list[Array]) -> Array:
        """Years by runs. A shorter series repeats its last year, which has no sightings."""
        padded = [column[np.minimum(np.arange(years), len(column) - 1)] for column in columns]
        return np.repeat(np.stack(padded, axis=1), len(scales), axis=1)

    process, sighting = np.tile(scales, (len(areas), 1)).T
    shot, calendar = table([s.shot for s in areas]), table([s.years for s in areas])
    apart = table([np.full((1, 1), float(s.has_yearlings)) for s in areas])[0]
    changed = table([np.array([s.area.rules_changed]) for s in areas])[0]
    observed, counting = (table(list(part)) for part in zip(*map(_signals, areas), strict=True))
    fitted = table([s.years <= s.last for s in areas])
    spreads = np.array([noise.index, noise.bulls_per_cow, 0.02, 0.01])
    errors = (spreads**2 + noise.counting**2 * counting * [1, 1, 1, 0]) * sighting[
        :, None
    ] ** 2 + counting * [0, 0, 0, 0.5]

    capacity = parameters[system.names.index(space.CAPACITY_KEY)] if fixed_capacity else None
    mean, covariance = (
        np.repeat(np.array(p), len(scales), axis=0)
        for p in zip(*(_prior(s, capacity, noise) for s in areas), strict=True)
    )
    memory, drift = np.ones(space.SIZE), np.zeros((len(mean), space.SIZE))
    memory[[space.CALVING, space.HARVEST_RATE]] = 0, noise.rate_memory
    drift[:, space.HARVEST_RATE] = (1 - noise.rate_memory) * np.log(space.USUAL_RATE)
    own = np.array(
        [
            *[noise.classes] * 3,
            noise.sightability,
            noise.fertility,
            noise.calving,
            noise.bull_bias,
            0,
            0,
            0,
        ]
    )
    shocks = np.diag(own**2)
    shocks[space.HERD, space.HERD] += noise.herd**2
    shocks = shocks * process[:, None, None] ** 2
    shocks[:, space.HARVEST_RATE, space.HARVEST_RATE] = noise.harvest_rate**2

    score = -(np.log(process) ** 2 + np.log(sighting) ** 2) / (2 * _SCALE_PRIOR_SD**2)
    history = []
    for year in range(years):
        given = shot[year], apart, parameters
        signals, slopes = model.observe(mean, *given)
        before = mean
        for signal in range(len(spreads)):
            slope, known = slopes[:, signal], np.isfinite(observed[year, :, signal])
            surprise = np.where(
                known,
                observed[year, :, signal]
                - signals[:, signal]
                - (slope * (mean - before)).sum(axis=1),
                0,
            )
            cross = (covariance @ slope[..., None])[..., 0]
            variance = (slope * cross).sum(axis=1) + np.where(known, errors[year, :, signal], 1)
            score -= (known & fitted[year]) * (
                np.log(variance) / 2 + 4 * np.log1p(surprise**2 / variance / 5)
            )
            gain = cross * (known / np.maximum(variance, (surprise / _OUTLIER) ** 2))[:, None]
            mean, covariance = (
                mean + gain * surprise[:, None],
                covariance - gain[:, :, None] * cross[:, None, :],
            )
        herd, herd_slopes = model.advance(mean, *given)
        step = np.tile(np.diag(memory), (len(mean), 1, 1))
        # Above this, a kill that nearly empties a class would make the linear step meaningless.
        step[:, space.HERD] = herd_slopes.clip(-2, 2.5)
        ahead = mean * memory + drift
        ahead[:, space.HERD] = herd.clip(0, 16)
        spread = step @ covariance @ step.mT + shocks
        spread[:, range(3), range(3)] += 0.1 * np.exp(
            -ahead[:, space.HERD]
        )  # chance in small herds
        for when, size in RULE_CHANGE.items():
            now = changed & (calendar[year] + 1 == when)
            ahead[now, space.SIGHTABILITY] += size
            spread[now, space.SIGHTABILITY, space.SIGHTABILITY] += RULE_CHANGE_SD**2
        history.append((mean, covariance, step, ahead, spread))
        mean, covariance = ahead, spread

    weights = np.exp(
        score.reshape(len(areas), -1) - score.reshape(len(areas), -1).max(axis=1, keepdims=True)
    )
    weights /= weights.sum(axis=1, keepdims=True)

    def mixed(values: Array, variances: Array) -> tuple[Array, Array]:
        """The mean and standard deviation over an area's scales."""
        values, variances = (part.reshape(*weights.shape, -1) for part in (values, variances))
        middle = np.einsum("as,ask->ak", weights, values)
        return middle, np.sqrt(
            np.einsum(
                "as,ask->ak", weights, variances.clip(min=0) + (values - middle[:, None]) ** 2
            )
        )

    rows = []
    for year in reversed(range(years)):
        filtered, spread_then, step, ahead, spread = history[year]
        gain = np.linalg.solve(spread + 1e-10 * np.eye(space.SIZE), step @ spread_then).mT
        mean = filtered + (gain @ (mean - ahead)[..., None])[..., 0]
        covariance = spread_then + gain @ (covariance - spread) @ gain.mT
        counts, rates, count_slopes = model.count(mean, shot[year], apart, parameters)
        signals = model.observe(mean, shot[year], apart, parameters)[0]
        rows.append(
            (
                *mixed(mean, covariance.diagonal(axis1=1, axis2=2)),
                *mixed(counts, (count_slopes @ covariance * count_slopes).sum(axis=2)),
                mixed(signals, 0 * signals)[0],
                mixed(rates, 0 * rates)[0],
            )
        )
    columns = [np.array(column[::-1]) for column in zip(*rows, strict=True)]
    return [
        Estimate(*(column[: len(s.years), at] for column in columns)) for at, s in enumerate(areas)
    ]


def _signals(series: Series) -> tuple[Array, Array]:
    """The logs that were observed, and their variance if each animal were counted by chance."""
    everything, bulls, cows, calves = np.where(series.seen > 0, series.seen, np.nan).T
    shot = np.where(series.reported, series.shot.sum(axis=1), np.nan)
    observed = np.log([series.index, bulls / cows, calves / cows, shot]).T
    return observed, np.transpose([1 / everything, 1 / bulls + 1 / cows, 0.7 / calves, 1 / shot])


def capacity_prior(series: Series) -> float:
    """Half as many cows again as the usual harvest rate implies."""
    return float(
        1.5 * 0.4 * series.shot[series.years <= series.last].sum(axis=1).mean() / space.USUAL_RATE
    )


def _prior(series: Series, capacity: float | None, noise: space.Noise) -> tuple[Array, Array]:
    herd = series.shot[:3].sum(axis=1).mean() / space.USUAL_RATE
    index = series.index[np.isfinite(series.index)][0]
    mean = np.log(
        [
            *(herd * np.array([0.22, 0.34, 0.16])),
            index / herd,
            1,
            1,
            1,
            1,
            capacity or capacity_prior(series),
            space.USUAL_RATE,
        ]
    )
    spreads = [
        0.2,
        0.15,
        0.3,
        1.5,
        0.25,
        noise.calving,
        0.25,
        0.05,
        1e-4 if capacity else CAPACITY_PRIOR_SD,
        0.3,
    ]
    covariance = np.diag(np.square(spreads))
    covariance[space.HERD, space.HERD] += 0.5**2
    return mean, covariance
