"""Discounted steady states, which meet the modified golden rule.

They are found by continuation in the discount rate from an undiscounted optimum, by a fixed-point
iteration on the program's anchor where that fails, and from the middle years of a long path.
"""

import logging
from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.tolerances import EXACT, GONE, PATH_TOLERANCE, TIE
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.multiperiod.turnpike import middle_years
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import Rule
from moosectl.solve.steady.empty_states import is_empty
from moosectl.solve.steady.polish import Peak, polish
from moosectl.solve.steady.programs import LOG_SIZES, Program

_log = logging.getLogger(__name__)
_SHORTEST_STEP = 0.01  # as a share of the discount rate
_MOVES = 60
# These are in the log of the herd's size, against the typical one.
_NEARBY = 0.7  # a steady state further off may be another one
_SMALL, _NEARLY_GONE = -3.0, -4.0
_FALLING_FAST = -0.3
_REACH, _REACH_WHEN_SMALL = 0.5, 1.5
_ABOVE_LOWEST = 1.5  # a factor on prices


def prices_between(prices: Sequence[Array]) -> Array:
    """What the animals are worth by which steady states differ. One that is about to cease to exist
    has prices without bound, which hold for a hair's change alone."""
    most = _ABOVE_LOWEST * np.min(np.abs(prices), axis=0)
    return np.nan_to_num(np.mean(prices, axis=0).clip(-most, most))


class NoRest(Enum):
    VANISHES = auto()  # the optimum shrinks the herd at every size
    LOSES_ONE = auto()  # it keeps the herd, but not every other population
    UNVERIFIED = auto()


class Discounter:
    def __init__(self, program: Program, parameters: Array, messages: list[str]) -> None:
        self.program, self.parameters, self.messages = program, parameters, messages
        self.scales = program.system.scales(parameters)

    def continued(self, peak: Peak) -> Peak | NoRest:
        """Follows the optimum as the discount rate rises to its value."""
        discount = self.program.system.discount
        reached, step, parameters = 0.0, 1.0, self.parameters.copy()
        while step > _SHORTEST_STEP:
            trial = min(reached + step, 1.0)
            parameters[discount] = trial * self.parameters[discount]
            rest = polish(self.program, peak.variables, parameters)
            _log.debug("steady state at a rate of %.4g: %s", parameters[discount], bool(rest))
            if not rest or abs(rest.variables[0] - peak.variables[0]) > _NEARBY:
                if step == 1 and (smallest := self._smallest_herd(peak)):
                    return smallest
                step = (trial - reached) / 2
            elif trial == 1:
                return rest
            else:
                reached, peak = trial, rest
        return self._move_anchor(peak)

    def turnpike(self, start: Array) -> Peak | NoRest | None:
        """Where a long path from `start` goes. None if there is no path to tell."""
        program, system, states = self.program, self.program.system, [start]
        if self.scales.rewards_rates or not (system.few_states or self.scales.hunt_costs):
            return None
        for point in middle_years(system, self.parameters, start):
            near = program.variables_at(point.states, point.controls, self.parameters)
            if (rest := polish(program, near, self.parameters)) and not rest.at_smallest:
                return rest
            states.append(point.states)
        if not states[1:]:
            return None
        sizes = np.array([system.size(np.array(states), name) for name in program.present])
        falling = (1 - THERE) * sizes[:, :-1].min(axis=1)
        herd, *others = sizes[:, -1] < np.maximum(falling, GONE * sizes[:, 0])
        return NoRest.VANISHES if herd else NoRest.LOSES_ONE if any(others) else NoRest.UNVERIFIED

    def holds(self, rest: Peak) -> bool:
        """With every control at an end of its range, nothing brings a disturbed herd back to an
        unstable equilibrium. Its multipliers meet the KKT conditions, but are no prices."""
        system, parameters = self.program.system, self.parameters
        low, high = system.control_range(parameters)
        if (np.minimum(rest.controls - low, high - rest.controls) > EXACT).any():
            return True
        amounts = rest.controls * self.scales.control_units
        *_, jacobian = system.built(Rule, "fixed_rates").slopes(rest.state, amounts, parameters)
        there = ~is_empty(system, parameters, rest.state)
        return bool(dominant_eigenvalue(jacobian * there)[0] < 1 + TIE)

    def _solve(self, start: Array, anchor: Array) -> tuple[Array, bool]:
        """The optimum with the anchor at those variables, and whether it keeps the dynamics."""
        state = self.program.state_at(anchor, self.parameters)
        scale = float(self.scales.size * np.exp(start[0]) * self.scales.unit_value)
        ending = self.program.solve(start, self.parameters, scale, state)
        self.messages.append(ending.message)
        return ending.variables, bool(
            abs(ending.rows[: self.program.equalities]).max() < PATH_TOLERANCE
        )

    def _all_shot(self, anchor: Array) -> Array:
        """The point that the anchor alone feeds. It is all that is left once a shrinking herd is
        too small to bear its predators, and too far off for IPOPT to find."""
        program, system = self.program, self.program.system
        rate, range_ = self.parameters[system.discount], system.control_range(self.parameters)
        state = system.resized(program.state_at(anchor, self.parameters), rate / (1 + rate))
        rates = np.where(system.hunts[HERD], range_.high, range_.low)
        return program.variables_at(state, rates, self.parameters)

    def _smallest_herd(self, peak: Peak) -> Peak | None:
        """One at the lower bound on size: even the smallest herd is not worth keeping."""
        start = np.append(LOG_SIZES[0], peak.variables[1:])
        rest = polish(self.program, start, self.parameters)
        if not rest:
            moved, _ = self._solve(start, start)
            rest = polish(self.program, np.append(start[0], moved[1:]), self.parameters)
        return rest if rest and rest.at_smallest else None

    def _move_anchor(self, peak: Peak) -> Peak | NoRest:
        """For where the optimum jumps or ends: moves the anchor until the optimum stays on it."""
        variables, last_size, last_drift = peak.variables, np.nan, np.nan
        for _ in range(_MOVES):
            size, anchor = variables[0], variables
            variables, feasible = self._solve(anchor, anchor)
            if not feasible and last_drift < 0:
                variables, feasible = self._solve(self._all_shot(anchor), anchor)
            rest = polish(self.program, variables, self.parameters)
            if rest and abs(rest.variables[0] - variables[0]) < _NEARBY:
                return rest
            if not feasible:
                vanishing = last_size < _NEARLY_GONE and last_drift < _FALLING_FAST
                return NoRest.VANISHES if vanishing else NoRest.UNVERIFIED
            step = drift = variables[0] - size
            _log.debug("anchor at log size %.3f: the optimum drifts by %.3g", size, drift)
            if drift <= 0 and variables[0] + 2 * drift < LOG_SIZES[0] + 1:
                return NoRest.VANISHES
            # The plain iteration crawls where the herd barely pays, so extrapolate by the secant.
            if abs(size - last_size) > EXACT:
                slope = (drift - last_drift) / (size - last_size)
                reach = max(_REACH if size > _SMALL else _REACH_WHEN_SMALL, abs(drift))
                step = (
                    np.clip(-drift / slope, -reach, reach) if slope < 0 else reach * np.sign(drift)
                )
            last_size, last_drift = size, drift
            variables[0] = max(size + step, LOG_SIZES[0])
        return NoRest.UNVERIFIED
