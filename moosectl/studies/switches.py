"""Where along one key the kind of policy changes.

The search scans the range on points of its own, so the user's grid does not affect it.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from moosectl.notes import Status
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.batch import Array
from moosectl.solve.steady.states import Steady, steady_states
from moosectl.studies.grid import varied
from moosectl.studies.patterns import Pattern, change, patterns
from moosectl.tables import Table, from_rows

NAMES = ("case", "key", "value", "change")
_PRECISION = 5e-6  # half a unit in the last of the five digits that are reported
_FINEST, _AT_END = 1e-9, 1e-7  # as shares of the range, for a switch at or near 0
_VAGUE = 1e-4  # a wider bracket, left by failed points, is given in words
# Points in the first scan, and in each narrowing. Fewer where each may cost a chain of years.
_POINTS, _SLOW_POINTS = (241, 34), (25, 3)

Sample = tuple[float, Pattern]
# The samples at some values, and their steady states, given those at values around them.
Sampler = Callable[[Array, Steady | None], tuple[list[Sample], Steady]]


def switches(scenario: Scenario) -> Table:
    (axis,) = scenario.axes
    low, high = min(axis.values), max(axis.values)
    rows = []
    for case in scenario.variants if low < high else ():
        ends = varied(scenario, case, [axis], [np.array([low, high])], 2)
        system, discounted = ends.system, ends.parameters[:, ends.system.discount].any()
        slow = system.scales(ends.parameters).rewards_rates.any() or (
            system.curved and (discounted or not system.with_herd.all())
        )
        first, later = _SLOW_POINTS if slow else _POINTS
        sample = partial(_sample, scenario, case)
        found = _narrowed(
            sample, *sample(np.linspace(low, high, first), None), later, _FINEST * (high - low)
        )
        for (below, before), (above, after) in _merged(found):
            value, text = float(f"{(below + above) / 2:.5g}"), change(before, after)
            if min(above - low, high - below) < _AT_END * (high - low):
                value = low if above - low < high - below else high
            elif above - below > _VAGUE * abs(above):
                text += f" (somewhere from {below:.5g} to {above:.5g})"
            rows.append(dict(zip(NAMES, (case, axis.key, value, text), strict=True)))
    return from_rows(rows, NAMES)


def _sample(
    scenario: Scenario, case: str, values: Array, around: Steady | None
) -> tuple[list[Sample], Steady]:
    variations = varied(scenario, case, scenario.axes, [values], len(values))
    steady = steady_states(variations, around=around)
    samples = zip(values.tolist(), patterns(steady), strict=True)
    return [sample for sample in samples if sample[1].without_herd != Status.FAILED], steady


def _narrowed(
    sample: Sampler, samples: list[Sample], around: Steady, points: int, finest: float
) -> Iterator[tuple[Sample, Sample]]:
    for below, above in pairwise(samples):
        if below[1] == above[1]:
            continue
        if above[0] - below[0] >= max(_PRECISION * abs(above[0]), finest):
            inner, steady = sample(np.linspace(below[0], above[0], points)[1:-1], around)
            if inner:
                yield from _narrowed(sample, [below, *inner, above], steady, points, finest)
                continue
        yield below, above


def _merged(brackets: Iterator[tuple[Sample, Sample]]) -> list[tuple[Sample, Sample]]:
    """Changes that agree to the digits reported are one change."""
    merged: list[tuple[Sample, Sample]] = []
    for below, above in brackets:
        if merged and above[0] - merged[-1][0][0] < 4 * _PRECISION * abs(above[0]):
            below = merged.pop()[0]
        merged.append((below, above))
    return [(below, above) for below, above in merged if below[1] != above[1]]
