"""A chain of years as one nonlinear program: the core of paths, cycles and plans.

Derivatives are built for one year and mapped along the chain, so a solver for any number of
years takes next to no time to make.
"""

from dataclasses import dataclass, field

import casadi as ca
import numpy as np

from moosectl.solve.batch import Array
from moosectl.solve.ipopt import Ipopt
from moosectl.solve.system import System

TOLERANCE = 1e-6
# Immigration, as a share of the herd, that keeps the sex ratio of a vanishing herd defined.
_TRICKLE = 1e-8
_OPTIONS = {
    "ipopt.max_iter": 600,
    "ipopt.tol": 1e-11,
    "ipopt.mu_strategy": "adaptive",
    "ipopt.mu_min": 1e-13,
    # This ordering suits a banded system, and takes a third off the time of large models.
    "ipopt.mumps_pivot_order": 2,
    "ipopt.mumps_permuting_scaling": 0,
}


@dataclass
class Task:
    """What to solve. Arrays have a row for each year; states and values are in natural units."""

    parameters: Array
    weights: Array  # discount factors
    herd: float  # a typical size, for scaling
    unit_value: float
    start: Array | None  # None closes the chain into a cycle
    # Later years need only be feasible: they weigh little, and go unreported.
    reported: int | None = None
    goals_from: int = 0
    # The state after the last year is worth `end_prices`, and is drawn towards `end_state`.
    end_prices: Array | None = None
    end_state: Array | None = None
    rent: Array | None = None  # charged on each year's state
    smallest_herd: float | None = None
    dwindling: bool = False  # the herd may be shot out
    empty: Array | None = None  # by year and state: where no animal can be, whatever is done
    # Goals may be missed by up to `allowance` (a share of the herd), at `penalty` for each year.
    allowance: Array | float = 0.0
    penalty: Array | float = 0.0
    margin: float = 0.0  # animals by which one-sided goals and `max_change` are to be cleared
    # The total harvest changes by at most this share, in years where it is not NaN.
    max_change: Array = field(default_factory=lambda: np.array(np.nan))
    last_harvest: float = 0.0


@dataclass(frozen=True)
class Solution:
    states: Array
    controls: Array
    prices: Array
    misses: Array
    value: float
    residuals: Array  # for each year: dynamics, constraints, first-order conditions
    message: str

    @property
    def verified(self) -> bool:
        return bool((self.residuals <= TOLERANCE).all())


class Link:
    """One year of a chain. With `smooth`, last year's total harvest is one more state."""

    def __init__(self, system: System, smooth: bool) -> None:
        year, states = system.year, system.state.numel()
        self.states, self.carried = states, states + smooth
        self.goals = [limit.goal for limit in system.limits]
        carried, controls = ca.SX.sym("carried", self.carried), system.controls
        misses = ca.SX.sym("misses", sum(self.goals), 2)
        herd, weight, pull, penalty, change = numbers = [ca.SX.sym(f"number{i}") for i in range(5)]
        prices, target, rent = vectors = [ca.SX.sym(f"vector{i}", states) for i in range(3)]
        self.variables = ca.vertcat(carried, controls, ca.vec(misses))
        self.settings = ca.vertcat(system.parameters, *numbers, *vectors)

        rows = [limit.slack / (herd if limit.counted else 1) for limit in system.limits]
        for miss, row in enumerate(np.flatnonzero(self.goals)):
            rows[row] += misses[miss, 0] - misses[miss, 1]
        rows.append(ca.sum1(system.state) / herd)
        if smooth:
            total, before = ca.sum1(year.harvest) / herd, carried[-1]
            rows += [total - (1 - change) * before, (1 + change) * before - total]
        if not isinstance(year.highest_rate, float):
            rows.append((year.highest_rate * year.stock - year.harvest) / herd)
        after = year.next_state / herd
        value = weight * year.objective + ca.dot(prices, after) - ca.dot(rent, carried[:states])
        value -= pull * ca.sumsqr(after - target) / 2 + penalty * ca.sum1(ca.vec(misses))
        outputs = ca.vertcat(after, *([total] if smooth else []), *rows)
        value, outputs = system.at(herd * carried[:states], controls, value, outputs)

        self.outputs = outputs.numel()
        factor, multipliers = ca.SX.sym("factor"), ca.SX.sym("multipliers", self.outputs)
        hessian = ca.hessian(ca.dot(multipliers, outputs) - factor * value, self.variables)[0]
        inputs = [self.variables, self.settings]
        self.values = ca.Function("values", inputs, [-value, ca.densify(outputs)])
        self.gradient = ca.Function(
            "gradient", inputs, [ca.densify(-ca.gradient(value, self.variables))]
        )
        self.jacobian = ca.Function("jacobian", inputs, [ca.jacobian(outputs, self.variables)])
        self.hessian = ca.Function("hessian", [*inputs, factor, multipliers], [ca.triu(hessian)])


