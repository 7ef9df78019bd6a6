"""The multi-period program, and its verification: the core of paths, cycles and plans."""

import logging
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

import casadi as ca
import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core import tolerances
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.bounds import Measure
from moosectl.solve.core.optimisers import Ipopt
from moosectl.solve.core.system import System
from moosectl.solve.multiperiod.stage import Shape, Stage
from moosectl.solve.multiperiod.task import Guess, Task

_log = logging.getLogger(__name__)
# Immigration, as a share of the herd, that keeps the sex ratio of a vanishing herd defined.
_TRICKLE = 1e-8
_ROOM_FOR_TRICKLE = 10 * _TRICKLE  # as the immigrants need keep no rule
# An interior-point method needs room inside each inequality. Variables get none: a rate a hair
# above 1 leaves a negative number of prey, for which predation overflows.
_ROOM = 1e-10
_OPTIONS = {
    "ipopt.max_iter": 600,
    "ipopt.tol": 1e-11,
    "ipopt.bound_relax_factor": 0.0,
    # This ordering suits a banded system.
    "ipopt.mumps_pivot_order": 2,
    "ipopt.mumps_permuting_scaling": 0,
}
_CLOSE = {f"ipopt.{name}": 1e-4 for name in ("bound_push", "bound_frac", "slack_bound_push")}


class Style(Enum):
    """How IPOPT lowers its barrier. The lower it starts, the nearer to its guess it ends."""

    # Much the quickest where there is one peak, but it can lose its way among several.
    QUICK = {
        "ipopt.mu_strategy": "adaptive",
        "ipopt.mu_min": 1e-13,
        "ipopt.max_iter": 200,
        "ipopt.bound_relax_factor": _ROOM,
    }
    CAREFUL = {"ipopt.mu_init": 1e-3}
    CYCLIC = {"ipopt.mu_init": 1e-4, "ipopt.max_iter": 200}
    NEAR = {"ipopt.mu_init": 1e-5, "ipopt.max_iter": 300} | _CLOSE
    # For trying moves, which a full solve then confirms.
    ROUGH = {"ipopt.mu_init": 1e-5, "ipopt.tol": 1e-7, "ipopt.max_iter": 60} | _CLOSE
    # For seeing where a path goes. It gives up soon on a herd that vanishes.
    BRIEF = {"ipopt.mu_init": 1e-3, "ipopt.tol": 1e-9, "ipopt.max_iter": 200}
    # From the solution to a task that is nearly the same, with its multipliers.
    WARM = {"ipopt.warm_start_init_point": "yes", "ipopt.mu_init": 1e-8, "ipopt.max_iter": 60} | {
        f"ipopt.warm_start_{name}": 1e-8
        for name in ("bound_push", "bound_frac", "slack_bound_push", "mult_bound_push")
    }


@dataclass(frozen=True)
class Solution(Guess):
    prices: Array
    misses: Array
    value: float
    residuals: Array  # for each year: dynamics, constraints, first-order conditions
    message: str
    variables: Array  # as the stage has them
    multipliers: Array  # of the stage's outputs
    bound_multipliers: Array  # of its variables

    @property
    def feasible(self) -> bool:
        return bool((self.residuals[:, :2] <= tolerances.PATH_TOLERANCE).all())

    @property
    def verified(self) -> bool:
        return bool((self.residuals <= tolerances.PATH_TOLERANCE).all())

    def a_year_on(self) -> "Solution":
        """As a guess for the program that starts a year later."""
        later = np.arange(1, len(self.states) + 1).clip(max=len(self.states) - 1)
        arrays = {n: a[later] for n, a in vars(self).items() if isinstance(a, np.ndarray)}
        return replace(self, **arrays)


def solved(system: System, task: Task, guess: Guess, style: Style) -> Solution:
    program = system.built(MultiPeriodProgram, len(task.years), task.start is None, Shape.of(task))
    found = program.solve(task, guess, style)
    _log.debug(
        "%d years, %s: %s, value %.9g, largest residual %.1e",
        *(len(task.years), style.name.lower(), found.message, found.value, found.residuals.max()),
    )
    return found


def feasible(system: System, task: Task, *tries: tuple[Guess, Style]) -> Solution | None:
    """The first of these to keep the dynamics and the rules, be it a peak or not."""
    attempts = (solved(system, task, *one) for one in tries)
    return next((found for found in attempts if found.feasible), None)


def best_of(system: System, task: Task, guesses: list[Guess], styles: list[Style]) -> Solution:
    """The best verified solution in the first style that gives any, or else the last attempt. A
    barrier can push a control that has no end to a far peak, so there every style is tried."""
    every = system.jumpy and np.isinf(system.highest_controls[~system.rates]).any()
    solutions: list[Solution] = []
    for style in styles:
        solutions += [solved(system, task, guess, style) for guess in guesses]
        if (verified := [found for found in solutions if found.verified]) and not every:
            break
    return max(verified, key=lambda found: found.value, default=solutions[-1])


