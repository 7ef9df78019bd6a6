"""Whether a steady state gives reason to look for a cycle of pulses.

The Hamiltonian charges each year for the animals it starts with and credits it with those it
leaves, at the steady state's shadow prices. Around a cycle those terms cancel, so a cycle earns
more only if the Hamiltonian is higher in its years. Small pulses do that where it curves upward
along a periodic perturbation. Large ones may where it is higher with a control at an end of its
range, where a hunt has a fixed cost, and where the herd swings by itself.
"""

import casadi as ca
import numpy as np

from moosectl.notes import Status
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array, Batched, probed
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, EXACT, TIE
from moosectl.solve.rules.rule import Rule

_STIFF = 1e7  # the penalty that keeps a perturbation to the dynamics and the binding constraints
_HUNTS = (0, *np.geomspace(1e-3, 1, 10))  # as shares of a control's range
_UPWARD = 1e-4  # more curvature than that penalty leaves of a level direction


class _Hamiltonian:
    def __init__(self, system: System) -> None:
        prices = ca.SX.sym("prices", system.state.numel())
        slack_prices = ca.SX.sym("slack_prices", len(system.bounds))
        year, herd = system.year, system.size(system.state)
        growth = year.next_state / (1 + system.given.discount_rate) - system.state
        slacks = ca.vertcat(ca.SX(0, 1), *(bound.slack for bound in system.bounds))
        hamiltonian = year.objective + ca.dot(prices, growth) + ca.dot(slack_prices, slacks)
        inputs = [system.state, system.controls, system.parameters, prices, slack_prices]
        self.value = Batched(inputs, [hamiltonian])
        variables = ca.vertcat(system.state, system.controls)
        units = ca.vertcat(ca.SX(0, 1), *(system.wide_unit(bound, herd) for bound in system.bounds))
        slopes = ca.jacobian(year.next_state, variables), ca.jacobian(slacks, variables) / units
        self.derivatives = Batched(inputs, [], [ca.hessian(hamiltonian, variables)[0], *slopes])


def may_pulse(system: System, parameters: Array, answers: Answers) -> Array:
    """The rows that give reason to search."""
    possible = np.zeros(len(parameters), dtype=bool)
    free = sum(bound.side == "equal" for bound in system.bounds) < system.controls.numel()
    if free and len(rows := np.flatnonzero(answers.status == Status.OPTIMAL)):
        possible[rows] = probed(
            lambda some: _gives_reason(system, parameters[some], answers.take(some)), rows
        )
    return possible


def _gives_reason(system: System, parameters: Array, answers: Answers) -> Array:
    reason = system.scales(parameters).rewards_rates | has_fixed_cost(system, parameters)
    for test in (_an_end_is_higher, _curves_upward, _swings)[not system.curved :]:
        if len(rows := np.flatnonzero(~reason)):
            reason[rows] = test(system, parameters[rows], answers.take(rows))
    return reason


def has_fixed_cost(system: System, parameters: Array) -> Array:
    """The rows where some hunt of a typical herd earns less than none, and a harder one more than
    that. Every year without a hunt is then a local optimum, and searches can miss by any amount."""
    found = np.zeros(len(parameters), dtype=bool)
    scales, (low, high) = system.scales(parameters), system.control_range(parameters)
    little = TIE * scales.size * scales.unit_value
    for one in np.eye(low.shape[1], dtype=bool)[scales.culls.any(axis=0) & system.curved]:
        hunts = (low + share * (one & scales.culls) * (high - low) for share in _HUNTS)
        earned = np.array([system.step(scales.typical, c, parameters).objective for c in hunts])
        least = np.minimum.accumulate(earned)
        found |= ((least < earned[0] - little) & (earned > least + little)).any(axis=0)
    return found


