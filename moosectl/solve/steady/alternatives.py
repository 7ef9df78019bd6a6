"""What else can be done with a herd that barely pays: shooting it out, or hunting it in pulses.

Each takes a search of many chains. What a search has found stands for the points close to it, and
further off it is a lead: enough where it settles the verdict, and otherwise searched anew.
"""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from moosectl.solve.chains.cycles import Cycle, Rivalry, best_gain
from moosectl.solve.chains.run_down import CLEARLY, Lead, weighed
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System

Found = TypeVar("Found")

_CLOSE = 0.03  # how far a search stands, as a share of each parameter
_VERY_CLOSE = 0.01  # the same towards better herds if no cycle wins, as that is where they set in
# Away from a search, pulses are taken to gain at most twice what it found, plus this share of the
# herd's worth times the root of the distance. The most in 1,358 random pairs of points was 0.21.
_MAY_ARISE = 0.25
_MAY_GROW = 0.02  # in its place for models whose cycles grow from small waves, as moose-ages' do
_FOLLOWED = 3  # cycles
_MAY_MISS = 0.03  # of the herd's worth. The most that a search missed in 62 scenarios was 0.025


class _Finds(Generic[Found]):
    """What searches have found, and at which parameters. A distance between two rows of those is
    the largest share by which any one differs."""

    def __init__(self, system: System, nothing: Found) -> None:
        self.at, self.nothing = np.empty((0, len(system.names))), nothing
        self.finds: list[Found] = []

    def add(self, parameters: Array, found: Found) -> None:
        self.at = np.vstack([self.at, parameters])
        self.finds.append(found)

    def nearest(self, parameters: Array) -> tuple[float, Found]:
        """With its distance, which is infinite before the first search."""
        if not self.finds:
            return np.inf, self.nothing
        distances = self._distances(parameters)
        return float(distances.min()), self.finds[distances.argmin()]

    def close_to(self, parameters: Array) -> list[Found]:
        return [self.finds[at] for at in np.flatnonzero(self._distances(parameters) <= _CLOSE)]

    def _distances(self, parameters: Array) -> Array:
        larger = np.maximum(abs(self.at), abs(parameters)).clip(min=np.finfo(float).tiny)
        return (abs(self.at - parameters) / larger).max(axis=1)


class _Pulses(NamedTuple):
    cycles: list[Cycle]  # the best first
    share: float  # the best gain, against the herd's worth
    lacking: float  # the gain that was asked for, likewise
    deep: bool


class Alternatives:
    def __init__(self, system: System) -> None:
        self.system = system
        self._ways = _Finds(system, Lead())
        self._latest = Lead()
        self._pulses = _Finds(system, _Pulses([], 0.0, 0.0, False))

    def interest_on_cash(self, parameters: Array, state: Array, idle: float, bar: float) -> float:
        """What shooting the herd out is worth a year. It is as exact as it needs to be to tell
        whether that is above `bar`."""
        rate = parameters[self.system.discount]
        share = rate / (1 + rate) / (1 + CLEARLY)
        distance, nearest = self._ways.nearest(parameters)
        lead = nearest if nearest.way and distance <= _CLOSE else self._latest
        ways = weighed(self.system, parameters, state, idle, lead, bar / share)
        if ways.searched:
            self._ways.add(parameters, Lead(ways.best, ways.short_by))
        self._latest = Lead(ways.best)
        return float(share * ways.worth)

    def pulses(self, parameters: Array, steady: Answers, bar: float) -> list[Cycle]:
        """Cycles against the one row of `steady`, the best first. They are searched for as hard as
        it takes to tell whether one gains more than `bar`."""
        lacking = bar / float(self.system.worth(steady.state[0], parameters))
        if self._is_hopeless(parameters, lacking):
            return []
        distance, known = self._pulses.nearest(parameters)
        rivalry = Rivalry(self.system, parameters, steady)
        cycles = rivalry.followed(known.cycles[:1])
        if best_gain(cycles) <= bar:
            cycles = rivalry.distinct([*cycles, *rivalry.followed(known.cycles[1:])])
        if best_gain(cycles) > bar:
            return cycles

        # With no winner here, a search stands only if it is very close and found none either.
        anew = distance > _CLOSE if best_gain(cycles) else known.share > 0 or distance > _VERY_CLOSE
        if anew:
            cycles = rivalry.distinct([*cycles, *rivalry.searched()])
        share = best_gain(cycles) / rivalry.worth
        deep = 0 < share <= lacking < share + _MAY_MISS and (anew or not known.deep)
        if deep:
            cycles = rivalry.deepened(cycles)
        if anew or deep:
            share = best_gain(cycles) / rivalry.worth
            self._pulses.add(parameters, _Pulses(cycles[:_FOLLOWED], share, lacking, deep))
        return cycles

    def _is_hopeless(self, parameters: Array, lacking: float) -> bool:
        """Whether earlier searches show that no cycle here can make up for so much."""
        close = self._pulses.close_to(parameters)
        if any(not found.share and found.lacking <= lacking for found in close):
            return True
        distance, nearest = self._pulses.nearest(parameters)
        abrupt = self.system.jumpy or self.system.scales(parameters).rewards_rates
        further = (_MAY_ARISE if abrupt else _MAY_GROW) * np.sqrt(distance)
        return bool(2 * nearest.share + further < lacking)
