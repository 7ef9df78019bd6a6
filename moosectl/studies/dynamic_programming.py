"""A second opinion on a verdict, for models of one or two states: dynamic programming on a grid.

Policy iteration solves the Bellman equation, with the value interpolated between grid points. The
policy is then followed in the model itself. So its path is feasible however coarse the grid is, and
what it earns is a lower bound on the optimum. Of the solver, it uses only the model's year.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, EMPTY, TIE
from moosectl.solve.rules.rule import Rule, healthy_herd

MOST_STATES = MOST_CONTROLS = 2
PATIENT = 0.002  # the discount rate that stands in for 0
_POINTS = {1: 400, 2: 44}  # on each state's axis, by the number of states
_CHOICES = {1: 101, 2: 15}  # of each control, by the number of controls
_FINER = 4  # times as many choices when the policy is followed
_EVEN_FROM, _LARGEST = 0.05, 1.6  # of a state's scale. Below the first, points are even in logs
_ROUNDS = 60


@dataclass(frozen=True)
class Followed:
    """A row for each year."""

    states: Array
    earned: Array


def applies(system: System) -> bool:
    """Goals bind from some year on, which a policy of the state alone cannot know."""
    small = system.state.numel() <= MOST_STATES and system.controls.numel() <= MOST_CONTROLS
    return small and not system.goals.any()


def followed(system: System, parameters: Array, start: Array, years: int) -> Followed:
    """The path of the grid's best policy."""
    bellman = _Bellman(system, parameters, start)
    values, choices = bellman.solved(), bellman.choices(_FINER)
    states, earned = [start], []
    for _ in range(years):
        after, now, onward = bellman.moves(states[-1][None], choices)
        best = (now + onward @ values).argmax()
        states.append(after[best])
        earned.append(now[best])
    return Followed(np.array(states[:-1]), np.array(earned))


class _Bellman:
    def __init__(self, system: System, parameters: Array, start: Array) -> None:
        self.system, self.parameters, self.scales = system, parameters, system.scales(parameters)
        self.factor = 1 / (1 + (parameters[system.discount] or PATIENT))
        points, few = _POINTS[len(start)], _POINTS[len(start)] // 3
        small = np.geomspace(EMPTY, _EVEN_FROM, few, endpoint=False)
        shares = np.concatenate([[0], small, np.linspace(_EVEN_FROM, _LARGEST, points - few)])
        sizes = start, self.scales.typical, healthy_herd(system, parameters[None])[0]
        self.axes = np.outer(np.max(sizes, axis=0), shares)

    def choices(self, finer: int = 1) -> Array:
        ends = self.system.control_range(self.parameters)
        low, high = ends.low, np.where(self.system.rates, ends.high.clip(max=2), ends.high)
        count = finer * (_CHOICES[int((low < high).sum()) or 1] - 1) + 1
        each = (np.unique(np.linspace(a, b, count)) for a, b in zip(low, high, strict=True))
        return np.array(list(product(*each)))

    def moves(self, states: Array, choices: Array) -> tuple[Array, Array, sparse.csr_array]:
        """For each state with each choice: the next state, what the year earns, and the discounted
        weight of each grid point in the next."""
        system, parameters = self.system, self.parameters
        amounts = np.tile(choices * self.scales.control_units, (len(states), 1))
        states = np.repeat(states, len(choices), axis=0)
        after, controls = system.built(Rule, "fixed_rates").step(states, amounts, parameters)
        earned = system.step(states, controls, parameters).objective
        ties = [bound.control is None for bound in system.bounds]
        barred = (system.breaches(states, controls, parameters)[:, ties] > AT_BOUND).any(axis=1)
        barred |= ~np.isfinite(earned + after.sum(axis=1))
        ruin = -self.scales.size * self.scales.unit_value / TIE
        after = np.nan_to_num(after).clip(min=0)
        return after, np.where(barred, ruin, earned), self.factor * self._weights(after)

    def _weights(self, states: Array) -> sparse.csr_array:
        """A few animals never round to none, or that would be a free way to be rid of them."""
        columns, weights = np.zeros((len(states), 1), dtype=int), np.ones((len(states), 1))
        for axis, level in zip(self.axes, states.T, strict=True):
            place = np.interp(level, axis[1:], np.arange(1, len(axis))) * (level > 0)
            below = place.astype(int).clip(max=len(axis) - 2)[:, None]
            share = place[:, None] - below
            columns = np.hstack([columns * len(axis) + below + step for step in (0, 1)])
            weights = np.hstack([weights * (1 - share), weights * share])
        rows = np.arange(0, columns.size + 1, columns.shape[1])
        shape = len(states), self.axes.shape[1] ** len(self.axes)
        return sparse.csr_array((weights.ravel(), columns.ravel(), rows), shape=shape)

    def solved(self) -> Array:
        """The value of each grid point."""
        grid, choices = np.array(list(product(*self.axes))), self.choices()
        _, earned, onward = self.moves(grid, choices)
        values, first = np.zeros(len(grid)), np.arange(len(grid)) * len(choices)
        for _ in range(_ROUNDS):
            policy = first + (earned + onward @ values).reshape(len(grid), -1).argmax(axis=1)
            system = sparse.eye_array(len(grid)) - onward[policy]
            values, before = spsolve(system.tocsc(), earned[policy]), values
            if np.allclose(values, before):
                break
        return values
