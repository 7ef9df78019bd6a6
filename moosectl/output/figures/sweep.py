"""Figures of `sweep`: lines along one number, or maps over two."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from moosectl.modelling.variables import Kind
from moosectl.output.figures import Chart, style
from moosectl.output.figures.bars import class_look, other_series
from moosectl.output.figures.maps import map_charts
from moosectl.output.figures.owners import owners_along
from moosectl.output.summaries import words
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.axes import Axis
from moosectl.scenario.scenario import Scenario
from moosectl.scenario.writing import as_text
from moosectl.tables import Table, length, selected, split, stacked

_FEWEST_FOR_A_MAP = 4  # values of each key
_MARKED = 16  # points, from which a line has no markers
_MOST_STEPS = (1000, 150)  # drawn along a line, and along each side of a map


def draw(result: Result) -> Iterator[Chart]:
    scenario = result.scenario
    assert scenario
    numeric = sorted((axis for axis in scenario.axes if axis.numeric), key=len, reverse=True)
    drawn = numeric[:2] if numeric[1:] and len(numeric[1]) >= _FEWEST_FOR_A_MAP else numeric[:1]
    groups = _groups(result, scenario, drawn)
    if len(drawn) == 2:
        yield from map_charts(scenario, groups, *(axis for axis in scenario.axes if axis in drawn))
    elif drawn:
        switches = split(result.table("switches"), "case") if "switches" in result.tables else {}
        yield from _lines(scenario, drawn[0], groups, switches)
    else:
        figure, (axes,) = style.panels(1, 1 + 0.45 * len(groups))
        values = [np.nan_to_num(group["objective"][0]) for group in groups.values()]
        axes.barh(range(len(groups)), values, 0.7, color=style.COLOURS[0])
        axes.set_yticks(range(len(groups)), [style.wrapped(name) for name in groups])
        axes.invert_yaxis()
        style.label(
            axes, x=style.objective_label(scenario.cases, [g["regime"][0] for g in groups.values()])
        )
        yield Chart("cases", "The points compared, by what their regimes maximise.", figure)


def _groups(result: Result, scenario: Scenario, drawn: list[Axis]) -> dict[str, Table]:
    """A thinned table for each of the first combinations of a case and the keys not drawn."""
    shape = (len(scenario.cases), *map(len, scenario.axes))
    others = [index for index, axis in enumerate(scenario.axes, 1) if axis not in drawn]
    parts, start = [], 0
    for part in result.parts("sweep"):
        steps = np.unravel_index(np.arange(start, start := start + length(part)), shape)
        group = np.ravel_multi_index(
            [steps[i] for i in (0, *others)], [shape[i] for i in (0, *others)]
        )
        keep = group < style.MOST_PANELS
        for axis in drawn:
            keep &= (
                steps[1 + scenario.axes.index(axis)] % -(-len(axis) // _MOST_STEPS[len(drawn) - 1])
                == 0
            )
        parts.append(selected(part | {"group": group}, keep))
    groups = {}
    for table in split(stacked(parts), "group").values():
        names = [table["case"][0]] if len(scenario.cases) > 1 else []
        for key in (scenario.axes[index - 1].key for index in others):
            names.append(
                f"{words.key_title(scenario.cases[0], key).partition(' (')[0]}: "
                f"{as_text(table[key][:1].tolist()[0])}"
            )
        groups["; ".join(names)] = table
    return groups


def _lines(
    scenario: Scenario, axis: Axis, groups: dict[str, Table], switches: dict[str, Table]
) -> Iterator[Chart]:
    model, along = get_model(scenario.model), words.key_title(scenario.cases[0], axis.key)
    groups = {name: selected(table, table[axis.key].argsort()) for name, table in groups.items()}
    marker = "." if len(axis) < _MARKED else ""
    marked = " Dotted lines mark the switch points." * bool(switches)
    shown = f" The first {style.MOST_PANELS} combinations are shown." * (
        len(groups) == style.MOST_PANELS
    )

    if model.classes:
        caption = f"Harvest rates in the steady state; none where there is no herd.{marked}{shown}"
        yield Chart("harvest-rates", caption, _rates(scenario, axis, groups, switches))
    if model.owners:
        yield owners_along(scenario, axis, groups)

    objective = style.objective_label(
        scenario.cases, [table["regime"][0] for table in groups.values()]
    )
    plots = [
        (axis.key, along, "objective", objective),
        (axis.key, along, "stock_total", "Herd before the hunt (animals)"),
    ]
    currency = scenario.cases[0].currency
    if model.herd_classes[1:] and not model.owners:
        youngest = model.herd_classes[0]
        for table in groups.values():
            total = np.where(table["harvest_total"] > 0, table["harvest_total"], np.nan)
            table["first share"] = 100 * table[f"harvest_{youngest}"] / total
        text = f"{words.sentence(model.labels[youngest])} in the harvest (%)"
        plots.append((axis.key, along, "first share", text))
    for flow in (flow for flow in model.flows.values() if flow.kind is Kind.YIELD):
        text = f"{words.sentence(flow.title)} ({flow.unit} a year)"
        plots.append(("harvest_total", "Harvest (animals a year)", flow.name, text))
    others = other_series(model, next(iter(groups.values())), currency)
    plots = [*plots, *((axis.key, along, *series) for series in others.items())][
        : style.MOST_PANELS
    ]
    figure, axes = style.panels(len(plots))
    for one, (x, x_text, y, y_text) in zip(axes, plots, strict=True):
        for index, (name, table) in enumerate(groups.items()):
            look = style.series(index, name)
            one.plot(table[x], table[y], marker=marker, **look)
            for value in (
                switches.get(table["case"][0], {}).get("value", ()) if x == axis.key else ()
            ):
                one.axvline(value, color=look["color"], linestyle=":", linewidth=0.8, alpha=0.6)
        style.label(one, x_text, y_text)
    style.legend(figure, axes)
    yield Chart("outcomes", f"What the steady state earns and yields.{marked}{shown}", figure)


def _rates(
    scenario: Scenario, axis: Axis, groups: dict[str, Table], switches: dict[str, Table]
) -> Figure:
    model, along = get_model(scenario.model), words.key_title(scenario.cases[0], axis.key)
    marker = "." if len(axis) < _MARKED else ""
    figure, axes = style.panels(len(groups), 3.2, sharey=True, sharex=True)
    for one, (name, table) in zip(axes, groups.items(), strict=True):
        for index, hunted in enumerate(model.classes):
            rates = np.where(
                table["stock_total"] > 0, 100 * table[f"harvest_rate_{hunted}"], np.nan
            )
            one.plot(
                table[axis.key],
                rates,
                marker=marker,
                linewidth=max(2.6 - 0.35 * index, 1),
                **class_look(model, hunted),
            )
        for value in switches.get(table["case"][0], {}).get("value", ()):
            one.axvline(value, color=style.GREY, linestyle=":", linewidth=1)
        one.update_datalim([(min(axis.values), 0), (max(axis.values), 0)])
        style.label(one, along, "Share harvested (%)", name)
    style.legend(figure, axes)
    return figure
