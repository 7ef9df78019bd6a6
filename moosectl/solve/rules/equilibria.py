"""The equilibrium that a fixed rule leads a herd to."""

import numpy as np

from moosectl.notes import NO_NOTES, Reason, Status
from moosectl.solve.core import tolerances
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array, solve_each
from moosectl.solve.core.system import System
from moosectl.solve.rules.rule import STRIDE, Rule

LONGEST = 2_000_000  # years
_SWINGS_FROM, _SWINGS_FOR_EVER = 2000, 10_000  # years; damped swings are gone by the first
_NEAR = 0.05  # a root further from the simulated herd may not be the one that it approaches
_LEAPS, _LEAP = 60, 0.04  # at a time, and the longest as a share of the herd
_NEWTON_STEPS = 40
_ROUNDING = 1e-14  # changes below this are those of floating point


def dominant_eigenvalue(jacobians: Array) -> Array:
    finite = np.isfinite(jacobians).all(axis=(1, 2))
    sizes = np.full(len(jacobians), np.nan)
    sizes[finite] = abs(np.linalg.eigvals(jacobians[finite])).max(axis=1, initial=0)
    return sizes


def equilibria(
    system: System,
    kind: str,
    amounts: Array,
    parameters: Array,
    start: Array,
    longest: int = LONGEST,
) -> Answers:
    """Where the rule takes a herd from `start`. It fails if that takes over `longest` years."""
    rule = system.built(Rule, kind)
    answers = Answers.blank(system, len(parameters))
    with np.errstate(all="ignore"):
        _settle(rule, answers, amounts, parameters, start, longest)
        found = np.flatnonzero(answers.has_herd)
        arguments = answers.state[found], amounts[found], parameters[found]
        answers.controls[found] = rule.controls(*arguments)
        _, gradient, jacobian = rule.slopes(*arguments)
        factor = 1 / (1 + parameters[found, system.discount])
        prices = solve_each(
            np.eye(gradient.shape[1]) - factor[:, None, None] * jacobian.mT, gradient
        )
    # One more animal has a finite value only if its effect fades, or is discounted away.
    fades = (factor * answers.eigenvalue[found] < 1 - tolerances.EXACT)[:, None]
    answers.prices[found] = np.where(fades, prices, np.nan)
    return answers


def _root(
    rule: Rule, state: Array, amounts: Array, parameters: Array
) -> tuple[Array, Array, Array]:
    """The equilibrium that Newton steps lead to, its residual (infinite if there is none) and
    its dominant eigenvalue."""
    system, state, going = rule.system, state.copy(), np.arange(len(state))
    units = system.units(system.size(state), parameters)
    identity = (1 + 10 * _ROUNDING) * np.eye(state.shape[1])  # a neutral state has eigenvalue 1
    for _ in range(_NEWTON_STEPS):
        after, _, jacobian = rule.slopes(state[going], amounts[going], parameters[going])
        change = after - state[going]
        moving = abs(change / units[going]).max(axis=1) > _ROUNDING
        change[abs(change) < _ROUNDING / 10 * abs(after)] = 0
        if not len(going := going[moving]):
            break
        state[going] += solve_each(identity - jacobian[moving], change[moving])
    state[(state < 0) | (~system.with_herd & (state < tolerances.EXACT * units))] = 0
    after, _, jacobian = rule.slopes(state, amounts, parameters)
    size = system.size(state)
    alive = size > tolerances.GONE * system.scales(parameters).size
    change = abs(after - state) / system.units(size, parameters)
    return state, np.where(alive, change.max(axis=1), np.inf), dominant_eigenvalue(jacobian)


