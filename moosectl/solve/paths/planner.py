"""The optimal years from a start, as a task for a program, and the best solution found to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.core.tolerances import GONE, TIE
from moosectl.solve.multiperiod.cycles import SMALLEST_SHARE, Cycle
from moosectl.solve.multiperiod.extinction import abrupt_endings, even_decline, hardest_hunt
from moosectl.solve.multiperiod.local_search import higher_peaks
from moosectl.solve.multiperiod.program import Solution, Style, best_of, cold_styles, solved
from moosectl.solve.multiperiod.reach import least_hunted, most_rapid_approach, unfilled
from moosectl.solve.multiperiod.task import Goals, Guess, StateBounds, Task, Years
from moosectl.solve.paths.heading import Heading
from moosectl.solve.rules.rule import Rule

LOOKAHEAD = 20  # years solved beyond those reported, at first
_LATER_MISS = 0.01  # against a miss in the year that a goal falls due
_LIGHT_RATE = 0.1  # a first guess where there is no steady state to take one from
_LARGEST_GUESS = 10  # times a state's unit


@dataclass(frozen=True)
class Planner:
    case: Case
    heading: Heading
    goals_due: int
    cycle: Cycle | None = None

    @property
    def system(self) -> System:
        return system_of(self.case)

    def task(self, start: Array, first: int, horizon: int, reported: int) -> Task:
        """The problem of `horizon` years, from year `first` on."""
        system, terminal = self.system, self.heading.terminal
        parameters = parameters_by_year(self.case, horizon, first)
        scales = system.scales(parameters)
        sizes = [system.size(start), *([system.size(terminal.state)] if terminal else [])]
        if not any(sizes) or (scales.hunt_costs.any() and not terminal):
            sizes.append(scales.size[-1])  # as such a cost does not shrink with the herd
        limits, lacking = StateBounds(), self.heading.lacking(system) | (not terminal)
        if lacking.any():
            limits = StateBounds(empty=unfilled(system, start, parameters) & lacking)
        if self.heading.dwindling:
            limits = replace(limits, dwindling=True)
            if self.heading.must_end:
                # Halfway, in logs, to the least that is possible: that leaves a choice of ways.
                least = system.size(hardest_hunt(system, parameters, start).states[-1])
                largest = max(np.sqrt(least * sizes[0]), GONE * scales.size[-1])
                limits = replace(limits, largest_at_end=largest)
        elif scales.rewards_rates.any():
            limits = replace(limits, smallest=SMALLEST_SHARE * min(sizes))
        weights = system.discount_factors(parameters)
        years = Years(parameters, weights, max(sizes), float(scales.unit_value.max()), reported)
        goals = Goals(max(self.goals_due - first, 0))
        return Task(years, start, terminal, limits=limits, goals=goals)

    def solve(
        self, task: Task, near: Guess | None = None, styles: Sequence[Style] = ()
    ) -> Solution:
        """The best verified solution from the usual guesses, or else the last attempt. A peak at
        `near` is taken as it is."""
        if near and (found := solved(self.system, task, near, Style.NEAR)).verified:
            return found
        found = best_of(
            self.system, task, self._guesses(task), list(styles) or cold_styles(self.system)
        )
        if found.verified or styles or task.start is None:
            return found
        # Rules that tie the classes together can leave nothing but the least hunting.
        least = least_hunted(self.system, task.start, task.years.parameters)
        return best_of(self.system, task, [least], [Style.NEAR, Style.CAREFUL])

    def one_peak(self, task: Task) -> bool:
        """Whether nothing gives reason to expect several."""
        return bool(task.terminal) and not (
            self.system.curved or self.cycle or task.limits.smallest
        )

    def best(self, task: Task, like: Solution | None = None, near: Guess | None = None) -> Solution:
        """As `solve`, and then on to higher peaks where the problem may have several. Where it
        has one, that is followed from `like`, which solves a task that is nearly the same."""
        followed = like and self.one_peak(task) and len(like.states) == len(task.years)
        if like and followed and (found := solved(self.system, task, like, Style.WARM)).verified:
            return found
        found = self._ended_sooner(task, self.solve(task, near))
        if not found.verified:
            return found
        return [found, *higher_peaks(self.system, task, found)][-1]

    def _ended_sooner(self, task: Task, found: Solution) -> Solution:
        """Keeping what is to go a while longer is a local optimum for any while."""
        assert task.start is not None
        system, start, parameters = self.system, task.start, task.years.parameters
        guesses = []
        if task.limits.dwindling:
            guesses = [even_decline(system, parameters, start), *abrupt_endings(system, task)]
        elif system.few_states and start @ self.heading.lacking(system):
            rest, years = self.heading.rest, len(parameters)
            guesses = [most_rapid_approach(system, parameters[-1], start, rest, years)]
        for guess in guesses:
            other = solved(system, self._for_good(task, guess), guess, Style.NEAR)
            level = found.value + TIE * abs(other.value) if found.verified else -np.inf
            found = other if other.verified and other.value > level else found
        return found

    def _for_good(self, task: Task, guess: Guess) -> Task:
        """Where the guess takes the last animal at a cost, the task in which that need not be paid
        again for the trickle of immigrants."""
        gone, limits = self.system.size(guess.states) <= 0, task.limits
        if not (self.heading.must_end and gone.any() and not gone[0]) or limits.empty is None:
            return task
        empty = limits.empty | np.outer(gone, self.system.populations[HERD])
        return replace(task, limits=replace(limits, empty=empty, last_hunt=int(gone.argmax()) - 1))

    def nearest(self, task: Task, leeway: Array | None = None) -> Solution:
        """The path that misses the goals by least, first of all in the year they fall due."""
        penalty = np.where(np.arange(len(task.years)) == task.goals.due, 1.0, _LATER_MISS)
        goals = replace(task.goals, allowance=np.inf, penalty=penalty, leeway=leeway)
        years = replace(task.years, weights=0 * task.years.weights)
        return replace(self, cycle=None).solve(replace(task, years=years, goals=goals))

    def _guesses(self, task: Task) -> list[Guess]:
        assert task.start is not None
        system, parameters, guesses = self.system, task.years.parameters, []
        if cycle := self.cycle:
            years, length = np.arange(len(parameters)), len(cycle)
            guesses += [cycle.orbit.years((years + shift) % length) for shift in range(length)]
            if not system.jumpy:
                return guesses
        light = np.full(system.controls.numel(), _LIGHT_RATE)
        controls = light if self.heading.controls is None else self.heading.controls
        amounts = controls * system.scales(parameters).control_units
        held = system.built(Rule, "fixed_rates").through(task.start, amounts, parameters)
        largest = _LARGEST_GUESS * system.units(task.years.herd, parameters[0])
        rest = task.terminal.state if task.terminal else task.start
        guesses += [Guess(rest, controls), Guess(np.fmin(held, largest), controls)]
        if not task.terminal:  # shooting the herd out at once can be a peak of its own
            guesses.append(hardest_hunt(system, parameters, task.start))
        return guesses
