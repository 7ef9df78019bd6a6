"""Figures of `run`."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from moosectl.modelling.declared import Declared
from moosectl.modelling.variables import Kind
from moosectl.output.figures import Chart, style
from moosectl.output.figures.bars import class_look, populations_panels, stack
from moosectl.output.figures.paths import path_charts
from moosectl.output.summaries import words
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Table, selected, split

_MOST_CASES = 30


def draw(result: Result) -> Iterator[Chart]:
    scenario, steady = result.scenario, result.table("steady_state")
    assert scenario
    shown = selected(steady, slice(_MOST_CASES))
    yield _herd_and_harvest(scenario, shown)
    if len(scenario.cases) > 1:
        yield _cases(scenario, shown)
    model = get_model(scenario.model)
    if (shown["stock_total"] > 0).any() and words.money_flows(model):
        yield _money(scenario, shown)
    if "age_structure" in result.tables and (steady["stock_total"] > 0).any():
        yield _pyramid(model, result.table("age_structure"))
    if "trajectory" in result.tables:
        yield from path_charts(scenario, result.table("trajectory"), steady)


def _names(table: Table) -> list[str]:
    pairs = zip(table["case"], table["status"], table["stock_total"], strict=True)
    return [
        style.wrapped(case, 26) + ("" if herd > 0 else f" ({status})")
        for case, status, herd in pairs
    ]


def _height(names: list[str]) -> float:
    return 1 + len(names) * (0.2 + 0.13 * max(name.count("\n") + 1 for name in names))


def _herd_and_harvest(scenario: Scenario, table: Table) -> Chart:
    names = _names(table)
    model = get_model(scenario.model)
    panels = populations_panels(model, table, "stock", "harvest")
    figure, axes = style.panels(len(panels), _height(names), sharey=True)
    for one, (population, prefix, text) in zip(axes, panels, strict=True):
        stack(one, model, range(len(names)), table, prefix, sideways=True, population=population)
        style.label(one, x=text)
    axes[0].set_yticks(range(len(names)), names)
    axes[0].invert_yaxis()
    style.legend(figure, axes)
    return Chart("herd-and-harvest", "The herd and the harvest in the steady state.", figure)


def _cases(scenario: Scenario, table: Table) -> Chart:
    names = _names(table)
    figure, (axes,) = style.panels(1, _height(names))
    bars = axes.barh(
        range(len(names)), np.nan_to_num(table["objective"]), 0.7, color=style.COLOURS[0]
    )
    axes.bar_label(
        bars,
        [words.amount(scenario.cases[0].declared, value) for value in table["objective"]],
        padding=3,
    )
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()
    axes.use_sticky_edges = bool(np.nan_to_num(table["objective"]).min() >= 0)
    axes.margins(x=0.2)
    style.label(axes, x=style.objective_label(scenario.cases))
    return Chart("cases", "The cases compared, by what their regimes maximise.", figure)


def _money(scenario: Scenario, table: Table) -> Chart:
    names, places = _names(table), np.arange(len(table["case"]))
    figure, (axes,) = style.panels(1, _height(names) + 0.4)
    flows = [
        f
        for f in words.money_flows(get_model(scenario.model))
        if np.nan_to_num(table[f.name]).any()
    ]
    ends = {1: np.zeros(len(names)), -1: np.zeros(len(names))}
    totals = cycle("oDs^")
    for index, flow in enumerate(flows):
        values = np.nan_to_num(table[flow.name])
        if flow.kind is Kind.BALANCE:
            axes.plot(
                table[flow.name],
                places,
                next(totals),
                mfc="white",
                color="black",
                label=words.sentence(flow.title),
            )
            continue
        sign = -1 if flow.kind is Kind.COST else 1
        axes.barh(
            places,
            sign * values,
            0.7,
            ends[sign],
            color=style.COLOURS[(1 + index) % len(style.COLOURS)],
            label=words.sentence(flow.title),
        )
        ends[sign] = ends[sign] + sign * values
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_yticks(places, names)
    axes.invert_yaxis()
    axes.use_sticky_edges = False
    style.label(axes, x=f"Costs and income ({scenario.cases[0].currency} a year)")
    style.legend(figure, [axes])
    return Chart(
        "money",
        "Where the money goes: costs to the left, income to the right, and what remains.",
        figure,
    )


def _pyramid(model: Declared, table: Table) -> Chart:
    cases = [
        (name, part) for name, part in split(table, "case").items() if (part["stock"] > 0).any()
    ][: style.MOST_PANELS]
    figure, axes = style.panels(len(cases), 3.2, sharex=True)
    for one, (name, part) in zip(axes, cases, strict=True):
        for (sex, ages), side in zip(split(part, "sex").items(), (-1, 1), strict=False):
            one.barh(
                ages["age"].astype(int),
                side * ages["stock"],
                color=class_look(model, sex)["color"] if sex in model.classes else None,
                label=words.sentence(model.parts[sex].title),
            )
            one.barh(
                ages["age"].astype(int),
                side * ages["harvest"],
                fill=False,
                hatch="////",
                linewidth=0,
                label="Of these, shot",
            )
        style.label(one, "Animals before the hunt", "Age (years; the last holds all older)", name)
        one.xaxis.set_major_formatter(lambda value, _: style.number(abs(value)))
    style.legend(figure, axes)
    return Chart("age-pyramid", "The steady state by age and sex.", figure)
