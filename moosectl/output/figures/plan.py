"""Figures of `plan`."""

from collections.abc import Iterator

import numpy as np

from moosectl.output.figures import Chart, risk, style
from moosectl.output.figures.bars import populations_panels, stack
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.tables import split


def draw(result: Result) -> Iterator[Chart]:
    assert result.scenario
    model = get_model(result.scenario.model)
    cases = list(split(result.table("quotas"), "case").items())[: style.MOST_PANELS]
    for number, (case, table) in enumerate(cases, 1):
        if np.isnan(table["quota_total"][0]):
            continue
        panels = populations_panels(model, table, "quota", "stock")
        figure, axes = style.panels(len(panels))
        for one, (population, prefix, text) in zip(axes, panels, strict=True):
            stack(one, model, table["year"].tolist(), table, prefix, population=population)
            style.label(one, "Year", text, years=True)
        style.legend(figure, axes)
        style.name_case(figure, case, len(result.scenario.cases))
        yield Chart(
            f"quotas-{number}",
            f"{case}: the quotas, and the herd that they lead to in average years.",
            figure,
        )
    if "quantiles" in result.tables:
        yield from risk.draw(result)
