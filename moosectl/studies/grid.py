"""A scenario's grid as numbered rows: case by case, with the last key changing fastest."""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np

from moosectl.scenario.axes import Axis
from moosectl.scenario.case import Case
from moosectl.scenario.scenario import Scenario
from moosectl.scenario.writing import as_text
from moosectl.solve.core.batch import Array
from moosectl.solve.states import Variations
from moosectl.tables import Table


def varied(
    scenario: Scenario, case: str, axes: Sequence[Axis], values: Sequence[Array | int], count: int
) -> Variations:
    """`count` variations of a case. For a numeric axis `values` has the numbers, and for any
    other axis the index of the one value that all share."""
    layers = [
        axis.listed[0 if axis.numeric else int(v)] for axis, v in zip(axes, values, strict=True)
    ]
    variations = Variations.of(scenario.vary(case, *layers), count)
    first = [table[0].copy() for table in variations.tables]
    for index, (axis, numbers) in enumerate(zip(axes, values, strict=True)):
        if axis.numeric:
            # The parameters that an axis sets are those that move when it does.
            other = axis.set_to(max(axis.values, key=lambda value: abs(value - axis.values[0])))
            probe = Variations.of(scenario.vary(case, *layers[:index], other, *layers[index + 1 :]))
            for table, moved, before in zip(variations.tables, probe.tables, first, strict=True):
                table[:, moved[0] != before] = np.asarray(numbers)[:, None]
    return variations


def numbers_at(axis: Axis, indexes: Array) -> Array:
    if not axis.points:
        return np.array(axis.values)[indexes]
    low, high = axis.values
    share = indexes / max(axis.points - 1, 1)
    return (low * (1 - share) + high * share).clip(min(low, high), max(low, high))


class Grid:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.axes = scenario, scenario.axes
        self.cases = list(scenario.variants)
        self.shape = (len(self.cases), *map(len, self.axes))
        self.size = prod(self.shape)

    def labels(self, rows: Array) -> Table:
        cases, *indexes = np.unravel_index(rows, self.shape)
        table = {"case": np.array(self.cases, dtype=object)[cases]}
        for axis, index in zip(self.axes, indexes, strict=True):
            if axis.numeric:
                table[axis.key] = numbers_at(axis, index)
            else:
                cells = [v if isinstance(v, int | float) else as_text(v) for v in axis.values]
                table[axis.key] = np.array(cells, dtype=object)[index]
        return table

    def groups(self, rows: Array) -> Iterator[tuple[Array, Variations]]:
        """The rows in groups that differ in numbers alone."""
        cases, *indexes = np.unravel_index(rows, self.shape)
        kinds = [index * (not axis.numeric) for axis, index in zip(self.axes, indexes, strict=True)]
        group_of = np.ravel_multi_index((cases, *kinds), self.shape)
        for group in dict.fromkeys(group_of.tolist()):
            inside = np.flatnonzero(group_of == group)
            values = [
                numbers_at(axis, index[inside]) if axis.numeric else int(index[inside[0]])
                for axis, index in zip(self.axes, indexes, strict=True)
            ]
            case = self.cases[cases[inside[0]]]
            yield rows[inside], varied(self.scenario, case, self.axes, values, len(inside))

    def case_at(self, row: int) -> Case:
        case, *indexes = np.unravel_index(row, self.shape)
        layers = (
            axis.set_to(float(numbers_at(axis, np.array(index))))
            if axis.numeric
            else axis.listed[index]
            for axis, index in zip(self.axes, indexes, strict=True)
        )
        return self.scenario.vary(self.cases[case], *layers)
