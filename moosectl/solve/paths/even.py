"""A steady plan: the goals reached, and then held, with small and even changes in each class.

One chain of years earns the most, less a price on each year's squared changes by class. The goals
bind from the plan's last year to the end of the chain, so nothing is put off until after the plan.
Whole numbers that follow it are then found by a beam search.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from moosectl.solve.chains.chain import Solution, Style
from moosectl.solve.chains.task import Pace, Task
from moosectl.solve.paths.planner import Planner
from moosectl.solve.paths.quotas import QuotaPlanner
from moosectl.solve.paths.whole import Quotas

OUTLOOK = 5  # years
# At this price, changing a tenth of the hunt in one class costs about a third of that year's worth.
# It is raised in the years that change by more than _GENTLE, while that lessens the largest.
_PRICE, _RAISED_BY, _ROUNDS = 30.0, 2.0, 8
_GENTLE, _LESSENED = 0.16, 0.99
_MARGINS = (1.0, 3.0, 0.0)  # animals of room left for rounding


class EvenPlanner(QuotaPlanner):
    further = OUTLOOK

    def _candidates(self) -> Iterator[Quotas]:
        guides = []
        for margin in _MARGINS if self.reachable(self.years) else (0.0,):
            if guide := self._evenest(margin):
                guides.append(guide)
                yield self.seasons.searched(self.start, guide, thorough=False)
        yield from self._searched(guides[:1])

    def _evenest(self, margin: float) -> Solution | None:
        planner, task = self._problem(self.years, 0, self.start, self.seasons.before)
        years = np.arange(len(task.years))
        pace = task.pace or Pace(np.full(len(years), np.nan), self.seasons.before)
        task = replace(
            task, goals=replace(task.goals, margin=margin), pace=replace(pace, margin=margin)
        )
        if nearest := self._unavoidable_miss(planner, task):
            if margin:
                return None
            task = self._allowing(task, nearest)
        best, largest = None, np.inf
        prices = _PRICE * task.years.weights * self.seasons.paced(years)
        for _ in range(_ROUNDS):
            if not (found := self._priced(planner, task, prices, best or nearest)).verified:
                break
            if (changes := self._changes(task, found)).max() > _LESSENED * largest:
                break
            best, largest = found, changes.max()
            if largest <= _GENTLE:
                break
            prices = prices * np.where(changes > _GENTLE, _RAISED_BY, 1.0)
        return best

    @staticmethod
    def _priced(
        planner: Planner, task: Task, prices: np.ndarray, near: Solution | None
    ) -> Solution:
        assert task.pace
        priced = replace(task, pace=replace(task.pace, unevenness=prices))
        return planner.solve(priced, near, [Style.CAREFUL, Style.QUICK])

    def _changes(self, task: Task, found: Solution) -> np.ndarray:
        """Each year's, as a share of the year before. Those after the outlook do not count."""
        harvest = self.system.step(found.states, found.controls, task.years.parameters).harvest
        changes, before = self.seasons.changes(harvest)
        shown = np.arange(len(changes)) < len(self.seasons.parameters)
        return shown * changes / np.maximum(before, 1.0)
