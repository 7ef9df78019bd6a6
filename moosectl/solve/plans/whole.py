"""Quotas in whole animals: whether they keep the rules and meet the goals, and a search for some
that do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import product

import casadi as ca
import numpy as np

from moosectl.modelling.model import TINY
from moosectl.modelling.variables import HERD
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.bounds import Bound, Measure
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.core.tolerances import EXACT, PATH_TOLERANCE
from moosectl.solve.multiperiod.task import Guess

# A goal of one number is met within NEAR of it. In a small herd, where one animal is more than
# that, it is met within half an animal, but never further off than NEAR_WHEN_SMALL.
NEAR, NEAR_WHEN_SMALL = 0.02, 0.05
_OWN_QUOTAS = 0.1  # what straying from the guide's quotas weighs, against straying from its herd
_TRIED, _TRIED_AT_FIRST = 3_000_000, 100_000  # quotas in one search, over all years
# In squared animals off the guide: a change of one animal, and a year that changes by over _ABRUPT.
_CHANGE, _ABRUPT_YEAR, _ABRUPT = 1.5, 4.0, 0.2
_CHOICES = 2500  # quotas tried for one herd in one year

# The controls wanted in a year, from the herd and last year's quotas.
Wanted = Callable[[int, Array, Array], Array]


@dataclass(frozen=True)
class Quotas:
    """Arrays have a row for each year, or for each candidate."""

    states: Array
    controls: Array
    quotas: Array
    breaches: Array  # of each bound, beyond what whole animals must allow
    too_abrupt: Array  # animals by which the total changes more than max_change allows
    loose: Array  # goals that are met, but less closely than whole animals should allow

    def take(self, rows: Array | slice) -> "Quotas":
        return Quotas(*(array[rows] for array in vars(self).values()))

    @classmethod
    def stacked(cls, parts: list["Quotas"]) -> "Quotas":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True)
class Fixed:
    """The quotas that the user gave for one year. Each is a sum of shares of the classes."""

    names: tuple[str, ...]
    shares: Array  # by quota and class
    animals: Array

    def misses(self, quotas: Array) -> Array:
        """0 for each that whole numbers by class round to."""
        off = abs(quotas @ self.shares.T - self.animals)
        return off * (off > 0.5 - EXACT)

    def nearest(self, quotas: Array) -> Array:
        return quotas + (self.animals - quotas @ self.shares.T) @ np.linalg.pinv(self.shares).T


def leeway(bound: Bound) -> ca.SX | float:
    """How far a fixed value may be missed, in the unit of its amount."""
    asked = ca.fabs(bound.level * bound.per)
    if bound.measure is Measure.OWN:
        return NEAR * asked
    return ca.fmax(NEAR * asked, ca.fmin(0.5, NEAR_WHEN_SMALL * asked)) if bound.goal else 1.0


def _hunt(system: System) -> Batched:
    """The stock, the most that can be shot, by how much each bound is broken, and which goals of
    one number whole animals should be able to come closer to."""
    year, breaches, loose = system.year, [], []
    herd = np.flatnonzero(system.hunts[HERD]).tolist()
    common = ca.sum1(year.harvest[herd]) / (ca.sum1(year.stock[herd]) + TINY)
    for bound in system.bounds:
        slack, unit = bound.slack, 1.0
        if bound.control is not None:
            slack *= year.stock[bound.control]
        elif bound.measure is Measure.RATE:  # one rate for all classes
            slack = ca.mmax(ca.fabs(year.harvest[herd] - common * year.stock[herd]))
        elif bound.measure is Measure.OWN:
            unit = system.bound_unit(bound, 1.0)
        missed = (
            ca.fabs(slack) * (ca.fabs(slack) > leeway(bound)) if bound.side == "equal" else -slack
        )
        fixed = bound.goal and bound.side == "equal" and bound.measure is Measure.ANIMALS
        loose.append(
            fixed
            * (
                ca.fabs(slack)
                > ca.fmin(len(herd), ca.fmax(0.5, NEAR / 2 * bound.level * bound.per))
            )
        )
        # A ratio to nothing meets no goal.
        breaches.append(ca.fmax(missed / unit, bound.goal * (bound.per < PATH_TOLERANCE)))
    return system.batched(
        year.stock, system.huntable, *(ca.vertcat(ca.SX(0, 1), *part) for part in (breaches, loose))
    )


@dataclass(frozen=True)
class Seasons:
    """The years of a plan, with its rules."""

    system: System
    parameters: Array  # a row for each year
    due: int  # the first year in which the goals bind
    max_change: float | None
    last_harvest: Array | None  # by class
    fixed: Mapping[int, Fixed] = field(default_factory=dict)  # by year

    @classmethod
    def of(cls, case: Case, further: int = 0) -> "Seasons":
        plan, system = case.plan, system_of(case)
        last = (
            None
            if plan.last_harvest is None
            else np.array([plan.last_harvest.get(name, 0.0) for name in system.model.classes])
        )
        return cls(
            system,
            parameters_by_year(case, plan.years + further),
            plan.years - 1,
            plan.max_change,
            last,
        )

    @property
    def before(self) -> Array:
        """Last season's harvest, which is none if it is not known."""
        return (
            np.zeros(len(self.system.model.classes))
            if self.last_harvest is None
            else self.last_harvest
        )

    def paced(self, years: Array) -> Array:
        """Whether these years have a harvest before them to change from."""
        return (years > 0) | (self.last_harvest is not None)

    def changes(self, quotas: Array) -> tuple[Array, Array]:
        """Each year's changes by class, summed, and the total that they are from. The first
        year has none if last season is not known."""
        earlier = np.vstack([self.before, quotas[:-1]])
        known = self.paced(np.arange(len(quotas)))
        return self.total(abs(quotas - earlier)) * known, self.total(earlier)

    def total(self, quotas: Array) -> Array:
        return quotas[..., self.system.hunts[HERD][: quotas.shape[-1]]].sum(axis=-1)

    def around(
        self, year: int, states: Array, last_totals: Array, wanted: Array, reach: int
    ) -> tuple[Quotas, Array, Array]:
        """All quotas within `reach` animals of the `wanted` controls, for each of some herds. Also
        the herd that each is for, and its squared distance from what is wanted."""
        hunt, parameters = self.system.built(_hunt), self.parameters[year]
        stock, most, *_ = hunt(states, wanted, parameters)
        classes = stock.shape[1]
        exact, top = wanted[:classes] * stock, np.floor(most.clip(min=0) + EXACT)
        if fixed := self.fixed.get(year):
            exact = fixed.nearest(exact).clip(min=0)
        offsets = [0, *(sign * step for step in range(1, reach + 1) for sign in (-1, 1))]
        quotas = np.minimum(np.rint(exact), top)[:, None] + np.array(
            list(product(offsets, repeat=classes))
        )
        herds, picked = np.nonzero(((quotas >= 0) & (quotas <= top[:, None])).all(axis=2))
        quotas = quotas[herds, picked]
        if fixed:
            misses = fixed.misses(quotas).sum(axis=1)
            quotas, herds = quotas[misses == misses.min()], herds[misses == misses.min()]
        controls = np.tile(wanted, (len(quotas), 1))
        controls[:, :classes] = quotas / np.maximum(stock[herds], TINY)

        *_, breaches, loose = hunt(states[herds], controls, parameters)
        due = ~self.system.goals | (year >= self.due)
        breaches *= (breaches > PATH_TOLERANCE) & due
        excess = np.zeros(len(quotas))
        if self.max_change is not None and self.paced(np.array(year)):
            before = last_totals[herds]
            excess = (abs(self.total(quotas) - before) - self.max_change * before - EXACT).clip(
                min=0
            )
        distances = ((quotas - exact[herds]) ** 2).sum(axis=1)
        return (
            Quotas(
                states[herds],
                controls,
                quotas,
                breaches,
                excess,
                (loose * due * (breaches == 0)).sum(axis=1),
            ),
            herds,
            distances,
        )

    def broken_rules(self, found: Quotas) -> Array:
        return found.breaches[:, ~self.system.goals].sum(axis=1) + found.too_abrupt

    def missed_goals(self, found: Quotas) -> Array:
        return found.breaches[:, self.system.goals].sum(axis=1)

    def after(self, year: int, found: Quotas) -> Array:
        step = self.system.step(found.states, found.controls, self.parameters[year])
        return step.next_state.clip(min=0)

    def faults(self, plan: Quotas) -> tuple[float, float, float]:
        """All 0 for a plan that cannot be faulted, and in the order of how much they matter."""
        return self.broken_rules(plan).sum(), self.missed_goals(plan).sum(), plan.loose.sum()

    def rounded(self, start: Array, wanted: Wanted, reach: int) -> Quotas:
        """Year by year, the nearest quotas to those wanted that keep the rules."""
        state, last, years = start[None], self.before, []
        for year in range(len(self.parameters)):
            controls = wanted(year, state[0], last)
            found, _, distances = self.around(year, state, self.total(last[None]), controls, reach)
            # A goal that is far off is not worth bending this year's quotas for.
            missed = (found.breaches[:, self.system.goals] > 0).sum(axis=1)
            years.append(
                found.take(
                    np.lexsort((distances, found.loose, missed, self.broken_rules(found)))[:1]
                )
            )
            state, last = self.after(year, years[-1]), years[-1].quotas[0]
        return Quotas.stacked(years)

    def judged(self, plan: Quotas) -> Quotas:
        """A plan that was made for other goals, against these."""
        return self.rounded(plan.states[0], lambda year, *_: plan.controls[year], reach=0)

    def searched(
        self, start: Array, guide: Guess, thorough: bool = True, evenly: bool = False
    ) -> Quotas:
        """A beam search. Each year keeps the herds that have broken the rules least, and of those
        the ones nearest to the goals and to the guide, for each size of the total quota.
        `evenly` also counts changes as distance, so that rounding does not make quotas flicker."""
        system, years = self.system, len(self.parameters)
        classes = len(system.model.classes)
        reach = int(np.clip((_CHOICES ** (1 / classes) - 1) // 2, 1, 20)) if thorough else 1
        tried = _TRIED if thorough else _TRIED_AT_FIRST
        width = max(tried // (years * (2 * reach + 1) ** classes), 10)
        units = system.units(max(system.size(start), 1.0), self.parameters[0]) / max(
            system.size(start), 1.0
        )
        states, last = start[None], self.before[None]
        sums = np.zeros((4, 1))  # broken rules, missed goals, loose goals, and distance
        layers: list[tuple[Quotas, Array]] = []
        for year in range(years):
            found, parents, distances = self.around(
                year, states, self.total(last), guide.controls[year], reach
            )
            if evenly and self.paced(np.array(year)):
                changes = self.total(abs(found.quotas - last[parents]))
                abrupt = changes > _ABRUPT * self.total(last[parents])
                distances = distances + changes * _CHANGE + abrupt * _ABRUPT_YEAR
            sums = sums[:, parents] + [
                self.broken_rules(found),
                self.missed_goals(found),
                found.loose,
                distances,
            ]
            kept = np.flatnonzero(sums[0] <= sums[0].min() + EXACT)
            found, parents, sums = found.take(kept), parents[kept], sums[:, kept]
            if year == years - 1:
                kept = np.lexsort(sums[::-1])[:1]
            else:
                states, totals = self.after(year, found), self.total(found.quotas)
                off = (((states - guide.states[year + 1]) / units) ** 2).sum(axis=1)
                ranks = np.lexsort((off + _OWN_QUOTAS * sums[3], sums[2], sums[1])).argsort()
                kept = _best_of_each(totals * (self.max_change is not None), ranks)[:width]
                states, last, sums = states[kept], found.quotas[kept], sums[:, kept]
            layers.append((found.take(kept), parents[kept]))
        at, chosen = np.zeros(1, dtype=int), []
        for found, parents in reversed(layers):
            chosen.append(found.take(at))
            at = parents[at]
        return Quotas.stacked(chosen[::-1])


def _best_of_each(groups: Array, costs: Array) -> Array:
    """Indexes in turns: each group's cheapest, then each group's second cheapest, and so on."""
    order = np.lexsort((costs, groups))
    turn = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[np.lexsort((costs[order], turn))]
