"""Reachability: where allowed controls can take a herd, whatever that costs.

The most rapid approach is simulated first, for many points at once: whatever a class has above its
steady level is shot (Spence and Starrett, International Economic Review 16 (1975), 388-403). Where
that leaves some states short, a receding-horizon program steers those until they arrive or stall.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import USUAL_RATE, Range, System
from moosectl.solve.core.tolerances import AT_BOUND, BOUNDLESS, EMPTY, GONE
from moosectl.solve.multiperiod.program import Style, feasible
from moosectl.solve.multiperiod.task import Goals, Guess, StateBounds, Task, Years
from moosectl.solve.rules.rule import Rule

GRACE = 8  # years that a healthy herd gets to meet the goals
THERE = 0.05  # a share of a state that counts as arriving, as it may be approached for ever
_YEARS, _KEPT = 30, 20  # solved at a time, and used: the last ones feel the horizon
_SWING = 4  # the last years of those, of which the best counts, as a herd may swing
_STRETCHES = 60
_HARD = 0.9  # a first guess at the rates on the way down
_A_LITTLE = 1e-4  # of a control
_FORESEEN = 500  # years
_STALLED = 0.005  # the change in a stretch, as a share
_SAME_BASIN = 0.7  # a factor on states. Within it, a steady state is taken to be in reach

Hunt = Callable[[Array, Array], Array]  # the controls for some rows, given their states


class Reach(Enum):
    ARRIVES = auto()
    STALLS = auto()  # or dies out, on what was to be the way up
    UNKNOWN = auto()  # no way was found to keep the rules at all


@dataclass(frozen=True)
class Way:
    """Up, or down, for the sum of some states. One that does not arrive is a barrier at its end."""

    reach: Reach
    members: Array
    up: bool
    end: Guess

    @property
    def level(self) -> float:
        """The most, or the least, that the sum may be."""
        return float(self.end.states @ self.members * _SAME_BASIN ** (-1 if self.up else 1))

    def bars(self, state: Array) -> bool:
        beyond = state @ self.members - self.level
        return bool((beyond if self.up else -beyond) > EMPTY * state.sum())


def _steered(
    system: System, parameters: Array, way: Way, size: float, goals_due: int | None = None
) -> Way:
    """From the end of the `way` on towards `size`. With `goals_due` None, goals are left out."""
    scales, members, end = system.scales(parameters), way.members, way.end
    by_year, typical = np.tile(parameters, (_YEARS, 1)), scales.typical @ members
    due, sign = _YEARS if goals_due is None else goals_due, 1 if way.up else -1
    for _ in range(_STRETCHES):
        state = end.states
        before, herd = state @ members, max(system.size(state), EMPTY * scales.size)
        years = Years(by_year, np.zeros(_YEARS), herd, float(scales.unit_value))
        rent = -sign * members * scales.unit_value * herd / max(before, EMPTY)
        limits = StateBounds(dwindling=True, empty=unfilled(system, state, by_year))
        task = Task(years, state, rent=rent, limits=limits, goals=Goals(due))
        # Rules that tie the classes together can leave nothing but the least hunting.
        least = least_hunted(system, state, by_year)
        tries = (end, Style.CAREFUL), (end, Style.QUICK), (least, Style.NEAR)
        if not (found := feasible(system, task, *tries)):
            return replace(way, reach=Reach.UNKNOWN, end=end)
        sizes = found.states @ members
        year = _KEPT - int((sign * sizes[_KEPT : _KEPT - _SWING : -1]).argmax())
        sizes, end = sizes[: year + 1], Guess(found.states[year], found.controls[year])
        if (sizes[-1] >= max(size, sizes[-2])) if way.up else (sizes.min() <= size):
            return replace(way, reach=Reach.ARRIVES, end=end)
        dies = way.up and sizes[-1] <= min(GONE * typical, before)
        if dies or abs(sizes[-1] - before) < _STALLED * before or sizes[-1] > BOUNDLESS * typical:
            break
        due = due if goals_due is None else 0
    return replace(way, reach=Reach.STALLS, end=end)


def _setting_out(system: System, parameters: Array, start: Array, members: Array, up: bool) -> Way:
    low, high = system.control_range(parameters)
    rates = low if up else np.where(system.scales(parameters).culls, high.clip(max=_HARD), low)
    return Way(Reach.ARRIVES, members, up, Guess(start, rates))


def least_hunted(system: System, start: Array, parameters: Array) -> Guess:
    """Each year at the lowest rates that the rules allow."""
    lowest = system.control_range(parameters).low
    return Guess(system.built(Rule, "fixed_rates").through(start, lowest, parameters), lowest)


def unhunted(system: System, start: Array, parameters: Array) -> Array:
    """Each year's state with every control at 0, whatever the rules say."""
    none = np.zeros((len(parameters), system.controls.numel()))
    return system.built(Rule, "fixed_rates").through(start, none, parameters)


