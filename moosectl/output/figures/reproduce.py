"""The figure of `reproduce`."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import FuncFormatter

from moosectl.output.figures import Chart, style
from moosectl.results import Result
from moosectl.tables import split

_MARKS = {
    "agrees": (".", 0),
    "known misprint": ("x", 2),
    "known difference": ("+", 1),
    "disagrees": ("s", 5),
}


def draw(result: Result) -> Iterator[Chart]:
    papers = split(result.table("reproduce"), "paper")
    figure, axes = style.panels(len(papers), 3)
    for one, (paper, table) in zip(axes, papers.items(), strict=True):
        for verdict, cells in split(table, "verdict").items():
            marker, colour = _MARKS[verdict]
            one.plot(
                abs(cells["printed"]),
                abs(cells["computed"]),
                marker,
                color=style.COLOURS[colour],
                label=verdict.capitalize(),
            )
        style.label(
            one,
            "Printed (each in its own unit)",
            "Computed",
            result.facts["papers"][paper]["citation"],
        )
        if (highest := np.nanmax(abs(table["printed"]))) > 1:
            for scale, axis in ((one.set_xscale, one.xaxis), (one.set_yscale, one.yaxis)):
                scale("symlog", linthresh=1)
                axis.set_ticks([0, *10.0 ** np.arange(1, np.log10(highest) + 0.01, 2)])
                axis.set_major_formatter(FuncFormatter(style.number))
        one.plot([0, highest], [0, highest], color=style.GREY, linewidth=0.6, zorder=0)
    style.legend(figure, axes)
    yield Chart(
        "published-against-computed",
        "Printed figures against ours, signs aside. Points on the line agree.",
        figure,
    )
