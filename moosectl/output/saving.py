"""Writes a result's files."""

import platform
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from moosectl.output.csv_files import NORDIC, PLAIN, write_csv
from moosectl.output.folder import Folder
from moosectl.registry import digest, get_model
from moosectl.results import Result
from moosectl.scenario.names import folder_name
from moosectl.scenario.writing import as_yaml
from moosectl.version import __version__

_LIBRARIES = ("casadi", "numpy", "scipy", "pydantic", "pyscipopt")


def folder_of(out: Path, name: str, command: str) -> Path:
    """`run` has the scenario's own folder, and `reproduce` is about no one scenario."""
    return out / folder_name(name) / ("" if command in ("run", "reproduce") else command)


def save(result: Result, place: Path, file_format: str, report: bool, seconds: float) -> list[Path]:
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
        if result.scenario:
            folder.text("scenario.yaml", as_yaml(result.scenario))
        for name, text in result.texts.items():
            folder.text(name, text)
        record = _record(result, seconds)
        if report:
            from moosectl.output.report import write_report

            write_report(folder, result, record)
        written = folder.commit(record)
    result.warnings += (
        f"You had changed a file here, so it is kept as {path}." for path in folder.kept
    )
    return written


def _record(result: Result, seconds: float) -> dict[str, Any]:
    loaded = (name for name in _LIBRARIES if name in sys.modules)
    versions = {name: getattr(sys.modules[name], "__version__", "") for name in loaded}
    record: dict[str, Any] = {
        "moosectl": __version__,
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
