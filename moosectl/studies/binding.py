"""The constraints that bind at an optimum, and what each costs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from moosectl.modelling.keys import copied
from moosectl.notes import Status
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import parameters_by_year
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.multiperiod.extinction import YEARS, Extinction
from moosectl.solve.paths.heading import heading_of
from moosectl.solve.paths.optimal import present_value
from moosectl.solve.paths.planner import Planner
from moosectl.solve.states import Steady, steady_state
from moosectl.solve.steady.polish import bound_prices
from moosectl.studies.columns import steady_columns
from moosectl.tables import Row

_TRANSITION = 40  # years. What is left of it by then is valued at the shadow prices


def binding_rows(steady: Steady, objective: float) -> Iterator[Row]:
    if steady.answers.status[0] != Status.OPTIMAL or not (peak := steady.findings[0].peak):
        return
    case = steady.variations.case
    for key, price in bound_prices(peak, steady.variations.parameters[0]).items():
        free = steady_state(without(case, key))
        answered = free.answers.status[0] in (Status.OPTIMAL, Status.COLLAPSE)
        yearly = over_time = steady_columns(free)["objective"][0] if answered else np.nan
        if answered and case.settings.discount_rate:
            over_time = _yearly_worth(free, peak.state)
        gains = np.array([yearly, over_time]) - objective
        gains[abs(gains) <= EXACT * abs(objective)] = 0
        yield {
            "case": case.name,
            "constraint": f"constraints.{key}",
            "limit": case.parameters.get(f"constraints.{key}"),
            # Several rows, with no one unit.
            "shadow_price": None if key == "uniform_harvest" else float(price),
            "gain_without": float(gains[0]),
            # Staying is always allowed, so a search that finds less has found no gain.
            "gain_with_transition": float(
                np.maximum(gains[1], 0) if case.settings.discount_rate else gains[1]
            ),
        }


def _yearly_worth(free: Steady, start: Array) -> float:
    """The even yearly sum that has the present value of going from `start` to `free`."""
    case, system = free.variations.case, free.variations.system
    rate = case.settings.discount_rate
    heading = heading_of(case, free, start)
    if heading.dwindling:
        value = Extinction(system, parameters_by_year(case, YEARS), start).best()
        return value * rate / (1 + rate) if np.isfinite(value) else np.nan
    planner = Planner(case, heading, 0)
    task = planner.task(start, 0, _TRANSITION, _TRANSITION // 2)
    worth = present_value(planner, task, found) if (found := planner.solve(task)).verified else None
    return np.nan if worth is None else worth * rate / (1 + rate)


def without(case: Case, key: str) -> Case:
    tree = copied(case.tree)
    *parents, last = ("constraints", *key.split("."))
    block = tree
    for name in parents:
        block = block[name]
    if last in ("min", "max"):
        del block[last]
    else:
        block[last] = False if isinstance(block[last], bool | str) else None
    return replace(case, tree=tree)
