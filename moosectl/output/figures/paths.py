"""Figures of paths over time."""

from collections.abc import Iterator

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.output.figures import Chart, style
from moosectl.output.figures.bars import class_look, other_series
from moosectl.registry import get_model
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Table, split

_HERD = "Herd before the hunt (animals)"


def path_charts(scenario: Scenario, trajectory: Table, steady: Table) -> Iterator[Chart]:
    found = [
        (n, path)
        for n, path in split(trajectory, "case").items()
        if np.isfinite(path["stock_total"][0])
    ]
    if not (paths := dict(found[: style.MOST_PANELS])):
        return
    rests = split(steady, "case")
    columns = {"stock_total": _HERD, "harvest_total": "Harvest (animals a year)"}
    model = get_model(scenario.model)
    if not model.herd_classes:
        del columns["harvest_total"]
    others = other_series(model, trajectory, scenario.cases[0].currency)
    columns = dict(list((columns | others).items())[: style.MOST_PANELS])
    figure, axes = style.panels(len(columns))
    for one, (column, text) in zip(axes, columns.items(), strict=True):
        for index, (name, path) in enumerate(paths.items()):
            look = style.series(index, name)
            one.plot(
                path["year"], path[column], marker="." if len(path["year"]) < 16 else "", **look
            )
            one.plot(
                path["year"][-1],
                rests[name][column],
                "o",
                mfc="none",
                color=look["color"],
                clip_on=False,
            )
        one.set_ylim(bottom=min(0, np.nanmin(trajectory[column])))
        style.label(one, "Year", text, years=True)
    style.legend(figure, axes)
    yield Chart("paths", "The way from the starting herd. Rings mark the steady states.", figure)

    if len(model.classes) > 1:
        figure, axes = style.panels(len(paths), sharey=True)
        for one, (name, path) in zip(axes, paths.items(), strict=True):
            for index, hunted in enumerate(model.classes):
                # Later lines are thinner, so that equal rates all show.
                one.plot(
                    path["year"],
                    100 * path[f"harvest_rate_{hunted}"],
                    linewidth=max(3 - 0.45 * index, 1),
                    **class_look(model, hunted),
                )
            style.label(one, "Year", "Share harvested (%)", name, years=True)
        style.legend(figure, axes)
        yield Chart("harvest-rates-by-year", "Harvest rates by class, year by year.", figure)

    if len(model.states) == 2 and len(model.populations[HERD]) == 1 and others:
        figure, (one,) = style.panels(1, 4)
        second = next(iter(others))
        for index, (name, path) in enumerate(paths.items()):
            look = style.series(index, name)
            one.plot(path[second], path["stock_total"], marker=".", **look)
            one.plot(path[second][0], path["stock_total"][0], "s", color=look["color"])
            one.plot(
                rests[name][second],
                rests[name]["stock_total"],
                "o",
                mfc="none",
                markersize=12,
                color="black",
            )
        style.label(one, others[second], _HERD)
        style.legend(figure, [one])
        yield Chart(
            "phase-plane",
            "Both states together, a dot for each year: from the square to the ring.",
            figure,
        )
