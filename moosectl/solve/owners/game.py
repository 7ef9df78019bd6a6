"""All owners' KKT conditions as one system of equations, solved at many points at once.

Owner i has shadow prices λ_i, and H_i = f_i + β λ_i·g - λ_i·x + μ·c is stationary in the state and
in the owner's own controls. The multipliers μ are common to all who keep a constraint, which picks
the normalised equilibrium where there is a continuum. Complementarity is smoothed, and Newton steps
follow the solution as the smoothing goes to 0. A trickle of immigrants goes with it, which keeps
the steps away from empty herds that would grow back.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array, Batched, solve_each
from moosectl.solve.core.system import OPEN_CONTROL, System
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.owners.problem import OwnerSystem, keepers, states_of
from moosectl.solve.steady.programs import LARGEST_CONTROL

ROUGH, FINE, NEAR = 0.03, 1e-3, 1e-6  # smoothings to start from, by how good the start is
_SMOOTHEST, _SHARPENING = 1e-12, 0.2
_STEPS, _LONGEST, _SHORT = 80, 0.3, 0.1
_KEPT = 0.05  # of a state, at the least, after a step
_DAMPING = 1e-11  # keeps the matrix regular where constraints repeat each other
_TRICKLE = 0.1  # of the smoothing
_AT_ONCE = 500  # points


class Roots(NamedTuple):
    found: Array
    state: Array
    controls: Array
    prices: Array  # of each state, to those who harvest it
    multipliers: Array  # of the `limits`, scaled
    residuals: Array


class Game:
    def __init__(self, system: System) -> None:
        self.system, year = system, system.year
        self.owners = {name: system.built(OwnerSystem, name) for name in system.model.owners}
        self.limits = [bound for bound in system.bounds if bound.control is None]
        states, controls, typical = system.state, system.controls, system.typical_state
        smoothing = ca.SX.sym("smoothing")
        low, high = (ca.SX.sym(name, controls.numel()) for name in ("low", "high"))
        multipliers = ca.SX.sym("multipliers", len(self.limits))
        slacks = [b.slack / system.wide_unit(b, system.size(typical)) for b in self.limits]

        def positive(value: ca.SX) -> ca.SX:
            return (value + ca.sqrt(value**2 + 4 * smoothing**2)) / 2

        scales = {name: one.unit_value * one.size(typical) for name, one in self.owners.items()}
        common = sum(scales.values()) / len(scales)
        harvested = np.array([states_of(system, name) for name in self.owners])
        slopes, prices = ca.SX.zeros(controls.shape), ca.SX.zeros(states.shape)
        costates, adjoints = [], []
        for (name, owner), own in zip(self.owners.items(), harvested, strict=True):
            costates.append(costate := ca.SX.sym("costate", states.numel()))
            growth = (year.next_state / (1 + system.given.discount_rate) - states) / typical
            hamiltonian = owner.year.objective / scales[name] + ca.dot(costate, growth)
            for index, bound in enumerate(self.limits):
                if name in keepers(system, bound):
                    hamiltonian += multipliers[index] * slacks[index] * common / scales[name]
            adjoints.append(ca.gradient(hamiltonian, states) * typical)
            slopes[np.flatnonzero(owner.own).tolist()] = ca.gradient(hamiltonian, owner.controls)
            prices += costate * scales[name] / typical * (1.0 * (own | ~harvested.any(axis=0)))

        wanted = controls + slopes
        conditions = ca.vertcat(
            (states - year.next_state) / typical - _TRICKLE * smoothing,
            controls - low - positive(wanted - low) + positive(wanted - high),
            *(
                slack if bound.side == "equal" else price - positive(price - slack)
                for bound, slack, price in zip(
                    self.limits, slacks, ca.vertsplit(multipliers), strict=False
                )
            ),
            *adjoints,
        )
        unknowns = ca.vertcat(states, controls, multipliers, *costates)
        self.ends = np.cumsum([states.numel(), controls.numel(), len(self.limits)])
        self.count = unknowns.numel()
        inputs = [unknowns, ca.vertcat(system.parameters, low, high), smoothing]
        conditions, jacobian = ca.cse([conditions, ca.jacobian(conditions, unknowns)])
        self._conditions = Batched(inputs, [conditions], [jacobian])
        self._prices = Batched([unknowns, system.parameters], [prices])

    def roots(self, parameters: Array, state: Array, controls: Array, smoothing: Array) -> Roots:
        """Where Newton steps lead from each row's start. An owner's herd that starts at 0 is
        held there, with the rates on it, as the conditions say nothing of either."""
        parts = [slice(at, at + _AT_ONCE) for at in range(0, len(parameters), _AT_ONCE)]
        with np.errstate(all="ignore"):
            found = [self._roots(parameters[p], state[p], controls[p], smoothing[p]) for p in parts]
        return Roots(*map(np.concatenate, zip(*found, strict=True)))

    def _first_prices(
        self, point: Array, parameters: Array, low: Array, high: Array, held: Array
    ) -> Array:
        """The multipliers and shadow prices that best fit a start. Without bounds on the controls,
        the conditions are linear in them."""
        states, choices, limits = self.ends
        state, controls = point[:, :states], point[:, states:choices]
        unbounded = np.hstack([parameters, low - LARGEST_CONTROL, high + LARGEST_CONTROL])
        errors, slopes = self._conditions(point, unbounded, np.array([_SMOOTHEST]))
        general = [bound.control is None for bound in self.system.bounds]
        rows, columns = ~held, ~held
        rows[:, :limits] = False
        rows[:, states:choices] = np.minimum(controls - low, high - controls) > NEAR
        binding = abs(self.system.breaches(state, controls, parameters)[:, general]) < FINE
        columns[:, choices:limits] = binding
        # With no constraint to price, the conditions on the state are enough.
        rows[~binding.any(axis=1), states:choices] = False
        matrix = np.where(rows[:, :, None] & columns[:, None], slopes, 0)[:, :, choices:]
        matrix, errors = (np.nan_to_num(a, posinf=0, neginf=0) for a in (matrix, errors * rows))
        square = matrix.mT @ matrix + _DAMPING * np.eye(matrix.shape[2])
        return np.nan_to_num(solve_each(square, -np.einsum("pij,pi->pj", matrix, errors)))

    def _roots(self, parameters: Array, state: Array, controls: Array, smoothing: Array) -> Roots:
        system, (states, choices, limits) = self.system, self.ends
        typical, (low, high) = system.scales(parameters).typical, system.control_range(parameters)
        high[(high == OPEN_CONTROL) & ~system.rates] = LARGEST_CONTROL
        gone = np.zeros(state.shape, dtype=bool)
        for owner in self.owners.values():
            rows = owner.size(state) == 0
            gone[rows] |= owner.populations[HERD]
            hunts = np.ix_(rows, np.flatnonzero(owner.own)[owner.hunts[HERD]])
            low[hunts] = high[hunts] = controls[hunts]
        between = np.zeros((len(state), limits - states), dtype=bool)
        held = np.hstack([gone, between, np.tile(gone, len(self.owners))])
        given, smoothing = np.hstack([parameters, low, high]), smoothing[:, None].copy()
        point, units = np.zeros((len(state), self.count)), np.ones((len(state), self.count))
        point[:, :states] = np.maximum(state, smoothing * typical) * ~gone
        point[:, states:choices], units[:, :states] = controls.clip(low, high), typical

        def conditions(rows: Array) -> tuple[Array, Array]:
            errors, slopes = self._conditions(point[rows], given[rows], smoothing[rows])
            still = held[rows, :, None] | held[rows, None]
            return np.where(held[rows], 0, errors), np.where(still, np.eye(self.count), slopes)

        point[:, choices:] = self._first_prices(point, parameters, low, high, held)
        going = np.arange(len(point))
        for _ in range(_STEPS):
            errors, slopes = conditions(going)
            error = abs(errors).max(axis=1)
            on = np.isfinite(error) & ((error > EXACT / 1000) | (smoothing[going, 0] > _SMOOTHEST))
            if not len(going := going[on]):
                break
            slopes = slopes[on] * units[going, None] + _DAMPING * np.eye(self.count)
            # Far from a solution, each owner moves uphill, and not to the nearest level point.
            brake = abs(errors[on, states:choices]).max(axis=1, keepdims=True)
            np.einsum("pii->pi", slopes)[:, states:choices] += brake
            step, before = solve_each(slopes, -errors[on]), point[going]
            sizes = np.maximum(before[:, :choices] / units[going, :choices], 1)
            longest = abs(step[:, :choices] / sizes).max(axis=1, keepdims=True)
            after = before + step * units[going] * _LONGEST / np.maximum(longest, _LONGEST)
            after[:, :states] = np.maximum(after[:, :states], _KEPT * before[:, :states])
            after[:, states:choices] = after[:, states:choices].clip(low[going], high[going])
            point[going] = after
            now = smoothing[going]
            sharper = np.maximum(now * np.minimum(_SHARPENING, 10 * now**0.5), _SMOOTHEST)
            smoothing[going] = np.where((longest < _SHORT) | (error[on, None] < now), sharper, now)

        errors = abs(self._conditions.sparse(point, given, np.array([_SMOOTHEST]))[0])
        errors[:, limits:][held[:, limits:]] = 0
        dynamics, chosen, kept, priced = np.hsplit(errors, self.ends)
        parts = dynamics, kept, np.hstack([chosen, priced])
        residuals = np.column_stack([part.max(axis=1, initial=0) for part in parts])
        state, controls, multipliers, _ = np.hsplit(point.copy(), self.ends)
        state[state < EXACT * typical] = 0
        for end in (low, high):
            controls = np.where(abs(controls - end) < EXACT, end, controls)
        found, (prices,) = residuals.max(axis=1) <= EXACT, self._prices(point, parameters)
        return Roots(found, state, controls, prices, multipliers, residuals)
