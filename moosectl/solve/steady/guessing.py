"""Close first guesses for many points, from a polynomial through those that are solved."""

from itertools import product
from math import comb

import numpy as np

from moosectl.solve.core.batch import Array

_WORTH_A_FIT = 1000  # points
_HIGHEST_DEGREE, _MOST_DIMENSIONS = 9, 4
_SAMPLES, _SAMPLES_PER_TERM = 400, 2
_SMOOTH = 1e-3  # a fit that misses a solved point by more is not used


def fitted_change(
    position: Array, values: Array, known: Array, origins: Array, points: Array
) -> Array | float:
    """How the values differ from each origin to its point; 0 where that is not worth fitting.
    It spares two Newton steps in three, and what those end at is verified as ever."""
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
        terms *= np.polynomial.chebyshev.chebvander(column, degree).T[list(orders)]
    fitted = terms.T @ np.linalg.lstsq(terms[:, samples].T, values[samples])[0]
    if abs(fitted[samples] - values[samples]).max() > _SMOOTH:
        return 0.0
    return fitted[points] - fitted[origins]
