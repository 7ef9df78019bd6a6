"""The search for a cycle of pulses that earns more than a steady state."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np

from moosectl.solve.chains.chain import Style, solved
from moosectl.solve.chains.cycle_guesses import (
    LENGTHS,
    first_rates,
    other_classes,
    scattered_rates,
    uneven_rounds,
    variants,
)
from moosectl.solve.chains.cycle_scout import CycleScout
from moosectl.solve.chains.task import Floor, Guess, Task, Years
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import TIE

_log = logging.getLogger(__name__)
# Cycles and pulsing paths keep this share of the herd: an empty forest earns nothing.
SMALLEST_SHARE = 0.2
ABOVE_FLOOR = 1.001  # a herd closer than this to its floor is held up by it
_APART, _FOLLOWED = 7, 10  # rows between searches, and the cycles that are followed from each
_SAME_STATE = 1e-4  # as a share of the herd
_VARIED, _VARIED_IN_DEPTH = 2, 5  # the best cycles, whose variants are tried
_ROUNDS = 2
_FAR_BEHIND = 0.03  # a cycle that trails the best by this share of the herd's worth is not varied


@dataclass(frozen=True)
class Cycle:
    """It closes and keeps the rules, so its gain is a lower bound on what pulses can earn."""

    chain: Guess
    gain: float  # a year, after interest on any difference in the herd

    def __len__(self) -> int:
        return len(self.chain.states)


def best_gain(cycles: list[Cycle]) -> float:
    """Of cycles that are `Rivalry.distinct`; 0 if none beats the steady state."""
    return max(cycles[0].gain, 0.0) if cycles else 0.0


class Rivalry:
    """Cycles against one steady state."""

    def __init__(self, system: System, parameters: Array, steady: Answers) -> None:
        self.system, self.parameters = system, parameters
        self.state, self.controls = steady.state[0], steady.controls[0]
        rate, self.herd = parameters[system.discount], system.size(self.state)
        self.rent = rate / (1 + rate) * np.nan_to_num(steady.prices[0])
        earned = system.step(self.state, self.controls, parameters).objective
        self.level = earned - self.rent @ self.state
        self.unit_value = float(system.scales(parameters).unit_value)
        self.worth = float(system.worth(self.state, parameters))
        self.margin = TIE * max(abs(self.level), self.worth)
        self._gains_varied: set[float] = set()

    def searched(self) -> list[Cycle]:
        rates = first_rates(self.system, self.parameters, self.controls)
        guesses = [Guess(self.state, one) for one in rates]
        if not self.system.few_states:
            return self.distinct(self._solved(guess, Style.CYCLIC) for guess in guesses)
        return self._varied(self.distinct(self._scouted(guesses)), _VARIED)

    def deepened(self, cycles: list[Cycle]) -> list[Cycle]:
        """From some winners, a search twice as wide, for where a verdict hangs on it."""
        if not self.system.jumpy:
            return cycles
        rates = scattered_rates(self.system, self.parameters, self.controls)
        guesses = [Guess(self.state, one) for one in rates]
        for cycle in cycles[:_VARIED]:
            guesses += other_classes(self.system, cycle.chain, self.controls)
        # Scouts lose their way from half of these.
        uneven = (self._solved(one, Style.NEAR) for one in uneven_rounds(cycles[0].chain))
        cycles = self.distinct([*cycles, *self._scouted(guesses), *uneven])
        least = cycles[0].gain - _FAR_BEHIND * self.worth
        return self._varied([cycle for cycle in cycles if cycle.gain > least], _VARIED_IN_DEPTH)

    def _varied(self, cycles: list[Cycle], best: int) -> list[Cycle]:
        for _ in range(_ROUNDS):
            fresh = [cycle for cycle in cycles[:best] if cycle.gain not in self._gains_varied]
            self._gains_varied |= {cycle.gain for cycle in fresh}
            others = [other for cycle in fresh for other in variants(self.system, cycle.chain)]
            cycles = self.distinct([*cycles, *self._scouted(others)])
        return cycles

    def followed(self, cycles: Iterable[Cycle]) -> list[Cycle]:
        """Those of another steady state, at these parameters."""
        chains = [cycle.chain for cycle in cycles]
        if self.system.few_states:
            return self.distinct(self._scouted(chains))
        return self.distinct(
            self._solved(chain, Style.WARM) or self._solved(chain, Style.CYCLIC) for chain in chains
        )

    def polished(self, cycle: Cycle) -> Cycle:
        """As it is reported. A scouted one stays as simulated where IPOPT does worse."""
        exact = self._solved(cycle.chain, Style.NEAR) if self.system.few_states else None
        return self._once(exact if exact and exact.gain > cycle.gain - self.margin else cycle)

    def _once(self, cycle: Cycle) -> Cycle:
        """A short cycle that was found run twice or more, as itself."""
        states = cycle.chain.states / self.system.units(self.herd, self.parameters)
        for period in range(LENGTHS[0], len(cycle) // 2 + 1):
            if abs(states - np.roll(states, period, axis=0)).max() < _SAME_STATE:
                return Cycle(cycle.chain.years(slice(period)), cycle.gain)
        return cycle

    def distinct(self, cycles: Iterable[Cycle | None]) -> list[Cycle]:
        """The best first. Of those that earn the same, as a cycle and its double do, the shortest.
        One that earns as the steady state does is that state."""
        kept: list[Cycle] = []
        for cycle in sorted((cycle for cycle in cycles if cycle is not None), key=len):
            if all(abs(cycle.gain - gain) > self.margin for gain in (0, *(c.gain for c in kept))):
                kept.append(cycle)
        return sorted(kept, key=lambda cycle: -cycle.gain)

    def _scouted(self, guesses: list[Guess]) -> Iterator[Cycle]:
        for length in LENGTHS:
            if chosen := [guess for guess in guesses if len(guess.controls) == length]:
                scout = self.system.built(CycleScout, length)
                for chain, value in scout.tried(self._task(length), chosen):
                    if self._is_real(chain):
                        yield Cycle(chain, value / length - self.level)

    def _task(self, length: int) -> Task:
        parameters = np.tile(self.parameters, (length, 1))
        years = Years(parameters, np.ones(length), self.herd, self.unit_value)
        return Task(years, None, rent=self.rent, floor=Floor(SMALLEST_SHARE * self.herd))

    def _is_real(self, cycle: Guess) -> bool:
        smallest = self.system.size(cycle.states).min()
        return bool(smallest > ABOVE_FLOOR * SMALLEST_SHARE * self.herd)

    def _solved(self, guess: Guess, style: Style) -> Cycle | None:
        length = len(guess.controls)
        found = solved(self.system, self._task(length), guess, style)
        real = found.verified and self._is_real(found)
        return Cycle(found, found.value / length - self.level) if real else None


def best_cycles(
    system: System, parameters: Array, steady: Answers, rows: Array, cold: bool
) -> dict[int, Cycle]:
    """For those of some rows that have one. Along a line of rows, a few are searched, and their
    best cycles are followed both ways. A row that those leave without a winner is searched too."""
    best = {}
    for line in _lines(parameters, rows):
        _log.info("looking for cycles of pulses")
        rivalries = [Rivalry(system, parameters[row], steady.take([row])) for row in line]
        count = len(line) if cold or len(line) <= _APART else 1 + ceil((len(line) - 1) / _APART)
        audits = np.linspace(0, len(line) - 1, count).round().astype(int).tolist()
        found = [one.searched() if at in audits else [] for at, one in enumerate(rivalries)]
        for order in (range(len(line)), reversed(range(len(line)))) if count < len(line) else ():
            carried: list[Cycle] = []
            for at in order:
                carried = rivalries[at].followed(carried[:_FOLLOWED])
                found[at] = rivalries[at].distinct([*found[at], *carried])
                carried = found[at] if at in audits else carried
        for at, row in enumerate(line):
            rivalry, cycles = rivalries[at], found[at]
            if at not in audits and not best_gain(cycles):
                cycles = rivalry.searched()
            cycles = rivalry.distinct([*cycles, steady.saved_by[row]])
            if best_gain(cycles):
                best[row] = rivalry.polished(cycles[0])
    return best


def _lines(parameters: Array, rows: Array) -> Iterator[list[int]]:
    """Runs of neighbouring rows, along which the same parameters change."""
    line: list[int] = []
    for row in rows.tolist():
        if line:
            changed = np.diff(parameters[[*line[-2:], row]], axis=0) != 0
            if row > line[-1] + 1 or (changed[0] != changed[-1]).any():
                yield line
                line = []
        line.append(row)
    if line:
        yield line
