"""The constraints that bind at an optimum, and what each costs."""

from collections.abc import Iterator
from dataclasses import replace

from moosectl.scenario.case import Case
from moosectl.scenario.keys import copied
from moosectl.solve.answers import COLLAPSE, OPTIMAL
from moosectl.solve.polish import limit_prices
from moosectl.solve.steady import Steady, steady_state
from moosectl.studies.columns import steady_columns
from moosectl.tables import Row

NAMES = ("case", "constraint", "limit", "shadow_price", "gain_without")


def binding_rows(steady: Steady, objective: float) -> Iterator[Row]:
    if steady.answers.status[0] != OPTIMAL or not (peak := steady.findings[0].peak):
        return
    case = steady.variations.case
    for key, price in limit_prices(peak, steady.variations.parameters[0]).items():
        free = steady_columns(steady_state(without(case, key)))
        answered = free["status"][0] in (OPTIMAL, COLLAPSE)
        gain = float(free["objective"][0] - objective)
        values = (
            case.name,
            f"constraints.{key}",
            case.parameters.get(f"constraints.{key}"),
            None if key == "uniform_harvest" else float(price),  # several rows, no one unit
            (gain if abs(gain) > 1e-9 * abs(objective) else 0.0) if answered else None,
        )
        yield dict(zip(NAMES, values, strict=True))


def without(case: Case, key: str) -> Case:
    settings = copied(case.settings)
    *parents, last = ("constraints", *key.split("."))
    block = settings
    for name in parents:
        block = block[name]
    if last in ("min", "max"):
        del block[last]
    else:
        block[last] = False if isinstance(block[last], bool | str) else None
    return replace(case, settings=settings)
