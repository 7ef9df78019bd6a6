"""Maps over two swept numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter

from moosectl.modelling.variables import Kind
from moosectl.notes import Status
from moosectl.output.figures import Chart, style
from moosectl.output.summaries import words
from moosectl.registry import get_model
from moosectl.scenario.axes import Axis
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Table

Array = np.ndarray[Any, Any]
_NO_HERD: dict[str, str] = {
    Status.COLLAPSE: "#DDDDDD",
    Status.INFEASIBLE: "#999999",
    Status.FAILED: "#000000",
}


def map_charts(
    scenario: Scenario, groups: dict[str, Table], across: Axis, up: Axis
) -> Iterator[Chart]:
    model = get_model(scenario.model)
    case, first = scenario.cases[0], next(iter(groups.values()))
    (xs, columns), (ys, rows) = (
        np.unique(first[axis.key], return_inverse=True) for axis in (across, up)
    )

    def paint(axes: Axes, name: str, values: Array, **look: Any) -> tuple[Any, Array]:
        grid = np.full((len(ys), len(xs)), np.nan)
        grid[rows, columns] = values
        mesh = axes.pcolormesh(xs, ys, grid, shading="nearest", rasterized=True, **look)
        style.label(axes, words.key_title(case, across.key), words.key_title(case, up.key), name)
        return mesh, grid

    def heat_map(
        name: str, caption: str, unit: str, layers: dict[str, Array], mark_best: bool
    ) -> Chart:
        figure, axes = style.panels(len(layers), 3.6 if len(layers) > 1 else 4.6)
        known = np.concatenate(
            [values[np.isfinite(values)] for values in layers.values()] + [np.empty(0)]
        )
        low, high = (known.min(), known.max()) if len(known) else (0, 1)
        for one, (title, values) in zip(axes, layers.items(), strict=True):
            mesh, grid = paint(one, title, values, cmap="viridis", vmin=low, vmax=high)
            if (
                min(grid.shape) > 1
                and np.isfinite(values).any()
                and np.nanmin(values) < np.nanmax(values)
            ):
                one.contour(xs, ys, grid, 6, colors="white", linewidths=0.6)
                if mark_best:
                    best = np.nanargmax(values)
                    one.plot(xs[columns[best]], ys[rows[best]], "o", color="black", mec="white")
        figure.colorbar(
            mesh,
            ax=axes,
            label=style.wrapped(unit, 45),
            format=FuncFormatter(style.number),
            aspect=30,
        )
        return Chart(name, f"{caption} White areas have no answer.", figure)

    unit = style.objective_label(scenario.cases, [table["regime"][0] for table in groups.values()])
    objectives = {name: table["objective"] for name, table in groups.items()}
    yield heat_map(
        "heat-map",
        "The objective over the grid. A dot marks the highest point.",
        unit,
        objectives,
        True,
    )
    if len(groups) > 1:
        yields = [flow for flow in model.flows.values() if flow.kind is Kind.YIELD]
        column, what = (
            (yields[0].name, words.sentence(yields[0].title))
            if yields
            else ("harvest_total", "Harvest")
        )
        base, (first_name, *later) = np.where(first[column] > 0, first[column], np.nan), groups
        losses = {name: 100 * (1 - groups[name][column] / base) for name in later}
        yield heat_map(
            "loss-map",
            f"{what} lost, compared with {first_name}.",
            f"{what} lost (%)",
            losses,
            False,
        )

    patterns = {
        name: _patterns(table, model.classes, model.labels) for name, table in groups.items()
    }
    kinds = list(dict.fromkeys(kind for found in patterns.values() for kind in found))
    colours = [
        _NO_HERD.get(kind, style.COLOURS[index % len(style.COLOURS)])
        for index, kind in enumerate(kinds)
    ]
    figure, axes = style.panels(len(groups), 3.6 if len(groups) > 1 else 4.6)
    for one, (name, found) in zip(axes, patterns.items(), strict=True):
        paint(
            one,
            name,
            np.array([kinds.index(kind) for kind in found]),
            cmap=ListedColormap(colours),
            vmin=-0.5,
            vmax=len(kinds) - 0.5,
        )
    for kind, colour in zip(kinds, colours, strict=True):
        axes[0].plot([], [], "s", markersize=9, color=colour, label=words.sentence(kind))
    style.legend(figure, axes)
    everywhere = f" Everywhere: {kinds[0]}." * (len(kinds) == 1)
    yield Chart("pattern-map", f"Which classes are hunted.{everywhere}", figure)


def _patterns(table: Table, classes: tuple[str, ...], labels: dict[str, str]) -> list[str]:
    hunted = np.transpose([table[f"harvest_{name}"] > 0 for name in classes]).tolist()
    return [
        status
        if status in _NO_HERD
        else words.listed(labels[n] for n, shot in zip(classes, flags, strict=True) if shot)
        for status, flags in zip(table["status"], hunted, strict=True)
    ]
