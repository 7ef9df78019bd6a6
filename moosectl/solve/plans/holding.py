"""The planners that follow a reference, and not earnings.

A steady plan with `plan.mix` holds that mix and aims well inside each goal. Where no goal asks
otherwise, it keeps the herd as it is. It is made to be replanned each year: its reference leads
evenly from today to each aim, and stays there.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import Reason
from moosectl.scenario.blocks import SIZE_GOALS
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import USUAL_RATE, System, parameters_by_year
from moosectl.solve.core.tolerances import PATH_TOLERANCE
from moosectl.solve.paths.path import Unanswered
from moosectl.solve.plans.even import OUTLOOK
from moosectl.solve.plans.quotas import QuotaPlanner
from moosectl.solve.plans.tracking import Guide, Reference, measures_of, tracked
from moosectl.solve.plans.whole import Fixed, Quotas
from moosectl.solve.states import Steady

# Of the herd's size and of any change that a goal asks for, and of what is merely to be held.
_GOAL_WEIGHT, _OTHER_WEIGHT = 6.5, 0.8
_LEAD = 3  # the fewest years in which to get anywhere, so that a date that is near causes no lurch
# One large first step is better than several in a row. But no large rise is made for a goal that
# nobody chose, since too many shot take years to replace.
_ABRUPT_WEIGHT, _FIRST_STEP_WEIGHT = 100.0, 2.0
_AFTER_OWN_QUOTAS = 0.05
_CLOSED = 1 / 3  # of the kills in the years just before
_INSIDE = 0.1  # how far an aim keeps from a limit, as a share of it
_UNSHOWN = 5  # years after the outlook, so that it has no end effects


def measures(system: System) -> Batched:
    return system.batched(measures_of(system))


class TrackingPlanner(QuotaPlanner, ABC):
    """Follows a reference, around the quotas that the user gave."""

    def __init__(self, case: Case, final: Steady, start: Array, fixed: Mapping[int, Fixed]) -> None:
        super().__init__(case, final, start)
        self.seasons = replace(self.seasons, fixed=fixed)

    @abstractmethod
    def _reference(self) -> Reference: ...

    @cached_property
    def _guide(self) -> Guide | None:
        reference = self._reference()
        parameters = parameters_by_year(self.case, len(reference.controls))
        return tracked(self.seasons, parameters, self.start, reference)

    def _candidates(self) -> Iterator[Quotas]:
        if not (guide := self._guide):
            yield self._too_many()
            return
        # Where even split animals cannot keep everything, no search finds whole ones that do.
        for thorough in (False,) if guide.missed[: self.years].any() else (False, True):
            yield self.seasons.searched(self.start, guide, thorough, evenly=True)

    def _too_many(self) -> Quotas:
        """The given quotas alone, if they take more than there is. That can stall the solver."""
        none = np.zeros(self.system.controls.numel())
        alone = self.seasons.rounded(self.start, lambda *_: none, reach=1)
        if not any(
            own.misses(alone.quotas[year]).any() for year, own in self.seasons.fixed.items()
        ):
            raise Unanswered(Reason.NO_PLAN())
        return alone


class NearPlanner(TrackingPlanner):
    """Stays as near as it can to the plan that would be made without the user's quotas."""

    def __init__(self, case: Case, like: QuotaPlanner, fixed: Mapping[int, Fixed]) -> None:
        self.further, self.like = like.further, like.optimal()
        super().__init__(case, like.final, like.start, fixed)

    def _reference(self) -> Reference:
        like, seasons = self.like, self.seasons
        (reached,) = self.system.built(measures)(like.states, like.controls, seasons.parameters)
        in_herd = self.system.hunts[HERD][: like.quotas.shape[1]]
        shot = in_herd * np.vstack([seasons.before, like.quotas])
        return Reference(
            measures=reached,
            weights=np.append(_GOAL_WEIGHT, np.full(reached.shape[1] - 1, _OTHER_WEIGHT))
            * (abs(reached) > PATH_TOLERANCE),
            mix=shot[1:] / np.maximum(shot[1:].sum(axis=1, keepdims=True), 1),
            changes=np.diff(shot, axis=0),
            evenness=1.0,
            abrupt=np.zeros(2),
            controls=like.controls,
            due=seasons.due,
        )


