"""What a model's declarations mean for its figures: colours, panels, and bars by class."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from moosectl.modelling.declared import Declared
from moosectl.modelling.variables import HERD, Kind
from moosectl.output.figures.style import COLOURS
from moosectl.output.summaries import words
from moosectl.solve.core.counts import total_column
from moosectl.tables import Table

_ALONE = "#444444"


def class_look(model: Declared, name: str) -> dict[str, Any]:
    counted = [one for names in model.populations.values() for one in names]
    declared = model.harvests[name].colour if name in model.harvests else None
    usual = COLOURS[counted.index(name) % len(COLOURS)] if counted[1:] else _ALONE
    return {"color": declared or usual, "label": words.sentence(model.labels[name])}


def populations_panels(model: Declared, table: Table, *prefixes: str) -> list[tuple[str, str, str]]:
    """For each population and prefix that the table has columns for: these, and an axis label."""
    found = []
    for name, classes in model.populations.items():
        title = words.population_title(name)
        texts = {
            "stock": f"{title} before the hunt (animals)",
            "harvest": f"{f'{title} taken' if name else 'Harvest'} (animals a year)",
            "quota": f"{f'{title}, quota' if name else 'Quota'} (animals)",
        }
        found += [
            (name, p, texts[p]) for p in prefixes if any(f"{p}_{c}" in table for c in classes)
        ]
    return found


def other_series(model: Declared, table: Table, currency: str) -> dict[str, str]:
    """The columns that tell of what lives or is kept beside the herd, and their axis labels."""
    series = {}
    for name, prefix, text in populations_panels(model, table, "stock", "harvest"):
        one = f"{prefix}_{model.populations[name][0]}"
        if name != HERD:
            series[total if (total := total_column(prefix, name)) in table else one] = text
    flows = (flow for flow in model.flows.values() if flow.kind is Kind.OTHER)
    parts: list[Any] = [*model.resources.values(), *model.others.values(), *flows]
    return series | {p.name: words.titled(p, currency, "{} ({})") for p in parts if p.name in table}


def stack(
    axes: Axes,
    model: Declared,
    places: Sequence[Any],
    table: Table,
    prefix: str,
    sideways: bool = False,
    population: str = HERD,
) -> None:
    below = np.zeros(len(places))
    for name in (n for n in model.populations[population] if f"{prefix}_{n}" in table):
        values = np.nan_to_num(table[f"{prefix}_{name}"])
        if (below + values > 1.001 * table.get(total_column(prefix, population), np.inf)).any():
            continue  # a second harvest of animals that are drawn already
        (axes.barh if sideways else axes.bar)(places, values, 0.7, below, **class_look(model, name))
        below += values
    (axes.set_xlim if sideways else axes.set_ylim)(0, max(1.05 * below.max(), 1))
