"""The search for one optimal steady state, from several seeded starts."""

import logging
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Notes, Reason, Status
from moosectl.solve.chains.task import Guess
from moosectl.solve.core.batch import Array
from moosectl.solve.core.optimisers import Ending
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, EXACT, TIE
from moosectl.solve.rules.rule import earned_without_herd
from moosectl.solve.steady.discounting import Discounter, NoRest, prices_between
from moosectl.solve.steady.obstacles import Obstacles
from moosectl.solve.steady.polish import Peak, polish
from moosectl.solve.steady.programs import LOG_SIZES, Program

_log = logging.getLogger(__name__)
_STARTS, _MORE_STARTS, _RUGGED_STARTS = 4, 10, 30
_RESCALINGS, _RESCALED_BY = 3, 30
_FEW_VARIABLES = 20  # with more, a scout takes longer than IPOPT
_HUNTED, _MOST_CLASSES = 0.6, 6  # a rate, and the classes that are tried at it and at 0
MOSTLY_SHOT = 0.4  # a rate from which the rest of a class may be a rival peak
_REAL = LOG_SIZES[0] + 3  # IPOPT may stop this far above the smallest herd when it heads there


@dataclass
class Finding:
    """`peak` is the optimum, or else the evidence for the status, where there is any."""

    status: Status
    note: Notes = NO_NOTES
    peak: Peak | None = None
    rivals: list[Peak] = field(default_factory=list)  # the other local optima with a real herd
    messages: list[str] = field(default_factory=list)  # IPOPT's, one for each solve


