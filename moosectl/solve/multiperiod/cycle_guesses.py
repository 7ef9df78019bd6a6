"""Where searches for cycles start: rates with a row for each year."""

from collections.abc import Iterator

import numpy as np

from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.multiperiod.task import Guess

_STARTS, _RUGGED_STARTS = 5, 20  # of pulses, for each length
_HEAVY, _SOME = 0.8, 0.5  # rates


def first_rates(system: System, parameters: Array, usual: Array) -> Iterator[Array]:
    low, high = system.control_range(parameters)
    starts = _RUGGED_STARTS if system.scales(parameters).rewards_rates else _STARTS
    random = np.random.default_rng(0)
    for length in system.cycle_lengths:
        guesses = list(_pulses(usual, length, starts, random))
        if system.jumpy:
            guesses += _gaps(usual, np.flatnonzero(high == 1), length)
        yield from (rates.clip(low, high) for rates in guesses)


def _pulses(usual: Array, length: int, starts: int, random: np.random.Generator) -> Iterator[Array]:
    """One heavy hunt and then rest: for all classes at once, then each in a year of its own."""
    for start in range(starts):
        years = random.integers(length, size=len(usual)) * bool(start)
        heavy = np.maximum(usual * length, _HEAVY * (random.random(len(usual)) < 0.5) * bool(start))
        pulses = heavy * (np.arange(length)[:, None] == years)
        pulsed = random.random(len(usual)) < (0.7 if start else 1)
        yield np.where(pulsed, pulses, usual)


def _gaps(usual: Array, classes: Array, length: int) -> Iterator[Array]:
    """Leaving none of one class for the predators, and then a year without a hunt. The class that
    is hunted hardest is also tried for two years running."""
    for index in classes:
        hardest = usual[index] == usual[classes].max()
        for years in (1, 2) if hardest and length > 2 else (1,):
            rates = np.tile(usual.clip(max=_SOME), (length, 1))
            rates[:years, index], rates[years] = 1, 0
            yield rates


def variants(system: System, cycle: Guess) -> Iterator[Guess]:
    """With one year left out or repeated, or with all of a class that is hunted in some year shot
    in another."""
    years = np.arange(len(cycle.controls))
    hunted = system.jumpy & (system.highest_controls == 1) & (cycle.controls.max(axis=0) > _SOME)
    for year in range(len(years)):
        for picked in (np.delete(years, year), np.insert(years, year, year)):
            if len(picked) in system.cycle_lengths:
                yield cycle.years(picked)
        for index in np.flatnonzero(hunted):
            changed = cycle.years(years)
            changed.controls[year, index] = _SOME if cycle.controls[year, index] > _HEAVY else 1
            yield changed
