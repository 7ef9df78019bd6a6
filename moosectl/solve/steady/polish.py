"""From where IPOPT stops to an exact, verified point with known active rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from moosectl.solve.core.batch import Array
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.steady.newton import converge
from moosectl.solve.steady.programs import LOG_SIZES, Program

# Near a switch the objective is almost level, and IPOPT stops well short of a bound.
_NEARLY_ACTIVE = (1e-6, 1e-2)
_MOST_BASES, _MOST_GUESSES, _STEPS = 60, 6, 30
_BARELY_BINDS = 1e-4  # a multiplier
_SAME_POINT = 1e-5  # as near as IPOPT comes to a flat optimum
_DEPENDENT = 1e-7  # a singular value of the active rows, below which one repeats the others
_NOT_NEGATIVE = -1e-8  # for a multiplier from least squares


@dataclass(frozen=True)
class Peak:
    """A verified local optimum of a program."""

    program: Program
    variables: Array
    multipliers: Array
    active: tuple[int, ...]
    residuals: Array
    state: Array
    controls: Array
    value: float
    prices: Array

    @property
    def at_smallest(self) -> bool:
        return bool(self.variables[0] <= LOG_SIZES[0] + EXACT)

    @property
    def near_switch(self) -> bool:
        """Whether a bound only just binds, so that a peak without it may be as high."""
        bounds = [row for row in self.active if row >= self.program.first_bound]
        return bool((self.multipliers[bounds] < _BARELY_BINDS).any())

    def near(self, variables: Array, within: float = _SAME_POINT) -> bool:
        return bool(abs(self.variables - variables).max() < within)


def polish(program: Program, variables: Array, parameters: Array) -> Peak | None:
    rows = _linearised(program, variables, parameters)[1]
    if not np.isfinite(rows).all():
        return None
    guesses = dict.fromkeys(_inequalities(program, rows < near) for near in _NEARLY_ACTIVE)
    peaks = (_from_guess(program, variables, parameters, guess) for guess in guesses)
    return next(filter(None, peaks), None)


def _from_guess(
    program: Program, variables: Array, parameters: Array, candidates: frozenset[int]
) -> Peak | None:
    tried: set[frozenset[int]] = set()
    while candidates not in tried and len(tried) < _MOST_GUESSES:
        tried.add(candidates)
        basis = max(
            bases(program, variables, parameters, candidates), key=_least_multiplier, default=None
        )
        if basis is None:
            return None
        active, multipliers, _ = basis
        found = converge(
            program, variables[None], multipliers[None], parameters[None], np.array(active), _STEPS
        )
        end, multipliers, rows = found.variables[0], found.multipliers[0], found.rows[0]
        if found.verified[0]:
            state, controls, value, prices, _ = program.outcome(end, multipliers, parameters)
            outcome = state[0], controls[0], value[0], prices[0]
            return Peak(program, end, multipliers, active, found.residuals[0], *outcome)
        # The guess at the active rows was off: add the most broken, or drop the one that pulls.
        if broken := _inequalities(program, rows < -EXACT) - candidates:
            candidates |= {min(broken, key=rows.__getitem__)}
        elif pulling := _inequalities(program, multipliers < -EXACT):
            candidates -= {min(pulling, key=multipliers.__getitem__)}
        elif loose := _inequalities(program, rows >= _NEARLY_ACTIVE[0]):
            # A saddle on a nearly level ridge, as at a switch point. The peaks are at its ends.
            candidates |= {min(loose, key=rows.__getitem__)}
    return None


def _inequalities(program: Program, chosen: Array) -> frozenset[int]:
    return frozenset(int(row) for row in np.flatnonzero(chosen) if row >= program.equalities)


def _least_multiplier(basis: tuple[tuple[int, ...], Array, float]) -> float:
    return min(basis[2], 0.0)


def _linearised(
    program: Program, variables: Array, parameters: Array
) -> tuple[Array, Array, Array]:
    zeros = np.zeros(program.rows.numel())
    gradient, rows, normals = program.first_order.one(variables, zeros, parameters)
    return gradient, rows, normals


def bases(
    program: Program, variables: Array, parameters: Array, candidates: frozenset[int]
) -> Iterator[tuple[tuple[int, ...], Array, float]]:
    """Each largest independent set of the active rows, its multipliers, and the least of those
    that belong to inequalities. At a degenerate corner there are several."""
    gradient, _, normals = _linearised(program, variables, parameters)
    if not (np.isfinite(normals).all() and np.isfinite(gradient).all()):
        return

    def rank(rows: list[int]) -> int:
        return int(np.linalg.matrix_rank(normals[rows], tol=_DEPENDENT))

    equalities = list(range(program.dynamics))
    for row in range(len(equalities), program.equalities):
        if rank([*equalities, row]) > len(equalities):
            equalities.append(row)
    full = rank([*equalities, *candidates])
    for chosen in islice(
        combinations(sorted(candidates), max(full - len(equalities), 0)), _MOST_BASES
    ):
        active = [*equalities, *chosen]
        if len(chosen) == len(candidates) or rank(active) == len(active):
            multipliers = np.zeros(len(normals))
            multipliers[active] = np.linalg.lstsq(normals[active].T, -gradient)[0]
            yield tuple(active), multipliers, min(multipliers[list(chosen)], default=0.0)


def bound_prices(peak: Peak, parameters: Array) -> dict[str, float]:
    """What easing each binding constraint by one unit would add to the objective; for an
    equality, raising it. Where multipliers are not unique, that is the least of them."""
    program, system = peak.program, peak.program.system
    rows = _linearised(program, peak.variables, parameters)[1]
    active = _inequalities(program, rows < EXACT)
    found = bases(program, peak.variables, parameters, active)
    multipliers = np.array(
        [peak.multipliers, *(m for _, m, least in found if least > _NOT_NEGATIVE)]
    )
    variables = np.tile(peak.variables, (len(multipliers), 1))
    slack_prices = program.outcome(variables, multipliers, parameters).slack_prices
    prices = {}
    for row, index in program.bound_rows.items():
        bound = system.bounds[index]
        if row in active or bound.side == "equal":
            (per,) = system.batched(bound.per).one(peak.state, peak.controls, parameters)
            each = slack_prices[:, index] * per
            prices[bound.key] = -each[0] if bound.side == "equal" else max(each.min(), 0.0)
    return prices
