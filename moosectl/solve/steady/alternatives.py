"""What else can be done with a herd that barely pays: shooting it out, or hunting it in pulses.

Each takes a search of many chains. What a search has found stands for the points close to it, and
further off it is a lead: enough where it settles the verdict, and otherwise searched anew.
"""

from operator import itemgetter
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from moosectl.solve.chains.chain import Solution
from moosectl.solve.chains.cycles import Cycle, Rivalry
from moosectl.solve.chains.run_down import CLEARLY, SHORT_BY, RunDown, years_to_try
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
    def __init__(self, system: System) -> None:
        self.at = np.empty((0, len(system.names)))
        self.finds: list[Found] = []

    def add(self, parameters: Array, found: Found) -> None:
        self.at = np.vstack([self.at, parameters])
        self.finds.append(found)

    def by_distance(self, parameters: Array) -> list[tuple[float, Found]]:
        """The nearest first. A distance is the largest share by which any parameter differs."""
        larger = np.maximum(abs(self.at), abs(parameters)).clip(min=np.finfo(float).tiny)
        distances = (abs(self.at - parameters) / larger).max(axis=1)
        return sorted(zip(distances.tolist(), self.finds, strict=True), key=itemgetter(0))


class _Pulses(NamedTuple):
    cycles: list[Cycle]  # the best first
    share: float  # the best gain, against the herd's worth
    lacking: float  # the gain that was asked for, likewise
    deep: bool


class Alternatives:
    def __init__(self, system: System) -> None:
        self.system = system
        self._ways: _Finds[Solution | None] = _Finds(system)
        self._latest_way: Solution | None = None
        self._pulses: _Finds[_Pulses] = _Finds(system)

    def interest_on_cash(self, parameters: Array, state: Array, idle: float, bar: float) -> float:
        """What shooting the herd out is worth a year. It is as exact as it needs to be to tell
        whether that is above `bar`."""
        rate = parameters[self.system.discount]
        share, near = rate / (1 + rate) / (1 + CLEARLY), self._ways.by_distance(parameters)
        like = near[0][1] if near and near[0][0] <= _CLOSE else None
        known = like or self._latest_way
        lengths = years_to_try(self.system, parameters, state)
        for years in (n for n in lengths if not known or n >= len(known.states)):
            ways = RunDown(self.system, np.tile(parameters, (years, 1)), state, idle)
            ways.first(known)
            yearly, close = share * ways.worth, like and len(like.states) == years
            if searched := not (close or yearly > bar or (1 + SHORT_BY) * abs(yearly) < bar):
                ways.search()
            if ways.over:
                break
        if searched:
            self._ways.add(parameters, ways.best)
        self._latest_way = ways.best
        return float(share * ways.worth)

    def best_cycles(self, parameters: Array, steady: Answers, bar: float) -> list[Cycle]:
        """Against the one row of `steady`, and the best first. They are searched for as hard as it
        takes to tell whether one gains more than `bar`."""
        worth = float(self.system.worth(steady.state[0], parameters))
        near = self._pulses.by_distance(parameters)
        if near and self._is_hopeless(parameters, near, bar / worth):
            return []
        distance, known = near[0] if near else (np.inf, _Pulses([], 0.0, 0.0, False))
        rivalry = Rivalry(self.system, parameters, steady)
        cycles = rivalry.followed(known.cycles[:1])
        if best_gain(cycles) <= bar:
            cycles = rivalry.distinct([*cycles, *rivalry.followed(known.cycles[1:])])
        if (gain := best_gain(cycles)) > bar:
            return cycles
        lost = known.share and not gain
        if anew := lost or distance > (_CLOSE if gain else _VERY_CLOSE):
            gain = best_gain(cycles := rivalry.distinct([*cycles, *rivalry.searched()]))
        if deep := 0 < gain <= bar < gain + _MAY_MISS * worth and (anew or not known.deep):
            gain = best_gain(cycles := rivalry.deepened(cycles))
        if anew or deep:
            found = _Pulses(cycles[:_FOLLOWED], gain / worth, bar / worth, bool(deep))
            self._pulses.add(parameters, found)
        return cycles

    def _is_hopeless(
        self, parameters: Array, near: list[tuple[float, _Pulses]], lacking: float
    ) -> bool:
        """Whether earlier searches show that no cycle here can make up for so much."""
        close = (found for distance, found in near if distance <= _CLOSE)
        if any(not found.share and found.lacking <= lacking for found in close):
            return True
        distance, nearest = near[0]
        abrupt = self.system.jumpy or self.system.scales(parameters).rewards_rates
        further = (_MAY_ARISE if abrupt else _MAY_GROW) * np.sqrt(distance)
        return bool(2 * nearest.share + further < lacking)


def best_gain(cycles: list[Cycle]) -> float:
    return max(cycles[0].gain, 0.0) if cycles else 0.0
