"""A result as HTML: the report, which works offline and prints well, and a notebook's summary."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from moosectl.output.assumptions import assumptions
from moosectl.output.summaries import summary_of
from moosectl.results import Result
from moosectl.tables import to_rows


def report_page(
    result: Result, figures: Sequence[tuple[str, bytes]], record: dict[str, Any]
) -> str:
    """Each figure is its caption and its SVG."""
    summary = summary_of(result)
    return _filled(
        "report.html",
        summary=summary,
        grids=summary.grids,
        figures=[
            {"caption": caption, "svg": base64.b64encode(svg).decode()} for caption, svg in figures
        ],
        assumptions=to_rows(assumptions(result.scenario)) if result.scenario else [],
        record=record,
    )


def notebook_summary(result: Result) -> str:
    summary = summary_of(result)
    grids = [grid for grid in summary.grids if not grid.report_only]
    return _filled("notebook.html", summary=summary, grids=grids, warnings=result.warnings)


def _filled(template: str, **values: Any) -> str:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["number"] = lambda value: (
        f"{value:,.10g}" if isinstance(value, int | float) else value
    )
    return templates.get_template(template).render(values)
