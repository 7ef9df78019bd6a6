"""Newton steps on a program's optimality conditions, and the checks that make a point verified.

Everything here works on many points at once, all with the same active rows.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from moosectl.solve.core.batch import Array, solve_each
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.steady.programs import Program

_CONVERGED = 2e-12  # what floating point attains
_DIVERGED = 1e12
_LAST_STEP = 1e-6  # convergence is quadratic, so after a step this short nothing is left to gain
_CURVATURE = 1e-7  # upward curvature below this is a level ridge
_LONGEST_STEP = 0.5  # in logs, shares and rates; a longer one may land on another peak
# Keeps the matrix regular where the optimum is a ridge.
_DAMPING = 1e-10
_MATRIX_ENTRIES = 500_000  # at a time; more would leave the cache
_PATIENCE = 4  # steps, after which those towards a solution keep getting shorter
_STIFF = 1e4  # a penalty on leaving the active rows


@dataclass(frozen=True)
class Points:
    variables: Array
    multipliers: Array
    rows: Array
    residuals: Array  # in the order of RESIDUALS
    verified: Array


class _Unknowns:
    """What Newton steps solve for, as indexes into the variables followed by the multipliers.
    A variable at a bound is left out with its multiplier, which spares most of the work."""

    def __init__(self, program: Program, active: Array) -> None:
        count, first = program.variables.numel(), program.first_bound
        self.active = active
        self.general = active[active < first]
        self.bounds = active[active >= first]
        bounds = np.array([program.bounds[row - first] for row in self.bounds]).reshape(-1, 3)
        self.held, self.levels, self.signs = bounds[:, 0].astype(int), bounds[:, 1], bounds[:, 2]
        self.free = np.delete(np.arange(count), self.held)
        self.moving = np.concatenate([self.free, count + self.general])
        self.conditions = np.concatenate([self.moving, self.held])
        self.damping = np.where(self.moving < count, -_DAMPING, _DAMPING**1.5)

    def damped(self, matrices: Array) -> Array:
        np.einsum("pii->pi", matrices)[:] += self.damping  # a view of the diagonals
        return matrices


def converge(
    program: Program,
    variables: Array,
    multipliers: Array,
    parameters: Array,
    active: Array,
    steps: int,
    astray: float = np.inf,
) -> Points:
    """`active` holds the indexes of the rows that are kept at 0. With `astray`, a point is given
    up once a step takes it that far past a bound, or its steps grow again."""
    unknowns, parts = _Unknowns(program, active), []
    size = max(1, _MATRIX_ENTRIES // len(unknowns.moving) ** 2)
    with np.errstate(all="ignore"):
        for start in range(0, len(variables), size):
            part = slice(start, start + size)
            point = variables[part], multipliers[part], parameters[part]
            found = _iterate(program, *point, unknowns, steps, astray)
            parts.append(_check(program, *found, parameters[part], unknowns))
    return Points(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _iterate(
    program: Program,
    variables: Array,
    multipliers: Array,
    parameters: Array,
    unknowns: _Unknowns,
    steps: int,
    astray: float,
) -> tuple[Array, Array]:
    count, moving = variables.shape[1], len(unknowns.moving)
    point = np.hstack([variables, np.zeros_like(multipliers)])
    point[:, count + unknowns.active] = multipliers[:, unknowns.active]
    point[:, unknowns.held] = unknowns.levels
    changing = np.concatenate([unknowns.moving, count + unknowns.bounds])
    going, shortest = np.arange(len(point)), np.full(len(point), np.inf)
    cut = None
    for taken in range(steps):
        here = point[going]
        given = parameters if len(going) == len(point) else parameters[going]
        residual, jacobian = program.conditions.sparse(here[:, :count], here[:, count:], given)
        residual, slopes = residual[:, unknowns.conditions], jacobian.values
        error = abs(residual).max(axis=1)
        unsettled = (error > _CONVERGED) & (error < _DIVERGED)
        if not unsettled.all():
            going, here, residual, slopes = (a[unsettled] for a in (going, here, residual, slopes))
        if not len(going):
            break
        cut = cut or jacobian.cutter(unknowns.conditions, unknowns.moving)
        matrix = cut(slopes)
        step = solve_each(unknowns.damped(matrix[:, :moving]), -residual[:, :moving])
        # Each bound's multiplier takes up what the step leaves of its variable's slope.
        left = residual[:, moving:] + np.einsum("pij,pj->pi", matrix[:, moving:], step)
        longest = abs(step[:, : len(unknowns.free)]).max(axis=1, keepdims=True, initial=0)
        step = np.concatenate([step, -unknowns.signs * left], axis=1)
        step *= _LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)
        here[:, changing] += step
        point[going] = here
        goes_on = abs(step).max(axis=1) > _LAST_STEP
        if astray < np.inf:
            past = np.maximum(program.lowest - here[:, :count], here[:, :count] - program.highest)
            growing = (taken >= _PATIENCE) & (longest[:, 0] > 2 * shortest[going])
            goes_on &= (past.max(axis=1) < astray) & ~growing
            shortest[going] = np.minimum(shortest[going], longest[:, 0])
        going = going[goes_on]
        if not len(going):
            break
    return point[:, :count], point[:, count:]


def _check(
    program: Program, variables: Array, multipliers: Array, parameters: Array, unknowns: _Unknowns
) -> tuple[Array, ...]:
    stationarity, rows, normals = program.first_order.sparse(variables, multipliers, parameters)
    dynamics, equal = program.dynamics, program.equalities
    binding = unknowns.active[unknowns.active >= equal]
    broken = [abs(rows[:, dynamics:equal]), -rows[:, equal:], -variables[:, program.levels]]
    # Relative to the multipliers, which are large where a constraint only just can hold.
    unmet = abs(stationarity) / np.maximum(abs(multipliers).max(axis=1, keepdims=True), 1)
    unmet = [unmet, -multipliers[:, binding], abs(rows[:, binding])]
    residuals = np.stack(
        [
            np.concatenate(parts, axis=1).max(axis=1)
            for parts in ([abs(rows[:, :dynamics])], broken, unmet)
        ],
        axis=1,
    ).clip(min=0)
    verified = residuals.max(axis=1) <= EXACT
    if verified.any():
        at = np.flatnonzero(verified)
        point = variables[at], multipliers[at], parameters[at]
        curvature = program.curvature.sparse(*point)[0].cut(unknowns.free, unknowns.free)
        normals = normals.cut(unknowns.general, unknowns.free)[at]
        verified[at] = _is_peak(curvature, normals)
        if program.relaxed is None and parameters[:, program.system.discount].any():
            moving = program.conditions.sparse(*point)[1].cut(unknowns.moving, unknowns.moving)
            corner = np.zeros((len(at), normals.shape[1], normals.shape[1]))
            still = np.block([[curvature, normals.mT], [normals, corner]])
            verified[at] &= _attracts(unknowns.damped(moving), unknowns.damped(still))
    return variables, multipliers, rows, residuals, verified


def _attracts(anchor_moving: Array, anchor_still: Array) -> Array:
    """At a discounted steady state that paths lead away from, these determinants differ in sign."""
    return np.linalg.slogdet(anchor_moving)[0] == np.linalg.slogdet(anchor_still)[0]


def _is_peak(curvature: Array, normals: Array) -> Array:
    """Whether the objective curves down, or not at all, along the active rows."""
    finite = np.isfinite(curvature.sum(axis=(1, 2)))
    active, free = normals.shape[1:]
    if active >= free:
        return finite
    with suppress(np.linalg.LinAlgError):  # a quick proof for all points at once, if it works
        bent = _STIFF * normals.mT @ normals - curvature
        return finite & np.isfinite(np.linalg.cholesky(bent)).all(axis=(1, 2))
    along = np.linalg.qr(normals.transpose(0, 2, 1), mode="complete")[0][:, :, active:]
    reduced = along.transpose(0, 2, 1) @ np.nan_to_num(curvature) @ along
    return finite & (np.linalg.eigvalsh(reduced)[:, -1] <= _CURVATURE)
