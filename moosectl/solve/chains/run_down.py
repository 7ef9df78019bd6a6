"""What shooting a herd out earns, with discounting.

Where small herds breed poorly, or predators kill a number, a herd can meet every local condition
and still lose to cashing it in and living off the interest.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.chains.chain import Solution, Style, solved
from moosectl.solve.chains.jumps import higher_peaks
from moosectl.solve.chains.pulsing import gain_of_a_pulse
from moosectl.solve.chains.splicing import Splicer
from moosectl.solve.chains.task import Floor, Goals, Guess, Task, Years
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY
from moosectl.solve.rules.rule import Rule

YEARS = 60
# A herd that can be gone within _SOON years gets a shorter chain, as empty years add nothing.
_FEWER_YEARS, _SOON = 25, 8
_GONE, _HELD = 1e-4, 0.8  # of the starting herd
CLEARLY = 1e-4  # the share by which it must win, so that a solver's noise ends no herd
# What a search may add to a way, as a share. To the first, the most seen is 0.77. After a round of
# jumps it is 2.6 times what jumps have gained so far, plus 0.02.
_SHORT_BY, _TIMES_GAINED, _ANYWAY = 1.0, 4, 0.04
_PULSES = 12  # years in which a run-down may gain what a pulse does. The most seen is 7
_WAITS, _MOST_CHANGES = (0, 2), 4  # years before the hardest hunt, and steps of a schedule
LINGERS = 0.05  # of the starting herd. While more is left, how it ends is still worth a search
_FIRST_YEARS = 5  # in which jumps are tried, however soon the herd goes
_HARD, _LEFT = 0.8, 0.4  # the first guess: rates, and the share of the herd that is left each year


def safe_margin(system: System, parameters: Array, steady: Answers) -> Array:
    """By row: what a herd must earn a year, above the interest on its worth at shadow prices, for
    shooting it out not to be weighed. That gives up this margin for ever, and can only make up for
    it with pulses in the years before the herd is gone. How many is measured, not proven."""
    if not system.curved:
        return np.zeros(len(parameters))
    growth = (1 + parameters[:, system.discount]) ** _PULSES - 1
    return growth * gain_of_a_pulse(system, parameters, steady)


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


def years_to_try(system: System, parameters: Array, state: Array) -> Iterator[int]:
    """For one row of parameters. The second is for a way that is not `over` in the first."""
    sizes = system.size(hardest_hunt(system, np.tile(parameters, (_SOON + 1, 1)), state).states)
    # Anything that outlives the herd, such as a forest, may take long to settle.
    if system.with_herd.all() and sizes[-1] < _GONE * sizes[0]:
        yield _FEWER_YEARS
    yield YEARS


def _largest_changes(parameters: Array) -> Array:
    """The years after which some value changes by the largest share."""
    before, after = parameters[:-1], parameters[1:]
    shares = (abs(after - before) / (abs(after) + abs(before) + EMPTY)).max(axis=1)
    return np.argsort(-shares, kind="stable")[: min(np.count_nonzero(shares), _MOST_CHANGES)]


class Lead(NamedTuple):
    """A way from other parameters, and what a search may add to it here."""

    way: Solution | None = None
    short_by: float = _SHORT_BY


class RunDown:
    """The ways found to shoot out one herd within the rules. `parameters` has a row for each
    year, and `idle` is what a year without a herd earns."""

    def __init__(
        self, system: System, parameters: Array, state: Array, idle: float, goals_due: int = 0
    ) -> None:
        self.system, self.parameters, self.state = system, parameters, state
        weights, scales = system.discount_factors(parameters), system.scales(parameters[0])
        self._herd = system.size(state)
        years = Years(parameters, weights, self._herd, float(scales.unit_value))
        self._task = Task(years, state, floor=Floor(dwindling=True), goals=Goals(goals_due))
        self._idle = idle * weights.sum()
        self.best: Solution | None = None
        self.short_by = _SHORT_BY  # what more searching may add to the `worth`, as a share
        self.searched = False

    @property
    def worth(self) -> float:
        """The best way's present value, above that of having no herd; -inf if there is none."""
        return self.best.value - self._idle if self.best else -np.inf

    @property
    def over(self) -> bool:
        """Whether a longer chain is needless: the best way ends the herd long before the last year
        could hurry it, or all would keep the herd."""
        if not self.best:
            return self._plain is not None
        return bool(self.system.size(self.best.states[-_SOON:]).max() < _GONE * self._herd)

    def first(self, lead: Lead) -> None:
        """Follows a way from other parameters, or failing that starts afresh."""
        if lead.way and len(lead.way.states) == len(self.parameters):
            found = solved(self.system, self._task, lead.way, Style.WARM)
            if found.verified and self._ends_herd(found):
                self.best, self.short_by = found, lead.short_by
                return
        if self._plain and self._ends_herd(self._plain):
            self.best = self._plain

    def may_reach(self, wanted: float) -> bool:
        return not self.worth + self.short_by * abs(self.worth) < wanted

    def search(self, wanted: float = -np.inf) -> float:
        """Returns the `worth`, and may give up early if that is far below `wanted`. It sets out
        afresh, as a way that was followed from elsewhere can lead to a lower peak."""
        system, task, self.searched = self.system, self._task, True
        starts = filter(self._ends_herd, self._starts())
        if start := max(starts, key=attrgetter("value"), default=None):
            self._keep(start)
            lingers = int((system.size(start.states) > LINGERS * self._herd).sum())
            splicer = Splicer(system, task) if lingers > _FIRST_YEARS else None
            peaks = higher_peaks(system, task, start, max(lingers, _FIRST_YEARS), splicer)
            for way in takewhile(self._ends_herd, peaks):
                self._keep(way)
                gained = (way.value - start.value) / (abs(self.worth) + EMPTY)
                self.short_by = _TIMES_GAINED * gained + _ANYWAY
                if not (splicer or self.may_reach(wanted)):  # splices can gain much, and late
                    return self.worth
        self.short_by = 0.0
        return self.worth

    def _starts(self) -> Iterator[Solution]:
        if not self._plain:
            return
        yield self._plain
        # The year on either side of a scheduled change may be the one to sell in.
        changes = _largest_changes(self.parameters)
        waits = sorted({*_WAITS, *changes.tolist(), *(changes + 1).tolist()})
        for wait in waits if self.system.jumpy else ():
            abrupt = hardest_hunt(self.system, self.parameters, self.state, wait)
            if (way := solved(self.system, self._task, abrupt, Style.NEAR)).verified:
                yield way

    @cached_property
    def _plain(self) -> Solution | None:
        guess = shooting_out(self.system, self.parameters, self.state)
        tries = (solved(self.system, self._task, guess, s) for s in (Style.NEAR, Style.CAREFUL))
        return next((way for way in tries if way.feasible), None)

    def _ends_herd(self, way: Solution) -> bool:
        """Where pulses pay, a chain may hold the herd until its last years. That would pass their
        gain off as that of shooting it out."""
        late = self.system.size(way.states[-2 * _SOON : -_SOON]).max()
        return not (self.system.curved and late > _HELD * self._herd)

    def _keep(self, way: Solution) -> None:
        if not (self.best and self.best.value >= way.value):
            self.best = way


def weighed(
    system: System, parameters: Array, state: Array, idle: float, lead: Lead, bar: float
) -> RunDown:
    """For one row of parameters, and searched as far as it takes to tell whether the `worth` is
    above `bar`."""
    for years in years_to_try(system, parameters, state):
        if lead.way and years < len(lead.way.states):
            continue
        ways = RunDown(system, np.tile(parameters, (years, 1)), state, idle)
        ways.first(lead)
        if ways.worth < bar and ways.may_reach(bar):
            ways.search(bar)
        if ways.over:
            break
    return ways
