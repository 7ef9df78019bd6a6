"""Figures. Each command has a module of its name here, with `draw(result)`, which yields Charts.

Matplotlib loads only when this package does, which is only when figures are asked for.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module

from matplotlib.figure import Figure

from moosectl.results import Result


@dataclass(frozen=True)
class Chart:
    name: str  # of its files under figures/
    caption: str
    figure: Figure


def charts_of(result: Result) -> Iterator[Chart]:
    return import_module(f"{__name__}.{result.command}").draw(result)