def _with_every_control(system: System, start: Array, parameters: Array) -> Array:
    """Each year's state with some of every control, but for those of which a rule allows none."""
    scales, rules = system.scales(parameters), ~system.goals
    amounts = USUAL_RATE * scales.control_units
    for index in np.flatnonzero(~system.rates):
        one, barred = np.arange(amounts.shape[1]) == index, np.ones((len(amounts), 1), dtype=bool)
        for others in (0, USUAL_RATE):
            tried = (np.where(one, level, others) for level in (0, _A_LITTLE))
            none, little = (system.breaches(scales.typical, c, parameters) for c in tried)
            barred &= (little > none.clip(min=0))[:, rules].any(axis=1, keepdims=True)
        amounts[barred & one] = 0
    return system.built(Rule, "fixed_rates").through(start, amounts, parameters)


def unfilled(system: System, start: Array, parameters: Array) -> Array:
    """By year, the states that are 0 whatever is done. Neither a program's trickle of immigrants
    nor its rounding may revive them."""
    empty = unhunted(system, start, parameters) == 0
    return empty & (_with_every_control(system, start, parameters) == 0) if empty.any() else empty


def restocked(system: System, start: Array, parameters: Array) -> Array:
    """With what a control can put into empty states in a year, as a release of animals does."""
    two_years = np.tile(parameters, (2, 1))
    empty = (unhunted(system, start, two_years) == 0).all(axis=0)
    return np.where(empty, _with_every_control(system, start, two_years)[-1], start)


def dwindles(system: System, parameters: Array, start: Array, rates: Array) -> bool:
    """Whether the herd comes to next to nothing under these rates."""
    later = system.built(Rule, "fixed_rates").advance(start, rates, parameters, _FORESEEN)
    return bool(system.size(later) <= GONE * system.size(start))


def box_around(
    system: System, parameters: Array, rest: Array, counted: Array, factor: float = _SAME_BASIN
) -> Range:
    """Where the `counted` states must be, all in one year, for a steady state to be in reach."""
    least = GONE * system.units(system.size(rest), parameters)
    low, high = rest * factor - least, rest / factor + least
    return Range(np.where(counted, low, -np.inf), np.where(counted & system.capped, high, np.inf))


def _most_rapid(system: System, parameters: Array, rest: Guess) -> Hunt:
    low, high = system.control_range(parameters)
    steady = system.step(rest.states, rest.controls, parameters)

    def hunt(rows: Array, state: Array) -> Array:
        rates = rest.controls[rows]
        stock = system.step(state, rates, parameters[rows]).stock
        rates[:, system.rates] = 1 - (steady.stock - steady.harvest)[rows] / (stock + EMPTY)
        return rates.clip(low[rows], high[rows])

    return hunt


def most_rapid_approach(
    system: System, parameters: Array, start: Array, rest: Guess, years: int
) -> Guess:
    hunt = _most_rapid(system, parameters[None], Guess(rest.states[None], rest.controls[None]))
    states, controls = [start[None]], []
    for _ in range(years):
        controls.append(hunt(np.zeros(1, dtype=int), states[-1]))
        states.append(system.step(states[-1], controls[-1], parameters).next_state.clip(min=0))
    return Guess(np.vstack(states[:-1]), np.vstack(controls))


def left_short(
    system: System, parameters: Array, start: Array, rest: Guess, box: Range, excused: bool
) -> Array:
    """By row, the states that the best of some simple hunts leaves below the box (+1) or above it
    (-1). Each must keep the rules, but for steady rates that are `excused`."""
    rules, simulation = ~system.goals, _Simulation(system, parameters, start, box)
    short = simulation.under(
        _most_rapid(system, parameters, rest), rules, simulation.outside(start)
    )
    short = simulation.fewer(short, rest.controls, rules & (not excused))
    return simulation.brought_down(short, rest.controls, rules)


def outlasting(system: System, parameters: Array, start: Array) -> Array:
    """By row, the classes that simulation does not take to nothing within the rules and goals."""
    gone, low = GONE * system.scales(parameters).size, system.control_range(parameters).low
    box = Range(0 * start, np.where(system.populations[HERD], gone[:, None], np.inf))
    simulation = _Simulation(system, parameters, start, box)
    return simulation.brought_down(simulation.outside(start), low, np.ones_like(system.goals)) != 0