def uncontrolled_modes(system: System, state: Array, controls: Array, parameters: Array) -> Array:
    """By row, the eigenvalues of the dynamics among the states that are not empty. They are 0
    where some control is inside its range, as that can damp them."""
    (low, high), units = system.control_range(parameters), system.scales(parameters).control_units
    stuck = (np.minimum(controls - low, high - controls) <= EXACT).all(axis=1)
    *_, jacobian = system.built(Rule, "fixed_rates").slopes(state, controls * units, parameters)
    there = ~system.is_empty(state, parameters)
    return np.linalg.eigvals(np.nan_to_num(jacobian) * (there & stuck[:, None])[:, None])


def _swings(system: System, parameters: Array, answers: Answers) -> Array:
    """A herd that swings by itself may be worth a hunt at its peaks."""
    modes = uncontrolled_modes(system, answers.state, answers.controls, parameters)
    return ((abs(modes) > 1 + TIE) & (modes != abs(modes))).sum(axis=1) > 0


def _an_end_is_higher(system: System, parameters: Array, answers: Answers) -> Array:
    least = TIE * system.worth(answers.state, parameters)
    return _gains_at_ends(system, parameters, answers).max(axis=0, initial=0) > least


def gain_of_a_pulse(system: System, parameters: Array, answers: Answers) -> Array:
    """About the most by which one year's controls can raise the Hamiltonian. It is 0
    unless the system is curved."""
    highest, culls = system.control_range(parameters).high, system.scales(parameters).culls
    hardest = np.where(culls, highest, answers.controls)
    (together,) = _gains(system, parameters, answers, [hardest])
    return np.fmax(together, _gains_at_ends(system, parameters, answers).sum(axis=0))


def _gains_at_ends(system: System, parameters: Array, answers: Answers) -> Array:
    """A row for each control: what the better end of its range gains, or 0."""
    own = np.eye(system.controls.numel(), dtype=bool)[np.isfinite(system.highest_controls)]
    ends = system.control_range(parameters)
    tried = [np.where(one, end, answers.controls) for end in ends for one in own]
    gains = _gains(system, parameters, answers, tried).reshape(len(ends), len(own), len(parameters))
    return np.fmax.reduce(gains, axis=0, initial=0)


def _gains(system: System, parameters: Array, answers: Answers, tried: list[Array]) -> Array:
    hamiltonian = system.built(_Hamiltonian).value
    given = parameters, np.nan_to_num(answers.prices), answers.slack_prices
    hamiltonians = [
        hamiltonian(answers.state, one, *given)[0][:, 0] for one in (answers.controls, *tried)
    ]
    return np.array(hamiltonians)[1:] - hamiltonians[0]


def _curves_upward(system: System, parameters: Array, answers: Answers) -> Array:
    point, states = (answers.state, answers.controls, parameters), system.state.numel()
    hessian, dynamics, normals = system.built(_Hamiltonian).derivatives(
        *point, np.nan_to_num(answers.prices), answers.slack_prices
    )
    state_units = system.units(system.size(answers.state), parameters)
    units = np.hstack([state_units, np.ones_like(answers.controls)])[:, None, :]
    hessian = np.nan_to_num(
        hessian * units * units.mT / system.worth(answers.state, parameters)[:, None, None]
    )
    dynamics = np.nan_to_num(dynamics * units / state_units[:, :, None])
    normals = np.nan_to_num(normals * units) * (system.breaches(*point) > -AT_BOUND)[:, :, None]
    at_an_end = (answers.controls < AT_BOUND) | (
        answers.controls > system.highest_controls - AT_BOUND
    )
    held = np.hstack([np.isnan(answers.prices), at_an_end])
    penalty = normals.mT @ normals + held[:, None, :] * np.eye(held.shape[1])
    upward = np.zeros(len(parameters), dtype=bool)
    for length in system.cycle_lengths:
        rows = np.flatnonzero(~upward)
        wave = dynamics[rows] - np.exp(2j * np.pi / length) * np.eye(states, held.shape[1])
        curvature = hessian[rows] - _STIFF * (penalty[rows] + wave.conj().mT @ wave)
        upward[rows] = np.linalg.eigvalsh(curvature)[:, -1] > _UPWARD
    return upward
