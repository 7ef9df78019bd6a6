"""The search for one optimal steady state, from several seeded starts."""

from dataclasses import dataclass, field

import numpy as np

from moosectl.solve.answers import COLLAPSE, FAILED, INFEASIBLE, OPTIMAL
from moosectl.solve.batch import Array
from moosectl.solve.polish import Peak, polish
from moosectl.solve.programs import LOG_SIZES, Program
from moosectl.solve.system import System

NONE_PAYS = "no herd pays: the best policy runs it down to nothing"
NONE_PERSISTS = "no herd persists, even without hunting"
_NEARBY = 0.7  # in the log of the herd's size
NO_HELP = 1e-10  # less help than this counts as none
_STARTS, _MORE_STARTS, _RUGGED_STARTS = 4, 10, 30


@dataclass
class Finding:
    """`peak` is the optimum, or else the evidence for the status, where there is any."""

    status: str
    note: str = ""
    peak: Peak | None = None
    rivals: bool = False  # whether other local optima turned up
    messages: list[str] = field(default_factory=list)  # IPOPT's, one for each solve


def _differ(peaks: list[Peak]) -> bool:
    """Peaks that all but tie are the two sides of a switch, and no sign of a rugged objective."""
    values = [peak.value for peak in peaks]
    return bool(values) and max(values) - min(values) > 1e-3 * abs(max(values))


