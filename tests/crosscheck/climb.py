"""From a guess at the rates to a nearby peak of a path's value.

This is a bare interior-point method on a banded system, as SciPy's optimisers take seconds for
one path. Nothing rests on its convergence: a path counts for what a simulation of its rates gives.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbsv

from .model import RULE_TOLERANCE, Moose, Year, column

_WIDTH = 7  # a year's variables: three states, then four rates
_PAIRS = np.triu_indices(_WIDTH)
_UNIT = np.eye(_WIDTH)
_STENCIL = np.hstack([np.zeros((_WIDTH, 1)), _UNIT, _UNIT[:, _PAIRS[0]] + _UNIT[:, _PAIRS[1]]])
_SOFTNESS = 1e-8  # lets dependent constraints share a multiplier


@dataclass
class Ending:
    """What the last state is worth: `prices` for each animal beyond `target`, less a pull to it."""

    prices: np.ndarray = field(default_factory=lambda: column([0, 0, 0]))
    target: np.ndarray = field(default_factory=lambda: column([0, 0, 0]))
    pull: float = 0.0

    def worth(self, state):
        gap = state - self.target
        return (self.prices * gap - self.pull * gap**2 / 2).sum(0)


class Path(NamedTuple):
    rates: np.ndarray
    years: Year
    present_value: float
    worth: float  # with the ending
    multipliers: np.ndarray | None = None


@dataclass
class Horizon:
    """Years to plan, from `start`. `goals_from` counts from the first of them."""

    moose: Moose
    start: np.ndarray
    length: int
    goals_from: int
    ending: Ending
    herd: float  # the scale of the animals
    first_year: int = 0

    def __post_init__(self):
        self.when = self.first_year + np.arange(self.length)
        self.weights = (1 + self.moose.discount_rate) ** -self.when.astype(float)
        self.end_weight = self.weights[-1] / (1 + self.moose.discount_rate)

    def follow(self, rates, multipliers=None):
        """The path under these rates, or None if it breaks a rule."""
        years = self.moose.simulate(self.start, rates, self.first_year)
        if self.moose.broken(years, rates, self.goals_from, self.herd):
            return None
        value = float(years.objective[0] @ self.weights)
        ending = self.end_weight * self.ending.worth(years.next_state[..., -1:]).item()
        return Path(rates, years, value, value + ending, multipliers)

    def outputs(self, points):
        """For scaled variables: each year's value, its next state, and its rules' margins."""
        year = self.moose.year(points[:3] * self.herd, points[3:], self.when)
        value = year.objective * self.weights
        value[:, -1:] += self.end_weight * self.ending.worth(year.next_state[..., -1:])
        margins = [rule.margin / self.herd for rule in self.moose.rules(year)]
        if self.moose.uniform:
            margins.extend(points[4:] - points[3])
        money = self.herd * self.moose.animal_value
        return np.array([value / money, *year.next_state / self.herd, *margins])

    def points(self, rates, next_states):
        states = np.concatenate([self.start, next_states[..., :-1]], axis=-1)
        return np.concatenate([states / self.herd, rates])

    def _derivatives(self, point, multipliers):
        """Outputs, their Jacobian and the Lagrangian's Hessian, with the year as first axis."""
        probed = self.outputs(point[:, None] + 1e-40j * _UNIT[..., None])
        steps = np.full_like(point, -1e-4)  # downwards, as no rate may pass 1
        steps[:3] = 1e-4 * (point[:3].sum(0) + 1e-6)
        around = self.outputs(point[:, None] + _STENCIL[..., None] * steps[:, None])
        level = around[0] + np.einsum("opt,to->pt", around[1:], multipliers)
        first, second = _PAIRS
        bends = level[1 + _WIDTH :] - level[1 + first] - level[1 + second] + level[0]
        hessian = np.empty((self.length, _WIDTH, _WIDTH))
        hessian[:, first, second] = (bends / (steps[first] * steps[second])).T
        hessian[:, second, first] = hessian[:, first, second]
        return around[:, 0].T, probed.imag.transpose(2, 0, 1) * 1e40, hessian

    def _kinds(self):
        """Which constraints are equations, and which apply in each year. Dynamics come first."""
        rules = self.moose.rules(self.moose.year(self.start, self.moose.lowest))
        uniform = [True] * 3 * self.moose.uniform
        exact = np.array([True] * 3 + [rule.exact for rule in rules] + uniform)
        applies = np.ones((self.length, len(exact)), dtype=bool)
        applies[-1, :3] = False
        for index, rule in enumerate(rules, 3):
            applies[: self.goals_from, index] = not rule.is_goal
        return exact, applies

    def climb(self, guess, held=None, next_states=None, barrier=1e-4, iterations=70):
        """A peak near `guess`, or None.

        The `held` rates stay put for the first steps, so that a jump is not undone at once.
        `next_states` is a guess at the herd, which need not follow from the rates.
        """
        with np.errstate(all="ignore"):
            rates, multipliers = self._iterate(guess, held, next_states, barrier, iterations)
            return self.follow(rates, multipliers)

    def _iterate(self, guess, held, next_states, barrier, iterations):
        lowest, highest = self.moose.lowest, self.moose.highest
        room = np.maximum(highest - lowest, 1e-9)
        inset = min(0.2, barrier**0.5) * room
        rates = np.clip(guess, lowest + inset, lowest + room - inset)
        if next_states is None:
            next_states = self.moose.simulate(self.start, rates, self.first_year).next_state
        point = self.points(rates, next_states)[:, 0]
        exact, applies = self._kinds()
        count, unequal = len(exact), applies & ~exact
        free = np.ones((self.length, _WIDTH), dtype=bool)
        free[0, :3], free[:, 3:] = False, room.ravel() > 1e-9
        at_first = free.copy()
        if held is not None:
            at_first[:, 3:] &= ~held[:, 0].T

        # The limits on the rates follow the other constraints, lower and then upper.
        limit_rows = np.broadcast_to(np.vstack([_UNIT[3:], -_UNIT[3:]]), (self.length, 8, _WIDTH))
        limits = np.hstack([(rates - lowest)[:, 0].T, (lowest + room - rates)[:, 0].T])
        margins = self.outputs(point[:, None])[1:, 0].T
        slack = np.hstack([np.maximum(margins, barrier**0.5 / 3), limits])
        unequal = np.hstack([unequal, free[:, 3:], free[:, 3:]])
        applies = np.hstack([applies, free[:, 3:], free[:, 3:]])
        softness = np.append(np.full(count, _SOFTNESS), np.zeros(8))
        easing = 0.3 * RULE_TOLERANCE * ~exact  # gives an interior where rules pinch
        dual = np.where(unequal, barrier / slack, 0.0)
        dual[:-1, :3] = 0.8 * self.weights[1:, None]

        for iteration in range(iterations):
            outputs, jacobian, hessian = self._derivatives(point, dual[:, :count])
            margins = np.hstack([outputs[:, 1:] + easing, slack[:, count:]])
            margins[:-1, :3] -= point[:3, 1:].T
            rows = np.concatenate([jacobian[:, 1:], limit_rows], axis=1)
            stiffness = applies / np.where(unequal, slack / dual + softness, _SOFTNESS)
            wanted = np.where(unequal, barrier / dual, 0) - margins
            force = dual + stiffness * wanted
            slope = jacobian[:, 0] + np.einsum("tcv,tc->tv", rows, force)
            slope[1:, :3] -= force[:-1, :3]
            bending = stiffness[..., None] * rows
            constraints = rows[:, :count].mT @ bending[:, :count]
            curvature = rows[:, count:].mT @ bending[:, count:] - hessian
            if iteration >= iterations - 8:  # out of time: stop climbing, and meet the rules
                curvature += 3 * _UNIT
            moving = at_first if iteration < 5 else free
            step = _newton_step(curvature, constraints, rows[:-1, :3], slope, moving)
            if step is None:
                break
            change = np.einsum("tcv,tv->tc", rows, step)
            change[:-1, :3] -= step[1:, :3]
            dual_step = stiffness * (wanted - change)
            slack_step = np.where(unequal, barrier / dual - slack * (1 + dual_step / dual), 0)
            share = _longest_share(slack[unequal], slack_step[unequal])
            dual_share = _longest_share(dual[unequal], dual_step[unequal])
            states = np.maximum(point[:3] + share * step.T[:3], point[:3] / 10)
            point = np.vstack([states, point[3:] + share * step.T[3:]])
            slack = slack + share * slack_step
            dual = dual + np.where(unequal, dual_share, share) * dual_step
            error = abs(np.where(unequal, margins - slack, margins * applies)).max()
            if barrier < 1e-8 and error < 1e-8 and share > 0.5:
                break
            if iteration >= 4 or held is None:
                # A barrier that falls while the path still moves far would jam it at the limits.
                lower = barrier * (1 - 0.85 * min(share, dual_share) ** 2)
                barrier = max(lower, min(barrier, error / 1000), 1e-9)
        return np.clip(point[3:, None], lowest, highest), dual[:, :count]


