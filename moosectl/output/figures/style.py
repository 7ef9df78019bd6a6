"""How all figures look."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from moosectl.output.summaries import words
from moosectl.scenario.case import Case
from moosectl.turns import in_turn

# Paul Tol's muted palette, for all that a model gives no colour.
COLOURS = (
    "#332288",
    "#44AA99",
    "#CC6677",
    "#999933",
    "#88CCEE",
    "#882255",
    "#117733",
    "#DDCC77",
    "#AA4499",
)
GREY = "#777777"
MOST_PANELS = 12
WIDTH = 7.5  # inches

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
# These also count when a figure is saved, which may be long after it was drawn.
_TEXT_AS_TEXT: dict[Any, Any] = {
    "text.parse_math": False,  # a user's $ is no mathematics
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "moosectl",
    "pdf.fonttype": 42,  # TrueType, as journals refuse Type 3
    "ps.fonttype": 42,
}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _PortableFigure(Figure):
    """Keeps its text as text in a caller's hands, and shows in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with in_turn(), matplotlib.rc_context(_TEXT_AS_TEXT):
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with drawing():
            self.savefig(image, format="png")
        return image.getvalue()


@contextmanager
def drawing() -> Iterator[None]:
    with in_turn(), matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE | _TEXT_AS_TEXT)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def rendered(figure: Figure, kind: str) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=150, metadata=_UNDATED.get(kind))
    figure.set_layout_engine("none")  # laid out once is enough
    return image.getvalue()


def panels(
    count: int, height: float = 2.9, across: int = 2, **shared: Any
) -> tuple[Figure, list[Axes]]:
    columns = min(count, across)
    rows = -(-count // columns)
    figure = _PortableFigure(figsize=(WIDTH, rows * height + 0.5), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    for used in axes[:count]:
        used.tick_params(labelbottom=True)
    return figure, axes[:count]


def wrapped(text: str, width: int = 38) -> str:
    """At most three lines. A longer text loses its middle, as names often differ at the end."""
    lines = textwrap.wrap("".join(c if c.isprintable() else " " for c in text), width)
    return "\n".join(lines if len(lines) <= 3 else [lines[0], f"… {lines[-2]}", lines[-1]])


def number(value: float, _: Any = None) -> str:
    return f"{value / 1e6:,.6g}M" if abs(value) >= 1e6 else f"{round(value, 10) + 0:,.6g}"


def label(axes: Axes, x: str = "", y: str = "", title: str = "", years: bool = False) -> None:
    """Names the axes. Those that get a name hold numbers."""
    for axis, text in ((axes.xaxis, x), (axes.yaxis, y)):
        if text:
            axis.set_label_text(wrapped(text, 44 if axis is axes.xaxis else 32))
            axis.set_major_formatter(FuncFormatter(number))
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if years:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year:.0f}"))
    axes.set_title(wrapped(title), loc="left")


def legend(figure: Figure, axes: Sequence[Axes]) -> None:
    """One legend for all panels, below them."""
    entries: dict[str, Any] = {}
    for one in axes:
        handles, names = one.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    if len(entries) > 1:
        names = [wrapped(name.strip(), 30) for name in entries]
        columns = min(
            len(names),
            6,
            max(2, 85 // (6 + max(len(line) for n in names for line in n.split("\n")))),
        )
        below: Any = "outside lower center"  # missing from Matplotlib's type stubs
        figure.legend(entries.values(), names, loc=below, ncols=columns)
        figure.set_figheight(
            figure.get_figheight() + 0.2 * sum(n.count("\n") + 1 for n in names) / columns
        )


def name_case(figure: Figure, case: str, cases: int) -> None:
    """Heads a figure of one case among several, as its file's name has only a number."""
    if cases > 1:
        title = wrapped(case, 80)
        figure.suptitle(title, x=0.01, horizontalalignment="left", fontsize=10, fontweight="bold")
        figure.set_figheight(figure.get_figheight() + 0.2 * len(title.splitlines()))


def series(index: int, name: str) -> dict[str, Any]:
    """The look of a case's line. The space keeps a name that starts with _ in the legend."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": ("-", "--", ":", "-.")[index % 4],
        "label": f" {name}",
    }


def objective_label(cases: Sequence[Case], regimes: Sequence[str] = ()) -> str:
    regimes = regimes or [case.regime for case in cases]
    names = {words.objective_name(cases[0].model, regime) for regime in regimes}
    units = {words.objective_unit(regime, case.currency) for regime in regimes for case in cases}
    name = words.sentence(names.pop()) if len(names) == 1 else "Each regime's objective"
    return f"{name} ({' or '.join(sorted(units))})"