class Search:
    def __init__(self, system: System, parameters: Array) -> None:
        self.system, self.parameters = system, parameters
        self.program = system.built(Program)
        self.scales = system.scales(parameters)
        self.undiscounted = parameters.copy()
        self.undiscounted[system.discount] = 0
        self.peaks: list[Peak] = []
        self.best_feasible = -np.inf
        self.messages: list[str] = []
        self.help_needed: dict[frozenset[str], tuple[float, Peak | None, Array]] = {}

    def run(self, hint: tuple[Array, Array] | None = None) -> Finding:
        """`hint` is a state and controls to try as well."""
        finding = self._run(hint)
        finding.messages = self.messages
        return finding

    def _run(self, hint: tuple[Array, Array] | None) -> Finding:
        if hint is not None:
            state, controls = hint
            self._climb(
                np.hstack([np.log(state.sum() / self.scales.size), state / state.sum(), controls])
            )
        settled = [self._climb(self.program.start(self.parameters, 0))]
        if not self.peaks:
            if obstacle := self._obstacle():
                return obstacle
            self._climb(self._help(self._all_keys)[2][:-1])
        for number in range(1, _RUGGED_STARTS):
            plain = sum(settled) >= _STARTS and len(self.peaks) == 1 and self._pays(self.peaks[0])
            plain = plain and not self.peaks[0].near_switch
            if not self.scales.rewards_rates and (plain or (number >= _MORE_STARTS and self.peaks)):
                break
            settled.append(self._climb(self.program.start(self.parameters, number)))

        real = [peak for peak in self.peaks if not peak.at_smallest]
        peaks = [peak for peak in real if self._pays(peak)] or self.peaks
        if not peaks:
            return Finding(FAILED, "no start led to a point that meets the optimality conditions")
        best = max(peaks, key=lambda peak: peak.value)
        if self.best_feasible > best.value + 1e-6 * (abs(best.value) + self._scale(best.variables)):
            return Finding(FAILED, "the best point found does not meet the optimality conditions")
        if self.parameters[self.system.discount] and not best.at_smallest:
            return self._discounted([peak for peak in peaks if not peak.at_smallest])
        return Finding(OPTIMAL, peak=best, rivals=_differ(real))

    def _pays(self, peak: Peak) -> bool:
        return not peak.at_smallest and peak.value > self.scales.value_without_herd

    def _scale(self, variables: Array) -> float:
        return float(self.scales.size * np.exp(variables[0]) * self.scales.unit_value)

    def _climb(self, start: Array) -> bool:
        """Runs IPOPT from the start. True if it ends at a verified peak, new or known."""
        scale = float(self.scales.size * self.scales.unit_value)
        for _ in range(3):
            ending = self.program.solve(start, self.undiscounted, scale)
            self.messages.append(ending.message)
            start, rows = ending.variables, ending.rows
            equal = self.program.equalities
            if not (abs(rows[:equal]) < 1e-7).all() or (rows[equal:] < -1e-7).any():
                return False
            if any(peak.near(start) for peak in self.peaks):
                return True
            if start[0] > LOG_SIZES[0] + 3:
                self.best_feasible = max(self.best_feasible, ending.value * scale)
            if peak := polish(self.program, start, self.undiscounted):
                # On a ridge, points differ but their values do not.
                same = 1e-9 * self._scale(peak.variables)
                if all(abs(peak.value - known.value) > same for known in self.peaks):
                    self.peaks.append(peak)
                return True
            # A herd that is small, or barely pays, leaves IPOPT's tolerance too coarse.
            scale = min(self._scale(start), scale / 30)
        return False

    def _discounted(self, peaks: list[Peak]) -> Finding:
        findings = [self._rest_point(peak) for peak in peaks]
        if failure := next((finding for finding in findings if finding.status == FAILED), None):
            return failure
        rests = [f.peak for f in findings if f.peak and not f.peak.at_smallest]
        if not rests:
            return findings[0]
        rate = self.parameters[self.system.discount]
        interest = rate / (1 + rate) * np.mean([rest.prices for rest in rests], axis=0)
        best = max(rests, key=lambda rest: rest.value - interest @ rest.state)
        return Finding(OPTIMAL, peak=best, rivals=_differ(peaks))

    def _rest_point(self, peak: Peak) -> Finding:
        """Follows the undiscounted optimum as the discount rate rises to its value."""
        reached, step, parameters = 0.0, 1.0, self.parameters.copy()
        while step > 0.01:
            trial = min(reached + step, 1.0)
            parameters[self.system.discount] = trial * self.parameters[self.system.discount]
            rest = polish(self.program, peak.variables, parameters)
            if not rest or abs(rest.variables[0] - peak.variables[0]) > _NEARBY:
                if step == 1 and (smallest := self._smallest_herd(peak)):
                    return Finding(OPTIMAL, peak=smallest)
                step = (trial - reached) / 2
            elif trial == 1:
                return Finding(OPTIMAL, peak=rest)
            else:
                reached, peak = trial, rest
        return self._move_anchor(peak)

    def _smallest_herd(self, peak: Peak) -> Peak | None:
        """A rest point at the lower bound on size: even the smallest herd is not worth keeping."""
        start = np.append(LOG_SIZES[0], peak.variables[1:])
        rest = polish(self.program, start, self.parameters)
        if not rest:
            anchor = self.scales.size * np.exp(start[0]) * start[1 : 1 + len(peak.state)]
            ending = self.program.solve(start, self.parameters, self._scale(start), anchor)
            self.messages.append(ending.message)
            rest = polish(self.program, np.append(start[0], ending.variables[1:]), self.parameters)
        return rest if rest and rest.at_smallest else None

    def _move_anchor(self, peak: Peak) -> Finding:
        """For where the optimum jumps or ends: moves the anchor until the optimum stays on it."""
        variables, anchor, last = peak.variables, peak.state, None
        for _ in range(60):
            ending = self.program.solve(variables, self.parameters, self._scale(variables), anchor)
            self.messages.append(ending.message)
            variables = ending.variables
            rest = polish(self.program, variables, self.parameters)
            if rest and abs(rest.variables[0] - variables[0]) < _NEARBY:
                return Finding(OPTIMAL, peak=rest)
            if not abs(ending.rows[: self.program.equalities]).max() < 1e-6:
                if last is not None and last[0] < -4 and last[1] < -0.3:
                    return Finding(COLLAPSE, NONE_PAYS)  # all but gone, and still falling fast
                break
            size = np.log(anchor.sum() / self.scales.size)
            drift = variables[0] - size
            if drift <= 0 and variables[0] + 2 * drift < LOG_SIZES[0] + 1:
                return Finding(COLLAPSE, NONE_PAYS)
            # The plain iteration crawls where the herd barely pays, so extrapolate by the secant.
            step = drift
            if last is not None and abs(size - last[0]) > 1e-9:
                slope = (drift - last[1]) / (size - last[0])
                reach = max(0.5 if size > -3 else 1.5, abs(drift))
                step = (
                    np.clip(-drift / slope, -reach, reach) if slope < 0 else reach * np.sign(drift)
                )
            last = (size, drift)
            variables[0] = max(size + step, LOG_SIZES[0])
            anchor = self.scales.size * np.exp(variables[0]) * variables[1 : 1 + len(anchor)]
        return Finding(FAILED, "no rest point of the discounted problem could be verified")

    @property
    def _all_keys(self) -> frozenset[str]:
        return frozenset(limit.key for limit in self.system.limits)

    def _help(self, keys: frozenset[str]) -> tuple[float, Peak | None, Array]:
        """The least help that lets a herd last under these constraints (NaN if unknown), the
        verified point that needs it, and its variables."""
        if keys not in self.help_needed:
            program = self.system.built(Program, keys)
            endings = []
            for number in range(_MORE_STARTS):
                ending = program.solve(program.start(self.parameters, number), self.parameters, 1.0)
                self.messages.append(ending.message)
                if (
                    abs(ending.rows[: program.equalities]).max() < 1e-8
                    and ending.rows.min() > -1e-8
                ):
                    endings.append(ending)
                    if len(endings) == _STARTS or -ending.value < 10 * NO_HELP:
                        break
            endings.sort(key=lambda ending: -ending.value)
            best = endings[0] if endings else ending
            least, peak = (-best.value if endings else np.nan), None
            if least < 10 * NO_HELP:
                least = 0.0
            elif peak := polish(program, best.variables, self.parameters):
                least = -peak.value
            elif len(endings) < 2 or best.value - endings[1].value > 1e-4 * least:
                least = np.nan  # neither verified nor found twice
            self.help_needed[keys] = least, peak, best.variables
        return self.help_needed[keys]

    def _obstacle(self) -> Finding | None:
        """Why there is no steady state, or None if there may be one."""

        def blocked(keys: frozenset[str]) -> bool:
            return self._help(keys)[0] > NO_HELP

        if not blocked(self._all_keys):
            return None
        limits = self.system.limits
        if blocked(frozenset()):
            peak = self._help(frozenset())[1]
            if not self.scales.demands_herd:
                return Finding(COLLAPSE, NONE_PERSISTS, peak)
            goals = ", ".join(
                f"constraints.{lim.key}" for lim in limits if lim.demands_herd and lim.side != "max"
            )
            return Finding(INFEASIBLE, f"{goals} cannot hold: {NONE_PERSISTS}", peak)
        forced = frozenset(
            lim.key for lim in limits if lim.control is not None and lim.side != "max"
        )
        if not self.scales.demands_herd and blocked(forced):
            note = "no herd persists at the harvest rates that constraints.harvest_rate demands"
            return Finding(COLLAPSE, note, self._help(forced)[1])
        conflict = self._all_keys
        for limit in limits:
            if blocked(conflict - {limit.key}):
                conflict -= {limit.key}
        names = ", ".join(f"constraints.{key}" for key in sorted(conflict))
        note = f"no lasting herd meets {names}{' together' if len(conflict) > 1 else ''}"
        # Without a demand for a herd, the same evidence could mean collapse at a point nearby.
        return Finding(
            INFEASIBLE, note, self._help(conflict)[1] if self.scales.demands_herd else None
        )