def cold_styles(system: System) -> list[Style]:
    return [Style.CAREFUL, Style.QUICK] if system.jumpy else [Style.QUICK, Style.CAREFUL]


class MultiPeriodProgram:
    def __init__(self, system: System, years: int, cyclic: bool, shape: Shape) -> None:
        self.system, self.years = system, years
        self.stage = stage = system.built(Stage, shape)
        width = stage.variables.numel()
        x, p = ca.MX.sym("x", width * years), ca.MX.sym("p", stage.settings.numel() * years)
        by_year = [ca.reshape(x, -1, years), ca.reshape(p, -1, years)]

        # Each year's outcome, less the state that the next year starts with, is 0.
        pairs = [(t, k) for t in range(years - (not cyclic)) for k in range(stage.carried)]
        rows = [t * stage.outputs + k for t, k in pairs]
        columns = [(t + 1) % years * width + k for t, k in pairs]
        joints = ca.DM.triplet(
            rows, columns, -ca.DM.ones(len(rows)), stage.outputs * years, width * years
        )

        def diagonal(blocks: ca.MX) -> ca.MX:
            return ca.diagcat(*ca.horzsplit(blocks, width))

        def mapped(function: ca.Function) -> list[ca.MX]:
            return list(function.map(years).call(by_year))

        def joined(outputs: ca.MX) -> ca.MX:
            return ca.vec(outputs) + joints @ x

        f, g = ca.sum2(*mapped(stage.cost)), joined(*mapped(stage.outcome))
        (costs, slopes), (outputs, blocks) = mapped(stage.gradient), mapped(stage.jacobian)
        gradient, jacobian = ca.vec(slopes), diagonal(blocks) + joints
        factor, multipliers = ca.MX.sym("factor"), ca.MX.sym("multipliers", g.numel())
        hessian = diagonal(
            stage.hessian.map(years)(*by_year, factor, ca.reshape(multipliers, -1, years))
        )
        self.stationarity = Batched(
            [x, p, multipliers], [jacobian.T @ multipliers - gradient, joined(outputs)]
        )
        self.problem = {"x": x, "p": p, "f": f, "g": g}
        self.derivatives: dict[str, Any] = {
            "grad_f": ca.Function("grad_f", [x, p], [ca.sum2(costs), gradient]),
            "jac_g": ca.Function("jac_g", [x, p], [joined(outputs), jacobian]),
            "hess_lag": ca.Function("hess_lag", [x, p, factor, multipliers], [hessian]),
        }
        self.solvers: dict[Style, Ipopt] = {}

    def solve(self, task: Task, guess: Guess, style: Style) -> Solution:
        if self.system.undershoot.any() and not task.limits.dwindling:
            sizes = np.broadcast_to(self.system.size(guess.states), self.years) / task.years.herd
            eased = self._solve(task, guess, style, np.outer(sizes, self.system.undershoot))
            if eased.verified:
                return eased
        return self._solve(task, guess, style, 0.0)

    def _solve(self, task: Task, guess: Guess, style: Style, undershoot: Array | float) -> Solution:
        if style not in self.solvers:
            self.solvers[style] = Ipopt(self.problem, **self.derivatives | _OPTIONS | style.value)
        stage, years, units = self.stage, self.years, self.stage.units_for(task)
        start = np.zeros((years, stage.variables.numel()))
        start[:, : stage.states], start[:, stage.controls] = guess.states / units, guess.controls
        settings = stage.settings_for(task)
        if task.moves and style is not Style.QUICK:
            remembered = slice(stage.states, stage.carried)
            start[1:, remembered] = stage.worth(start, settings)[1][:-1, remembered]
        lowest, highest = self._variable_bounds(task, units)
        lower, upper = self._row_bounds(task)
        arrays = {"x0": start, "p": settings, "lbx": lowest.copy(), "ubx": highest, "ubg": upper}
        arrays["lbx"][:, : stage.states] -= undershoot * (lowest < highest)[:, : stage.states]
        arrays["lbg"] = lower - _ROOM * (lower < upper) * (style is not Style.QUICK)
        if style is Style.WARM:
            assert isinstance(guess, Solution)
            start[:, stage.controls.stop :] = guess.misses
            arrays |= {"lam_g0": -guess.multipliers, "lam_x0": -guess.bound_multipliers}
        ending = self.solvers[style](**arrays)

        found = ending.variables.reshape(years, -1).clip(lowest, highest)
        multipliers = ending.row_multipliers.reshape(years, -1)
        slopes, rows = (
            part.reshape(years, -1)
            for part in self.stationarity(found.ravel(), settings.ravel(), multipliers.ravel())
        )
        # In the year's own money, so that discounting does not hide an error in late years.
        factors = np.maximum(task.years.weights, np.finfo(float).tiny)[:, None]
        weights = factors * max(1.0, abs(multipliers).max() / 10)
        if not task.years.weights.any():
            factors = weights = np.ones_like(weights)
        with np.errstate(invalid="ignore"):
            broken = np.maximum(lower - rows, rows - upper).clip(min=0)
            # A state that is held empty has no equation, so nothing may arrive in it.
            broken[:-1, : stage.states] = np.maximum(broken, rows)[:-1, : stage.states]
            unmet = [
                _unmet(-slopes / weights, found, lowest, highest),
                _unmet(multipliers / weights, rows, lower, upper),
            ]
        residuals = [broken[:, : stage.carried], broken[:, stage.carried :], np.hstack(unmet)]
        residuals[2][task.years.reported or years :] = 0

        money = task.years.herd * task.years.unit_value
        prices = np.vstack([slopes[:1, : stage.states], multipliers[:-1, : stage.states]])
        controls, top = found[:, stage.controls], highest[:, stage.controls]
        controls = np.where(top - controls < tolerances.AT_BOUND, top, controls)
        return Solution(
            states=found[:, : stage.states] * units,
            controls=np.where(controls < tolerances.AT_BOUND, 0.0, controls),
            prices=prices * money / units / factors,
            misses=found[:, stage.controls.stop :],
            value=ending.value * money,
            residuals=np.stack([part.max(axis=1) for part in residuals], axis=1),
            message=ending.message,
            variables=found,
            multipliers=multipliers,
            bound_multipliers=ending.bound_multipliers.reshape(years, -1),
        )

    def _variable_bounds(self, task: Task, units: Array) -> tuple[Array, Array]:
        stage, misses = self.stage, slice(self.stage.controls.stop, None)
        lowest = np.zeros((self.years, stage.variables.numel()))
        highest = lowest + np.inf
        highest[:, stage.controls] = self.system.highest_controls
        if not task.limits.dwindling:
            highest[:, stage.controls] -= self.system.spared(task.years.parameters)
        highest[:, misses] = task.goals.allowance
        highest[: 0 if task.goals.rules_too else task.goals.due, misses] = 0
        lowest[:, stage.states : stage.carried] = -np.inf
        if task.moves and task.moves.unevenness is not None:  # which divides by the harvest
            lowest[:, stage.states : stage.carried] = -tolerances.PATH_TOLERANCE
        if task.limits.empty is not None:
            highest[:, : stage.states][task.limits.empty] = 0
        if task.start is not None:
            last = stage.remembers @ task.moves.last_harvest if task.moves else np.zeros(0)
            first = np.append(task.start / units, last / task.years.herd)
            lowest[0, : stage.carried] = highest[0, : stage.carried] = first
        return lowest, highest

    def _row_bounds(self, task: Task) -> tuple[Array, Array]:
        stage, limits, goals, herd = self.stage, task.limits, task.goals, task.years.herd
        lower = np.zeros((self.years, stage.outputs))
        upper = lower + np.inf
        lower[:, : stage.carried] = upper[:, : stage.carried] = -_TRICKLE * limits.dwindling
        if task.start is not None:
            lower[-1, : stage.carried], upper[-1, : stage.carried] = -np.inf, np.inf
        if limits.empty is not None:
            lower[:-1, : stage.states][limits.empty[1:]] = -np.inf
            upper[:-1, : stage.states][limits.empty[1:]] = np.inf
        if limits.last_hunt is not None:
            upper[limits.last_hunt, : stage.states][self.system.populations[HERD]] = _ROOM
        margins = np.broadcast_to(goals.margin, len(self.system.bounds))
        for index, bound in enumerate(self.system.bounds):
            row, counted = stage.carried + index, bound.measure is Measure.ANIMALS
            room = _ROOM_FOR_TRICKLE * (limits.dwindling and counted)
            if bound.side == "equal":
                room += 0 if goals.leeway is None else goals.leeway[index]
                upper[:, row] = room
            lower[:, row] = -room
            if bound.goal and counted and bound.side != "equal":
                lower[:, row] += margins[index] / herd
            if bound.goal:
                lower[: goals.due, row], upper[: goals.due, row] = -np.inf, np.inf
        lower[:, stage.size_row] = limits.smallest / herd if limits.smallest else -np.inf
        upper[-1, stage.size_row] = (limits.largest_at_end or np.inf) / herd
        left_to_shoot = slice(stage.size_row + 1 + 2 * bool(task.moves), None)
        lower[:, left_to_shoot] = -_ROOM_FOR_TRICKLE * limits.dwindling
        if task.moves:
            sides = slice(stage.size_row + 1, stage.size_row + 3)
            lower[1:, sides] = task.moves.margin / herd
            lower[np.isnan(task.moves.max_change), sides] = -np.inf
        return lower, upper


def _unmet(multipliers: Array, values: Array, lower: Array, upper: Array) -> Array:
    """A multiplier may be positive only at a lower bound, and negative only at an upper one."""
    distance = np.where(multipliers > 0, values - lower, upper - values)
    return abs(multipliers) * distance.clip(0, 1)
