"""Fixed harvest rules, and the controls that they give.

A rule's *amounts* are a rate, a quota or a number to leave for each hunted class, and then the
model's other controls in their own units.
"""

from functools import cached_property

import casadi as ca
import numpy as np

from moosectl.modelling.declared import Flows
from moosectl.modelling.model import TINY
from moosectl.scenario.blocks import RULE_AMOUNTS
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, GONE

NOT_HUNTED = 1e30  # as a number to leave
_LARGE, _DWINDLED = 1.6, 0.1  # of the typical herd: past any threshold, and no longer healthy
_CENTURY, _YEARS_TO_SETTLE = 100, 300  # the latter for a slow stock, such as a forest
STRIDE = 50  # years simulated in one call


def highest_rates(year: Flows) -> ca.SX | float:
    return 1.0 if year.huntable is None else year.huntable / (year.stock + TINY)


def wanted_rates(kind: str, amounts: ca.SX, year: Flows, survey: ca.SX | float = 1.0) -> ca.SX:
    """What the rule asks for, as shares of the true stock, when the count is off by `survey`."""
    amounts = amounts[: year.stock.numel(), :]
    if kind == "fixed_rates":
        return amounts * survey
    if kind == "fixed_quota":
        return amounts / (year.stock + TINY)
    return ca.fmax(survey * highest_rates(year) - amounts / (year.stock + TINY), 0)


def controls_of(system: System, rates: ca.SX, amounts: ca.SX, year: Flows) -> ca.SX:
    """No more is shot than there is."""
    others = ca.vertsplit(amounts / system.control_units)[rates.numel() :]
    return ca.vertcat(ca.fmin(rates, highest_rates(year)), *others)


def _other_amounts(system: System) -> list[ca.SX]:
    with system.model.blamed():
        return [
            control.under_rule(system.given)
            if control.under_rule
            else system.symbols.get(f"policy.controls.{name}", 0.0)
            for name, control in system.model.others.items()
        ]


def _policy_amounts(system: System, hunting: bool) -> Batched:
    kind = system.policy if hunting else "fixed_rates"
    unhunted = NOT_HUNTED if kind == "threshold" else 0.0
    keys = (f"policy.{RULE_AMOUNTS[kind]}.{name}" for name in system.model.classes)
    amounts = [system.symbols.get(key, unhunted) if hunting else 0.0 for key in keys]
    return Batched([system.parameters], [ca.SX(ca.vertcat(*amounts, *_other_amounts(system)))])


def amounts_of(system: System, parameters: Array) -> Array:
    """Those of the scenario's own rule."""
    return system.built(_policy_amounts, True)(parameters)[0]


def no_hunting(system: System, parameters: Array) -> Array:
    """Amounts for `fixed_rates`."""
    return system.built(_policy_amounts, False)(parameters)[0]


class Rule:
    """The system under one kind of rule. Functions take the state, amounts and parameters."""

    def __init__(self, system: System, kind: str) -> None:
        self.system, year = system, system.year
        amounts = ca.SX.sym("amounts", system.controls.numel())
        controls = controls_of(system, wanted_rates(kind, amounts, year), amounts, year)
        after, self.objective = system.at(system.state, controls, year.next_state, year.objective)
        # A formula may overdraw a state that does not go with the herd. The herd's own rates see
        # to it that it cannot be, and a kink at 0 would hide the slope of an emptied class.
        self.next_state = ca.vertcat(
            *(
                part if kept else ca.fmax(part, 0)
                for part, kept in zip(ca.vertsplit(after), system.with_herd, strict=True)
            )
        )
        self.inputs = [system.state, amounts, system.parameters]
        self.step = Batched(self.inputs, [self.next_state, controls])

    def controls(self, state: Array, amounts: Array, parameters: Array) -> Array:
        _, controls = self.step(state, amounts, parameters)
        return controls

    @cached_property
    def slopes(self) -> Batched:
        """The next state, the objective's gradient and the dynamics' Jacobian."""
        state = self.system.state
        vectors = [self.next_state, ca.gradient(self.objective, state)]
        return Batched(self.inputs, vectors, [ca.jacobian(self.next_state, state)])

    @cached_property
    def _stride(self) -> Batched:
        inputs = [ca.MX.sym("input", symbol.numel()) for symbol in self.inputs]
        years = ca.Function("year", self.inputs, [self.next_state]).fold(STRIDE)
        return Batched(inputs, [years(*inputs)])

    def advance(self, state: Array, amounts: Array, parameters: Array, years: int) -> Array:
        for _ in range(years // STRIDE):
            (state,) = self._stride(state, amounts, parameters)
        return state

    def through(self, start: Array, amounts: Array, parameters: Array) -> Array:
        """One herd's state in each year, given a row of amounts and of parameters for each."""
        states = [start]
        for amount, values in zip(amounts[:-1], parameters[:-1], strict=True):
            states.append(self.step.one(states[-1], amount, values)[0].clip(min=0))
        return np.array(states)


def healthy_herd(system: System, parameters: Array) -> Array:
    """The herd after a century without hunting, or a typical one where that dwindles in two."""
    typical = system.scales(parameters).typical
    if not system.model.wild:
        return typical
    rule, amounts = system.built(Rule, "fixed_rates"), no_hunting(system, parameters)
    rested = rule.advance(system.resized(typical, _LARGE), amounts, parameters, _CENTURY)
    both = np.array([rested, rule.advance(rested, amounts, parameters, _CENTURY)])
    lasts = [system.size(both, p) > _DWINDLED * system.size(typical, p) for p in system.populations]
    return np.where(np.all(lasts, axis=(0, 1))[:, None], rested, typical)


def earned_without_herd(system: System, parameters: Array) -> Array:
    """The yearly objective that the rest comes to once the herd is gone. Any other populations are
    hunted as little as the rules allow, or as hard, or left alone after that: whichever is best."""
    typical, (low, high) = system.scales(parameters).typical, system.control_range(parameters)
    state = empty = system.resized(typical, EMPTY)
    others, earned = [n for n in list(system.populations)[1:] if system.hunts[n].any()], []
    for rates in (low, high, low) if others else (low,):
        # What a hunt has all but ended must have the time to come back.
        state = np.maximum(state, GONE * typical * system.members(others) * (state > 0))
        controls = 0 * rates
        for _ in range(0 if system.with_herd.all() else _YEARS_TO_SETTLE):
            left = (system.hunts[n] * (system.size(state, n) > 0)[..., None] for n in others)
            controls = rates.clip(max=1) * sum(left)
            after = system.step(state, controls, parameters).next_state.clip(min=0)
            state = np.where(system.with_herd, empty, after)
        earned.append(system.step(state, controls, parameters).objective)
    return np.max(earned, axis=0)
