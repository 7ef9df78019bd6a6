"""Figures of `sensitivity`."""

from collections.abc import Iterator

import numpy as np

from moosectl.output.figures import Chart, style
from moosectl.results import Result
from moosectl.scenario.keys import describe
from moosectl.tables import selected, split

_SHOWN = 15


def draw(result: Result) -> Iterator[Chart]:
    assert result.scenario
    for number, case in enumerate(result.scenario.cases[: style.MOST_PANELS], 1):
        objective = style.objective_label([case]).partition(" (")[0].lower()
        for name in ("elasticities", "sobol"):
            if name not in result.tables:
                continue
            table = split(split(result.table(name), "case")[case.name], "output")["objective"]
            sizes = table["elasticity" if name == "elasticities" else "total_order"]
            table = selected(table, np.flatnonzero(abs(sizes) > 0)[:_SHOWN])
            if not len(places := np.arange(len(table["parameter"]))):
                continue
            figure, (axes,) = style.panels(
                1, 0.9 + len(places) * (0.26 if name == "elasticities" else 0.5)
            )
            if name == "elasticities":
                for sign, text, colour in (
                    (1, "1% higher", style.COLOURS[0]),
                    (-1, "1% lower", style.COLOURS[4]),
                ):
                    axes.barh(
                        places,
                        sign * table["elasticity"],
                        0.7,
                        color=colour,
                        label=f"The parameter is {text}",
                    )
                style.label(axes, x=f"Change in {objective} (%)")
                file, caption = "tornado", f"{case.name}: the parameters that matter most."
            else:
                for shift, kind, text in (
                    (0, "first_order", "Alone"),
                    (1, "total_order", "With others"),
                ):
                    at = places - 0.2 + 0.4 * shift
                    axes.barh(at, table[kind], 0.38, color=style.COLOURS[1 + 3 * shift], label=text)
                    axes.hlines(at, table[f"{kind}_low"], table[f"{kind}_high"], color="black")
                style.label(axes, x=f"Share of the variance of {objective}")
                file, caption = "sobol", f"{case.name}: Sobol indices, with 95% intervals."
            axes.set_yticks(
                places,
                [style.wrapped(describe(case.model, key, "")[0], 48) for key in table["parameter"]],
            )
            axes.invert_yaxis()
            style.legend(figure, [axes])
            style.name_case(figure, case.name, len(result.scenario.cases))
            yield Chart(f"{file}-{number}", caption, figure)
