"""`--report`: one HTML file that works offline and prints well, and its figures as files."""

import base64
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from moosectl.output.assumptions import assumptions
from moosectl.output.figures import charts_of
from moosectl.output.figures.style import drawing, rendered
from moosectl.output.folder import Folder
from moosectl.output.summaries import summary_of
from moosectl.results import Result
from moosectl.tables import to_rows


def write_report(folder: Folder, result: Result, record: dict[str, Any]) -> None:
    figures = []
    with drawing():
        for chart in charts_of(result):
            images = {kind: rendered(chart.figure, kind) for kind in ("png", "svg")}
            for kind, image in images.items():
                with folder.file(f"figures/{chart.name}.{kind}") as path:
                    path.write_bytes(image)
            figures.append(
                {"caption": chart.caption, "svg": base64.b64encode(images["svg"]).decode()}
            )
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["number"] = lambda value: (
        f"{value:,.10g}" if isinstance(value, int | float) else value
    )
    page = templates.get_template("report.html").render(
        summary=summary_of(result),
        figures=figures,
        assumptions=to_rows(assumptions(result.scenario)) if result.scenario else [],
        record=record,
    )
    folder.text("report.html", page)