@dataclass(frozen=True)
class _Simulation:
    """Herds that are to get into a box, each with its row of parameters."""

    system: System
    parameters: Array
    start: Array
    box: Range

    def outside(self, state: Array, rows: Array | slice = slice(None)) -> Array:
        return 1 * (state < self.box.low[rows]) - (state > self.box.high[rows])

    def under(self, hunt: Hunt, binding: Array, short: Array) -> Array:
        """What is outside once each row that is `short` has arrived, stalled or broken a bound."""
        system, parameters, start = self.system, self.parameters, self.start
        rule, units = system.built(Rule, "fixed_rates"), system.scales(parameters).control_units
        short, rows = self.outside(start), np.flatnonzero(short.any(axis=1))
        state = start[rows]
        for year in range(_STRETCHES * _KEPT):
            if not len(rows):
                break
            after, taken = rule.step(state, hunt(rows, state) * units[rows], parameters[rows])
            after, kept = after.clip(min=0), np.isfinite(after).all(axis=1)
            if (due := binding & (~system.goals | (year >= GRACE))).any():
                kept &= (system.breaches(state, taken, parameters[rows])[:, due] <= AT_BOUND).all(1)
            still = self.outside(after, rows)
            short[rows[kept]] = still[kept]
            scale = np.where(still, state, np.maximum(state, start[rows]))
            kept &= still.any(axis=1) & (abs(after - state) > _STALLED / _KEPT * scale).any(axis=1)
            rows, state = rows[kept], after[kept]
        return short

    def fewer(self, short: Array, rates: Array, binding: Array) -> Array:
        """The better of `short` and what constant rates leave."""
        left = self.under(lambda rows, _: rates[rows], binding, short)
        return np.where((abs(left).sum(axis=1) < abs(short).sum(axis=1))[:, None], left, short)

    def brought_down(self, short: Array, controls: Array, binding: Array) -> Array:
        """A herd that is only too large gets the hardest hunt, on all classes or on all but one,
        and then the lightest. It may fall below the box, as it is taken to grow back."""
        system, (low, high) = self.system, self.system.control_range(self.parameters)
        hardest = np.where(system.rates | system.scales(self.parameters).culls, high, controls)
        sparing = (np.where(one, low, hardest) for one in np.eye(low.shape[1])[system.rates])
        floorless = replace(self, box=Range(0 * self.start, self.box.high))
        too_large = (short <= 0).all(axis=1, keepdims=True)
        left = short * too_large
        for rates in (hardest, *sparing, low):
            left = floorless.fewer(left, rates, binding) if left.any() else left
        return np.where(too_large, left, short)


def barrier_to(
    system: System, parameters: Array, start: Array, rest: Guess, box: Range, excused: bool
) -> Way | None:
    """What keeps a herd out of the box around a steady state, if the way there is seen to stall."""
    short = _short_of(system, parameters, start, rest, box, excused)
    for up, members, edge in ((True, short > 0, box.low), (False, short < 0, box.high)):
        if members.any():
            way = _setting_out(system, parameters, start, members, up)
            way = _steered(system, parameters, way, edge[members].sum())
            if way.reach is Reach.STALLS and way.bars(rest.states):
                return way
    return None


def can_recover(system: System, parameters: Array, start: Array, rest: Guess, box: Range) -> bool:
    """Whether some hunt saves a herd that is on its way down, as a cull of one sex can."""
    if not system.size(start) > 0:
        return False
    if (start < box.low).any() and not _short_of(system, parameters, start, rest, box, False).any():
        return True
    way = _setting_out(system, parameters, start, system.populations[HERD], up=True)
    way = _steered(system, parameters, way, system.size(rest.states))
    return way.reach is not Reach.UNKNOWN and not system.is_gone(way.end.states, parameters)


def _short_of(
    system: System, parameters: Array, start: Array, rest: Guess, box: Range, excused: bool
) -> Array:
    """`left_short`, for one point."""
    goal, row = Guess(rest.states[None], rest.controls[None]), Range(box.low[None], box.high[None])
    return left_short(system, parameters[None], start[None], goal, row, excused)[0]


def way_out(system: System, parameters: Array, start: Array, goals_due: int | None) -> Way:
    """Towards no herd. The hardest classes to end go first, as the others may help with that."""
    (members,), herd = outlasting(system, parameters[None], start[None]), system.populations[HERD]
    way = _setting_out(system, parameters, start, members, up=False)
    gone = GONE * float(system.scales(parameters).size)
    if members.any():
        way = _steered(system, parameters, way, gone, goals_due)
    if members.any() and way.reach is Reach.ARRIVES and system.size(way.end.states) > gone:
        way = _steered(system, parameters, replace(way, members=herd), gone, goals_due and 0)
    return way
