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
_LAST_STEP = 1e-7  # convergence is quadratic, so after a step this short nothing is left to gain
_CURVATURE = 1e-7  # upward curvature below this is a level ridge
_LONGEST_STEP = 0.5  # in logs, shares and rates; a longer one may land on another peak
# Keeps the matrix regular where the optimum is a ridge.
_DAMPING = 1e-10
_MATRIX_ENTRIES = 500_000  # at a time; more would leave the cache
_STIFF = 1e4  # a penalty on leaving the active rows


@dataclass(frozen=True)
class Points:
    variables: Array
    multipliers: Array
    rows: Array
    residuals: Array  # in the order of RESIDUALS
    verified: Array


def converge(
    program: Program,
    variables: Array,
    multipliers: Array,
    parameters: Array,
    active: Array,
    steps: int,
    astray: float = np.inf,
) -> Points:
    """`active` holds the indexes of the rows that are kept at 0. A point is given up once a
    step takes it `astray` past a bound."""
    size = max(1, _MATRIX_ENTRIES // (variables.shape[1] + len(active)) ** 2)
    parts = []
    with np.errstate(all="ignore"):
        for start in range(0, len(variables), size):
            part = slice(start, start + size)
            found = _iterate(
                program, variables[part], multipliers[part], parameters[part], active, steps, astray
            )
            parts.append(_check(program, *found, parameters[part], active))
    return Points(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _matrix(top_left: Array, normals: Array, bottom_left: Array) -> Array:
    points, active, free = normals.shape
    matrix = np.zeros((points, free + active, free + active))
    matrix[:, :free, :free] = top_left
    matrix[:, :free, free:] = normals.transpose(0, 2, 1)
    matrix[:, free:, :free] = bottom_left
    diagonal = np.arange(free + active)
    matrix[:, diagonal, diagonal] += np.where(diagonal < free, -_DAMPING, _DAMPING**1.5)
    return matrix


def _iterate(
    program: Program,
    variables: Array,
    multipliers: Array,
    parameters: Array,
    active: Array,
    steps: int,
    astray: float,
) -> tuple[Array, Array]:
    variables = variables.copy()
    multipliers = np.where(np.isin(np.arange(multipliers.shape[1]), active), multipliers, 0.0)
    free = variables.shape[1]
    bounds = [
        program.bounds[row - program.first_bound] for row in active if row >= program.first_bound
    ]
    for index, at, _ in bounds:
        variables[:, index] = at
    going = np.arange(len(variables))
    for _ in range(steps):
        stationarity, rows, hessian, slopes, normals = program.conditions(
            variables[going], multipliers[going], parameters[going]
        )
        residual = np.concatenate([stationarity, rows[:, active]], axis=1)
        error = abs(residual).max(axis=1)
        unsettled = (error > _CONVERGED) & (error < _DIVERGED)
        if not unsettled.any():
            break
        matrix = _matrix(hessian, normals[:, active], slopes[:, active])
        if not unsettled.all():
            going, matrix, residual = going[unsettled], matrix[unsettled], residual[unsettled]
        step = solve_each(matrix, -residual)
        longest = abs(step[:, :free]).max(axis=1, keepdims=True)
        step *= _LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)
        variables[going] += step[:, :free]
        multipliers[going[:, None], active] += step[:, free:]
        going = going[abs(step).max(axis=1) > _LAST_STEP]
        outside = np.maximum(program.lowest - variables[going], variables[going] - program.highest)
        going = going[outside.max(axis=1) < astray]
        if not len(going):
            break
    for index, at, _ in bounds:
        variables[:, index] = at
    return variables, multipliers


def _check(
    program: Program, variables: Array, multipliers: Array, parameters: Array, active: Array
) -> tuple[Array, ...]:
    stationarity, rows, normals = program.first_order(variables, multipliers, parameters)
    dynamics, equal = program.dynamics, program.equalities
    binding = active[active >= equal]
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
        (curvature,) = program.curvature(*point)
        normals = normals[:, active][at]
        verified[at] = _is_peak(curvature, normals)
        if program.relaxed is None and parameters[:, program.system.discount].any():
            _, _, hessian, slopes, _ = program.conditions(*point)
            moving = _matrix(hessian, normals, slopes[:, active])
            verified[at] &= _attracts(moving, _matrix(curvature, normals, normals))
    return variables, multipliers, rows, residuals, verified


def _attracts(anchor_moving: Array, anchor_still: Array) -> Array:
    """At a rest point that paths lead away from, these determinants differ in sign."""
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
