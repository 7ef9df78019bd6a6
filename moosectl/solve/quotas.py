"""A few years of quotas in whole animals.

Each year, the rest of the plan is optimised from the herd as it then is. That year's quotas are
rounded in the way that best keeps the rules, and the herd is simulated on from the whole numbers.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product

import casadi as ca
import numpy as np

from moosectl.scenario.case import Case
from moosectl.solve.batch import Array, Batched
from moosectl.solve.chain import Solution, Task
from moosectl.solve.paths import LOOKAHEAD, Planner, parameters_by_year, rule_by_year
from moosectl.solve.rules import Rule
from moosectl.solve.steady import Steady
from moosectl.solve.system import System, system_of

LONGEST_WAIT = 50  # years searched for one in which the goals can be reached
_MARGINS = (0.0, 1.0, 2.0, 4.0)  # animals of room left for rounding
_REACHED = 1e-6
_UNVERIFIED = "no plan that keeps the harvest rules and plan.max_change could be verified"


class NoPlan(Exception):
    pass


@dataclass(frozen=True)
class Quotas:
    """Arrays have a row for each year."""

    states: Array
    controls: Array
    quotas: Array
    breaches: Array  # of each limit, in animals, beyond what whole animals must allow
    too_abrupt: Array  # whether the total changes by more than max_change


def _hunt(system: System) -> Batched:
    """The most that can be shot, and each limit's slack in animals."""
    year = system.year
    slacks = [
        limit.slack
        if limit.counted
        else limit.slack
        * (year.stock[limit.control] if limit.control is not None else ca.mmin(year.stock))
        for limit in system.limits
    ]
    return system.batched(
        year.stock, year.highest_rate * year.stock, ca.vertcat(ca.SX(0, 1), *slacks)
    )


