"""Fixed harvest rules: the rates they give, and the equilibria they lead to."""

from functools import cached_property

import casadi as ca
import numpy as np

from moosectl.models.base import TINY, Year
from moosectl.scenario.blocks import RULE_AMOUNTS
from moosectl.solve.answers import COLLAPSE, EQUILIBRIUM, FAILED, Answers
from moosectl.solve.batch import Array, Batched
from moosectl.solve.newton import TOLERANCE, solve_each
from moosectl.solve.system import SMALLEST_HERD, System

NOT_HUNTED = 1e30  # as a number to leave
_STRIDE = 50  # years simulated in one call
_LONGEST = 2_000_000  # years


def wanted_rates(kind: str, amounts: ca.SX, year: Year, survey: ca.SX | float = 1.0) -> ca.SX:
    """What the rule asks for, as shares of the true stock, when the count is off by `survey`."""
    if kind == "fixed_rates":
        return amounts * survey
    if kind == "fixed_quota":
        return amounts / (year.stock + TINY)
    return ca.fmax(survey * year.highest_rate - amounts / (year.stock + TINY), 0)


def amounts_of(system: System, parameters: Array) -> Array:
    """The policy's rates, quotas or numbers to leave, by class."""
    amounts = np.full(
        (len(parameters), len(system.model.classes)),
        NOT_HUNTED if system.policy == "threshold" else 0.0,
    )
    for column, name in enumerate(system.model.classes):
        if (key := f"policy.{RULE_AMOUNTS[system.policy]}.{name}") in system.symbols:
            amounts[:, column] = parameters[:, system.names.index(key)]
    return amounts


def dominant_eigenvalue(jacobians: Array) -> Array:
    finite = np.isfinite(jacobians).all(axis=(1, 2))
    sizes = np.full(len(jacobians), np.nan)
    sizes[finite] = abs(np.linalg.eigvals(jacobians[finite])).max(axis=1, initial=0)
    return sizes


