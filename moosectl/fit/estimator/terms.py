"""An area's records and our priors, as the terms of one sum of squares."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from moosectl.fit import cohorts
from moosectl.fit.estimator import priors
from moosectl.fit.estimator.equations import LEFT, Unknown
from moosectl.fit.estimator.smoother import Noise, Shape, Term
from moosectl.fit.screening.steps import rule_change
from moosectl.fit.series import Array, Series

_GUESS_YEARS = 3  # on each side, for a first guess that single years do not disturb


@dataclass(frozen=True)
class Given:
    """What the user knows better than our priors."""

    harvest_rate: float | None = None
    capacity: float | None = None


def _odds(rate: float) -> float:
    return rate / (1 - rate)


class Terms:
    def __init__(self, series: Series, given: Given, rows: dict[str, range]) -> None:
        self.series, self.given, self.rows = series, given, rows
        self.species = species = series.area.species
        self.usual_odds = _odds(given.harvest_rate or species.usual_rate)
        self.level_given = bool(series.counts or given.harvest_rate)
        # Spreads are multiplied by these, since NaN leaves a year out.
        self.first = np.where(series.years == series.years[0], 1, np.nan)
        self.later = np.where(series.years > series.years[0], 1, np.nan)
        self.at_step = np.isin(series.years, [step.year for step in series.steps])
        self.left = self._rough_herd()[:, None] * species.usual_shares

    def all(self) -> list[Term]:
        return [*self._start(), *self._herd(), *self._drift(), *self._signals(), *self._kills()]

    def guess(self) -> Array:
        series = self.series
        unknowns = np.zeros((len(series.years), len(Unknown) + self.left.shape[1]))
        unknowns[:, LEFT] = np.log(self.left)
        unknowns[:, Unknown.CAPACITY] = np.log(self._capacity())
        unknowns[:, Unknown.USUAL_ODDS] = np.log(series.shot.sum() / self.left.sum())
        if (seen := np.isfinite(series.index)).any():
            sightability = np.log(series.index / (self.left + series.shot).sum(axis=1))[seen]
            unknowns[:, Unknown.SIGHTABILITY] = np.interp(
                series.years, series.years[seen], sightability
            )
        return unknowns

    def _rough_herd(self) -> Array:
        """After the hunt."""
        series = self.series
        if (counted := np.isfinite(series.count)).any():
            return np.interp(series.years, series.years[counted], series.count[counted])
        near = abs(series.years[:, None] - series.years) <= _GUESS_YEARS
        return near @ series.shot.sum(axis=1) / near.sum(axis=1) / self.usual_odds

    def _capacity(self) -> float:
        adult = self.species.classes.index(self.species.females[-1])
        females = (self.left + self.series.shot).sum(axis=1) * self.species.usual_shares[adult]
        return self.given.capacity or priors.CAPACITY_OVER_FEMALES * females.max()

    def _start(self) -> Iterator[Term]:
        for row, share in zip(self.rows["shares"], self.species.usual_shares, strict=True):
            yield Term(row, np.log(share), priors.SHARES_SD * self.first)
        odds_sd = priors.COUNTED_ODDS_SD if self.series.counts else priors.USUAL_ODDS_SD
        odds_sd = priors.GIVEN_ODDS_SD if self.given.harvest_rate else odds_sd
        capacity_sd = priors.CONSTANT if self.given.capacity else priors.CAPACITY_SD
        deaths_sd = priors.FREE_DEATHS_SD if self.level_given else priors.OTHER_DEATHS_SD
        unusual_sd = priors.ODDS_CHANGE_SD / np.sqrt(1 - priors.RATE_MEMORY**2)
        for unknown, target, spread in (
            (Unknown.SIGHTABILITY, self.guess()[0, Unknown.SIGHTABILITY], priors.VAGUE_SD),
            (Unknown.MALE_BIAS, 0, priors.MALE_BIAS_SD),
            (Unknown.CALF_BIAS, 0, priors.CALF_BIAS_SD),
            (Unknown.FERTILITY, 0, priors.FERTILITY_SD),
            (Unknown.CAPACITY, np.log(self._capacity()), capacity_sd),
            (Unknown.USUAL_ODDS, np.log(self.usual_odds), odds_sd),
            (Unknown.UNUSUAL_ODDS, 0, unusual_sd),
            (Unknown.OTHER_DEATHS, priors.OTHER_DEATHS, deaths_sd),
        ):
            yield Term(self.rows["unknowns"][unknown], target, spread * self.first)

    def _herd(self) -> Iterator[Term]:
        after_gap = np.append(False, ~self.series.complete[:-1])
        broken = priors.UNKNOWN_KILLS_SD**2 * after_gap + priors.STEP_SD**2 * self.at_step
        winter = np.sqrt(priors.WINTER_SD**2 + broken)
        yield Term(self.rows["unknowns"][Unknown.WINTER], 0, winter, Shape.HEAVY_TAILED, Noise.HERD)
        if not self.level_given:
            deaths = self.rows["unknowns"][Unknown.OTHER_DEATHS]
            yield Term(deaths, priors.FEWEST_DEATHS, priors.FEWEST_DEATHS_SD, Shape.FLOOR)
        if not self.given.capacity:
            yield Term(self.rows["room"][0], 0, priors.CROWDED_SD, Shape.FLOOR)
        sizes = (self.left + self.series.shot).T
        for name, row, size in zip(self.species.classes, self.rows["surprise"], sizes, strict=True):
            usual = priors.CALVING_SD if name == self.species.newborn else priors.CLASS_SD
            spread = np.sqrt(usual**2 + priors.SMALL_HERD_VARIANCE / size + broken)
            yield Term(row, 0, spread * self.later, noise=Noise.HERD)

    def _drift(self) -> Iterator[Term]:
        series, rows, later = self.series, self.rows["drift"], self.later
        jumps = np.array([rule_change(series.area, year - 1, year) for year in series.years])
        doubts = priors.RULE_CHANGE_SD**2 * (jumps > 0) + priors.STEP_SD**2 * self.at_step
        for change in series.unit_changes:
            jumps = jumps + np.log(change.factor) * (series.years == change.year)
            doubts = doubts + priors.UNIT_CHANGE_SD**2 * (series.years == change.year)
        spread = np.sqrt(priors.SIGHTABILITY_DRIFT**2 + doubts)
        yield Term(rows[Unknown.SIGHTABILITY], jumps, spread * later)
        spread = priors.ODDS_CHANGE_SD * later
        yield Term(rows[Unknown.UNUSUAL_ODDS], 0, spread, Shape.HEAVY_TAILED, Noise.QUOTAS)
        for unknown, drift in (
            (Unknown.MALE_BIAS, priors.MALE_BIAS_DRIFT),
            (Unknown.FERTILITY, priors.FERTILITY_DRIFT),
            (
                Unknown.OTHER_DEATHS,
                priors.FREE_DEATHS_DRIFT if self.level_given else priors.DEATHS_DRIFT,
            ),
            (Unknown.CALF_BIAS, priors.CONSTANT),
            (Unknown.CAPACITY, priors.CONSTANT),
            (Unknown.USUAL_ODDS, priors.CONSTANT),
        ):
            yield Term(rows[unknown], 0, drift * later)

    def _signals(self) -> Iterator[Term]:
        series = self.series
        everything, males, females, calves = series.seen.T
        # An index that is published alone rests on about as many sightings as is usual.
        usually = priors.SEEN_PER_KILL * max(float(series.shot.sum(axis=1).mean()), 1)
        everything = np.where(np.isfinite(everything), everything, usually)
        for name, observed, usual, chance, noise in (
            ("index", series.index, priors.INDEX_SD, 1 / everything, Noise.INDEX),
            (
                "males_per_female",
                males / females,
                priors.MALES_PER_FEMALE_SD,
                1 / males + 1 / females,
                Noise.RATIOS,
            ),
            (
                "calves_per_female",
                calves / females,
                priors.CALVES_PER_FEMALE_SD,
                priors.PAIRED_CALVES / calves,
                Noise.RATIOS,
            ),
        ):
            spread = np.sqrt(usual**2 + priors.REPEAT_SIGHTINGS**2 * chance)
            yield Term(self.rows[name][0], np.log(observed), spread, Shape.HEAVY_TAILED, noise)
        spread = np.sqrt(np.log1p(np.maximum(series.count_cv, priors.SMALLEST_COUNT_CV) ** 2))
        yield Term(self.rows["after_hunt"][0], np.log(series.count), spread)

    def _kills(self) -> Iterator[Term]:
        series, species = self.series, self.species
        total = _positive(series.shot.sum(axis=1) * series.complete)
        spread = np.sqrt(priors.KILLS_SD**2 + 1 / _positive(series.reported.sum(axis=1)))
        yield Term(self.rows["kills"][0], np.log(total), spread, Shape.HEAVY_TAILED)

        for name, row, kills in zip(species.classes, self.rows["left"], series.shot.T, strict=True):
            high = priors.HIGH_FEMALE_RATE if name == species.females[-1] else priors.HIGH_RATE
            # Where yearlings are among the kills, the adults' own are not known.
            own = series.yearlings_apart | (name == species.newborn)
            fewest = np.maximum(kills * own, 0.5) / _odds(high)
            fewest[-priors.RECENT_YEARS :] /= priors.RECENT_ODDS
            yield Term(row, np.log(fewest), priors.HIGH_RATE_SD, Shape.FLOOR)

        needed = cohorts.required(species, series.shot, series.yearlings_apart)
        for row, animals in zip(self.rows["left_in_groups"], needed.T, strict=True):
            yield Term(
                row, np.log(priors.COVER_MARGIN * _positive(animals)), priors.COVER_SD, Shape.WALL
            )


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
