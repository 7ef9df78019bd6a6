"""Optimal extinction: the present value of the best way found to end a herd, with discounting.

A multi-period program proposes ways. Each is valued up to a year in which little is left, and from
there by simulating constant controls that end the herd and keep it from returning. So the value
counts what removal costs, and is a lower bound on that of the best way.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, EMPTY, GONE, TIE
from moosectl.solve.multiperiod.local_search import higher_peaks
from moosectl.solve.multiperiod.program import Solution, Style, feasible, solved
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.multiperiod.task import Goals, Guess, StateBounds, Task, Years
from moosectl.solve.rules.rule import Rule

YEARS = 60
_END_EFFECT = 10  # the last years, in which a program with no terminal value sells or neglects all
_SIMULATED = 1000  # years, at most
_HELD = 0.8  # of the herd. A way that still has more near its end keeps the herd
_WAITS, _MOST_CHANGES = (0, 2), 4  # years before the hardest hunt, and steps of a schedule
_LINGERS = 0.05  # of the starting herd. While more is left, how it ends is still worth a search
_FIRST_YEARS = 5  # in which jumps are tried, however soon the herd goes
_STILL_TO_GAIN = 4  # at most, as a multiple of what a search has gained so far
_HARD, _LEFT = 0.8, 0.4  # the first guess: rates, and the share of the herd that is left each year


def even_decline(system: System, parameters: Array, state: Array) -> Guess:
    """A first guess, with a row for each row of `parameters`."""
    (low, high), culls = system.control_range(parameters), system.scales(parameters).culls
    left = _LEFT ** np.arange(len(parameters)).clip(max=8)
    return Guess(system.resized(state, left), np.where(culls, high.clip(max=_HARD), low))


def hardest_hunt(system: System, parameters: Array, state: Array, wait: int = 0) -> Guess:
    """Another first guess: the highest rates, after `wait` years of the lowest."""
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    low, high = (end * scales.control_units for end in system.control_range(parameters))
    amounts = np.where(scales.culls & (np.arange(len(low)) >= wait)[:, None], high, low)
    herds = rule.through(state, amounts, parameters)
    if scales.hunt_costs[-1]:
        amounts = np.where(system.size(herds)[:, None] > 0, amounts, low)
    return Guess(herds, rule.controls(herds, amounts, parameters))


def abrupt_endings(system: System, task: Task) -> Iterator[Guess]:
    """The hardest hunt at once, after a short wait, and on either side of each large scheduled
    change, as that may be the year to sell in."""
    assert task.start is not None
    parameters = task.years.parameters
    before, after = parameters[:-1], parameters[1:]
    shares = (abs(after - before) / (abs(after) + abs(before) + EMPTY)).max(axis=1)
    changes = np.argsort(-shares, kind="stable")[: min(np.count_nonzero(shares), _MOST_CHANGES)]
    for wait in sorted({*_WAITS, *changes.tolist(), *(changes + 1).tolist()}):
        yield hardest_hunt(system, parameters, task.start, wait)


def simulated(
    system: System, parameters: Array, states: Array, controls: Array
) -> tuple[Array, Array]:
    """By row: the present value of holding these controls for ever, and the state that they lead
    to. Hunting stops once there are no animals."""
    rule, scales = system.built(Rule, "fixed_rates"), system.scales(parameters)
    resting = np.where(scales.culls, system.control_range(parameters).low, controls)
    factor, values = 1 / (1 + parameters[:, system.discount]), np.zeros(len(states))
    for year in range(_SIMULATED):
        # What is all but gone stays so, or it would round to none, which is free to keep.
        sizes = system.size(states)
        raised = (EMPTY * scales.size / np.where(sizes > 0, sizes, 1)).clip(min=1)
        states = np.where(system.populations[HERD], states * raised[:, None], states)
        chosen = np.where(sizes[:, None] > 0, controls, resting)
        after, taken = rule.step(states, chosen * scales.control_units, parameters)
        earned = factor**year * system.step(states, taken, parameters).objective
        values, before, states = values + earned, states, after.clip(min=0)
        vanishing = system.with_herd & (system.size(states) < EMPTY * scales.size)[:, None]
        vanishing &= before < GONE * scales.typical
        if (vanishing | (abs(states - before) <= TIE * before)).all():
            break
    return values + earned * factor / (1 - factor), states


class Extinction:
    """From one start. `parameters` has a row for each year. A value of -inf means no way. `kept`
    is the herd that is the alternative, if that is smaller than the start."""

    def __init__(
        self,
        system: System,
        parameters: Array,
        start: Array,
        goals_due: int = 0,
        kept: float = np.inf,
    ) -> None:
        self.system, self.parameters, self.start = system, parameters, start
        weights, scales = system.discount_factors(parameters), system.scales(parameters[-1])
        self._herd, self._scales = float(system.size(start) or scales.size), scales
        self._held = _HELD * min(kept, self._herd)
        years = Years(parameters, weights, self._herd, float(scales.unit_value))
        self._task = Task(years, start, limits=StateBounds(dwindling=True), goals=Goals(goals_due))

    @cached_property
    def first(self) -> float:
        """The value of the hardest hunt, or of one local optimum if that is more."""
        system, hardest = self.system, hardest_hunt(self.system, self.parameters, self.start)
        broken = system.breaches(hardest.states, hardest.controls, self.parameters) > AT_BOUND
        broken[: self._task.goals.due, system.goals] = False
        allowed = not broken[system.size(hardest.states) > GONE * self._scales.size].any()
        ways = filter(None, (hardest if allowed else None, self._local))
        return max(map(self._value, ways), default=-np.inf)

    @property
    def settles(self) -> bool:
        """Whether the first way comes to rest at a smaller herd, and ends it only as it must."""
        if not (
            self._local and self._lets_go(self._local) and self._value(self._local) >= self.first
        ):
            return False
        sizes = self.system.size(self._local.states[: -2 * _END_EFFECT])
        lasts = sizes.min() > GONE * self._scales.size
        return bool(lasts and sizes[-1] > (1 - THERE) * sizes[YEARS // 2])

    def best(self, enough: float = np.inf) -> float:
        """The value after a local search, where there may be many peaks. It ends once the value is
        above `enough`, or plainly will not get there."""
        system, task = self.system, self._task
        if not (system.jumpy and self._local):
            return self.first
        abrupt = (solved(system, task, guess, Style.NEAR) for guess in abrupt_endings(system, task))
        ways = (self._local, *(way for way in abrupt if way.verified))
        if not (starts := list(filter(self._lets_go, ways))):
            return self.first
        start = max(starts, key=lambda way: way.value)
        lingers = int((system.size(start.states) > _LINGERS * self._herd).sum())
        value = max(self.first, self._value(start))
        for peak in higher_peaks(
            system, task, start, max(lingers, _FIRST_YEARS), lingers > _FIRST_YEARS
        ):
            value = max(value, self._value(peak))
            hoped = value + _STILL_TO_GAIN * (peak.value - start.value)
            if value > enough or hoped < enough < np.inf:
                break
        return value

    @cached_property
    def _local(self) -> Solution | None:
        guess = even_decline(self.system, self.parameters, self.start)
        return feasible(self.system, self._task, (guess, Style.NEAR), (guess, Style.CAREFUL))

    def _lets_go(self, way: Guess) -> bool:
        """Holding the herd until the last years would pass its earnings off as extinction's."""
        late = self.system.size(way.states[-2 * _END_EFFECT : -_END_EFFECT])
        return bool(late.max() < self._held)

    def _value(self, way: Guess) -> float:
        if not self._lets_go(way):
            return -np.inf
        system, weights, last = self.system, self._task.years.weights, YEARS - _END_EFFECT
        years = system.step(way.states[:last], way.controls[:last], self.parameters[:last])
        gone = np.flatnonzero(system.size(years.next_state) < GONE * self._scales.size)
        return max(
            weights[:end] @ years.objective[:end]
            + weights[end] * self._aftermath(years.next_state[end - 1], way.controls[end - 1])
            for end in {*(gone[:1] + 1), last}
        )

    def _aftermath(self, state: Array, controls: Array) -> float:
        """What the rest earns at the lowest rates, the highest or the `controls`: the best of those
        that end the herd."""
        system, parameters = self.system, self.parameters[-1]
        ends = (
            np.where(self._scales.culls, end, controls) for end in system.control_range(parameters)
        )
        rates, rows = np.array([*ends, controls]), np.tile(parameters, (3, 1))
        values, left = simulated(system, rows, np.tile(state.clip(min=0), (3, 1)), rates)
        return float(values[system.size(left) < GONE * self._scales.size].max(initial=-np.inf))