class Search:
    def __init__(
        self, system: System, parameters: Array, absent: frozenset[str], smallest: float = 0.0
    ) -> None:
        """Herds below `smallest` do not count."""
        self.system, self.parameters, self.absent = system, parameters, absent
        self.program = system.built(Program, absent)
        self.scales = system.scales(parameters)
        self.idle = float(earned_without_herd(system, parameters))
        self.lowest = np.log(smallest / self.scales.size) if smallest else -np.inf
        self.undiscounted = parameters.copy()
        self.undiscounted[system.discount] = 0
        self.scouting = self.program.variables.numel() <= _FEW_VARIABLES
        self.usual_scale = float(self.scales.size * self.scales.unit_value)
        self.peaks: list[Peak] = []
        self.best_feasible = -np.inf
        self.messages: list[str] = []

    def run(self, hint: Guess | None = None) -> Finding:
        """`hint` is a state and controls to try as well."""
        finding = self._run(hint)
        finding.messages = self.messages
        _log.debug(
            "steady state: %s after %d solves. %s", finding.status, len(self.messages), finding.note
        )
        return finding

    def _run(self, hint: Guess | None) -> Finding:
        if hint:
            self._climb(self.program.variables_at(hint.states, hint.controls, self.parameters))
        settled = [self._tried(number) for number in range(_STARTS if self.scouting else 1)]
        obstacles = Obstacles(self.system, self.parameters, self.absent, self.messages)
        # IPOPT takes many iterations to give up, so it is spared where a simulation has too.
        if self.scouting and (self.peaks or not obstacles.dies_unhunted):
            self._climb(self.program.start(self.parameters, 0))
        if not self.peaks:
            if obstacle := obstacles.found():
                return Finding(obstacle.status, obstacle.note, obstacle.evidence)
            lasting = obstacles.help(obstacles.all_keys).variables[:-1]
            # It may be the only lasting herd, which IPOPT would leave and not find again.
            if not self._climb(lasting) and (
                only := polish(self.program, lasting, self.undiscounted)
            ):
                self._keep(only)
        for number in range(len(settled), _RUGGED_STARTS):
            plain = sum(settled) >= _STARTS and len(self.peaks) == 1 and self._pays(self.peaks[0])
            plain = plain and not self.peaks[0].near_switch and self.system.with_herd.all()
            if not self.scales.rewards_rates and (plain or (number >= _MORE_STARTS and self.peaks)):
                break
            settled.append(self._tried(number, insisting=sum(settled) < _STARTS))
        if self.scouting and self.peaks and (self.system.curved or not plain):
            self._try_other_classes(max(self.peaks, key=lambda peak: peak.value))
        if self.system.curved and self.peaks:
            self._try_other_ends(max(self.peaks, key=lambda peak: peak.value))

        real = [peak for peak in self.peaks if not peak.at_smallest]
        # An empty forest that is paid for its rates is no rival to a real herd.
        paying = [peak for peak in real if self._pays(peak)]
        peaks = paying if paying and self.scales.rewards_rates else self.peaks
        if not peaks:
            return Finding(Status.FAILED, Reason.NO_PEAK())
        best = max(peaks, key=lambda peak: peak.value)
        if self.best_feasible > best.value + TIE * (abs(best.value) + self._scale(best.variables)):
            return Finding(Status.FAILED, Reason.BEST_UNVERIFIED())
        if self.parameters[self.system.discount] and not best.at_smallest:
            return self._discounted(paying or real)
        return Finding(
            Status.OPTIMAL, peak=best, rivals=[peak for peak in real if peak is not best]
        )

    def _tried(self, number: int, insisting: bool = False) -> bool:
        """Whether this start leads to a verified peak. If `insisting`, IPOPT tries it too."""
        start = self.program.start(self.parameters, number)
        if self.scouting and self._scout(start):
            return True
        return (insisting or not self.scouting) and self._climb(start)

    def _try_other_classes(self, peak: Peak) -> None:
        """Each choice of the classes to hunt can have a peak of its own, and nearly as high."""
        if peak.at_smallest:
            return
        low, high = self.system.control_range(self.parameters)
        classes = np.flatnonzero(self.system.hunts[HERD] & (low < high))[:_MOST_CLASSES]
        start, controls = peak.variables.copy(), peak.controls.copy()
        for rates in product((0.0, _HUNTED), repeat=len(classes)):
            controls[classes] = rates
            start[self.program.dynamics :] = controls.clip(low, high)[self.program.free]
            self._scout(start)

    def _try_other_ends(self, peak: Peak) -> None:
        """Where predators kill a number, shooting all of a class is a peak of its own, with too
        narrow a base for random starts to find."""
        high = self.system.control_range(self.parameters).high
        for index in np.flatnonzero(
            (high == 1) & (peak.controls > MOSTLY_SHOT) & (not peak.at_smallest)
        ):
            controls = peak.controls.copy()
            controls[index] = MOSTLY_SHOT if controls[index] == 1 else 1
            start = self.program.variables_at(peak.state, controls, self.parameters)
            other = polish(self.program, start, self.undiscounted)
            if other and other.variables[0] >= self.lowest:
                self._keep(other)
            elif controls[index] < 1:
                self._climb(start)

    def _keep(self, peak: Peak) -> None:
        # On a ridge, points differ but their values do not.
        same = EXACT * self._scale(peak.variables)
        if all(abs(peak.value - known.value) > same for known in self.peaks):
            self.peaks.append(peak)

    def _pays(self, peak: Peak) -> bool:
        return not peak.at_smallest and peak.value > self.idle

    def _scale(self, variables: Array) -> float:
        return float(self.scales.size * np.exp(variables[0]) * self.scales.unit_value)

    def _scout(self, start: Array) -> bool:
        """As `_climb`, but quicker and less sure. IPOPT takes over from a point that would win."""
        ending = self.program.scout(start, self.undiscounted, self.usual_scale)
        if not self._counts(ending):
            return False
        if self._is_peak(ending, self.usual_scale):
            return True
        wins = all(ending.value * self.usual_scale > peak.value for peak in self.peaks)
        return wins and self._climb(ending.variables)

    def _climb(self, start: Array) -> bool:
        """Runs IPOPT from the start. True if it ends at a verified peak, new or known."""
        scale = self.usual_scale
        for _ in range(_RESCALINGS):
            ending = self.program.solve(start, self.undiscounted, scale)
            self.messages.append(ending.message)
            start = ending.variables
            _log.debug(
                "start: %s, value %.9g, log size %.3f",
                ending.message,
                ending.value * scale,
                start[0],
            )
            if not self._counts(ending):
                return False
            if self._is_peak(ending, scale):
                return True
            # A herd that is small, or barely pays, leaves IPOPT's tolerance too coarse.
            scale = min(self._scale(start), scale / _RESCALED_BY)
        return False

    def _counts(self, ending: Ending) -> bool:
        rows, equal = ending.rows, self.program.equalities
        feasible = (abs(rows[:equal]) < AT_BOUND).all() and (rows[equal:] > -AT_BOUND).all()
        return bool(feasible and ending.variables[0] >= self.lowest)

    def _is_peak(self, ending: Ending, scale: float) -> bool:
        """Keeps it, if it is a new one."""
        if any(peak.near(ending.variables) for peak in self.peaks):
            return True
        if ending.variables[0] > _REAL:
            self.best_feasible = max(self.best_feasible, ending.value * scale)
        if peak := polish(self.program, ending.variables, self.undiscounted):
            self._keep(peak)
        return bool(peak)

    def _discounted(self, peaks: list[Peak]) -> Finding:
        discounter = Discounter(self.program, self.parameters, self.messages)
        found = [discounter.rest_point(peak) for peak in peaks]
        rests = [rest for rest in found if isinstance(rest, Peak) and not rest.at_smallest]
        # Only a rival to the best undiscounted herd may go without a rest point.
        best_first = max(zip(peaks, found, strict=True), key=lambda pair: pair[0].value)[1]
        if best_first is NoRest.UNVERIFIED and self._pays(max(peaks, key=lambda peak: peak.value)):
            return Finding(Status.FAILED, Reason.NO_REST_POINT())
        if not rests:
            if isinstance(best_first, Peak):
                return Finding(Status.OPTIMAL, peak=best_first)
            if self.scales.demands_herd:
                return Finding(Status.FAILED, Reason.NO_REST_POINT())
            return Finding(Status.COLLAPSE, Reason.NONE_PAYS())  # verdicts.py asks for the evidence
        rate = self.parameters[self.system.discount]
        prices = prices_between([rest.prices for rest in rests])
        best = max(rests, key=lambda rest: rest.value - rate / (1 + rate) * prices @ rest.state)
        return Finding(
            Status.OPTIMAL, peak=best, rivals=[rest for rest in rests if rest is not best]
        )
