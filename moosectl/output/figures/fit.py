"""Figures of `fit`: the data against the fit."""

from collections.abc import Iterator

from moosectl.output.figures import Chart, style
from moosectl.output.figures.bars import class_look, stack
from moosectl.registry import DEFAULT_MODEL, get_model
from moosectl.results import Result

_SIGNALS = {
    "sightings_per_effort": "Moose seen per unit of effort",
    "calves_per_cow": "Calves seen per cow",
    "bulls_per_cow": "Bulls seen per cow",
}


def draw(result: Result) -> Iterator[Chart]:
    model, colour = get_model(DEFAULT_MODEL), style.COLOURS[0]
    if "area" not in result.facts:
        if result.facts.get("backtest"):
            forecast = result.table("forecast")
            figure, (one,) = style.panels(1, 4.5)
            one.plot(forecast["forecast"], forecast["observed"], ".", color=colour)
            one.axline((0, 0), slope=1, color=style.GREY, linewidth=0.8)
            style.label(one, "Forecast sightings per unit of effort", "Observed")
            yield Chart("backtest", "Forecasts against what was then seen, in all areas.", figure)
        return
    if "herd" in result.tables:
        herd, forecast = result.table("herd"), result.table("forecast")
        years = herd["year"].astype(int)
        figure, axes = style.panels(4)
        axes[0].fill_between(
            years,
            herd["stock_total_low"],
            herd["stock_total_high"],
            color=style.GREY,
            alpha=0.25,
            linewidth=0,
            label="80% interval",
        )
        for name in (*model.classes, "total"):
            look = (
                class_look(model, name)
                if name in model.classes
                else {"color": "black", "label": "All"}
            )
            axes[0].plot(years, herd[f"stock_{name}"], **look)
        style.label(axes[0], "Year", "Herd before the hunt (animals)", years=True)
        for one, (name, text) in zip(axes[1:], _SIGNALS.items(), strict=True):
            one.plot(years, herd[f"{name}_observed"], ".", color="black", label="Observed")
            one.plot(years, herd[f"{name}_fitted"], color=colour, label="Fitted")
            style.label(one, "Year", text, years=True)
        ahead, middle = forecast["year"].astype(int), forecast["forecast"]
        axes[1].errorbar(
            ahead,
            middle,
            [middle - forecast["low"], forecast["high"] - middle],
            fmt="x",
            color=style.COLOURS[2],
            label="Backtest",
        )
        axes[1].plot(ahead, forecast["observed"], ".", color="black")
        style.legend(figure, axes)
        yield Chart(
            "data-against-fit",
            "The estimated herd, and the hunters' sightings against the fit.",
            figure,
        )
    harvest = result.table("harvest")
    figure, (one,) = style.panels(1)
    stack(one, model, harvest["year"].tolist(), harvest, "harvest")
    style.label(one, "Year", "Shot (animals)", years=True)
    style.legend(figure, [one])
    yield Chart("harvest", "The reported kills.", figure)
