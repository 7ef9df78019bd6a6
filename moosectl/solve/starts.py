"""The herd that a path starts from."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moosectl.scenario.case import Case
from moosectl.solve.answers import COLLAPSE
from moosectl.solve.batch import Array
from moosectl.solve.rules import Rule
from moosectl.solve.steady import Steady, steady_state
from moosectl.solve.system import system_of, vector_of


class NoStart(Exception):
    """The steady state that the start refers to does not exist."""


def starting_state(case: Case, final: Steady, share_of_steady: float = 0.5) -> Array:
    """`final` is the steady state of the case's last values."""
    if case.initial_state is not None:
        return np.array(case.initial_state)
    first = case.in_year(0)
    steady = (
        final
        if not case.origin and first is case.final
        else steady_state(case.origin or replace(first, stages=()))
    )
    answers, total = steady.answers, case.initial.get("total")
    if total is None:
        if not answers.has_herd[0]:
            found = "is a collapse" if answers.status[0] == COLLAPSE else f"is {answers.status[0]}"
            raise NoStart(f"the steady state to start from {found}. Give trajectory.initial")
        return answers.state[0] * (1.0 if case.origin else share_of_steady)
    if case.initial.get("settled_under") is not None:
        return _settled(steady, total)
    if answers.has_herd[0]:
        proportions = answers.state[0]
    else:
        proportions = system_of(first).scales(vector_of(first)).typical
    return _resizer(first, total)(proportions)


def _resizer(case: Case, total: float) -> Callable[[Array], Array]:
    """Scales a state until `stock_total`, which may count calves that it bears, is `total`."""
    system, parameters = system_of(case), vector_of(case)
    idle = np.zeros(system.controls.numel())

    def resize(state: Array) -> Array:
        low, high, factor = 0.0, np.inf, 1.0
        for _ in range(200):
            counted = system.step.one(factor * state, idle, parameters)[2].sum()
            if abs(counted - total) < 1e-13 * total:
                break
            low, high = (factor, high) if counted < total else (low, factor)
            factor *= min(total / max(counted, 1e-300), 10)
            factor = factor if low < factor < high else (low + high) / 2
        return factor * state

    return resize


def _settled(steady: Steady, total: float) -> Array:
    """The proportions that the policy gives a herd that is rescaled to `total` each year."""
    system, parameters = steady.variations.system, steady.variations.parameters[0]
    rates = np.nan_to_num(steady.answers.controls[:, : len(system.model.classes)])
    kind, amounts = steady.rule or ("fixed_rates", rates)
    rule, resize = system.built(Rule, kind), _resizer(steady.variations.case, total)
    state = resize(system.scales(parameters).typical)
    for _ in range(1000):
        before, after = state, rule.step.one(state, amounts[0], parameters)[0]
        if not after.sum() > 0:
            raise NoStart("the rule leaves no herd to take proportions from. Give the state")
        if abs((state := resize(after)) - before).max() < 1e-11 * total:
            break
    return state