class Rule:
    """The system under one kind of rule. Functions take the state, amounts and parameters."""

    def __init__(self, system: System, kind: str) -> None:
        self.system, year = system, system.year
        amounts = ca.SX.sym("amounts", len(system.model.classes))
        rates = ca.fmin(wanted_rates(kind, amounts, year), year.highest_rate)
        controls = ca.vertcat(rates, system.model.upkeep(system.given))
        self.next_state, self.objective = system.at(
            system.state, controls, year.next_state, year.objective
        )
        self.inputs = [system.state, amounts, system.parameters]
        self.step = Batched(self.inputs, [self.next_state, controls])

    @cached_property
    def slopes(self) -> Batched:
        """The next state, the objective's gradient and the dynamics' Jacobian."""
        state = self.system.state
        vectors = [self.next_state, ca.gradient(self.objective, state)]
        return Batched(self.inputs, vectors, [ca.jacobian(self.next_state, state)])

    @cached_property
    def _stride(self) -> Batched:
        inputs = [ca.MX.sym("input", symbol.numel()) for symbol in self.inputs]
        years = ca.Function("year", self.inputs, [self.next_state]).fold(_STRIDE)
        return Batched(inputs, [years(*inputs)])

    def advance(self, state: Array, amounts: Array, parameters: Array, years: int) -> Array:
        for _ in range(years // _STRIDE):
            (state,) = self._stride(state, amounts, parameters)
        return state

    def orbit(self, state: Array, amounts: Array, parameters: Array, years: int) -> Array:
        states = [state]
        for _ in range(years):
            states.append(self.step(states[-1], amounts, parameters)[0])
        return np.array(states)

    def root(self, state: Array, amounts: Array, parameters: Array) -> tuple[Array, Array, Array]:
        """The equilibrium that Newton steps lead to, its residual (infinite if there is none)
        and its dominant eigenvalue."""
        state, going = state.copy(), np.arange(len(state))
        identity = (1 + 1e-13) * np.eye(state.shape[1])  # a neutral state has eigenvalue 1
        for _ in range(40):
            after, _, jacobian = self.slopes(state[going], amounts[going], parameters[going])
            change = after - state[going]
            moving = abs(change).max(axis=1) > 1e-14 * abs(after).sum(axis=1)
            change[abs(change) < 1e-15 * abs(after)] = 0
            if not len(going := going[moving]):
                break
            state[going] += solve_each(identity - jacobian[moving], change[moving])
        state = state.clip(min=0)
        after, _, jacobian = self.slopes(state, amounts, parameters)
        size = state.sum(axis=1)
        alive = size > SMALLEST_HERD * self.system.scales(parameters).size
        residual = np.where(alive, abs(after - state).max(axis=1) / size, np.inf)
        return state, residual, dominant_eigenvalue(jacobian)


def healthy_herd(system: System, parameters: Array) -> Array:
    """The herd after a century without hunting, or a typical one where that has dwindled."""
    scales = system.scales(parameters)
    no_hunting = np.zeros((len(parameters), len(system.model.classes)))
    rested = system.built(Rule, "fixed_rates").advance(
        1.6 * scales.typical, no_hunting, parameters, 100
    )
    return np.where((rested.sum(axis=1) > 0.1 * scales.size)[:, None], rested, scales.typical)


def equilibria(
    system: System, kind: str, amounts: Array, parameters: Array, start: Array
) -> Answers:
    """Where the rule takes a herd from `start`."""
    rule = system.built(Rule, kind)
    answers = Answers.blank(system, len(parameters))
    with np.errstate(all="ignore"):
        _settle(rule, answers, amounts, parameters, start)
        found = np.flatnonzero(answers.has_herd)
        arguments = answers.state[found], amounts[found], parameters[found]
        answers.controls[found] = rule.step(*arguments)[1]
        _, gradient, jacobian = rule.slopes(*arguments)
        factor = 1 / (1 + parameters[found, system.discount])
        prices = solve_each(
            np.eye(gradient.shape[1]) - factor[:, None, None] * jacobian.mT, gradient
        )
    # One more animal has a finite value only if its effect fades, or is discounted away.
    fades = (factor * answers.eigenvalue[found] < 1 - 1e-9)[:, None]
    answers.prices[found] = np.where(fades, prices, np.nan)
    return answers


def _settle(rule: Rule, answers: Answers, amounts: Array, parameters: Array, state: Array) -> None:
    system, going = rule.system, np.arange(len(state))
    size = system.scales(parameters).size
    state, elapsed = state.copy(), 0
    answers.note[:] = (
        "the herd settles too slowly under this rule for an equilibrium to be verified"
    )
    while len(going) and elapsed < _LONGEST:
        given = amounts[going], parameters[going]
        # Without density dependence there is nothing to approach, so any equilibrium will do.
        unregulated = not system.model.self_limiting and not elapsed
        years = max(elapsed, 2 * _STRIDE)
        if not unregulated:
            state[going] = rule.advance(state[going], *given, years)
        elapsed += years
        guess, swings = state[going], np.zeros(len(going), dtype=bool)
        if elapsed > 2000:
            orbit = rule.orbit(guess, *given, 100)
            changes = np.diff(orbit.sum(axis=2), axis=0) / guess.sum(axis=1)
            swings = (changes.max(axis=0) > 1e-6) & (changes.min(axis=0) < -1e-6)
            guess = np.where(swings[:, None], orbit.mean(axis=0), guess)
        root, residual, eigenvalue = rule.root(guess, *given)
        near = abs(root - guess).sum(axis=1) < 0.05 * root.sum(axis=1)
        found = (residual < TOLERANCE) & (unregulated | swings | (near & (eigenvalue < 1 + 1e-7)))
        found &= (
            system.step(root, np.zeros(system.controls.numel()), given[1])[2].sum(axis=1)
            > SMALLEST_HERD * size[going]
        )
        rows = going[found]
        answers.status[rows], answers.note[rows] = EQUILIBRIUM, ""
        answers.state[rows], answers.eigenvalue[rows] = root[found], eigenvalue[found]
        answers.residuals[rows, 0] = residual[found]

        stock = system.step(state[going], np.zeros(system.controls.numel()), given[1])[2]
        herd = stock.sum(axis=1) / size[going]
        gone, boundless = ~found & (herd < SMALLEST_HERD), ~found & ~(herd < 1e6)
        restless = ~found & swings & (elapsed > 10_000)
        answers.end(going[gone], COLLAPSE, "no herd persists under this rule")
        answers.end(going[restless], FAILED, "the herd swings for ever under this rule")
        note = "the herd grows without limit under this rule: shoot more, or use a threshold"
        answers.end(going[boundless], FAILED, note)
        going = going[~(found | gone | boundless | restless)]