def _swinging(rule: Rule, state: Array, amounts: Array, parameters: Array) -> tuple[Array, Array]:
    """Which herds go both up and down over a century, and each one's mean state."""
    orbit = [state]
    for _ in range(100):
        orbit.append(rule.step(orbit[-1], amounts, parameters)[0])
    changes = np.diff(rule.system.size(np.array(orbit)), axis=0) / rule.system.size(state)
    swings = (changes.max(axis=0) > tolerances.TIE) & (changes.min(axis=0) < -tolerances.TIE)
    return swings, np.mean(orbit, axis=0)


def _hastened(rule: Rule, state: Array, amounts: Array, parameters: Array) -> Array:
    """Further along a slow drift, which near a collapse can last millions of years. Each leap is
    an implicit step of many years. It is shorter than Newton's, so it passes no equilibrium."""
    system, identity = rule.system, np.eye(state.shape[1])
    for _ in range(_LEAPS if len(state) else 0):
        after, _, jacobian = rule.slopes(state, amounts, parameters)
        pace = abs((after - state) / system.units(system.size(state), parameters)).max(axis=1)
        # One over the leap's years. A drift that feeds itself must not have time to double.
        brake = np.fmax(pace / _LEAP, 2 * (dominant_eigenvalue(jacobian) - 1)) + _ROUNDING
        leap = solve_each((1 + brake)[:, None, None] * identity - jacobian, after - state)
        leapt = (state + np.nan_to_num(leap)).clip(min=0)
        state = rule.advance(leapt, amounts, parameters, 2 * STRIDE)
    return state


def _settle(
    rule: Rule, answers: Answers, amounts: Array, parameters: Array, state: Array, longest: int
) -> None:
    system, going = rule.system, np.arange(len(state))
    scales = system.scales(parameters)
    smallest = tolerances.GONE * scales.size
    state, elapsed, drifts = state.copy(), 0, np.zeros(len(state), dtype=bool)
    answers.note[:] = Reason.SETTLES_TOO_SLOWLY()
    while len(going) and elapsed < longest:
        amount, values = amounts[going], parameters[going]
        # Without density dependence there is nothing to approach, so any equilibrium will do.
        unregulated = not system.model.wild and not elapsed
        years = max(elapsed, 2 * STRIDE)
        if not unregulated:
            stepping, drifting = going[~drifts[going]], going[drifts[going]]
            state[stepping] = rule.advance(
                state[stepping], amounts[stepping], parameters[stepping], years
            )
            state[drifting] = _hastened(
                rule, state[drifting], amounts[drifting], parameters[drifting]
            )
        elapsed += years
        guess, swings = state[going], np.zeros(len(going), dtype=bool)
        if elapsed > _SWINGS_FROM:
            swings, middle = _swinging(rule, guess, amount, values)
            guess, drifts[going] = np.where(swings[:, None], middle, guess), ~swings
        root, residual, eigenvalue = _root(rule, guess, amount, values)
        near = (abs(root - guess) / system.units(system.size(root), values)).sum(axis=1) < _NEAR
        approached = near & (eigenvalue < 1 + tolerances.AT_BOUND)
        found = (residual < tolerances.EXACT) & (unregulated | swings | approached)
        found &= system.count(root, values) > smallest[going]
        rows = going[found]
        answers.status[rows], answers.note[rows] = Status.EQUILIBRIUM, NO_NOTES
        answers.state[rows], answers.eigenvalue[rows] = root[found], eigenvalue[found]
        answers.residuals[rows, 0] = residual[found]

        gone = ~found & (system.count(state[going], values) < smallest[going])
        bounded = (state[going] < tolerances.BOUNDLESS * scales.typical[going]).all(axis=1)
        boundless = ~found & ~gone & ~bounded
        restless = ~found & swings & (elapsed > _SWINGS_FOR_EVER)
        answers.end(going[gone], Status.COLLAPSE, Reason.NONE_UNDER_RULE())
        answers.end(going[restless], Status.FAILED, Reason.SWINGS())
        answers.end(going[boundless], Status.FAILED, Reason.BOUNDLESS())
        going = going[~(found | gone | boundless | restless)]
