"""The search for a cycle of pulses that earns more than a steady state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moosectl.solve.chains.chain import Style, solved
from moosectl.solve.chains.task import Floor, Guess, Task, Years
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import TIE

LENGTHS = range(2, 7)
# Cycles and pulsing paths keep this share of the herd: an empty forest earns nothing.
SMALLEST_SHARE = 0.2
ABOVE_FLOOR = 1.001  # a herd closer than this to its floor is held up by it
_STARTS, _RUGGED_STARTS = 5, 20
_HEAVY = 0.8  # a pulse, as a first guess


@dataclass(frozen=True)
class Cycle(Guess):
    gain: float  # a year, after interest on any difference in the herd


def best_cycle(
    system: System,
    parameters: Array,
    steady: Answers,
    like: Cycle | None = None,
    lengths: Sequence[int] = LENGTHS,
) -> Cycle | None:
    """For the one row of `steady`. With `like`, only that cycle is followed to these parameters."""
    state, controls, scales = steady.state[0], steady.controls[0], system.scales(parameters)
    rate, herd = parameters[system.discount], system.size(state)
    rent = rate / (1 + rate) * np.nan_to_num(steady.prices[0])
    level = system.step(state, controls, parameters).objective - rent @ state
    smallest = SMALLEST_SHARE * herd
    best, margin = None, TIE * max(abs(level), herd * scales.unit_value)
    for guess in [like] if like else _pulses(system, parameters, state, controls, lengths):
        length = len(guess.controls)
        years = Years(
            np.tile(parameters, (length, 1)), np.ones(length), herd, float(scales.unit_value)
        )
        found = solved(
            system, Task(years, None, rent=rent, floor=Floor(smallest)), guess, Style.CYCLIC
        )
        gain = found.value / length - level
        real = system.size(found.states).min() > ABOVE_FLOOR * smallest
        if found.verified and real and gain > (best.gain if best else 0) + margin:
            best = Cycle(found.states, found.controls, gain)
    return best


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