class Chain:
    def __init__(
        self, system: System, years: int, cyclic: bool = False, smooth: bool = False
    ) -> None:
        self.system, self.years, self.smooth = system, years, smooth
        self.link = link = system.built(Link, smooth)
        width = link.variables.numel()
        x, p = ca.MX.sym("x", width * years), ca.MX.sym("p", link.settings.numel() * years)
        by_year = [ca.reshape(x, -1, years), ca.reshape(p, -1, years)]

        # Each year's outcome, less the state that the next year starts with, is 0.
        pairs = [(t, k) for t in range(years - (not cyclic)) for k in range(link.carried)]
        rows = [t * link.outputs + k for t, k in pairs]
        columns = [(t + 1) % years * width + k for t, k in pairs]
        joints = ca.DM.triplet(
            rows, columns, -ca.DM.ones(len(rows)), link.outputs * years, width * years
        )

        def diagonal(blocks: ca.MX) -> ca.MX:
            return ca.diagcat(*ca.horzsplit(blocks, width))

        costs, outputs = link.values.map(years)(*by_year)
        f, g = ca.sum2(costs), ca.vec(outputs) + joints @ x
        gradient = ca.vec(link.gradient.map(years)(*by_year))
        jacobian = diagonal(link.jacobian.map(years)(*by_year)) + joints
        factor, multipliers = ca.MX.sym("factor"), ca.MX.sym("multipliers", g.numel())
        hessian = diagonal(
            link.hessian.map(years)(*by_year, factor, ca.reshape(multipliers, -1, years))
        )
        self.stationarity = ca.Function(
            "stationarity", [x, p, multipliers], [jacobian.T @ multipliers - gradient, g]
        )
        self.ipopt = Ipopt(
            {"x": x, "p": p, "f": f, "g": g},
            grad_f=ca.Function("grad_f", [x, p], [f, gradient]),
            jac_g=ca.Function("jac_g", [x, p], [g, jacobian]),
            hess_lag=ca.Function("hess_lag", [x, p, factor, multipliers], [hessian]),
            # A slowly falling barrier keeps IPOPT near each start, so that more cycles are found.
            **_OPTIONS
            | ({"ipopt.mu_strategy": "monotone", "ipopt.mu_init": 1e-4} if cyclic else {}),
        )

    def solve(self, task: Task, states: Array, controls: Array) -> Solution:
        """`states` and `controls` are the first guess."""
        link, years = self.link, self.years
        guess = np.zeros((years, link.variables.numel()))
        rates = slice(link.carried, link.carried + controls.shape[-1])
        guess[:, : link.states], guess[:, rates] = states / task.herd, controls
        settings = self._settings(task)
        lowest, highest = self._variable_bounds(task, rates)
        lower, upper = self._row_bounds(task)
        arrays = {
            "x0": guess,
            "p": settings,
            "lbx": lowest,
            "ubx": highest,
            "lbg": lower,
            "ubg": upper,
        }
        ending = self.ipopt(**{name: array.ravel() for name, array in arrays.items()})

        found = ending.variables.reshape(years, -1).clip(lowest, highest)
        multipliers = ending.row_multipliers.reshape(years, -1)
        slopes, rows = (
            part.full().reshape(years, -1)
            for part in self.stationarity(found.ravel(), settings.ravel(), multipliers.ravel())
        )
        # In the year's own money, so that discounting does not hide an error in late years.
        weights = np.maximum(task.weights, 1e-300)[:, None] * max(1.0, abs(multipliers).max() / 10)
        if not task.weights.any():
            weights = np.ones_like(weights)
        with np.errstate(invalid="ignore"):
            broken = np.maximum(lower - rows, rows - upper).clip(min=0)
            unmet = [
                _unmet(-slopes / weights, found, lowest, highest),
                _unmet(multipliers / weights, rows, lower, upper),
            ]
        residuals = [broken[:, : link.carried], broken[:, link.carried :], np.hstack(unmet)]
        residuals[2][task.reported or years :] = 0

        prices = np.vstack([slopes[:1, : link.states], multipliers[:-1, : link.states]])
        prices *= task.unit_value / np.maximum(task.weights, 1e-300)[:, None]
        # An interior-point method stops just short of a bound.
        controls = found[:, rates]
        controls = np.where(
            controls < 1e-7,
            0.0,
            np.where(abs(controls - highest[:, rates]) < 1e-7, highest[:, rates], controls),
        )
        return Solution(
            states=found[:, : link.states] * task.herd,
            controls=controls,
            prices=prices,
            misses=found[:, rates.stop :],
            value=ending.value * task.herd * task.unit_value,
            residuals=np.stack([part.max(axis=1) for part in residuals], axis=1),
            message=ending.message,
        )

    def _settings(self, task: Task) -> Array:
        numbers = np.zeros((self.years, 5))
        prices, target, rent = np.zeros((3, self.years, self.link.states))
        numbers[:, 0], numbers[:, 1] = task.herd, task.weights / (task.herd * task.unit_value)
        numbers[:, 3], numbers[:, 4] = task.penalty, np.nan_to_num(task.max_change)
        if task.end_prices is not None and task.end_state is not None:
            last = task.weights[-1] / (1 + task.parameters[-1, self.system.discount])
            prices[-1], target[-1] = (
                last * task.end_prices / task.unit_value,
                task.end_state / task.herd,
            )
            numbers[-1, 2] = 10 * last * (task.herd / task.end_state.sum())
        if task.rent is not None:
            rent[:] = task.rent / task.unit_value
        return np.hstack([task.parameters, numbers, prices, target, rent])

    def _variable_bounds(self, task: Task, rates: slice) -> tuple[Array, Array]:
        link = self.link
        lowest = np.zeros((self.years, link.variables.numel()))
        highest = lowest + np.inf
        highest[:, rates], highest[:, rates.stop :] = self.system.highest_controls, task.allowance
        highest[: task.goals_from, rates.stop :] = 0
        lowest[:, link.states : link.carried] = -np.inf
        if task.empty is not None:
            highest[:, : link.states][task.empty] = 0
        if task.start is not None:
            first = np.append(task.start, task.last_harvest)[: link.carried] / task.herd
            lowest[0, : link.carried] = highest[0, : link.carried] = first
        return lowest, highest

    def _row_bounds(self, task: Task) -> tuple[Array, Array]:
        link, limits = self.link, self.system.limits
        lower = np.zeros((self.years, link.outputs))
        upper = lower + np.inf
        lower[:, : link.carried] = upper[:, : link.carried] = -_TRICKLE * task.dwindling
        if task.start is not None:
            lower[-1, : link.carried], upper[-1, : link.carried] = -np.inf, np.inf
        if task.empty is not None:
            lower[:-1, : link.states][task.empty[1:]] = -np.inf
            upper[:-1, : link.states][task.empty[1:]] = np.inf
        for row, limit in enumerate(limits, link.carried):
            if limit.side == "equal":
                upper[:, row] = 0
            elif limit.goal:
                lower[:, row] = task.margin / task.herd
            if limit.goal:
                lower[: task.goals_from, row], upper[: task.goals_from, row] = -np.inf, np.inf
        row = link.carried + len(limits)
        lower[:, row] = task.smallest_herd / task.herd if task.smallest_herd else -np.inf
        if self.smooth:
            lower[1:, row + 1 : row + 3] = task.margin / task.herd
            lower[
                np.broadcast_to(np.isnan(task.max_change), self.years), row + 1 : row + 3
            ] = -np.inf
        return lower, upper


def _unmet(multipliers: Array, values: Array, lower: Array, upper: Array) -> Array:
    """A multiplier may be positive only at a lower bound, and negative only at an upper one."""
    distance = np.where(multipliers > 0, values - lower, upper - values)
    return abs(multipliers) * distance.clip(0, 1)
