"""What each owner earns along a sweep, and would gain from unified management."""

import numpy as np

from moosectl.output.figures import Chart, style
from moosectl.output.summaries import words
from moosectl.scenario.axes import Axis
from moosectl.scenario.scenario import Scenario
from moosectl.studies.cooperation import GAIN
from moosectl.tables import Table


def owners_along(scenario: Scenario, axis: Axis, groups: dict[str, Table]) -> Chart:
    case = scenario.cases[0]
    owners, unit = case.declared.owners, words.objective_unit(case.regime, case.currency)
    titles = {"objective": "Objective", GAIN: "Gain from unified management"}
    panels = [
        (name, table, prefix)
        for name, table in groups.items()
        for prefix in titles
        if prefix == "objective" or np.isfinite(table.get(prefix, np.nan)).any()
    ][: style.MOST_PANELS]
    figure, axes = style.panels(len(panels), 3.2, sharex=True)
    for one, (name, table, prefix) in zip(axes, panels, strict=True):
        for index, owner in enumerate(owners):
            look = style.series(index, words.sentence(owner))
            one.plot(table[axis.key], table[f"{prefix}_{owner}"], **look)
        if prefix == GAIN:
            one.plot(table[axis.key], table[GAIN], color="black", label="Overall")
        style.label(one, words.key_title(case, axis.key), f"{titles[prefix]} ({unit})", name)
    style.legend(figure, axes)
    return Chart("owners", "Each owner in the steady state, before any payments.", figure)
