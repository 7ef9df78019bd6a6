"""Writes a result's files."""

import logging
import platform
import sys
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from moosectl.output.csv_files import NORDIC, PLAIN, write_csv
from moosectl.output.folder import Folder
from moosectl.registry import digest, get_model
from moosectl.results import Result
from moosectl.scenario.names import folder_name
from moosectl.scenario.writing import as_yaml
from moosectl.version import __version__, source_hash

_log = logging.getLogger(__name__)
_LIBRARIES = ("casadi", "numpy", "scipy", "pydantic", "pyscipopt")


def folder_of(out: Path, name: str, command: str) -> Path:
    """`run` has the scenario's own folder, and `reproduce` is about no one scenario."""
    return out / folder_name(name) / ("" if command in ("run", "reproduce") else command)


def save(
    result: Result,
    place: Path,
    file_format: str,
    report: bool,
    figure_formats: Sequence[str],
    language: str,
    seconds: float,
) -> list[Path]:
    with Folder(place) as folder:
        if file_format == "xlsx":
            from moosectl.output.workbook import write_workbook

            with folder.file("results.xlsx") as path:
                write_workbook(path, result)
        else:
            dialect = NORDIC if file_format == "csv-nordic" else PLAIN
            for name in result.tables:
                with folder.file(f"{name}.csv") as path:
                    write_csv(path, result.names(name), result.worded_parts(name), dialect)
        if file_format == "latex":  # beside the CSV files, as its tables are rounded
            from moosectl.output.latex import latex_files

            for name, text in latex_files(result):
                folder.text(name, text)
        if result.scenario:
            folder.text("scenario.yaml", as_yaml(result.scenario))
        for name, text in result.texts.items():
            folder.text(name, text)
        record = _record(result, seconds)
        figures = _write_figures(folder, result, figure_formats, report) if figure_formats else []
        if report:
            from moosectl.output.report import report_page

            folder.text("report.html", report_page(result, figures, record))
        if report and result.command == "plan":
            from moosectl.output.handout.page import handout

            folder.text("handout.html", handout(result, record, language))
        written = folder.commit(record)
    result.warnings += (
        f"You had changed a file here, so it is kept as {path}." for path in folder.kept
    )
    return written


def _write_figures(
    folder: Folder, result: Result, kinds: Sequence[str], for_report: bool
) -> list[tuple[str, bytes]]:
    """Returns what a report needs of each: its caption and its SVG."""
    from moosectl.output.figures import charts_of
    from moosectl.output.figures.style import drawing, rendered

    figures = []
    with drawing():
        for chart in charts_of(result):
            _log.info("the figure %s", chart.name)
            images = {kind: rendered(chart.figure, kind) for kind in kinds}
            for kind, image in images.items():
                with folder.file(f"figures/{chart.name}.{kind}") as path:
                    path.write_bytes(image)
            if for_report:
                figures.append((chart.caption, images.get("svg") or rendered(chart.figure, "svg")))
    return figures


def _record(result: Result, seconds: float) -> dict[str, Any]:
    loaded = (name for name in _LIBRARIES if name in sys.modules)
    versions = {name: getattr(sys.modules[name], "__version__", "") for name in loaded}
    record: dict[str, Any] = {
        "moosectl": __version__,
        "source_hash": source_hash(),
        "versions": {"moosectl": __version__, "python": platform.python_version()} | versions,
        "command": result.command,
        "name": result.name,
        "written": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    if scenario := result.scenario:
        record |= {
            "model": scenario.model,
            "input": scenario.source,
            "input_hash": scenario.input_hash,
        }
        if source := get_model(scenario.model).source:
            record |= {"model_file": source.path, "model_hash": digest(source)}
    return (
        record | {"ok": result.ok, "warnings": result.warnings, "seconds": seconds} | result.facts
    )