def _longest_share(values, steps):
    """How much of the step keeps all values positive."""
    return 0.99 / max(np.max(-steps / values, initial=0), 0.99)


def _newton_step(curvature, constraints, dynamics, slope, moving):
    """Solves the banded system. If that leads downhill, each year's own curvature is mended."""
    curvature = curvature * moving[:, :, None] * moving[:, None, :]
    blocks, variable = curvature + constraints, np.arange(_WIDTH)
    mending = None
    for dose in (0, 0.15, 0.5, 1.2):
        if dose and mending is None:
            if not np.isfinite(curvature).all():
                break
            values, vectors = np.linalg.eigh(curvature)
            mending = (vectors * (np.maximum(-values, 0) + 1e-5)[:, None]) @ vectors.mT
        # Each year's columns of the lower triangle: its own block, then next year's states.
        columns = np.zeros((len(blocks), 2 * _WIDTH + 3, _WIDTH))
        columns[:, :_WIDTH] = (blocks + dose * mending if dose else blocks) * moving[:, :, None]
        columns[:-1, _WIDTH : _WIDTH + 3] = -dynamics / _SOFTNESS
        columns[1:, range(3), range(3)] += 1 / _SOFTNESS
        columns *= moving[:, None, :]
        band = columns[:, np.arange(_WIDTH + 3)[:, None] + variable, variable]
        band = band.transpose(1, 0, 2).reshape(_WIDTH + 3, -1)
        band[0] += ~moving.ravel()
        _, step, indefinite = dpbsv(band, (slope * moving).ravel(), lower=1)
        if not indefinite and np.isfinite(step).all():
            return step.reshape(-1, _WIDTH)
    return None
