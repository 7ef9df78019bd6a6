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
# At the first price, changing a tenth of the hunt in one class costs about a third of that year's
# worth. Higher ones are tried while the largest change is above _GENTLE, and they lessen it.
_PRICES = (30.0, 100.0, 400.0, 2000.0)
_GENTLE, _LESSENED = 0.15, 0.97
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
        for price in _PRICES:
            prices = price * task.years.weights * self.seasons.paced(years)
            found = self._priced(planner, task, prices, best or nearest)
            if (
                not found.verified
                or (change := self._largest_change(task, found)) > _LESSENED * largest
            ):
                break
            best, largest = found, change
            if largest <= _GENTLE:
                break
        return best

    @staticmethod
    def _priced(
        planner: Planner, task: Task, prices: np.ndarray, near: Solution | None
    ) -> Solution:
        assert task.pace
        priced = replace(task, pace=replace(task.pace, unevenness=prices))
        return planner.solve(priced, near, [Style.CAREFUL, Style.QUICK])

    def _largest_change(self, task: Task, found: Solution) -> float:
        shown = found.years(slice(len(self.seasons.parameters)))
        harvest = self.system.step(shown.states, shown.controls, self.seasons.parameters).harvest
        changes, before = self.seasons.changes(harvest)
        return float((changes / np.maximum(before, 1.0)).max())
