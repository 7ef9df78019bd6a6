"""The herd that a path starts from."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moosectl.notes import Reason, Status
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import system_of, vector_of
from moosectl.solve.paths.path import Unanswered
from moosectl.solve.rules.rule import Rule
from moosectl.solve.states import FixedRule, Steady, steady_state

# As shares of the herd: a count that is as near as floating point comes, and settled proportions.
_COUNTED, _SETTLED = 1e-13, 1e-11
_LARGEST_STEP = 10  # a factor on the herd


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
    answers, total = steady.answers, case.initial.total
    if total is None:
        if not answers.has_herd[0]:
            status = answers.status[0]
            raise Unanswered(Reason.NO_STEADY_START("a " * (status == Status.COLLAPSE) + status))
        return system_of(case).resized(answers.state[0], 1.0 if case.origin else share_of_steady)
    if case.initial.settled_under is not None:
        return _settled(steady, total)
    if answers.has_herd[0]:
        proportions = answers.state[0]
    else:
        proportions = system_of(first).scales(vector_of(first)).typical
    return _resizer(first, total)(proportions)


def _resizer(case: Case, total: float) -> Callable[[Array], Array]:
    """Scales a state until `stock_total`, which may count calves that it bears, is `total`."""
    system, parameters = system_of(case), vector_of(case)

    def resize(state: Array) -> Array:
        low, high, factor = 0.0, np.inf, 1.0
        for _ in range(200):
            counted = float(system.count(system.resized(state, factor), parameters))
            if abs(counted - total) < _COUNTED * total:
                break
            low, high = (factor, high) if counted < total else (low, factor)
            factor *= total / max(counted, total / _LARGEST_STEP)
            factor = factor if low < factor < high else (low + high) / 2
        return system.resized(state, factor)

    return resize


def _settled(steady: Steady, total: float) -> Array:
    """The proportions that the policy gives a herd that is rescaled to `total` each year."""
    system, parameters = steady.variations.system, steady.variations.parameters[0]
    best = np.nan_to_num(steady.answers.controls) * system.scales(parameters).control_units
    fixed = steady.rule or FixedRule("fixed_rates", best)
    rule, resize = system.built(Rule, fixed.kind), _resizer(steady.variations.case, total)
    state = resize(system.scales(parameters).typical)
    for _ in range(1000):
        before, after = state, rule.step.one(state, fixed.amounts[0], parameters)[0]
        if not system.size(after) > 0:
            raise Unanswered(Reason.NO_PROPORTIONS())
        state = resize(after)
        if (abs(state - before) / system.units(total, parameters)).max() < _SETTLED:
            break
    return state
