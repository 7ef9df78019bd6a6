"""What shooting a herd out earns, with discounting.

Where small herds breed poorly, a herd can meet every local condition and still lose to cashing it
in and living off the interest.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.chains.chain import Solution, Style, solved
from moosectl.solve.chains.jumps import climbed
from moosectl.solve.chains.task import Floor, Goals, Guess, Task, Years
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.rules.rule import Rule

YEARS = 60
CLEARLY = 1e-4  # the share by which it must win, so that a solver's noise ends no herd
SHORT_BY = 0.5  # a share; the most in 78 random scenarios was 0.3
_WAITS = (0, 2)  # years
_DECISIVE_YEARS = 5  # later ones have too few animals left to be worth a jump
_HARD, _LEFT = 0.8, 0.4  # the first guess: rates, and the share of the herd that is left each year


def shooting_out(system: System, parameters: Array, state: Array) -> Guess:
    """A first guess, with a row for each row of `parameters`."""
    low, high = system.control_range(parameters)
    left = _LEFT ** np.arange(len(parameters)).clip(max=8)
    return Guess(
        system.resized(state, left), np.where(system.hunts[HERD], high.clip(max=_HARD), low)
    )


def hardest_hunt(system: System, parameters: Array, state: Array, wait: int = 0) -> Guess:
    """Another first guess: the highest rates, after `wait` years of the lowest."""
    rule, (low, high) = system.built(Rule, "fixed_rates"), system.control_range(parameters)
    rates = np.where(system.hunts[HERD] & (np.arange(len(low)) >= wait)[:, None], high, low)
    herds = rule.through(state, rates, parameters)
    return Guess(herds, rule.controls(herds, rates, parameters))


class RunDown(NamedTuple):
    worth: float  # the present value above `idle` a year; -inf if no way is found
    chain: Solution | None


def shot_out(
    system: System,
    parameters: Array,
    state: Array,
    idle: float,
    goals_due: int = 0,
    like: Solution | None = None,
    thorough: bool = False,
) -> RunDown:
    """A way that keeps the rules. `parameters` has a row for each of the YEARS. With `like`, that
    way is followed to these parameters. Where predators kill a number, the first way found can
    earn SHORT_BY less than the one that a `thorough` search ends at."""
    weights, unit_value = (
        system.discount_factors(parameters),
        system.scales(parameters[0]).unit_value,
    )
    years = Years(parameters, weights, system.size(state), float(unit_value))
    task = Task(years, state, floor=Floor(dwindling=True), goals=Goals(goals_due))
    found = solved(system, task, like, Style.WARM) if like else None
    ways = [found] if found and found.verified else []
    if thorough or not ways:
        guess = shooting_out(system, parameters, state)
        tries = (solved(system, task, guess, style) for style in (Style.NEAR, Style.CAREFUL))
        ways += islice((way for way in tries if way.feasible), 1)
    if thorough and ways and system.jumpy:
        abrupt = (hardest_hunt(system, parameters, state, wait) for wait in _WAITS)
        tries = (solved(system, task, guess, Style.NEAR) for guess in abrupt)
        best = max([*ways, *(way for way in tries if way.verified)], key=lambda way: way.value)
        ways.append(climbed(system, task, best, _DECISIVE_YEARS))
    if not ways:
        return RunDown(-np.inf, None)
    best = max(ways, key=lambda way: way.value)
    return RunDown(best.value - idle * weights.sum(), best)
