"""Least squares along a chain of years: an iterated Kalman smoother, solved as a banded system.

Each term says that one quantity lies near a target in each year. A quantity depends on that
year's unknowns and the year before's, so the normal equations are block tridiagonal.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from moosectl.fit.estimator.priors import OUTLIER_DEGREES, PRIOR_YEARS
from moosectl.fit.series import Array

_ROUNDS = 3  # of fitting the unknowns and then the noise; further ones change under 1%
_MOST_STEPS, _MOST_HALVINGS = 150, 20
_LONGEST_STEP = 1.0  # in logs; the linear model is no guide beyond
# The gain in log density at which steps stop: roughly in the first rounds, closely in the last.
_ROUGHLY, _CLOSELY = 0.05, 1e-4


class Shape(Enum):
    NORMAL = auto()
    HEAVY_TAILED = auto()
    FLOOR = auto()  # counts only below the target
    WALL = auto()  # a floor too steep to say anything about the spread above it


class Noise(Enum):
    """Terms whose spreads are scaled together, to suit the area."""

    HERD = auto()
    INDEX = auto()
    RATIOS = auto()
    QUOTAS = auto()


@dataclass(frozen=True)
class Term:
    quantity: int
    target: Array | float  # by year. NaN here or in the spread leaves the year out
    spread: Array | float
    shape: Shape = Shape.NORMAL
    noise: Noise | None = None


class Chain:
    """The most probable unknowns, and the normal approximation around them."""

    def __init__(
        self, evaluate: Callable[[Array], list[Array]], terms: Sequence[Term], guess: Array
    ) -> None:
        self._evaluate, self._terms, years = evaluate, terms, len(guess)
        self._rows = np.array([term.quantity for term in terms])
        targets, spreads = np.empty((2, years, len(terms)))
        for at, term in enumerate(terms):
            targets[:, at], spreads[:, at] = term.target, term.spread
        self._used = np.isfinite(targets + spreads)
        self._targets = np.where(self._used, targets, 0)
        self._precisions = np.where(self._used, 1 / spreads**2, 0)
        self._is = {shape: np.array([term.shape is shape for term in terms]) for shape in Shape}
        self._scales = np.ones(len(terms))  # of the variances
        self._move_to(guess)
        for _ in range(_ROUNDS):
            self._descend(_ROUGHLY)
            self._rescale()
        self.converged = self._descend(_CLOSELY)
        self._factorise(self._weights * ~self._is[Shape.WALL])
        self._pairs = self._covariances()

    def spreads(self) -> Array:
        """The standard deviation of each quantity, by year."""
        return np.sqrt((self.slopes @ self._pairs * self.slopes).sum(axis=2).clip(min=0))

    def spread_of(self, quantity: int) -> float:
        """The noise that this quantity was last observed with; NaN if it never was."""
        at = int(np.flatnonzero(self._rows == quantity)[0])
        precisions = self._precisions[self._used[:, at], at]
        return float(np.sqrt(self._scales[at] / precisions[-1])) if len(precisions) else np.nan

    def _move_to(self, unknowns: Array) -> None:
        self.unknowns = unknowns
        self.values, self.slopes = self._evaluate(unknowns)
        self._term_slopes = np.ascontiguousarray(self.slopes[:, self._rows])
        self._misses = np.where(self._used, self.values[:, self._rows] - self._targets, 0)
        self._weigh()

    def _weigh(self) -> None:
        one_sided = self._is[Shape.FLOOR] | self._is[Shape.WALL]
        precisions = self._precisions / self._scales * ~(one_sided & (self._misses > 0))
        squares, degrees = precisions * self._misses**2, OUTLIER_DEGREES
        heavy = self._is[Shape.HEAVY_TAILED]
        self._cost = np.where(heavy, (degrees + 1) * np.log1p(squares / degrees), squares).sum() / 2
        self._weights = precisions * np.where(heavy, (degrees + 1) / (degrees + squares), 1)

    def _descend(self, tolerance: float) -> bool:
        """Gauss-Newton steps. Whether they came to rest."""
        for _ in range(_MOST_STEPS):
            if not np.isfinite(self._cost):
                return False
            start, cost = self.unknowns, self._cost
            self._factorise(self._weights)
            pulls = (self._weights * self._misses)[:, None] @ self._term_slopes
            step = -self._solve(pulls[:, 0])
            step *= _LONGEST_STEP / max(abs(step).max(), _LONGEST_STEP)
            for halvings in range(_MOST_HALVINGS):
                self._move_to(start + step / 2**halvings)
                if self._cost <= cost:
                    break
            else:
                self._move_to(start)
                return True
            # A short step may gain little only because it ran into a wall.
            if cost - self._cost < tolerance / 2**halvings:
                return True
        return False

    def _rescale(self) -> None:
        """Each kind of noise from its misses, less the freedom that the fit used up on them
        (the update of Fellner and Schall)."""
        self._factorise(self._weights)
        slopes = self._term_slopes
        leverages = self._weights * (slopes @ self._covariances() * slopes).sum(axis=2)
        freedom = (self._used * (1 - leverages)).sum(axis=0)
        squares = (self._weights * self._misses**2).sum(axis=0) * self._scales
        for noise in Noise:
            own = [term.noise is noise for term in self._terms]
            self._scales[own] = (squares[own].sum() + PRIOR_YEARS) / (
                freedom[own].sum() + PRIOR_YEARS
            )
        self._weigh()

    def _factorise(self, weights: Array) -> None:
        slopes, (years, size) = self._term_slopes, self.unknowns.shape
        pairs = slopes.mT @ (weights[..., None] * slopes)
        # Each year's columns of the lower triangle: its own block, the next year's, and zeros.
        columns = np.zeros((years, 3 * size, size))
        columns[:, :size] = pairs[:, size:, size:]
        columns[:-1, : 2 * size] += pairs[1:, :, :size]
        band = columns[:, *_band_places(size)].transpose(1, 0, 2).reshape(2 * size, -1)
        self._factor = cholesky_banded(band, lower=True, check_finite=False)

    def _solve(self, pulls: Array) -> Array:
        """`pulls` has, for each year, a force on last year's unknowns and on its own."""
        size = self.unknowns.shape[1]
        forces = pulls[:, size:].copy()
        forces[:-1] += pulls[1:, :size]
        moves = cho_solve_banded((self._factor, True), forces.ravel(), check_finite=False)
        return moves.reshape(forces.shape)

    def _covariances(self) -> Array:
        """For each year, of last year's unknowns and its own together."""
        years, size = self.unknowns.shape
        columns = np.zeros((years, 3 * size, size))
        columns[:, *_band_places(size)] = self._factor.reshape(-1, years, size).transpose(1, 0, 2)
        inverses = np.linalg.inv(columns[:, :size])
        alone, gains = inverses.mT @ inverses, -(columns[:, size : 2 * size] @ inverses).mT
        pairs, own = np.zeros((years, 2 * size, 2 * size)), alone[-1]
        for year in range(years - 1, 0, -1):
            cross = gains[year - 1] @ own
            pairs[year, size:, size:] = own
            pairs[year, :size, size:], pairs[year, size:, :size] = cross, cross.T
            pairs[year, :size, :size] = own = alone[year - 1] + cross @ gains[year - 1].T
        pairs[0, size:, size:] = own
        return pairs


def _band_places(size: int) -> tuple[Array, Array]:
    """The rows and columns of a year's block that LAPACK stores as diagonals."""
    return np.arange(2 * size)[:, None] + np.arange(size), np.arange(size)
