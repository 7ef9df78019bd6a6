"""Multistart: the KKT points of the undiscounted steady-state program at one row of parameters."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import Reason, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.core.optimisers import Ending
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, EXACT, GONE, TIE
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.rules.rule import STRIDE, Rule, earned_without_herd
from moosectl.solve.steady.findings import Finding, Region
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
_LIGHTER_HUNTS, _ZOOMS = 40, 3  # at a time, and how often those around the best are tried
_OWN_PEAK = 1e-3  # in variables
_REAL = LOG_SIZES[0] + 3  # IPOPT may stop this far above the smallest herd when it heads there


class Search:
    def __init__(
        self,
        system: System,
        parameters: Array,
        absent: frozenset[str],
        healthy: Array,
        region: Region,
    ) -> None:
        self.system, self.absent, self.healthy, self.region = system, absent, healthy, region
        self.parameters = parameters.copy()
        self.parameters[system.discount] = 0
        self.program = system.built(Program, absent, None, region.persisting)
        self.scales = system.scales(parameters)
        self.idle = float(earned_without_herd(system, parameters))
        self.small = self.program.variables.numel() <= _FEW_VARIABLES
        self.usual_scale = float(self.scales.size * self.scales.unit_value)
        self.peaks: list[Peak] = []
        self.best_feasible, self.arrivals = -np.inf, 0
        self.messages: list[str] = []
        self.obstacles = Obstacles(self.program, self.parameters, self.messages)

    def run(self) -> Finding:
        self._try_first_starts()
        if self.peaks or not (found := self.obstacles.found()):
            self._try_further_starts()
            found = self._best()
        _log.debug("multistart: %s. %s", found.status, found.note)
        return replace(found, messages=self.messages, region=self.region)

    def _try_first_starts(self) -> None:
        if hint := self.region.hint:
            self._keep(polish(self.program, self._variables(hint), self.parameters))
            self._climb(self._variables(hint))
        for number in range(_STARTS if self.small else 1):
            self._seek(self.program.start(self.parameters, number))
        # SQP seldom finds a balance between populations, and phase one can miss it too.
        for number in range((_STARTS if self.program.present[1:] else 1) * self.small):
            self._climb(self.program.start(self.parameters, number))

    def _try_further_starts(self) -> None:
        if not self.peaks:
            lasting = self._variables(self.obstacles.phase_one(self.obstacles.all_keys).point)
            # It may be the only lasting herd, which IPOPT would leave and not find again.
            if not self._climb(lasting):
                self._keep(polish(self.program, lasting, self.parameters))
        for number in range(_STARTS if self.small else 1, _RUGGED_STARTS):
            enough = self._plain() or (number >= _MORE_STARTS and self.peaks)
            if enough and not self.scales.rewards_rates:
                break
            start = self.program.start(self.parameters, number)
            if not self._seek(start) and self.small and self.arrivals < _STARTS:
                self._climb(start)
        for start in self._other_hunts() if self.peaks else ():
            self._seek(start)
        if self.peaks and self.system.few_states:
            self._try_lighter_hunts(self._highest)
        if self.peaks and self.system.curved:
            self._try_other_ends(self._highest)

    def _best(self) -> Finding:
        if not self.peaks:
            lost = self.obstacles.loses_a_population
            return Finding(Status.FAILED, Reason.LOSES_A_POPULATION() if lost else Reason.NO_PEAK())
        real = [peak for peak in self.peaks if not peak.at_smallest]
        # An empty forest that is paid for its rates is no rival to a real herd.
        paying = [peak for peak in real if self._pays(peak) and self.scales.rewards_rates]
        best = max(paying or self.peaks, key=lambda peak: peak.value)
        if self.best_feasible > best.value + TIE * (abs(best.value) + self._scale(best.variables)):
            return Finding(Status.FAILED, Reason.BEST_UNVERIFIED())
        return Finding(Status.OPTIMAL, peak=best, rivals=[one for one in real if one is not best])

    @property
    def _highest(self) -> Peak:
        return max(self.peaks, key=lambda peak: peak.value)

    def _plain(self) -> bool:
        """Whether several starts agree on one herd that pays, and nothing hints at another."""
        starts = _STARTS + self.small  # where they are SQP's, IPOPT has one as well
        agreed = self.arrivals >= starts and len(self.peaks) == 1 and self.system.with_herd.all()
        return bool(agreed and self._pays(self._highest) and not self._highest.near_switch)

    def _other_hunts(self) -> Iterator[Array]:
        """Starts at peaks that random ones seldom find: with each choice of classes to hunt, with
        a small herd, without each stock that no other refills, and where the hardest hunt on one
        class, or on the whole herd, leads."""
        system, parameters, peak = self.system, self.parameters, self._highest
        (low, high), hunts = system.control_range(parameters), self.scales.culls
        if self.small and not peak.at_smallest and (system.curved or not self._plain()):
            classes = np.flatnonzero(hunts & (low < high))[:_MOST_CLASSES]
            controls = peak.controls.copy()
            for choice in product((0.0, _HUNTED), repeat=len(classes)):
                controls[classes] = choice
                yield self._variables(Guess(peak.state, controls.clip(low, high)))
        for share in _SMALL_HERDS if self.small else ():
            yield self.program.start(parameters, 0, share)
        if not system.few_states:
            return
        others = peak.state * (1 - np.eye(len(peak.state)))[system.populations[HERD]]
        after = system.step(others, peak.controls, parameters).next_state
        stays_out = ((after == 0) == (others == 0)).all(axis=1)
        for state in others[stays_out & (system.size(others) > 0)]:
            yield self._variables(Guess(state, peak.controls))
        classes = np.eye(len(low), dtype=bool)[system.rates | hunts]
        each = np.vstack([classes, hunts]) if hunts.sum() > 1 else classes
        rates = np.where(each, high, self._highest.controls)
        rule = system.built(Rule, "fixed_rates")
        later = rule.advance(self.healthy, rates * self.scales.control_units, parameters, STRIDE)
        for state, shot, controls in zip(later, each, rates, strict=True):
            few = state < THERE * self.healthy
            if (few & system.populations[HERD]).any() and not few[system.populations[HERD]].all():
                yield self._variables(Guess(state * ~few, np.where(shot, low, controls)))
            elif system.size(state) > GONE * self.scales.size:
                yield self._variables(Guess(state, controls))

    def _try_lighter_hunts(self, peak: Peak) -> None:
        """A narrow peak at a larger herd, as where a viable one has a value of its own, shows in
        the herds that lighter hunts lead to. None of those may beat the answer."""
        lightest = self.system.control_range(self.parameters).low
        ends = peak.controls, np.where(self.scales.culls, lightest, peak.controls)
        for _ in range(_ZOOMS):
            controls = np.linspace(*ends, _LIGHTER_HUNTS)
            states, earned = self._settled_under(controls)
            if not earned[best := int(earned.argmax())] > peak.value + TIE * self.usual_scale:
                return
            ends = controls[max(best - 1, 0)], controls[min(best + 1, len(controls) - 1)]
        start = self._variables(Guess(states[best], controls[best]))
        self.best_feasible = max(self.best_feasible, earned[best])
        if not self._keep(polish(self.program, start, self.parameters)):
            self._seek(start)

    def _settled_under(self, controls: Array) -> tuple[Array, Array]:
        """By row, where the healthy herd goes, and what it earns if it counts as a steady state."""
        system, parameters = self.system, self.parameters
        rule, amounts = system.built(Rule, "fixed_rates"), controls * self.scales.control_units
        states = rule.advance(self.healthy, amounts, parameters, 4 * STRIDE)
        year = system.step(states, controls, parameters)
        counts = (abs(year.next_state - states) < AT_BOUND * states + EXACT).all(axis=1)
        counts &= (system.breaches(states, controls, parameters) < EXACT).all(axis=1)
        counts &= ~np.any([system.is_gone(states, parameters, n) for n in self.program.present], 0)
        counts &= list(map(self.region.holds, states))
        return states, np.where(counts, year.objective, -np.inf)

    def _try_other_ends(self, peak: Peak) -> None:
        """Where predators kill a number, shooting all of a class is a peak of its own, with too
        narrow a base for any optimiser to find."""
        high = self.system.control_range(self.parameters).high
        mostly_shot = (high == 1) & (peak.controls > MOSTLY_SHOT) & (not peak.at_smallest)
        for index in np.flatnonzero(mostly_shot):
            controls = peak.controls.copy()
            controls[index] = MOSTLY_SHOT if controls[index] == 1 else 1
            start = self._variables(Guess(peak.state, controls))
            if not self._keep(polish(self.program, start, self.parameters)) and controls[index] < 1:
                self._climb(start)

    def _variables(self, point: Guess) -> Array:
        return self.program.variables_at(point.states, point.controls, self.parameters)

    def _keep(self, peak: Peak | None) -> bool:
        """True if it counts, be it new or known."""
        if not (peak and self.region.holds(peak.state)):
            return False
        same = EXACT * self._scale(peak.variables)  # on a ridge, points differ but values do not
        if all(abs(peak.value - known.value) > same for known in self.peaks):
            self.peaks.append(peak)
        return True

    def _pays(self, peak: Peak) -> bool:
        return not peak.at_smallest and peak.value > self.idle

    def _scale(self, variables: Array) -> float:
        return float(self.scales.size * np.exp(variables[0]) * self.scales.unit_value)

    def _seek(self, start: Array) -> bool:
        """As `_climb`, but by SQP where that is quicker. IPOPT takes over one that would win."""
        if not self.small:
            return self._climb(start)
        ending = self.program.solve_by_sqp(start, self.parameters, self.usual_scale)
        if not self._counts(ending):
            return False
        wins = all(ending.value * self.usual_scale > peak.value for peak in self.peaks)
        return self._verify(ending, self.usual_scale) or (wins and self._climb(ending.variables))

    def _climb(self, start: Array) -> bool:
        """Runs IPOPT from the start. True if it ends at a verified peak, new or known."""
        scale = self.usual_scale
        for _ in range(_RESCALINGS):
            ending = self.program.solve(start, self.parameters, scale)
            self.messages.append(ending.message)
            _log.debug("start: %s, value %.9g", ending.message, ending.value * scale)
            if not self._counts(ending):
                return False
            if self._verify(ending, scale):
                return True
            # A herd that is small, or barely pays, leaves IPOPT's tolerance too coarse.
            start = ending.variables
            scale = min(self._scale(start), scale / _RESCALED_BY)
        return False

    def _counts(self, ending: Ending) -> bool:
        rows, equal = ending.rows, self.program.equalities
        feasible = (abs(rows[:equal]) < AT_BOUND).all() and (rows[equal:] > -AT_BOUND).all()
        point = ending.variables, self.parameters
        return bool(feasible and self.region.holds(self.program.state_at(*point)))

    def _verify(self, ending: Ending, scale: float) -> bool:
        known = next((peak for peak in self.peaks if peak.near(ending.variables)), None)
        peak = known or polish(self.program, ending.variables, self.parameters)
        # What is left of its infeasibility can put an ending a hair above its own peak.
        if ending.variables[0] > _REAL and not (peak and peak.near(ending.variables, _OWN_PEAK)):
            self.best_feasible = max(self.best_feasible, ending.value * scale)
        self.arrivals += (verified := self._keep(peak))
        return verified
