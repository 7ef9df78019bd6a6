"""Steady states as nonlinear programs.

The variables are the log of each population's size, each state's level, and the controls. An
animal state's level is its share of its population. Dividing the dynamics by the size removes the
empty forest as a solution, and makes one set of tolerances serve herds of 50 and of 500,000.
"""

from functools import cached_property, partial
from math import log
from typing import NamedTuple

import casadi as ca
import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.optimisers import Ending, Ipopt, Sqp
from moosectl.solve.core.system import OPEN_CONTROL, System
from moosectl.solve.core.tolerances import AT_BOUND, EMPTY, EXACT, GONE, PATH_TOLERANCE

LOG_SIZES = (log(GONE), log(1e4))  # against the typical size
LARGEST_CONTROL = 1e3  # for one that has no limit, against its typical size
# Immigrants must be shot too, so slack has to outgrow them, or a cap could never be eased.
_EASING = 10
_INVADERS = 1e-12  # a year, as a share of the herd: far too few to show in a verified point
_FIRST_RATE, _FIRST_SLACK = 0.15, 0.1
_TENFOLDS = 10.0 ** np.array([0, -1, 1, -2, 2, -3, 3, -4])  # of the typical herd, the nearest first


class Outcome(NamedTuple):
    state: Array
    controls: Array
    value: Array
    prices: Array
    slack_prices: Array  # of each of the system's bounds


class _Derivatives(NamedTuple):
    """The slopes let the anchor move with the state; the others hold it still."""

    stationarity: ca.SX
    rows: ca.SX
    normals: ca.SX
    curvature: ca.SX
    stationarity_slopes: ca.SX
    row_slopes: ca.SX


