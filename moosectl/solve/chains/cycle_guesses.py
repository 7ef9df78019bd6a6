"""Where searches for cycles start: rates with a row for each year."""

from collections.abc import Iterator

import numpy as np

from moosectl.solve.chains.task import Guess
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System

LENGTHS = range(2, 7)
_STARTS, _RUGGED_STARTS = 5, 20  # of pulses, for each length
_SCATTERED_STARTS = 10  # for each length
_HEAVY, _SOME, _HUNTED = 0.8, 0.5, 0.05  # rates


def first_rates(system: System, parameters: Array, usual: Array) -> Iterator[Array]:
    low, high = system.control_range(parameters)
    starts = _RUGGED_STARTS if system.scales(parameters).rewards_rates else _STARTS
    random = np.random.default_rng(0)
    for length in LENGTHS:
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


def scattered_rates(system: System, parameters: Array, usual: Array) -> Iterator[Array]:
    """In each year, all, some or none of each hunted class, at random."""
    random, some = np.random.default_rng(1), usual.clip(max=_SOME)
    for length in LENGTHS:
        draws = random.random((_SCATTERED_STARTS, length, len(usual)))
        rates = np.select([usual < _HUNTED, draws < 0.45, draws < 0.75], [usual, 1, some], 0)
        yield from rates.clip(*system.control_range(parameters))


def variants(system: System, cycle: Guess) -> Iterator[Guess]:
    """With one year left out or repeated, or with all of a class that is hunted in some year shot
    in another."""
    years = np.arange(len(cycle.controls))
    hunted = system.jumpy & (system.highest_controls == 1) & (cycle.controls.max(axis=0) > _SOME)
    for year in range(len(years)):
        for picked in _without_and_twice(years, year):
            if len(picked) in LENGTHS:
                yield cycle.years(picked)
        for index in np.flatnonzero(hunted):
            changed = cycle.years(years)
            changed.controls[year, index] = _SOME if cycle.controls[year, index] > _HEAVY else 1
            yield changed


def uneven_rounds(cycle: Guess) -> Iterator[Guess]:
    """Two rounds of a short cycle, one of them with a year left out or repeated."""
    years = np.arange(len(cycle.controls))
    for year in range(len(years)):
        for other in _without_and_twice(years, year):
            if len(years) + len(other) in LENGTHS:
                yield cycle.years(np.append(years, other))


def _without_and_twice(years: Array, year: int) -> tuple[Array, Array]:
    return np.delete(years, year), np.insert(years, year, year)


def other_classes(system: System, cycle: Guess, usual: Array) -> Iterator[Guess]:
    """The same years of heavy hunting, but of one class alone, for each class in turn."""
    classes = np.flatnonzero(system.highest_controls == 1)
    heavy = cycle.controls[:, classes].max(axis=1, initial=0) > _HEAVY
    # A scout cannot empty a class of its first year, so the last year is a light one.
    years = np.roll(np.arange(len(heavy)), -1 - heavy.argmin())
    for index in classes if heavy.any() else ():
        rates = np.tile(usual.clip(max=_SOME), (len(years), 1))
        rates[heavy[years], index] = 1
        yield Guess(cycle.states[years], rates)
