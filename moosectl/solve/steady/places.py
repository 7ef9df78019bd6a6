"""Where the points of a sweep lie: which are far apart, which are near, and what lies between."""

from itertools import product
from math import comb

import numpy as np

from moosectl.solve.core.batch import Array

_DISTANCES = 4_000_000  # in memory at a time
_WORTH_A_FIT = 1000  # points
_HIGHEST_DEGREE, _MOST_DIMENSIONS = 9, 4
_SAMPLES, _SAMPLES_PER_TERM = 400, 2
_SMOOTH = 1e-2  # a fit that misses a solved point by more is not used


class Places:
    def __init__(self, parameters: Array) -> None:
        spread = np.ptp(parameters, axis=0)
        varying = spread > 0
        self.position = (parameters[:, varying] - parameters[0, varying]) / spread[varying]

    def spread(self, count: int) -> list[int]:
        """Points that are each as far as can be from those before them."""
        points, distance = [0], np.full(len(self.position), np.inf)
        columns = np.ascontiguousarray(self.position.T)
        while len(points) < count:
            distance = np.minimum(distance, ((columns - columns[:, points[-1:]]) ** 2).sum(axis=0))
            points.append(int(distance.argmax()))
        return list(dict.fromkeys(points))

    def nearest(self, points: Array, among: Array) -> tuple[Array, Array]:
        """With the distances."""
        if not len(known := np.flatnonzero(among)):
            return points, np.full(len(points), np.inf)
        known = known[:: 1 + len(known) * len(points) // _DISTANCES]
        there, here = self.position[known], self.position[points]
        nearest = known[((there**2).sum(axis=1) / 2 - here @ there.T).argmin(axis=1)]
        return nearest, self.distances(points, nearest)

    def distances(self, points: Array, others: Array) -> Array:
        """Squared."""
        return ((self.position[points] - self.position[others]) ** 2).sum(axis=1)

    def fitted_change(
        self, values: Array, known: Array, origins: Array, points: Array
    ) -> Array | float:
        """How the values differ from each origin to its point, by a polynomial through the known
        ones; 0 where that is not worth fitting. A better start spares Newton steps."""
        position = self.position
        samples, dimensions = np.flatnonzero(known), position.shape[1]
        if len(points) < _WORTH_A_FIT or not 0 < dimensions <= _MOST_DIMENSIONS:
            return 0.0
        samples = samples[:: 1 + len(samples) // _SAMPLES]
        degree = sum(
            comb(degree + dimensions, dimensions) * _SAMPLES_PER_TERM <= len(samples)
            for degree in range(1, _HIGHEST_DEGREE + 1)
        )
        low, high = position[samples].min(axis=0), position[samples].max(axis=0)
        centred = (2 * position - low - high) / np.where(high > low, high - low, 1.0)
        powers = [p for p in product(range(degree + 1), repeat=dimensions) if sum(p) <= degree]
        terms = np.ones((len(powers), len(position)))
        for column, orders in zip(centred.T, zip(*powers, strict=True), strict=True):
            terms *= np.vander(column, degree + 1, increasing=True).T[list(orders)]
        fitted = terms.T @ np.linalg.lstsq(terms[:, samples].T, values[samples])[0]
        if abs(fitted[samples] - values[samples]).max() > _SMOOTH:
            return 0.0
        return fitted[points] - fitted[origins]