class HoldingPlanner(TrackingPlanner):
    further = OUTLOOK
    longest_wait = OUTLOOK + _UNSHOWN

    def reachable(self, due: int) -> bool:
        """The guide misses the goals by as little as it can, so it shows when they can be met."""
        return bool(self._guide and not self._guide.missed[due - 1])

    def first_reachable(self) -> int | None:
        later = range(self.years + 1, self.years + self.longest_wait + 1)
        return next(filter(self.reachable, later), None)

    def _reference(self) -> Reference:
        system, plan, classes = self.system, self.case.plan, self.system.model.classes
        parameters = parameters_by_year(self.case, self.years + self.further + _UNSHOWN)
        in_herd = system.hunts[HERD][: len(classes)]
        mix = in_herd * [(plan.mix or {}).get(name, 0.0) for name in classes]
        controls = np.where(system.hunts[HERD], USUAL_RATE, self.final.answers.controls[0])
        controls = np.tile(np.nan_to_num(controls), (len(parameters), 1))

        last = self.years - 1
        dated = last if plan.goal_year is None else min(plan.goal_year - self.case.first_year, last)
        today = system.built(measures).one(self.start, self.usual_rates(), parameters[0])[0]
        aims, weights = self._aims(today, parameters[last])
        way = np.arange(len(parameters)) / max(dated, min(_LEAD, last), 1)
        evenness, abrupt = self._costs_of_change(len(parameters))
        return Reference(
            measures=today + way.clip(max=1)[:, None] * (aims - today),
            weights=weights * (abs(aims) > PATH_TOLERANCE) * (abs(today) > PATH_TOLERANCE),
            mix=mix / max(mix.sum(), PATH_TOLERANCE),
            changes=np.zeros(len(classes)),
            evenness=evenness,
            abrupt=abrupt,
            controls=controls,
            due=dated if dated >= _LEAD else last,
        )

    def _costs_of_change(self, years: int) -> tuple[Array, Array]:
        """The user's own quotas and a closed season are no pace to keep to."""
        plan, evenness = self.case.plan, np.ones((years, 1))
        abrupt = np.tile([_ABRUPT_WEIGHT, 0], (years, 1))
        abrupt[0] = _FIRST_STEP_WEIGHT, _ABRUPT_WEIGHT * plan.placeholder_goals
        for year in self.seasons.fixed:
            abrupt[year : year + 2], evenness[year + 1] = 0, _AFTER_OWN_QUOTAS
        earlier = list(plan.past.harvest.values()) if plan.past else []
        if earlier and self.seasons.total(self.seasons.before) < _CLOSED * max(earlier[-_LEAD:]):
            evenness[0] = 0
        return evenness, abrupt

    def _aims(self, today: Array, parameters: Array) -> tuple[Array, Array]:
        """For each measure: today's value or that of `plan.aim_at`, moved inside its limits."""
        system, goals = self.system, [bound for bound in self.system.bounds if bound.goal]
        names = [bound.key.partition(".")[0] for bound in goals]
        point = self.start, np.zeros(system.controls.numel()), parameters
        levels = system.batched(*(bound.level for bound in goals)).one(*point) if goals else []
        sized = set(names) & set(SIZE_GOALS)
        aims, weights = today.copy(), np.zeros(len(today))
        weights[0] = 0 if sized else _GOAL_WEIGHT
        for name in dict.fromkeys(names):
            at = names.index(name)
            own = zip(goals, names, levels, strict=True)
            sides = {bound.side: float(level[0]) for bound, its, level in own if its == name}
            usual = self.case.plan.aim_at.get(name, today[1 + at] - goals[at].offset)
            aims[1 + at] = _inside(usual := usual + goals[at].offset, **sides)
            weights[1 + at] = _OTHER_WEIGHT if aims[1 + at] == usual else _GOAL_WEIGHT
            if name in sized:
                weights[1 + at] = _GOAL_WEIGHT / len(sized)
        return aims, weights


def _inside(
    wanted: float, equal: float | None = None, min: float = 0.0, max: float = np.inf
) -> float:
    if equal is not None:
        return equal
    low, high = min * (1 + _INSIDE), max * (1 - _INSIDE)
    return float(np.clip(wanted, low, high)) if low < high else (min + max) / 2
