"""Cycles of pulses that earn more than a steady state: whether there can be one, and the search.

Charge each year for the animals it starts with and credit it with those it leaves, at the steady
state's shadow prices. Around a cycle those terms cancel. So if no single year, from any herd,
scores more than the steady state's own year, then no cycle earns more, and none is looked for.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import casadi as ca
import numpy as np

from moosectl.notes import Status
from moosectl.solve.chains.chain import Style, solved
from moosectl.solve.chains.task import Floor, Guess, Task, Years
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import TIE

LENGTHS = range(2, 7)
# Cycles and pulsing paths keep this share of the herd: an empty forest earns nothing.
SMALLEST_SHARE = 0.2
ABOVE_FLOOR = 1.001  # a herd closer than this to its floor is held up by it
_STARTS, _RUGGED_STARTS = 5, 20
_ROUNDS = (16, 48, 192)  # other years scored; most points with room show it in the first few
_SPREADS = (0.0, 0.05, 0.4)  # of those years' herds around the steady one, in logs
_PROBED_ROWS = 24  # of a sweep. If none has room, the rows between them are not scored
_HEAVY = 0.8  # a pulse, as a first guess


@dataclass(frozen=True)
class Cycle(Guess):
    gain: float  # a year, after interest on any difference in the herd


def _score(system: System) -> Batched:
    prices, slack_prices = (
        ca.SX.sym("prices", system.state.numel()),
        ca.SX.sym("slack", len(system.bounds)),
    )
    growth = system.year.next_state / (1 + system.given.discount_rate) - system.state
    slacks = ca.vertcat(ca.SX(0, 1), *(bound.slack for bound in system.bounds))
    score = system.year.objective + ca.dot(prices, growth) + ca.dot(slack_prices, slacks)
    return Batched(
        [system.state, system.controls, system.parameters, prices, slack_prices], [score]
    )


@cache
def _other_years(states: int, controls: int) -> tuple[Array, Array]:
    """Factors on the state, and for each control whether it is lowest, its own or highest."""
    random, count = np.random.default_rng(0), sum(_ROUNDS)
    noise = random.normal(size=(count, 1)) + random.normal(size=(count, states))
    factors = np.exp(np.resize(_SPREADS, count)[:, None] * noise.clip(-3, 3) / 2**0.5)
    return factors, random.choice(3, (count, controls), p=(0.25, 0.5, 0.25))


def may_pulse(system: System, parameters: Array, answers: Answers) -> Array:
    """The rows where a cycle cannot be ruled out."""
    possible = np.zeros(len(parameters), dtype=bool)
    free = sum(bound.side == "equal" for bound in system.bounds) < system.controls.numel()
    if free and len(rows := np.flatnonzero(answers.status == Status.OPTIMAL)):
        probed = rows[np.unique(np.linspace(0, len(rows) - 1, _PROBED_ROWS).astype(int))]
        possible[probed] = _has_room(system, parameters[probed], answers.take(probed))
        if possible.any() and len(rows) > len(probed):
            possible[rows] = _has_room(system, parameters[rows], answers.take(rows))
    return possible


def _has_room(system: System, parameters: Array, answers: Answers) -> Array:
    score, scales = system.built(_score), system.scales(parameters)
    given = parameters, np.nan_to_num(answers.prices), answers.slack_prices
    level = score(answers.state, answers.controls, *given)[0][:, 0]
    level += TIE * system.size(answers.state) * scales.unit_value
    low, high = system.control_range(parameters)
    open_ended = np.isinf(system.highest_controls)
    high = np.where(open_ended, np.minimum(high, np.maximum(2 * answers.controls, 1)), high)
    options = np.stack([low, answers.controls, high], axis=1)
    factors, choices = _other_years(system.state.numel(), system.controls.numel())
    room, first = scales.rewards_rates.copy(), 0
    for count in _ROUNDS:
        rows = np.repeat(np.flatnonzero(~room), count)
        years = np.resize(np.arange(first, first := first + count), len(rows))
        controls = options[rows[:, None], choices[years], np.arange(low.shape[1])]
        (scores,) = score(answers.state[rows] * factors[years], controls, *(g[rows] for g in given))
        room[rows[scores[:, 0] > level[rows]]] = True
    return room


def best_cycle(
    system: System, parameters: Array, steady: Answers, like: Cycle | None = None
) -> Cycle | None:
    """For the one row of `steady`. With `like`, only that cycle is followed to these parameters."""
    state, controls, scales = steady.state[0], steady.controls[0], system.scales(parameters)
    rate, herd = parameters[system.discount], system.size(state)
    rent = rate / (1 + rate) * np.nan_to_num(steady.prices[0])
    level = system.step(state, controls, parameters).objective - rent @ state
    smallest = SMALLEST_SHARE * herd
    best, margin = None, TIE * abs(level)
    for guess in [like] if like else _pulses(system, parameters, state, controls):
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


def _pulses(system: System, parameters: Array, state: Array, usual: Array) -> Iterator[Guess]:
    low, high = system.control_range(parameters)
    random = np.random.default_rng(0)
    starts = _RUGGED_STARTS if system.scales(parameters).rewards_rates else _STARTS
    for length in LENGTHS:
        for start in range(starts):
            # One heavy hunt and then rest: for all classes at once, then each in a year of its own.
            years = random.integers(length, size=len(low)) * bool(start)
            heavy = np.maximum(
                usual * length, _HEAVY * (random.random(len(low)) < 0.5) * bool(start)
            )
            pulses = heavy * (np.arange(length)[:, None] == years)
            pulsed = random.random(len(low)) < (0.7 if start else 1)
            yield Guess(state, np.where(pulsed, pulses, usual).clip(low, high))
        for index in np.flatnonzero(system.curved & (high == 1)):
            # Leaving none of one class for the predators, in one year alone.
            controls = np.tile(usual, (length, 1))
            controls[:, index] = np.where(np.arange(length), min(usual[index], 0.5), 1)
            yield Guess(state, controls.clip(low, high))
