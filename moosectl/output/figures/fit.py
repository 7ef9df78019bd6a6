"""Figures of `fit`: the data against the fit."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from moosectl.fit.species import SPECIES, Species
from moosectl.output.figures import Chart, style
from moosectl.output.figures.bars import class_look, stack
from moosectl.output.summaries import words
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.tables import Table

_INDEX = "sightings_per_effort"


def draw(result: Result) -> Iterator[Chart]:
    species = SPECIES[result.facts["species"]]
    if "area" not in result.facts:
        if result.facts.get("backtest"):
            yield _backtest(result.table("forecast"))
        return
    if "herd" in result.tables:
        yield _data_against_fit(result.table("herd"), result.table("forecast"), species)
    harvest = result.table("harvest")
    figure, (one,) = style.panels(1)
    stack(one, get_model(species.model), harvest["year"].tolist(), harvest, "harvest")
    for step in result.facts["steps"]:
        one.axvline(step["year"] - 0.5, color=style.GREY, linestyle=":", label="Step in reporting")
    style.label(one, "Year", "Shot (animals)", years=True)
    style.legend(figure, [one])
    yield Chart("harvest", "The reported kills.", figure)


def _backtest(forecast: Table) -> Chart:
    figure, (one,) = style.panels(1, 4.5)
    one.plot(forecast["planner_forecast"], forecast["observed"], ".", color=style.COLOURS[0])
    one.axline((0, 0), slope=1, color=style.GREY, linewidth=0.8)
    style.label(one, "Forecast sightings per unit of effort", "Observed")
    return Chart("backtest", "Forecasts against what was then seen, in all areas.", figure)


def _data_against_fit(herd: Table, forecast: Table, species: Species) -> Chart:
    model, years = get_model(species.model), herd["year"].astype(int)
    signals = {
        "count": "Herd after the hunt (animals)",
        _INDEX: f"{words.sentence(species.name)} seen per unit of effort",
        "calves_per_cow": f"Calves seen per {species.female_word}",
        "bulls_per_cow": f"{words.sentence(species.male_word)}s seen per {species.female_word}",
    }
    shown = [name for name in signals if np.isfinite(herd[f"{name}_observed"]).any()]
    figure, axes = style.panels(1 + len(shown))
    _band(axes[0], herd, "stock_total")
    for name in species.classes:
        axes[0].plot(years, herd[f"stock_{name}"], **class_look(model, name))
    axes[0].plot(years, herd["stock_total"], color="black", label="All")
    style.label(axes[0], "Year", "Herd before the hunt (animals)", years=True)
    for one, name in zip(axes[1:], shown, strict=True):
        fitted = "stock_after_hunt" if name == "count" else f"{name}_fitted"
        if name == "count":
            _band(one, herd, fitted)
        one.plot(years, herd[f"{name}_observed"], ".", color="black", label="Observed")
        one.plot(years, herd[fitted], color=style.COLOURS[0], label="Fitted")
        if name == _INDEX and len(forecast["year"]):
            _forecast(one, forecast)
        style.label(one, "Year", signals[name], years=True)
    for one in axes:
        one.set_ylim(0, 1.05 * one.get_ylim()[1])
    style.legend(figure, axes)
    caption = "The estimated herd, and what was seen or counted against the fit."
    return Chart("data-against-fit", caption, figure)


def _band(axes: Axes, herd: Table, column: str) -> None:
    axes.fill_between(
        herd["year"].astype(int),
        herd[f"{column}_low"],
        herd[f"{column}_high"],
        color=style.GREY,
        alpha=0.25,
        linewidth=0,
        label="80% interval",
    )


def _forecast(axes: Axes, forecast: Table) -> None:
    years, middle = forecast["year"].astype(int), forecast["planner_forecast"]
    errors = [middle - forecast["planner_low"], forecast["planner_high"] - middle]
    axes.errorbar(years, middle, errors, fmt="x", color=style.COLOURS[2], label="Backtest")
    axes.plot(years, forecast["observed"], ".", color="black")