class Program:
    """Maximise `value` with the first `equalities` rows at 0 and the others at 0 or more.

    With `relaxed` None, it is the best steady state. With discounting that is the modified golden
    rule: the optimum subject to next(x) - x = δ(x - anchor), at an anchor equal to the optimum.

    With `relaxed` a set of constraint keys, it asks whether any lasting herd meets those: it
    minimises a phase-one slack, which is both immigration and an easing of each constraint.

    The `absent` populations have no animals, and no variables. The `persisting` states get a
    trickle of invaders, so they stay near 0 only where those decline. Their variables are logs.
    """

    def __init__(
        self,
        system: System,
        absent: frozenset[str],
        relaxed: frozenset[str] | None = None,
        persisting: tuple[int, ...] = (),
    ) -> None:
        self.system, self.relaxed = system, relaxed
        self.absent, self.persisting = absent, persisting
        self.logged = np.isin(np.arange(system.state.numel()), persisting)
        self.present = [name for name in system.populations if name not in absent]
        self.kept = _outside(system.populations, absent, system.state.numel())
        self.free = _outside(system.hunts, absent, system.controls.numel())
        log_sizes = ca.SX.sym("log_sizes", len(self.present))
        levels = ca.SX.sym("levels", len(self.kept))
        chosen, phase_one = ca.SX.sym("controls", len(self.free)), ca.SX.sym("phase_one")
        # The number of rows of the dynamics, and of variables before the controls.
        self.dynamics = len(self.present) + len(self.kept)
        self.levels = slice(len(self.present), self.dynamics)
        self.variables = ca.vertcat(log_sizes, levels, chosen)
        self.anchor = ca.SX.sym("anchor", system.state.numel())

        typical = {name: system.size(system.typical_state, name) for name in self.present}
        sizes = {name: typical[name] * ca.exp(log_sizes[i]) for i, name in enumerate(self.present)}
        shares, self.controls = ca.SX.zeros(system.state.shape), ca.SX.zeros(system.controls.shape)
        shares[self.kept], self.controls[self.free] = levels, chosen
        units = system.state_units(sizes)
        for index in persisting:
            shares[index] = _INVADERS * ca.exp(shares[index])
            units[index] *= shares[index]
        self.state, self.units = system.state_units(sizes) * shares, units[self.kept]

        bounds = {
            index: bound
            for index, bound in enumerate(system.bounds)
            if (relaxed is None or bound.key in relaxed) and bound.control in (None, *self.free)
        }
        order = sorted(bounds, key=lambda index: bounds[index].side != "equal")
        wide = ca.vertcat(ca.SX(0, 1), *(system.wide_unit(bounds[i], sizes[HERD]) for i in order))
        slacks = ca.vertcat(ca.SX(0, 1), *(bounds[index].slack for index in order)) / wide
        year = system.year
        next_state, objective, slack, self.slack_units = system.at(
            self.state, self.controls, year.next_state, year.objective, slacks, wide
        )
        growth = next_state - self.state + _INVADERS * system.state_units(sizes) * self.logged
        equal = sum(bound.side == "equal" for bound in bounds.values())
        lowest, highest = self._variable_bounds()
        if relaxed is None:
            growth -= system.given.discount_rate * (self.state - self.anchor)
            growth = growth[self.kept] / self.units
            self.value, self.weight = objective, sizes[HERD] * system.unit_value
        else:
            usual = system.typical_state / system.state_units(typical)
            growth = growth[self.kept] / self.units + phase_one * usual[self.kept]
            slack = ca.vertcat(slack, *(-slack[row] for row in range(equal))) + _EASING * phase_one
            self.value, self.weight, equal = -phase_one, ca.SX(1), 0
            self.variables = ca.vertcat(self.variables, phase_one)
            lowest, highest = [*lowest, 0.0], [*highest, np.inf]
        self.lowest, self.highest = np.array(lowest), np.array(highest)

        whole = (system.size(shares, name) - 1 for name in self.present)
        self.general = ca.vertcat(growth, *whole, slack)
        self.equalities = self.dynamics + equal
        self.bound_rows = {self.dynamics + row: index for row, index in enumerate(order)}
        # The dynamics keep animals, and what is kept for them, at 0 or more. They need no rows.
        animals = (system.with_herd | system.animals)[self.kept]
        unbounded = self.levels.start + np.flatnonzero(animals)
        bounded = [index for index in range(len(lowest)) if index not in unbounded]
        self.bounds = [(index, lowest[index], 1) for index in bounded]
        self.bounds += [(index, highest[index], -1) for index in bounded if highest[index] < np.inf]
        self.first_bound = self.general.numel()
        sides = (sign * (self.variables[index] - at) for index, at, sign in self.bounds)
        self.rows = ca.vertcat(self.general, *sides)
        self.multipliers = ca.SX.sym("multipliers", self.rows.numel())

    def _variable_bounds(self) -> tuple[list[float], list[float]]:
        rates = np.array(self.free) < len(self.system.model.classes)
        tops = np.minimum(
            self.system.highest_controls[self.free], np.where(rates, OPEN_CONTROL, LARGEST_CONTROL)
        )
        count = len(self.present)
        lowest = [LOG_SIZES[0]] * count + [0.0] * (len(self.kept) + len(self.free))
        return lowest, [LOG_SIZES[1]] * count + [np.inf] * len(self.kept) + tops.tolist()

    @property
    def _inputs(self) -> list[ca.SX]:
        return [self.variables, self.multipliers, self.system.parameters]

    @cached_property
    def _derivatives(self) -> _Derivatives:
        """One Hessian serves both matrices, as it is nearly all the work in a large model."""
        variables, scale = self.variables, ca.SX.sym("scale")
        lagrangian = scale * self.value + ca.dot(self.multipliers, self.rows)
        curvature, stationarity = ca.hessian(lagrangian, variables)
        normals = ca.jacobian(self.rows, variables)
        # These are held still in the optimum's conditions, and yet move with the variables.
        held, moving = ca.vertcat(scale, self.anchor), ca.vertcat(1 / self.weight, self.state)
        moves = ca.jacobian(moving, variables)
        parts = _Derivatives(
            stationarity,
            self.rows,
            normals,
            curvature,
            curvature + ca.jacobian(stationarity, held) @ moves,
            normals + ca.jacobian(self.rows, held) @ moves,
        )
        return _Derivatives(*ca.cse(ca.substitute(list(parts), [held], [moving])))

    @cached_property
    def first_order(self) -> Batched:
        """The Lagrangian's gradient, the rows, and the normals that the multipliers multiply."""
        parts = self._derivatives
        return Batched(self._inputs, [parts.stationarity, parts.rows], [parts.normals])

    @cached_property
    def conditions(self) -> Batched:
        """The Lagrangian's gradient above the rows, and the Jacobian of that in the variables and
        then the multipliers."""
        parts, corner = self._derivatives, ca.SX(self.rows.numel(), self.rows.numel())
        jacobian = ca.blockcat(parts.stationarity_slopes, parts.normals.T, parts.row_slopes, corner)
        return Batched(self._inputs, [ca.vertcat(parts.stationarity, parts.rows)], [jacobian])

    @cached_property
    def curvature(self) -> Batched:
        """The Lagrangian's Hessian with the anchor held still."""
        return Batched(self._inputs, [], [self._derivatives.curvature])

    @cached_property
    def _outcome(self) -> Batched:
        system, worth = self.system, self.weight * self.multipliers
        prices = ca.SX.nan(system.state.numel())
        prices[self.kept] = (1 + system.given.discount_rate) * worth[: len(self.kept)] / self.units
        slack_prices = ca.SX.zeros(len(system.bounds))
        for row, index in self.bound_rows.items():
            slack_prices[index] = worth[row] / self.slack_units[row - self.dynamics]
        return Batched(self._inputs, [self.state, self.controls, self.value, prices, slack_prices])

    def outcome(self, variables: Array, multipliers: Array, parameters: Array) -> Outcome:
        """With a row for each point."""
        state, controls, value, *prices = self._outcome(variables, multipliers, parameters)
        if self.persisting:
            # Invaders that only just fail to spread have a price without bound, set by the trickle.
            units = self.system.units(self.system.size(state), parameters)
            prices[0][self.logged & (state > EMPTY * units) & (state < GONE * units)] = np.nan
        return Outcome(state, controls, value[:, 0], *prices)

    def state_at(self, variables: Array, parameters: Array) -> Array:
        return self.outcome(variables, np.zeros(self.rows.numel()), parameters).state[0]

    @cached_property
    def _problem(self) -> dict[str, ca.SX]:
        scale = ca.SX.sym("scale")
        parameters = ca.vertcat(self.system.parameters, self.anchor, scale)
        return {"x": self.variables, "p": parameters, "f": -self.value / scale, "g": self.general}

    @cached_property
    def _ipopt(self) -> Ipopt:
        return Ipopt(self._problem)

    @cached_property
    def _sqp(self) -> Sqp:
        return Sqp(self._problem)

    def _arguments(
        self, start: Array, parameters: Array, scale: float, anchor: Array | None = None
    ) -> dict[str, Array]:
        anchor = np.zeros(self.anchor.numel()) if anchor is None else anchor
        upper = np.where(np.arange(self.first_bound) < self.equalities, 0.0, np.inf)
        if self.equalities > len(start):  # IPOPT refuses these outright, even where they agree
            upper[self.dynamics : self.equalities] = EXACT
        given = np.concatenate([parameters, anchor, [scale]])
        return {"x0": start, "p": given, "ubx": self.highest, "ubg": upper}

    def solve_by_sqp(self, start: Array, parameters: Array, scale: float) -> Ending:
        """A quick try at `solve`, which keeps nearer to the start."""
        return self._sqp(**self._arguments(start, parameters, scale), lbx=self.lowest)

    def solve(
        self, start: Array, parameters: Array, scale: float, anchor: Array | None = None
    ) -> Ending:
        solve = partial(self._ipopt, **self._arguments(start, parameters, scale, anchor))
        eased = self.lowest.copy()
        eased[self.levels] -= (self.system.undershoot * ~self.logged)[self.kept]
        ending = solve(lbx=eased)
        negative = ending.variables[self.levels].min() < -AT_BOUND
        if negative and abs(ending.rows[: self.dynamics]).max() < PATH_TOLERANCE:
            return solve(lbx=self.lowest)
        return ending

    def variables_at(self, state: Array, controls: Array, parameters: Array) -> Array:
        system, typical = self.system, self.system.scales(parameters).typical
        units, log_sizes = system.units(system.size(state), parameters), []
        for name in self.present:
            size = max(system.size(state, name), GONE * system.size(typical, name))
            units[system.populations[name]] = size
            log_sizes.append(log(size / system.size(typical, name)))
        phase_one = [] if self.relaxed is None else [_FIRST_SLACK]
        levels = np.where(
            self.logged, np.log((state / units / _INVADERS).clip(min=1)), state / units
        )
        return np.concatenate([log_sizes, levels[self.kept], controls[self.free], phase_one])

    def start(self, parameters: Array, number: int, share: float = 1.0) -> Array:
        """A first guess: the typical herd for number 0, and seeded random herds after it. Every
        other one has the order of size that the goals ask for. `share` scales the herd."""
        system, typical = self.system, self.system.scales(parameters).typical
        state, rates = typical, np.full(system.controls.numel(), _FIRST_RATE)
        if system.goals.any() and not number % 2:
            state = typical = _sized_for_goals(system, typical, rates, parameters)
        if number:
            random = np.random.default_rng(number)
            size = np.exp(random.uniform(-1.5, 0.8)) * system.size(typical)
            state = typical * random.uniform(0.5, 1.5, len(typical))
            state = system.resized(state, size / system.size(state))
            rates = random.uniform(0, 1, len(rates)) ** 2
            for members in list(system.populations.values())[1:]:
                state = np.where(members, state * np.exp(random.uniform(-2.5, 0.8)), state)
        return self.variables_at(system.resized(state, share), rates, parameters)


def _sized_for_goals(system: System, state: Array, rates: Array, parameters: Array) -> Array:
    """Far from a goal's size its slack is level, and would not draw a search there."""
    herds = system.resized(state, _TENFOLDS)
    missed = system.breaches(herds, rates, parameters)[:, system.goals].clip(min=0)
    return herds[missed.sum(axis=1).round(2).argmin()]


def _outside(members: dict[str, Array], absent: frozenset[str], count: int) -> list[int]:
    return [index for index in range(count) if not any(members[name][index] for name in absent)]
