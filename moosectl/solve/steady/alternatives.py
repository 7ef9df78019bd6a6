"""What else can be done with a herd that barely pays: shooting it out, or hunting it in pulses.

Each takes a search of many chains. What a search has found stands for the points close to it, and
further off it is a lead: enough where it settles the verdict, and otherwise searched anew.
"""

from typing import Generic, TypeVar

import numpy as np

from moosectl.solve.chains import run_down
from moosectl.solve.chains.chain import Solution
from moosectl.solve.chains.cycles import Cycle, Rivalry, winner
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System

Found = TypeVar("Found")

_CLOSE = 0.03  # as a share of each parameter
_SHORT = (2, 3)  # years in the cycles that may save a herd; longer ones seldom earn more
_FOLLOWED = 3  # cycles


class _Searches(Generic[Found]):
    def __init__(self, lead: Found) -> None:
        self.lead = lead  # the latest find
        self.made: list[tuple[Array, Found]] = []

    def close_to(self, parameters: Array) -> list[Found]:
        """The finds of the latest search nearby, if there is one."""
        near = [found for at, found in self.made if np.allclose(at, parameters, _CLOSE, 0)]
        return near[-1:]


class Alternatives:
    def __init__(self, system: System) -> None:
        self.system = system
        self._ways: _Searches[Solution | None] = _Searches(None)
        self._cycles: _Searches[list[Cycle]] = _Searches([])
        self._too_much = np.inf  # the least that a search has found no cycle to make up

    def interest_on_cash(self, parameters: Array, state: Array, idle: float, bar: float) -> float:
        """What shooting the herd out is worth a year. It is as exact as it needs to be to tell
        whether that is above `bar`."""
        rate, ways = parameters[self.system.discount], self._ways
        by_year, close = np.tile(parameters, (run_down.YEARS, 1)), ways.close_to(parameters)
        for thorough in (False, True):
            like = close[0] if close else ways.lead
            cash, ways.lead = run_down.shot_out(
                self.system, by_year, state, idle, 0, like, thorough
            )
            yearly = float(cash * rate / (1 + rate) / (1 + run_down.CLEARLY))
            if thorough:
                ways.made.append((parameters, ways.lead))
            elif close or yearly > bar or (1 + run_down.SHORT_BY) * abs(yearly) < bar:
                break
        return yearly

    def gain_from_pulses(self, parameters: Array, steady: Answers, bar: float) -> float:
        """What the best cycle earns a year above the one row of `steady`, as exactly."""
        rivalry, searches = Rivalry(self.system, parameters, steady), self._cycles
        close = searches.close_to(parameters)
        cycles = rivalry.followed(close[0] if close else searches.lead)
        if not close and not (cycles and cycles[0].gain > bar) and bar < self._too_much:
            cycles = rivalry.distinct([*cycles, *rivalry.searched(_SHORT)])[:_FOLLOWED]
            searches.made.append((parameters, cycles))
            self._too_much = self._too_much if cycles and cycles[0].gain > bar else bar
        searches.lead = cycles or searches.lead
        return best.gain if (best := winner(cycles)) else 0.0
