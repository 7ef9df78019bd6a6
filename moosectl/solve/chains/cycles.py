"""The search for a cycle of pulses that earns more than a steady state."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from moosectl.solve.chains.chain import Solution, Style, solved
from moosectl.solve.chains.task import Floor, Guess, Task, Years
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import TIE

_log = logging.getLogger(__name__)
LENGTHS = range(2, 7)
# Cycles and pulsing paths keep this share of the herd: an empty forest earns nothing.
SMALLEST_SHARE = 0.2
ABOVE_FLOOR = 1.001  # a herd closer than this to its floor is held up by it
_STARTS, _RUGGED_STARTS = 5, 20
_APART, _FOLLOWED = 7, 10  # rows between searches, and the cycles that are followed from each
_HEAVY = 0.8  # a pulse, as a first guess


@dataclass(frozen=True)
class Cycle:
    chain: Solution
    gain: float  # a year, after interest on any difference in the herd

    def __len__(self) -> int:
        return len(self.chain.states)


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
        self.margin = TIE * max(abs(self.level), self.herd * self.unit_value)

    def searched(self, lengths: Sequence[int] = LENGTHS) -> list[Cycle]:
        guesses = _pulses(self.system, self.parameters, self.state, self.controls, lengths)
        return self.distinct(self._solved(guess, Style.CYCLIC) for guess in guesses)

    def followed(self, cycles: Iterable[Cycle]) -> list[Cycle]:
        return self.distinct(
            self._solved(cycle.chain, Style.WARM) or self._solved(cycle.chain, Style.CYCLIC)
            for cycle in cycles
        )

    def distinct(self, cycles: Iterable[Cycle | None]) -> list[Cycle]:
        """The best first. Of those that earn the same, as a cycle and its double do, the shortest.
        One that earns as the steady state does is that state."""
        kept: list[Cycle] = []
        for cycle in sorted((cycle for cycle in cycles if cycle is not None), key=len):
            if all(abs(cycle.gain - gain) > self.margin for gain in (0, *(c.gain for c in kept))):
                kept.append(cycle)
        return sorted(kept, key=lambda cycle: -cycle.gain)

    def _solved(self, guess: Guess, style: Style) -> Cycle | None:
        length, smallest = len(guess.controls), SMALLEST_SHARE * self.herd
        parameters = np.tile(self.parameters, (length, 1))
        years = Years(parameters, np.ones(length), self.herd, self.unit_value)
        task = Task(years, None, rent=self.rent, floor=Floor(smallest))
        found = solved(self.system, task, guess, style)
        real = self.system.size(found.states).min() > ABOVE_FLOOR * smallest
        return Cycle(found, found.value / length - self.level) if found.verified and real else None


def winner(cycles: list[Cycle]) -> Cycle | None:
    return cycles[0] if cycles and cycles[0].gain > 0 else None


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
            cycles = found[at] if at in audits or winner(found[at]) else rivalries[at].searched()
            if cycle := winner(cycles):
                best[row] = cycle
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


def _pulses(
    system: System, parameters: Array, state: Array, usual: Array, lengths: Sequence[int]
) -> Iterator[Guess]:
    low, high = system.control_range(parameters)
    random = np.random.default_rng(0)
    starts = _RUGGED_STARTS if system.scales(parameters).rewards_rates else _STARTS
    for length in lengths:
        for start in range(starts):
            # One heavy hunt and then rest: for all classes at once, then each in a year of its own.
            years = random.integers(length, size=len(low)) * bool(start)
            heavy = np.maximum(
                usual * length, _HEAVY * (random.random(len(low)) < 0.5) * bool(start)
            )
            pulses = heavy * (np.arange(length)[:, None] == years)
            pulsed = random.random(len(low)) < (0.7 if start else 1)
            yield Guess(state, np.where(pulsed, pulses, usual).clip(low, high))
        for index in np.flatnonzero(system.jumpy & (high == 1)):
            # Leaving none of one class for the predators, in one year alone.
            controls = np.tile(usual, (length, 1))
            controls[:, index] = np.where(np.arange(length), min(usual[index], 0.5), 1)
            yield Guess(state, controls.clip(low, high))
