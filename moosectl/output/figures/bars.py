"""Bars by class."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from moosectl.models.base import Model
from moosectl.output.figures.style import CLASS_COLOURS
from moosectl.output.summaries import words
from moosectl.tables import Table


def class_look(model: Model, name: str) -> dict[str, Any]:
    return {"color": CLASS_COLOURS[name], "label": words.sentence(model.labels[name])}


def stack(
    axes: Axes,
    model: Model,
    places: Sequence[Any],
    table: Table,
    prefix: str,
    sideways: bool = False,
) -> None:
    below = np.zeros(len(places))
    for name in model.classes:
        values = np.nan_to_num(table[f"{prefix}_{name}"])
        (axes.barh if sideways else axes.bar)(places, values, 0.7, below, **class_look(model, name))
        below += values
    (axes.set_xlim if sideways else axes.set_ylim)(0, max(1.05 * below.max(), 1))
