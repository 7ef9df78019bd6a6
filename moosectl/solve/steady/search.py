"""Multistart: the KKT points of the steady-state program at one row of parameters."""

import logging
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Notes, Reason, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.core.optimisers import Ending
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, EXACT, GONE, TIE
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.rules.rule import STRIDE, Rule, earned_without_herd
from moosectl.solve.steady.discounting import Discounter, NoRest, prices_between
from moosectl.solve.steady.obstacles import Obstacles
from moosectl.solve.steady.polish import Peak, polish
from moosectl.solve.steady.programs import LOG_SIZES, Program

_log = logging.getLogger(__name__)
_STARTS, _MORE_STARTS, _RUGGED_STARTS = 4, 10, 30
_RESCALINGS, _RESCALED_BY = 3, 30
_FEW_VARIABLES = 20  # with more, SQP takes longer than IPOPT
_HUNTED, _MOST_CLASSES = 0.6, 6  # a rate, and the classes that are tried at it and at 0
MOSTLY_SHOT = 0.4  # a rate from which the rest of a class may be a rival peak
_SMALL_HERDS = (0.1, 0.01)  # further starts, as shares of the typical herd
_SHARES = (1.0, 0.3, 0.05)  # of the healthy herd, from which long paths start
_REAL = LOG_SIZES[0] + 3  # IPOPT may stop this far above the smallest herd when it heads there


@dataclass(frozen=True)
class Region:
    """The steady states that count: those in which the `persisting` states are not 0, and the
    `members` add up to `least` or more. `hint` is a point to try as well."""

    persisting: tuple[int, ...] = ()
    members: Array | None = None
    least: float = 0.0
    hint: Guess | None = None

    def holds(self, state: Array) -> bool:
        return self.members is None or bool(state @ self.members >= self.least)


@dataclass
class Finding:
    """`peak` is the optimum, or else the evidence for the status, where there is any."""

    status: Status
    note: Notes = NO_NOTES
    peak: Peak | None = None
    rivals: list[Peak] = field(default_factory=list)  # the other local optima with a real herd
    messages: list[str] = field(default_factory=list)  # IPOPT's, one for each solve
    region: Region = Region()  # that was searched
    close: bool = False  # whether another verdict may be right

    @property
    def has_herd(self) -> bool:
        return bool(self.status == Status.OPTIMAL and self.peak and not self.peak.at_smallest)


