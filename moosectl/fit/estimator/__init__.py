"""Estimates a herd from its kills, sightings and counts.

The unknowns are L[t], the animals of each class left after the hunt. With the known kills K[t],
the herd before the hunt is N[t] = L[t] + K[t], so no estimate can be below its kills.

    herd       log N[t] = log year(N[t-1], K[t-1]; fertility, capacity, other deaths)
                          + winter[t] + noise for each class
    sightings  log(seen / effort)       = log ΣN[t] + sightability[t]             + noise
               log(males / females)     = log(males / females in N) + male bias   + noise
               log(calves / females)    = log(calves / females in N) + calf bias  + noise
    counts     log count                = log ΣL[t]                               + noise
    kills      log(ΣK[t] / ΣL[t])       = usual odds + unusual odds[t]            + noise
    cover      L[t] ≥ what the kills of t+1 and t+2 can only have come from

`year` is the model's own, with the yearlings left split by the sex of those shot. Sightability,
male bias, fertility and other deaths are random walks, and unusual odds fade. Other deaths are the
disturbance state of offset-free control: they take up whatever the herd keeps falling short by.

We take the most probable unknowns and the normal approximation around them (`smoother`).
`priors` has every spread, `terms` puts them with an area's records, and `equations` has the above.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from moosectl.fit.estimator import priors
from moosectl.fit.estimator.equations import LEFT, Equations, Unknown
from moosectl.fit.estimator.model_year import built, parameters_of
from moosectl.fit.estimator.smoother import Chain
from moosectl.fit.estimator.terms import Given, Terms
from moosectl.fit.series import Array, Series
from moosectl.modelling.wildlife import FEMALE_SHARE_KEY
from moosectl.scenario.case import Case

Z80 = 1.2815515655446004  # the normal quantile of an 80% interval
_APART = np.ones(1)


@dataclass(frozen=True)
class Interval:
    """An estimate and its 80% interval."""

    middle: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class Estimate:
    """Arrays have a row for each year of the series. Single values are those of its last year."""

    converged: bool
    stock: Interval  # by class, before the hunt
    total: Interval
    after_hunt: Interval
    shot: Array  # by class, with the yearlings apart even where the records have them as adults
    index: Array  # fitted sightings per effort
    males_per_female: Array  # as hunters would see them
    calves_per_female: Array
    sightability: float  # sightings per effort, for each animal before the hunt
    male_sightability: float  # against a female's
    fertility: float  # a factor on the scenario's
    survival: float  # likewise
    # By year, the share of the herd that was lost beyond the kills and the assumed deaths.
    unexplained: Array
    growth_sd: float  # of the herd's yearly gain in logs, with the kills as they were
    index_sd: float  # of the fitted sightings per effort
    index_noise: float  # of a year's sightings per effort around the fitted
    females_spared: Array  # yearlings, by year, against a hunt that is blind to their sex
    yearling_males: Array  # among those shot, by year
    harvest_rate: float  # of the whole herd, over all years
    capacity: float
    capacity_sd: float  # of its log
    start: dict[str, float]  # the model's state in the year after the last
    start_stock: Array  # by class, before that year's hunt
    start_cv: float
    unknowns: Array  # for `projected`


def estimate(case: Case, series: Series, given: Given) -> Estimate:
    equations, parameters = built(Equations, case, series.area.species), parameters_of(case)
    terms, apart = Terms(series, given, equations.rows), series.yearlings_apart.astype(float)
    spared = _females_spared(case, series)
    evaluate = partial(
        equations.evaluate, kills=series.shot, apart=apart, spared=spared, parameters=parameters
    )
    with np.errstate(all="ignore"):  # a trial step may overflow; it is then halved
        chain = Chain(evaluate, terms.all(), terms.guess())
        spreads = chain.spreads()

    def of(table: Array, name: str) -> Array:
        rows = equations.rows[name]
        return table[:, rows if len(rows) > 1 else rows[0]]

    shot = (np.exp(of(chain.values, "stock")) - np.exp(chain.unknowns[:, LEFT])).clip(min=0)
    shot = np.where(series.yearlings_apart[:, None], series.shot, shot)
    rate = float(shot.sum() / np.exp(of(chain.values, "total")).sum())

    spared = of(chain.values, "females_spared")
    young = series.area.species.classes.index(series.area.species.yearlings[0])

    def interval(name: str, at_least: Array | float) -> Interval:
        middle = of(chain.values, name)
        low, high = (np.exp(middle + side * Z80 * of(spreads, name)) for side in (-1, 1))
        return Interval(np.exp(middle), np.maximum(low, at_least), high)

    last = chain.unknowns[-1]
    start, start_stock, _ = equations.ahead(
        last, shot[-1], _APART, spared[-1:], 0 * shot[-1], _APART, parameters
    )
    doubt = of(spreads, "after_hunt")[-1]
    return Estimate(
        converged=chain.converged,
        stock=interval("stock", shot),
        total=interval("total", shot.sum(axis=1)),
        after_hunt=interval("after_hunt", 0),
        shot=shot,
        index=np.exp(of(chain.values, "index")),
        males_per_female=np.exp(of(chain.values, "males_per_female")),
        calves_per_female=np.exp(of(chain.values, "calves_per_female")),
        sightability=float(np.exp(last[Unknown.SIGHTABILITY])),
        male_sightability=float(np.exp(last[Unknown.MALE_BIAS])),
        fertility=float(np.exp(last[Unknown.FERTILITY])),
        survival=float(np.exp(-last[Unknown.OTHER_DEATHS])),
        unexplained=-np.expm1(-of(chain.values, "unexplained")),
        females_spared=spared,
        yearling_males=spared + (1 - case.parameters[FEMALE_SHARE_KEY]) * shot[:, young],
        growth_sd=float(of(spreads, "growth")[-1]),
        index_sd=float(of(spreads, "index")[-1]),
        index_noise=chain.spread_of(equations.rows["index"][0]),
        harvest_rate=rate,
        capacity=float(np.exp(last[Unknown.CAPACITY])),
        capacity_sd=float(of(spreads, "unknowns")[-1, Unknown.CAPACITY]),
        start=dict(zip(equations.states, start[0].tolist(), strict=True)),
        start_stock=start_stock[0],
        start_cv=float(np.sqrt(np.expm1(doubt**2 + priors.WINTER_SD**2))),
        unknowns=last,
    )


def _females_spared(case: Case, series: Series) -> Array:
    """By the recorded sex of the yearlings shot. Years that lack it are like those that have it."""
    species = series.area.species
    shot, males = series.shot[:, species.classes.index(species.yearlings[0])], series.yearling_males
    if not shot[known := np.isfinite(males)].sum():
        return np.zeros(len(shot))
    males = np.where(known, males, shot * males[known].sum() / shot[known].sum())
    return males - (1 - case.parameters[FEMALE_SHARE_KEY]) * shot


def log_gain(harvest_rate: float, more_deaths: float) -> float:
    """How much larger a herd must be to bear the same kills, if more of it dies otherwise.
    The share that outlives the year is fixed by the calves, so the harvest rate has to give."""
    rate = 1 - (1 - harvest_rate) * np.exp(more_deaths)
    return float(np.log(harvest_rate / max(rate, harvest_rate / priors.LARGEST_GAIN)))


def projected(case: Case, series: Series, found: Estimate, longer: Series) -> Array:
    """The herd before each of the further hunts of `longer`, with their kills as removals alone."""
    equations, parameters = built(Equations, case, series.area.species), parameters_of(case)
    unknowns, taken, herds = found.unknowns.copy(), found.shot[-1], []
    spared = _females_spared(case, longer)[len(series.years) - 1 : -1, None]
    spared[0] = found.females_spared[-1]
    kills, apart = longer.shot[len(series.years) :], longer.yearlings_apart[len(series.years) :]
    for planned, is_apart, females in zip(kills, apart.astype(float), spared, strict=True):
        _, stock, taken = (
            part[0]
            for part in equations.ahead(
                unknowns, taken, _APART, females, planned, is_apart[None], parameters
            )
        )
        unknowns[LEFT] = np.log(stock - taken)
        herds.append(stock.sum())
    return np.array(herds)
