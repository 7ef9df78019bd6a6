"""Figures. Each command has a module of its name here, with `draw(result)`, which yields Charts.

Matplotlib loads only when this package does, which is only when figures are asked for.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib import import_module

from matplotlib.figure import Figure

from moosectl.output.summaries.words import in_own_words
from moosectl.results import Result


@dataclass(frozen=True)
class Chart:
    name: str  # of its files under figures/
    caption: str
    figure: Figure


def charts_of(result: Result) -> Iterator[Chart]:
    for chart in import_module(f"{__name__}.{result.command}").draw(result):
        if not result.scenario:
            yield chart
            continue
        model = result.scenario.cases[0].declared
        for label in (a.label for axes in chart.figure.axes for a in (axes.xaxis, axes.yaxis)):
            label.set_text(in_own_words(model, label.get_text()))
        yield replace(chart, caption=in_own_words(model, chart.caption))
