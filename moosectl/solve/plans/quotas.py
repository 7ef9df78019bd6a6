"""A few years of quotas in whole animals.

Each year, the rest of the plan is optimised from the herd as it then is. That year's quotas are
rounded in the way that best keeps the rules, and the herd is simulated on from the whole numbers.
Where that breaks a rule or misses a goal, the whole numbers are searched.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import casadi as ca
import numpy as np

from moosectl.notes import Reason
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.optimisers import INFEASIBLE
from moosectl.solve.core.system import system_of
from moosectl.solve.core.tolerances import AT_BOUND, EXACT, PATH_TOLERANCE
from moosectl.solve.multiperiod.local_search import higher_peaks
from moosectl.solve.multiperiod.program import Solution, Style, solved
from moosectl.solve.multiperiod.reach import least_hunted
from moosectl.solve.multiperiod.task import Guess, MoveLimits, Task
from moosectl.solve.paths.heading import heading_of
from moosectl.solve.paths.path import Unanswered
from moosectl.solve.paths.planner import LOOKAHEAD, Planner
from moosectl.solve.paths.ruled import rule_by_year
from moosectl.solve.plans.whole import Quotas, Seasons, leeway
from moosectl.solve.rules.rule import Rule
from moosectl.solve.states import Steady

_log = logging.getLogger(__name__)
_MARGINS = (0.0, 1.0, 2.0, 4.0)  # animals of room left for rounding
_LONGEST_SCHEDULE = 100  # years of it that a plan foresees
_MISS_PENALTY = 10.0  # times the herd's worth
_WORTH_A_PULSE = 1e-3  # of the present value. For less, a plan stays on the plainer peak


class QuotaPlanner:
    """Earns the most that it can until the goals fall due."""

    further = 0  # years after the plan's own that get quotas too
    longest_wait = 50  # years searched for one in which the goals can be reached

    def __init__(self, case: Case, final: Steady, start: Array) -> None:
        self.case, self.final, self.start = case, final, start
        self.years, self.system = case.plan.years, system_of(case)
        self.seasons = Seasons.of(case, self.further)
        self.heading = None if final.rule else heading_of(case, final, start)
        self._nearest = cache(self._nearest_from_start)
        self._ahead: dict[int, Solution] = {}  # by year: the last solution from that year on
        self._rugged = False

    def usual_rates(self) -> Array:
        """Last season's kills as rates of today's herd. The winter herd depends on them."""
        system, parameters = self.system, self.seasons.parameters[0]
        rates = np.zeros(system.controls.numel())
        stock = system.step(self.start, rates, parameters).stock
        rates[: len(stock)] = (self.seasons.before / np.maximum(stock, 1)).clip(max=1)
        return rates

    def under_rule(self) -> Quotas:
        fixed = rule_by_year(self.case, self.final, self.years)
        rule = self.system.built(Rule, fixed.kind)

        def wanted(year: int, state: Array, _: Array) -> Array:
            return rule.controls(state, fixed.amounts[year], self.seasons.parameters[year])[0]

        return self.seasons.rounded(self.start, wanted, reach=0)

    def optimal(self) -> Quotas:
        """The first plan that keeps everything; failing that, the one that comes nearest."""
        plans = []
        for plan in self._candidates():
            if not any(self.seasons.faults(plan)):
                return plan
            plans.append(plan)
        # What fails only after the plan's own years matters least.
        own = slice(self.years)
        return min(
            plans,
            key=lambda plan: (self.seasons.faults(plan.take(own))[:2], self.seasons.faults(plan)),
        )

    def _candidates(self) -> Iterator[Quotas]:
        reachable = self.reachable(self.years)
        for margin in _MARGINS if reachable else _MARGINS[:1]:
            try:
                yield self.seasons.rounded(
                    self.start, partial(self._best_controls, margin), reach=1
                )
            except Unanswered:
                continue
        yield from self._searched([self._ahead[0]] if 0 in self._ahead else [])

    def _searched(self, best: Sequence[Guess]) -> Iterator[Quotas]:
        _log.info("%s: searching the whole numbers", self.case.name)
        guides = list(best)
        # This one lies well inside the rules, where whole numbers are easier to find.
        guides += [nearest] if (nearest := self._nearest(self.years)).verified else []
        for guide in guides:
            yield self.seasons.searched(self.start, guide)
        if not guides:
            # Where the rules cannot be kept at all, the least hunting shows which, and when.
            least = least_hunted(self.system, self.start, self.seasons.parameters)
            plan = self.seasons.searched(self.start, least)
            if not any(self.seasons.faults(plan)[:2]):
                raise Unanswered(Reason.NO_PLAN())
            yield plan

    def _problem(self, due: int, year: int, state: Array, last: Array) -> tuple[Planner, Task]:
        """The rest of a plan of `due` years, from `year` on. The horizon has one length, so that
        one solver serves every year."""
        assert self.heading
        planner = Planner(self.case, self.heading, due - 1)
        horizon = 10 * -(-max(due, min(self.case.last_change, _LONGEST_SCHEDULE)) // 10) + LOOKAHEAD
        task = planner.task(state, year, horizon, due - year)
        if (change := self.seasons.max_change) is not None:
            ahead = year + np.arange(horizon)
            paced = self.seasons.paced(ahead) & (ahead < due + self.further)
            task = replace(task, moves=MoveLimits(np.where(paced, change, np.nan), last))
        return planner, task

    def _nearest_from_start(self, due: int) -> Solution:
        """With the leeway that makes a goal met."""
        planner, task = self._problem(due, 0, self.start, self.seasons.before)
        found, bounds = planner.nearest(task), self.system.bounds
        fixed = [bound.goal and bound.side == "equal" for bound in bounds]
        if not any(fixed) or not found.verified or found.misses[due - 1].sum() < PATH_TOLERANCE:
            return found
        rooms = (leeway(bound) / self.system.bound_unit(bound, task.years.herd) for bound in bounds)
        point = found.states[due - 1], found.controls[due - 1], task.years.parameters[due - 1]
        (room,) = self.system.batched(ca.vertcat(*rooms)).one(*point)
        eased = planner.nearest(task, room * fixed)
        return eased if eased.verified else found

    def reachable(self, due: int) -> bool | None:
        """Whether the goals could be met in the last of `due` years, if animals could be split.
        None if no way is found to keep the other rules."""
        if not self.system.goals.any():
            return True
        found = self._nearest(due)
        return bool(found.misses[due - 1].sum() < PATH_TOLERANCE) if found.verified else None

    def first_reachable(self) -> int | None:
        """The fewest years, beyond the plan's own, in which the goals could be reached."""
        _log.info("%s: finding when the goals could be reached", self.case.name)
        low, step = self.years, 1
        if self._nearest(low).message == INFEASIBLE and not self._nearest(low).feasible:
            return None  # the other rules cannot be kept, and more years only add to them
        while not self.reachable(high := min(low + step, self.years + self.longest_wait)):
            if high == self.years + self.longest_wait:
                return None
            low, step = high, 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.reachable(middle) else (middle, high)
        return high

    def _best_controls(self, margin: float, year: int, state: Array, last: Array) -> Array:
        _log.info("%s: quotas for earnings, year %d of %d", self.case.name, year + 1, self.years)
        planner, task = self._problem(self.years, year, state, last)
        moves = task.moves and replace(task.moves, margin=margin)
        task = replace(task, goals=replace(task.goals, margin=margin), moves=moves)
        followed = self._followed(task, year)
        if followed and planner.one_peak(task):
            found = followed
        elif not followed and (nearest := self._unavoidable_miss(planner, task)):
            found = planner.solve(self._allowing(task, nearest), nearest)
            found = found if found.verified else nearest
        else:
            found = self._most_earning(planner, task, year)
        if not found.verified:
            raise Unanswered(Reason.NO_PLAN())
        self._ahead[year] = found
        return found.controls[0]

    def _followed(self, task: Task, year: int) -> Solution | None:
        """Last year's solution, a year on. If it verifies, the goals can still be met."""
        if (before := self._ahead.get(year - 1)) is None or before.misses.any():
            return None
        found = solved(self.system, task, before.a_year_on(), Style.WARM)
        return found if found.verified else None

    def _unavoidable_miss(self, planner: Planner, task: Task) -> Solution | None:
        nearest = planner.nearest(task) if self.system.goals.any() else None
        return nearest if nearest and nearest.verified and nearest.misses.max() > EXACT else None

    @staticmethod
    def _allowing(task: Task, nearest: Solution) -> Task:
        """Misses the goals by no more than must be."""
        allowance = nearest.misses * (1 + PATH_TOLERANCE) + AT_BOUND
        penalty = _MISS_PENALTY * task.years.weights
        return replace(task, goals=replace(task.goals, allowance=allowance, penalty=penalty))

    def _most_earning(self, planner: Planner, task: Task, year: int) -> Solution:
        """Among several peaks, a plan takes the one that the quick search finds, which has the
        fewest pulses. Once that fails or is clearly beaten, the plan stays on the peak it has."""
        if not self.system.jumpy:
            return planner.solve(task)
        if self._rugged:
            before = self._ahead.get(max(year - 1, 0))
            return planner.solve(task, before.a_year_on() if before and year else before)
        if not (found := planner.solve(task, styles=[Style.QUICK])).verified:
            self._rugged, found = True, planner.solve(task)
        if found.verified and not self._ahead:
            higher = [found, *higher_peaks(self.system, task, found, splicing=False)][-1]
            if higher.value > found.value + _WORTH_A_PULSE * abs(found.value):
                self._rugged, found = True, higher
        return found