class QuotaPlanner:
    def __init__(
        self, case: Case, final: Steady, start: Array, years: int, max_change: float | None
    ) -> None:
        self.case, self.final, self.start, self.years = case, final, start, years
        self.max_change = max_change
        self.system = system_of(case)
        self.parameters = parameters_by_year(case, years)
        self.goals = np.array([limit.goal for limit in self.system.limits], dtype=bool)
        self.equal = np.array([limit.side == "equal" for limit in self.system.limits], dtype=bool)

    def under_rule(self) -> Quotas:
        assert self.final.rule
        rule = self.system.built(Rule, self.final.rule[0])
        amounts = rule_by_year(self.case, self.final, self.years)

        def wanted(year: int, state: Array, _: float | None) -> Array:
            return rule.step.one(state, amounts[year], self.parameters[year])[1]

        return self._rounded(wanted, keep_rules=False)

    def optimal(self) -> Quotas:
        """The first plan that keeps everything, with more and more room for rounding; failing
        that, the one that comes nearest."""
        plans = []
        for margin in _MARGINS if self.reachable(self.years) else _MARGINS[:1]:
            try:
                plans.append(self._rounded(partial(self._best_controls, margin), keep_rules=True))
            except NoPlan:
                continue
            if not plans[-1].breaches.any() and not plans[-1].too_abrupt.any():
                break
        if not plans:
            raise NoPlan(_UNVERIFIED)
        return min(
            plans,
            key=lambda plan: (
                plan.too_abrupt.sum(),
                plan.breaches[:, ~self.goals].sum(),
                plan.breaches.sum(),
            ),
        )

    def _problem(
        self, due: int, year: int, state: Array, last_total: float | None
    ) -> tuple[Planner, Task]:
        """The rest of a plan of `due` years, from `year` on. The horizon has one length, so that
        one solver serves every year."""
        planner = Planner(self.case, self.final, due - 1)
        horizon = 10 * -(-max(due, min(self.case.last_change, 100)) // 10) + LOOKAHEAD
        task = planner.task(state, year, horizon, due - year)
        if self.max_change is not None:
            ahead = year + np.arange(horizon)
            task.max_change = np.where((ahead > 0) & (ahead < due), self.max_change, np.nan)
            task.last_harvest = last_total or 0.0
        return planner, task

    def reachable(self, due: int) -> bool:
        if not self.goals.any():
            return True
        planner, task = self._problem(due, 0, self.start, None)
        return bool(self._verified(planner.nearest(task)).misses[due - 1].sum() < _REACHED)

    def first_reachable(self) -> int | None:
        """The fewest years, beyond the plan's own, in which the goals could be reached."""
        low, step = self.years, 1
        while not self.reachable(high := min(low + step, self.years + LONGEST_WAIT)):
            if high == self.years + LONGEST_WAIT:
                return None
            low, step = high, 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.reachable(middle) else (middle, high)
        return high

    def _best_controls(
        self, margin: float, year: int, state: Array, last_total: float | None
    ) -> Array:
        planner, task = self._problem(self.years, year, state, last_total)
        task.margin = margin
        if self.goals.any():
            # Miss the goals by no more than must be, and within that earn the most.
            nearest = self._verified(planner.nearest(task))
            if nearest.misses.max() > 1e-9:
                task.allowance, task.penalty = nearest.misses * (1 + 1e-6) + 1e-7, 10 * task.weights
                found = planner.solve(task, (nearest.states, nearest.controls))
                return (found if found.verified else nearest).controls[0]
        return self._verified(planner.solve(task)).controls[0]

    @staticmethod
    def _verified(found: Solution) -> Solution:
        if not found.verified:
            raise NoPlan(_UNVERIFIED)
        return found

    def _rounded(
        self, wanted: Callable[[int, Array, float | None], Array], keep_rules: bool
    ) -> Quotas:
        state, last_total, rows = self.start, None, []
        for year in range(self.years):
            controls, quotas, breaches, abrupt = self._round(
                year, state, wanted(year, state, last_total), last_total, keep_rules
            )
            rows.append((state, controls, quotas, breaches, abrupt))
            state = self.system.step.one(state, controls, self.parameters[year])[0].clip(min=0)
            last_total = float(quotas.sum())
        return Quotas(*map(np.array, zip(*rows, strict=True)))

    def _round(
        self, year: int, state: Array, wanted: Array, last_total: float | None, keep_rules: bool
    ) -> tuple[Array, Array, Array, bool]:
        hunt, parameters = self.system.built(_hunt), self.parameters[year]
        stock, most, _ = hunt.one(state, wanted, parameters)
        exact = wanted[: len(stock)] * stock
        steps = np.array(list(product((0, -1, 1) if keep_rules else (0,), repeat=len(stock))))
        quotas = (np.rint(exact) + steps).clip(0, np.floor(most + 1e-9))
        controls = np.tile(wanted, (len(quotas), 1))
        controls[:, : len(stock)] = quotas / np.maximum(stock, 1e-12)

        slack = hunt(np.tile(state, (len(quotas), 1)), controls, parameters)[2]
        # Whole animals cannot hit a number exactly: allow one for each class in a goal, and one
        # in a rule.
        allowed = np.where(self.goals, len(stock), 1.0)
        breaches = np.where(
            self.equal, abs(slack) * (abs(slack) > allowed), -slack * (slack < -1e-6)
        )
        due = ~self.goals | (year == self.years - 1)
        breaches = breaches * due
        excess = np.zeros(len(quotas))
        if self.max_change is not None and last_total is not None:
            excess = (
                abs(quotas.sum(axis=1) - last_total) - self.max_change * last_total - 1e-9
            ).clip(min=0)
        rules = breaches[:, ~self.goals].sum(axis=1) + excess
        # A goal that is far off is not worth bending this year's quotas for.
        goals = (breaches[:, self.goals] > 0).sum(axis=1)
        best = np.lexsort((((quotas - exact) ** 2).sum(axis=1), goals, rules))[0]
        return controls[best], quotas[best], breaches[best], bool(excess[best])
