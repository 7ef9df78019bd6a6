"""The search for a cycle of pulses that earns more than the best steady state."""

from dataclasses import dataclass

import numpy as np

from moosectl.solve.answers import OPTIMAL
from moosectl.solve.batch import Array
from moosectl.solve.chain import Chain, Task
from moosectl.solve.steady import Steady

LENGTHS = range(2, 7)
# Cycles and pulsing paths keep this share of the herd: an empty forest earns nothing.
SMALLEST_SHARE = 0.2
_STARTS, _RUGGED_STARTS = 5, 20


@dataclass(frozen=True)
class Cycle:
    states: Array
    controls: Array
    gain: float  # a year, after interest on any difference in the herd


def may_pulse(steady: Steady) -> Array:
    """The rows where the model gives reason to look for a cycle, and the rules leave room."""
    system = steady.variations.system
    free = sum(limit.side == "equal" for limit in system.limits) < system.controls.numel()
    reason = system.scales(steady.variations.parameters).rewards_rates | system.model.mixes_ages
    return reason & (steady.answers.status == OPTIMAL) & free


def best_cycle(steady: Steady, row: int = 0) -> Cycle | None:
    system, answers = steady.variations.system, steady.answers
    parameters, state = steady.variations.parameters[row], answers.state[row]
    scales = system.scales(parameters)
    if not may_pulse(steady)[row]:
        return None
    rate = parameters[system.discount]
    rent = rate / (1 + rate) * answers.prices[row]
    level = system.step.one(state, answers.controls[row], parameters)[1][0] - rent @ state
    low, high = (bound[0] for bound in system.control_range(parameters[None]))
    smallest = SMALLEST_SHARE * state.sum()
    best, margin = None, 1e-6 * abs(level)
    random = np.random.default_rng(0)
    for length in LENGTHS:
        chain = system.built(Chain, length, True, False)
        task = Task(
            np.tile(parameters, (length, 1)),
            np.ones(length),
            state.sum(),
            scales.unit_value,
            None,
            rent=rent,
            smallest_herd=smallest,
        )
        for start in range(_RUGGED_STARTS if scales.rewards_rates else _STARTS):
            # One heavy hunt and then rest: for all classes at once, then each in a year of its own.
            years = random.integers(length, size=len(low)) * bool(start)
            heavy = np.maximum(
                answers.controls[row] * length, 0.8 * (random.random(len(low)) < 0.5) * bool(start)
            )
            pulses = heavy * (np.arange(length)[:, None] == years)
            pulsed = random.random(len(low)) < (0.7 if start else 1)
            guess = np.where(pulsed, pulses, answers.controls[row])
            found = chain.solve(task, state, guess.clip(low, high))
            gain = found.value / length - level
            real = found.states.sum(axis=1).min() > 1.001 * smallest
            if found.verified and real and gain > (best.gain if best else 0) + margin:
                best = Cycle(found.states, found.controls, gain)
    return best
