"""The rates and shadow prices of classes that a steady state leaves empty.

The optimality conditions do not fix these. They are those of a few animals put there, which are too
few to affect the rest: a small dynamic program, solved here by value iteration.
"""

from dataclasses import replace

import numpy as np

from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, EXACT
from moosectl.solve.rules.rule import Rule

_YEARS = 500


def with_empty_states_valued(system: System, parameters: Array, steady: Answers) -> Answers:
    """A price is NaN where those few animals and their descendants have no finite value."""
    scales, (low, high) = system.scales(parameters), system.control_range(parameters)
    empty = system.is_empty(steady.state, parameters) & np.isfinite(steady.prices)
    rest = system.step(steady.state, steady.controls, parameters)
    few = steady.state + EMPTY * scales.typical * empty
    factor = 1 / (1 + parameters[:, [system.discount]])

    idle = np.zeros(steady.controls.shape, dtype=bool)
    for index in np.flatnonzero(system.rates).tolist():
        ends = [np.where(np.arange(low.shape[1]) == index, e, steady.controls) for e in (low, high)]
        change = [
            system.step(steady.state, end, parameters).objective - rest.objective for end in ends
        ]
        idle[:, index] = (rest.stock[:, index] < EMPTY * rest.herd) & (
            np.abs(change).max(axis=0) < EMPTY * scales.size * scales.unit_value
        )
    rule, controls = system.built(Rule, "fixed_rates"), steady.controls.copy()

    def valued(controls: Array, prices: Array) -> Array:
        _, own, onward = rule.slopes(few, controls * scales.control_units, parameters)
        return np.where(
            empty, own + factor * (np.nan_to_num(prices)[:, None] @ onward)[:, 0], prices
        )

    prices = np.where(empty, 0.0, steady.prices)
    for _ in range(_YEARS):
        for index in np.flatnonzero(idle.any(axis=0)).tolist():
            one = idle & (np.arange(low.shape[1]) == index)
            spared, shot = (np.where(one, end, controls) for end in (low, high))
            better = np.nansum(valued(shot, prices) - valued(spared, prices), axis=1) > 0
            controls = np.where(better[:, None], shot, spared)
        prices, before = valued(controls, prices), prices
        if not (moving := abs(prices - before) > EXACT * abs(prices)).any():
            break
    prices = np.where(moving, np.nan, prices)
    return replace(steady, state=steady.state * ~empty, controls=controls, prices=prices)