class Search:
    def __init__(
        self,
        system: System,
        parameters: Array,
        absent: frozenset[str],
        healthy: Array,
        region: Region,
    ) -> None:
        self.system, self.parameters, self.absent = system, parameters, absent
        self.healthy, self.region = healthy, region
        self.program = system.built(Program, absent, None, region.persisting)
        self.scales = system.scales(parameters)
        self.idle = float(earned_without_herd(system, parameters))
        self.undiscounted = parameters.copy()
        self.undiscounted[system.discount] = 0
        self.small = self.program.variables.numel() <= _FEW_VARIABLES
        self.usual_scale = float(self.scales.size * self.scales.unit_value)
        self.peaks: list[Peak] = []
        self.best_feasible = -np.inf
        self.messages: list[str] = []

    def run(self) -> Finding:
        finding = self._run()
        finding.messages, finding.region = self.messages, self.region
        _log.debug(
            "steady state: %s after %d solves. %s", finding.status, len(self.messages), finding.note
        )
        return finding

    def _run(self) -> Finding:
        if hint := self.region.hint:
            self._climb(self._variables(hint))
        settled = [self._tried(number) for number in range(_STARTS if self.small else 1)]
        obstacles = Obstacles(self.program, self.parameters, self.messages)
        # IPOPT takes many iterations to give up, so it is spared where a simulation has too.
        if self.small and (self.peaks or not obstacles.dies_unhunted):
            self._climb(self.program.start(self.parameters, 0))
        if not self.peaks:
            if obstacle := obstacles.found():
                return Finding(obstacle.status, obstacle.note, obstacle.evidence)
            lasting = self._variables(obstacles.phase_one(obstacles.all_keys).point)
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
        if self.small and self.peaks and (self.system.curved or not plain):
            self._try_other_classes(max(self.peaks, key=lambda peak: peak.value))
        for share in _SMALL_HERDS if self.small and self.peaks else ():
            self._by_sqp(self.program.start(self.parameters, 0, share))
        if self.peaks and self.system.few_states:
            self._try_hardest_hunts(max(self.peaks, key=lambda peak: peak.value))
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
        if self.parameters[self.system.discount]:
            return self._discounted(best, [] if best.at_smallest else paying or real)
        return Finding(
            Status.OPTIMAL, peak=best, rivals=[peak for peak in real if peak is not best]
        )

    def _variables(self, point: Guess) -> Array:
        return self.program.variables_at(point.states, point.controls, self.parameters)

    def _tried(self, number: int, insisting: bool = False) -> bool:
        """Whether this start leads to a verified peak. If `insisting`, IPOPT tries it too."""
        start = self.program.start(self.parameters, number)
        if self.small and self._by_sqp(start):
            return True
        return (insisting or not self.small) and self._climb(start)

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
            self._by_sqp(start)

    def _try_hardest_hunts(self, peak: Peak) -> None:
        """Shooting out a part of the herd, or taking it far down, may lead to a peak that no
        random start is near."""
        system, (low, high) = self.system, self.system.control_range(self.parameters)
        herd, hunts = system.populations[HERD], system.hunts[HERD]
        each = np.unique([hunts, *np.eye(len(low), dtype=bool)[hunts]], axis=0)
        rates, rule = np.where(each, high, peak.controls), system.built(Rule, "fixed_rates")
        later = rule.advance(
            self.healthy, rates * self.scales.control_units, self.parameters, STRIDE
        )
        seek = self._by_sqp if self.small else self._climb
        for state, shot, controls in zip(later, each, rates, strict=True):
            few = state < THERE * self.healthy
            if few.any() and not few[herd].all():
                seek(self._variables(Guess(state * ~few, np.where(shot, low, controls))))
            elif few.any() and system.size(state) > GONE * self.scales.size:
                seek(self._variables(Guess(state, controls)))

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
            if other and self.region.holds(other.state):
                self._keep(other)
            elif controls[index] < 1:
                self._climb(start)

    def _keep(self, peak: Peak) -> None:
        # On a ridge, points differ but their values do not.
        same = EXACT * self._scale(peak.variables)
        new = all(abs(peak.value - known.value) > same for known in self.peaks)
        if new and self.region.holds(peak.state):
            self.peaks.append(peak)

    def _pays(self, peak: Peak) -> bool:
        return not peak.at_smallest and peak.value > self.idle

    def _scale(self, variables: Array) -> float:
        return float(self.scales.size * np.exp(variables[0]) * self.scales.unit_value)

    def _by_sqp(self, start: Array) -> bool:
        """As `_climb`, but quicker and less sure. IPOPT takes over from a point that would win."""
        ending = self.program.solve_by_sqp(start, self.undiscounted, self.usual_scale)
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
        state = self.program.state_at(ending.variables, self.parameters)
        return bool(feasible and self.region.holds(state))

    def _is_peak(self, ending: Ending, scale: float) -> bool:
        """Keeps it, if it is a new one."""
        if any(peak.near(ending.variables) for peak in self.peaks):
            return True
        if ending.variables[0] > _REAL:
            self.best_feasible = max(self.best_feasible, ending.value * scale)
        if peak := polish(self.program, ending.variables, self.undiscounted):
            self._keep(peak)
        return bool(peak)

    def _discounted(self, best: Peak, peaks: list[Peak]) -> Finding:
        """The steady states that the undiscounted `peaks` lead to, and those of long paths."""
        discounter = Discounter(self.program, self.parameters, self.messages)
        found = [discounter.continued(peak) for peak in peaks]
        own = next((rest for peak, rest in zip(peaks, found, strict=True) if peak is best), best)
        rests = [rest for rest in found if isinstance(rest, Peak) and not rest.at_smallest]
        # Discounting lowers the steady state of an asset, so that is found by continuation. It
        # raises that of a liability, and can make new ones, each with a basin of its own.
        liability = self.scales.hunt_costs or any((rest.prices < 0).any() for rest in rests)
        unpaid = bool(peaks) and not any(map(self._pays, rests))
        shares = _SHARES if liability else _SHARES[:unpaid]
        ends = [discounter.turnpike(self.system.resized(self.healthy, s)) for s in shares]
        for end in ends:
            if isinstance(end, Peak) and not any(rest.near(end.variables) for rest in rests):
                rests.append(end)
        rests = [rest for rest in rests if self.region.holds(rest.state) and discounter.holds(rest)]

        healthy = ends[0] if ends else None
        if healthy is NoRest.LOSES_ONE and not rests:
            return Finding(Status.FAILED, Reason.LOSES_A_POPULATION())
        # Only a rival to the best undiscounted herd may go without one.
        if own is NoRest.UNVERIFIED and self._pays(best) and (healthy is None or healthy is own):
            return Finding(Status.FAILED, Reason.NO_REST_POINT())
        if not rests:
            kept = healthy is NoRest.UNVERIFIED
            if self.scales.demands_herd or self.region.least or (kept and self.scales.hunt_costs):
                return Finding(Status.FAILED, Reason.NO_REST_POINT())
            if isinstance(own, Peak) and own.at_smallest:
                return Finding(Status.OPTIMAL, peak=own, close=kept)
            return Finding(Status.COLLAPSE, Reason.NONE_PAYS(), close=kept)
        rate = self.parameters[self.system.discount]
        best = rests[0]
        for rest in rests[1:]:  # in pairs, as a third's prices may be far from those of both
            further = prices_between([best.prices, rest.prices]) @ (rest.state - best.state)
            best = rest if rest.value - rate / (1 + rate) * further > best.value else best
        return Finding(Status.OPTIMAL, peak=best, rivals=[one for one in rests if one is not best])
