"""Steady states as nonlinear programs.

The variables are the log of the herd's size, its shares by state, and the controls. Dividing
the dynamics by the size removes the empty forest as a solution, and makes one set of tolerances
serve herds of 50 and of 500,000.
"""

from functools import cached_property
from math import log

import casadi as ca
import numpy as np

from moosectl.solve.batch import Array, Batched
from moosectl.solve.ipopt import Ending, Ipopt
from moosectl.solve.system import SMALLEST_HERD, System

LOG_SIZES = (log(SMALLEST_HERD), log(1e4))
_HIGHEST_CONTROL = 10.0


class Program:
    """Maximise `value` with the first `equalities` rows at 0 and the others at 0 or more.

    With `relaxed` None, it is the best steady state. With discounting that is a rest point:
    the optimum subject to next(x) - x = δ(x - anchor), at an anchor equal to the optimum.

    With `relaxed` a set of constraint keys, it asks whether any lasting herd meets those: it
    minimises an amount of help, which is both immigration and slack in each constraint.
    """

    def __init__(self, system: System, relaxed: frozenset[str] | None = None) -> None:
        self.system, self.relaxed = system, relaxed
        self.states = states = system.state.numel()
        log_size, shares = ca.SX.sym("log_size"), ca.SX.sym("shares", states)
        controls, help_given = ca.SX.sym("controls", system.controls.numel()), ca.SX.sym("help")
        self.controls = slice(1 + states, 1 + states + controls.numel())
        self.variables = ca.vertcat(log_size, shares, controls)
        self.anchor = ca.SX.sym("anchor", states)
        typical_size = ca.sum1(system.typical_state)
        size = typical_size * ca.exp(log_size)
        self.state = size * shares

        limits = [lim for lim in system.limits if relaxed is None or lim.key in relaxed]
        limits.sort(key=lambda limit: limit.side != "equal")
        scales = [system.limit_scale(limit, size) for limit in limits]
        slacks = [limit.slack / scale for limit, scale in zip(limits, scales, strict=True)]
        # How much a row's slack grows when its bound is raised by one.
        units = [limit.per / scale for limit, scale in zip(limits, scales, strict=True)]
        next_state, objective, slack, unit = system.at(
            self.state,
            controls,
            system.year.next_state,
            system.year.objective,
            ca.vertcat(*slacks),
            ca.vertcat(*units),
        )
        growth = next_state - self.state
        lowest = [LOG_SIZES[0], *[0.0] * (states + controls.numel())]
        highest = [
            LOG_SIZES[1],
            *[np.inf] * states,
            *np.minimum(system.highest_controls, _HIGHEST_CONTROL),
        ]
        equal = sum(limit.side == "equal" for limit in limits)
        if relaxed is None:
            growth -= system.given.discount_rate * (self.state - self.anchor)
            self.value, self.weight = objective, size * system.unit_value
        else:
            growth += help_given * size * system.typical_state / typical_size
            slack = ca.vertcat(slack, *(-slack[row] for row in range(equal))) + help_given
            self.value, self.weight, equal = -help_given, ca.SX(1), 0
            self.variables = ca.vertcat(self.variables, help_given)
            lowest, highest = [*lowest, 0.0], [*highest, np.inf]
        self.lowest, self.highest = np.array(lowest), np.array(highest)

        self.general = ca.vertcat(growth / size, ca.sum1(shares) - 1, slack)
        self.equalities = states + 1 + equal
        self.limit_rows = {states + 1 + row: limit for row, limit in enumerate(limits)}
        self.limit_units = unit
        # Shares need no rows: the dynamics keep them at 0 or more.
        bounded = [0, *range(1 + states, len(lowest))]
        self.bounds = [(index, lowest[index], 1) for index in bounded]
        self.bounds += [(index, highest[index], -1) for index in bounded if highest[index] < np.inf]
        self.first_bound = self.general.numel()
        sides = (sign * (self.variables[index] - at) for index, at, sign in self.bounds)
        self.rows = ca.vertcat(self.general, *sides)
        self.multipliers = ca.SX.sym("multipliers", self.rows.numel())

    def _at_rest(self, *expressions: ca.SX) -> list[ca.SX]:
        return ca.substitute(list(expressions), [self.anchor], [self.state])

    @cached_property
    def _slopes(self) -> tuple[ca.SX, ca.SX]:
        return ca.gradient(self.value, self.variables), ca.jacobian(self.rows, self.variables)

    @property
    def _inputs(self) -> list[ca.SX]:
        return [self.variables, self.multipliers, self.system.parameters]

    @cached_property
    def conditions(self) -> Batched:
        """The first-order conditions and the rows; their Jacobians; and the rows' Jacobian with
        the anchor held still, which is what the multipliers multiply."""
        gradient, normals = self._slopes
        stationarity = gradient / self.weight + normals.T @ self.multipliers
        stationarity, rows, normals = self._at_rest(stationarity, self.rows, normals)
        jacobians = [ca.jacobian(part, self.variables) for part in (stationarity, rows)]
        return Batched(self._inputs, [stationarity, rows], [*jacobians, normals])

    @cached_property
    def curvature(self) -> Batched:
        """The Lagrangian's Hessian with the anchor held still."""
        gradient, normals = self._slopes
        hessian = ca.jacobian(gradient, self.variables) / self.weight
        hessian += ca.jacobian(normals.T @ self.multipliers, self.variables)
        return Batched(self._inputs, [], self._at_rest(hessian))

    @cached_property
    def outcome(self) -> Batched:
        """The state, the value, and the shadow prices of states and of `limit_rows`."""
        per_animal = self.weight / ca.sum1(self.state)
        prices = (
            (1 + self.system.given.discount_rate) * per_animal * self.multipliers[: self.states]
        )
        limit_prices = [
            self.weight * self.multipliers[row] * self.limit_units[index]
            for index, row in enumerate(self.limit_rows)
        ]
        return Batched(
            self._inputs, [self.state, self.value, prices, ca.vertcat(ca.SX(0, 1), *limit_prices)]
        )

    @cached_property
    def _ipopt(self) -> Ipopt:
        scale = ca.SX.sym("scale")
        parameters = ca.vertcat(self.system.parameters, self.anchor, scale)
        return Ipopt(
            {"x": self.variables, "p": parameters, "f": -self.value / scale, "g": self.general}
        )

    def solve(
        self, start: Array, parameters: Array, scale: float, anchor: Array | None = None
    ) -> Ending:
        anchor = np.zeros(self.states) if anchor is None else anchor
        upper = np.where(np.arange(self.first_bound) < self.equalities, 0.0, np.inf)
        if self.equalities > len(start):  # IPOPT refuses these outright, even where they agree
            upper[self.states + 1 : self.equalities] = 1e-9
        return self._ipopt(
            x0=start,
            p=np.concatenate([parameters, anchor, [scale]]),
            lbx=self.lowest,
            ubx=self.highest,
            lbg=np.zeros(self.first_bound),
            ubg=upper,
        )

    def start(self, parameters: Array, number: int) -> Array:
        """A first guess: the typical herd for number 0, and seeded random herds after it."""
        shares = self.system.scales(parameters).typical
        log_size, rates = 0.0, np.full(self.controls.stop - self.controls.start, 0.15)
        if number:
            random = np.random.default_rng(number)
            log_size = random.uniform(-1.5, 0.8)
            shares = shares * random.uniform(0.5, 1.5, len(shares))
            rates = random.uniform(0, 1, len(rates)) ** 2
        help_given = [] if self.relaxed is None else [0.1]
        return np.concatenate([[log_size], shares / shares.sum(), rates, help_given])
