"""Periodic orbits that earn more than a steady state: pulse harvesting.

A cycle of each length is a multi-period program whose last year leads to its first. It is solved by
SQP multistart, and then from variants of the best. With discounting each year is charged interest
on its herd, which is right only to first order. So the gain is then confirmed by the present value
of a path that starts at the steady state, pulses, and comes back to it.
"""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import TIE
from moosectl.solve.multiperiod.cycle_guesses import first_rates, variants
from moosectl.solve.multiperiod.cycle_sqp import CycleSqp
from moosectl.solve.multiperiod.program import Style, solved
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.multiperiod.task import Guess, StateBounds, Task, TerminalValue, Years

_log = logging.getLogger(__name__)
# Cycles and pulsing paths keep this share of the herd: an empty forest earns nothing.
SMALLEST_SHARE = 0.2
ABOVE_FLOOR = 1.001  # a herd closer than this to its floor is held up by it
_EXCURSION = 60  # years
_SAME_STATE = 1e-4  # as a share of the herd
_VARIED, _ROUNDS = 2, 2  # the best cycles, whose variants are tried, and how often


@dataclass(frozen=True)
class Cycle:
    """It closes and keeps the rules, so its gain is a lower bound on what pulses can earn."""

    orbit: Guess
    gain: float  # a year, above the steady state

    def __len__(self) -> int:
        return len(self.orbit.states)


class CycleSearch:
    """Cycles against one steady state."""

    def __init__(self, system: System, parameters: Array, steady: Answers) -> None:
        self.system, self.parameters = system, parameters
        self.state, self.controls = steady.state[0], steady.controls[0]
        self.prices = np.nan_to_num(steady.prices[0])
        rate, self.herd = parameters[system.discount], system.size(self.state)
        self.rent = rate / (1 + rate) * self.prices
        self.earned = float(system.step(self.state, self.controls, parameters).objective)
        self.level = self.earned - self.rent @ self.state
        self.unit_value = float(system.scales(parameters).unit_value)
        self.worth = float(system.worth(self.state, parameters))
        self.margin = TIE * max(abs(self.level), self.worth)

    @property
    def best(self) -> Cycle | None:
        """The best found, if it earns more than the steady state."""
        cycle = self._winner
        if cycle and self.parameters[self.system.discount]:
            cycle = replace(cycle, gain=min(cycle.gain, self._excursion))
        return cycle if cycle and cycle.gain > self.margin else None

    @property
    def gain(self) -> float:
        """The most that pulses were found to add a year, in rounds of any length."""
        cycle = self.best
        return max(cycle.gain if cycle else 0.0, self._excursion if self.system.few_states else 0.0)

    @cached_property
    def _winner(self) -> Cycle | None:
        cycles = self.found()
        return self._polished(cycles[0]) if cycles and cycles[0].gain > 0 else None

    @cached_property
    def _excursion(self) -> float:
        """The yearly gain of the best path found from the steady state and back to it."""
        system, parameters = self.system, np.tile(self.parameters, (_EXCURSION + 1, 1))
        *weights, last = system.discount_factors(parameters)
        years = Years(
            parameters[1:], np.array(weights), self.herd, self.unit_value, _EXCURSION // 2
        )
        limits = StateBounds(
            SMALLEST_SHARE * self.herd * system.scales(self.parameters).rewards_rates
        )
        task = Task(years, self.state, TerminalValue(self.state, self.prices), limits=limits)
        tries = [(Guess(self.state, self.controls), Style.CAREFUL)]
        if cycle := self._winner:
            phases = range(len(cycle) if last < 1 else 1)
            rounds = ((np.arange(_EXCURSION) + phase) % len(cycle) for phase in phases)
            tries = [(cycle.orbit.years(picked), Style.NEAR) for picked in rounds]
        gains, units = [0.0], system.units(self.herd, self.parameters)
        for path in (solved(system, task, *one) for one in tries):
            end = system.step(path.states[-1], path.controls[-1], self.parameters).next_state
            if path.feasible and (abs(end - self.state) < THERE * units).all():
                value = path.value - last * self.prices @ self.state
                gains.append(value / sum(weights) - self.earned)
        return max(gains)

    def found(self) -> list[Cycle]:
        """The best first."""
        _log.info("looking for cycles of pulses")
        rates = first_rates(self.system, self.parameters, self.controls)
        guesses = [Guess(self.state, one) for one in rates]
        if not self.system.few_states:
            return self._distinct(self._solved(guess, Style.CYCLIC) for guess in guesses)
        cycles, varied = self._distinct(self._by_sqp(guesses)), set()
        for _ in range(_ROUNDS):
            fresh = [cycle for cycle in cycles[:_VARIED] if cycle.gain not in varied]
            varied |= {cycle.gain for cycle in fresh}
            others = [other for cycle in fresh for other in variants(self.system, cycle.orbit)]
            cycles = self._distinct([*cycles, *self._by_sqp(others)])
        return cycles

    def _polished(self, cycle: Cycle) -> Cycle:
        """As it is reported. One from SQP stays as simulated where IPOPT does worse."""
        exact = self._solved(cycle.orbit, Style.NEAR) if self.system.few_states else None
        return self._once(exact if exact and exact.gain > cycle.gain - self.margin else cycle)

    def _once(self, cycle: Cycle) -> Cycle:
        """One round of it from the largest herd, wherever and however often the search ran it."""
        states = cycle.orbit.states / self.system.units(self.herd, self.parameters)
        shifts = range(2, len(cycle) + 1)
        period = next(n for n in shifts if abs(states - np.roll(states, n, 0)).max() < _SAME_STATE)
        years = (self.system.size(states).argmax() + np.arange(period)) % len(cycle)
        return Cycle(cycle.orbit.years(years), cycle.gain)

    def _distinct(self, cycles: Iterable[Cycle | None]) -> list[Cycle]:
        """The best first. Of those that earn the same, as a cycle and its double do, the shortest.
        One that earns as the steady state does is that state."""
        kept: list[Cycle] = []
        for cycle in sorted((cycle for cycle in cycles if cycle is not None), key=len):
            if all(abs(cycle.gain - gain) > self.margin for gain in (0, *(c.gain for c in kept))):
                kept.append(cycle)
        return sorted(kept, key=lambda cycle: -cycle.gain)

    def _by_sqp(self, guesses: list[Guess]) -> Iterator[Cycle]:
        for length in self.system.cycle_lengths:
            if chosen := [guess for guess in guesses if len(guess.controls) == length]:
                sqp = self.system.built(CycleSqp, length)
                for orbit, value in sqp.tried(self._task(length), chosen):
                    if self._is_real(orbit):
                        yield Cycle(orbit, value / length - self.level)

    def _task(self, length: int) -> Task:
        parameters = np.tile(self.parameters, (length, 1))
        years = Years(parameters, np.ones(length), self.herd, self.unit_value)
        return Task(years, None, rent=self.rent, limits=StateBounds(SMALLEST_SHARE * self.herd))

    def _is_real(self, cycle: Guess) -> bool:
        smallest = self.system.size(cycle.states).min()
        return bool(smallest > ABOVE_FLOOR * SMALLEST_SHARE * self.herd)

    def _solved(self, guess: Guess, style: Style) -> Cycle | None:
        length = len(guess.controls)
        found = solved(self.system, self._task(length), guess, style)
        real = found.verified and self._is_real(found)
        return Cycle(found, found.value / length - self.level) if real else None
