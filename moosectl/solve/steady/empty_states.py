"""Classes that a steady state leaves empty, judged by a few invaders, too few to affect the rest.

Such a class stays empty if the invaders decline: the spectral radius of their block of the Jacobian
is below 1. The optimality conditions do not fix its rate and its shadow price. They are those of
the invaders: a small dynamic program, solved here by value iteration.
"""

from dataclasses import replace

import numpy as np

from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, EXACT, GONE, TIE
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import Rule

_YEARS = 500


def returning(
    system: System, parameters: Array, state: Array, controls: Array, empty: Array
) -> Array:
    """By row, those of the `empty` states of a steady state that cannot be held at 0 as it is.

    A class without animals may be hunted at any allowed rate. That counts if it costs nothing, or
    if it leaves not one, so that it is paid for only once.
    """
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    rest = system.step(state, controls, parameters)
    full = system.step(np.where(empty, scales.typical, state), controls, parameters)
    spare = np.zeros(controls.shape, dtype=bool)
    spare[:, system.rates] = rest.stock < GONE * full.stock
    few = np.where(empty, EMPTY * scales.typical, state)
    high = system.control_range(parameters).high

    def growth_at(rates: Array) -> Array:
        jacobian: Array = rule.slopes(few, rates * scales.control_units, parameters)[2]
        return jacobian * (empty[:, None, :] & empty[:, :, None])

    growth = growth_at(controls)
    for hunted in (spare & (high == 1), spare):
        rates = np.where(hunted, high, controls)
        under_hunt = growth_at(rates)
        links: Array = abs(under_hunt) > EMPTY
        none_left = ~np.linalg.matrix_power(links, state.shape[1]).any(axis=(1, 2))
        # Or those that are shot to the last get no newcomers from the rest.
        refilled = ((links.sum(axis=2) > 0) & (links.sum(axis=1) == 0)).any(axis=1)
        once = none_left | (~refilled & ~(hunted & (high != 1)).any(axis=1))
        cost = rest.objective - system.step(state, rates, parameters).objective
        affordable = once | (cost < TIE * scales.size * scales.unit_value)
        growth = np.where(affordable[:, None, None], under_hunt, growth)
    descendants = np.linalg.matrix_power(abs(growth) > EMPTY, state.shape[1]).any(axis=2)
    return (dominant_eigenvalue(growth) > 1 + TIE)[:, None] & descendants


def with_empty_states_valued(system: System, parameters: Array, steady: Answers) -> Answers:
    """A price is NaN where those few animals and their descendants have no finite value."""
    scales, (low, high) = system.scales(parameters), system.control_range(parameters)
    empty = system.is_empty(steady.state, parameters) & np.isfinite(steady.prices)
    rest = system.step(steady.state, steady.controls, parameters)
    few = steady.state + EMPTY * scales.typical * empty
    factor = 1 / (1 + parameters[:, [system.discount]])

    idle = np.zeros(steady.controls.shape, dtype=bool)
    for index, one in enumerate(np.eye(low.shape[1], dtype=bool)):
        ends = (np.where(one, end, steady.controls) for end in (low, high))
        least, most = (system.step(steady.state, end, parameters) for end in ends)
        moved = abs(most.next_state - least.next_state) / system.units(rest.herd, parameters)
        earned = abs(most.objective - least.objective) / (scales.size * scales.unit_value)
        idle[:, index] = np.maximum(moved.max(axis=1), earned) < EMPTY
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
