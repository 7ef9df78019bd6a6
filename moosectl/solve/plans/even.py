"""A steady plan: the goals reached, and then held, with small and even changes in each class.

One program earns the most, less a price on each year's squared changes by class. The goals bind
from the plan's last year to the end of the horizon, so nothing is put off until after the plan.
Whole numbers that follow it are then found by a beam search.
"""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from moosectl.scenario.blocks import SIZE_GOALS
from moosectl.solve.core.batch import Array
from moosectl.solve.multiperiod.program import Solution, Style
from moosectl.solve.multiperiod.task import MoveLimits, Task
from moosectl.solve.paths.planner import Planner
from moosectl.solve.plans.quotas import QuotaPlanner
from moosectl.solve.plans.whole import Quotas

_log = logging.getLogger(__name__)
OUTLOOK = 5  # years
# At this price, changing a tenth of the hunt in one class costs about a third of that year's worth.
# It is raised in the years that change by more than _GENTLE, while that lessens the largest.
_PRICE, _RAISED_BY, _ROUNDS = 30.0, 2.0, 8
_GENTLE, _LESSENED = 0.16, 0.99
# Where the goals ask for more, one larger first step is better than large changes year after year.
_LATER = 0.18
_MARGINS = (1.0, 3.0, 0.0)  # animals of room left for rounding
_INSETS = (0.4, 0.2)  # of a band's width, kept clear on each side


class EvenPlanner(QuotaPlanner):
    further = OUTLOOK

    def _candidates(self) -> Iterator[Quotas]:
        guides, reachable = [], self.reachable(self.years)
        search = partial(self.seasons.searched, self.start, thorough=False, evenly=True)
        if reachable and (guide := self._inside_the_band()):
            yield search(guide)
        for margin in _MARGINS if reachable else (0.0,):
            if guide := self._evenest(margin):
                guides.append(guide)
                yield search(guide)
        yield from (search(guide, thorough=True) for guide in guides[:1])
        yield from self._searched(guides[:1])

    def _inside_the_band(self) -> Solution | None:
        """A plan for the very edge of a band for the herd's size misses it half the time. And
        nobody chose a placeholder band. None if only the edge can be reached gently."""
        system, settings = self.system, self.case.settings
        if not (self.case.plan.placeholder_goals or settings.uncertainty):
            return None
        names = np.array([bound.key.partition(".")[0] for bound in system.bounds], dtype=object)
        sides = np.array([n in SIZE_GOALS and (names == n).sum() == 2 for n in names], dtype=bool)
        if not sides.any():
            return None
        point = self.start, np.zeros(system.controls.numel()), self.seasons.parameters[-1]
        slacks = np.concatenate(system.batched(*(b.slack for b in system.bounds)).one(*point))
        widths = sides * np.array([slacks[names == name].sum() for name in names])
        for inset in _INSETS:
            found = self._evenest(1.0, inset * widths)
            if found and self._changes(found).max() <= _GENTLE:
                return found
        return None

    def _evenest(self, margin: float, inset: Array | float = 0.0) -> Solution | None:
        _log.info("%s: evening out the quotas", self.case.name)
        planner, task = self._problem(self.years, 0, self.start, self.seasons.before)
        years = np.arange(len(task.years))
        moves = task.moves or MoveLimits(np.full(len(years), np.nan), self.seasons.before)
        goals = replace(task.goals, margin=np.maximum(margin, inset))
        task = replace(task, goals=goals, moves=replace(moves, margin=margin))
        if nearest := self._unavoidable_miss(planner, task):
            if margin:
                return None
            task = self._allowing(task, nearest)
        prices = _PRICE * task.years.weights * self.seasons.paced(years)
        if not (found := self._priced(planner, task, prices, nearest)).verified:
            return None
        found, prices = self._calmed(planner, task, found, prices, 0, _GENTLE)
        if self.seasons.last_harvest is not None:
            stepped, _ = self._calmed(planner, task, found, prices, 1, _LATER)
            if self._changes(stepped)[1:].max() <= _LATER:
                return stepped
        return found

    def _calmed(
        self, planner: Planner, task: Task, found: Solution, prices: Array, first: int, most: float
    ) -> tuple[Solution, Array]:
        """With higher prices in the years from `first` on that change by more than `most`."""
        for _ in range(_ROUNDS):
            changes = self._changes(found)
            if (largest := changes[first:].max()) <= most:
                break
            raised = prices.copy()
            raised[first + np.flatnonzero(changes[first:] > most)] *= _RAISED_BY
            calmer = self._priced(planner, task, raised, found)
            if not calmer.verified or self._changes(calmer)[first:].max() > _LESSENED * largest:
                break
            found, prices = calmer, raised
        return found, prices

    @staticmethod
    def _priced(planner: Planner, task: Task, prices: Array, near: Solution | None) -> Solution:
        assert task.moves
        priced = replace(task, moves=replace(task.moves, unevenness=prices))
        return planner.solve(priced, near, [Style.CAREFUL, Style.QUICK])

    def _changes(self, found: Solution) -> Array:
        """Each year's to the end of the outlook, as a share of the year before."""
        parameters = self.seasons.parameters
        shown = found.years(slice(len(parameters)))
        harvest = self.system.step(shown.states, shown.controls, parameters).harvest
        changes, before = self.seasons.changes(harvest)
        return changes / np.maximum(before, 1.0)
