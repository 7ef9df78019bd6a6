"""The options that commands share."""

import os
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moosectl.errors import Place, refusal
from moosectl.scenario.examples import find_example

if TYPE_CHECKING:
    from moosectl.scenario.scenario import Scenario

_SHARED = "Shared options"
_MOST_JOBS_UNASKED = 8


class FileFormat(StrEnum):
    CSV = "csv"
    NORDIC = "csv-nordic"
    XLSX = "xlsx"


def _option(name: str, text: str, **more: Any) -> Any:
    return typer.Option(name, help=text, rich_help_panel=_SHARED, **more)


@dataclass(frozen=True)
class Options:
    overrides: Annotated[
        list[str] | None, _option("--set", "Change one key. May be repeated.", metavar="KEY=VALUE")
    ] = None
    model_files: Annotated[
        list[Path] | None,
        _option(
            "--model-file", "Run this Python file for its model. May be repeated.", metavar="PATH"
        ),
    ] = None
    out: Annotated[Path, _option("--out", "The folder for results.", metavar="DIR")] = Path(
        "outputs"
    )
    most_jobs: Annotated[
        int | None,
        _option(
            "--jobs",
            "At most this many processes. By default one for each core, up to 8.",
            min=1,
            max=256,
            metavar="N",
        ),
    ] = None
    report: Annotated[bool, _option("--report", "Also write report.html and figures.")] = False
    file_format: Annotated[
        FileFormat,
        _option(
            "--format",
            "csv, csv-nordic (for Nordic Excel) or xlsx.",
            metavar="FORMAT",
            case_sensitive=False,
        ),
    ] = FileFormat.CSV
    json: Annotated[bool, _option("--json", "Print the result as JSON, and nothing else.")] = False
    quiet: Annotated[bool, _option("--quiet", "Print only warnings and errors.")] = False
    debug: Annotated[bool, _option("--debug", "Show tracebacks, and trace each search.")] = False

    @property
    def jobs(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.most_jobs or min(cores or 1, _MOST_JOBS_UNASKED)

    def load(self, name: str, **more: Any) -> "Scenario":
        from moosectl.scenario.files import locate
        from moosectl.scenario.loading import load_scenario

        if os.path.isdir(name) and not find_example(name):  # noqa: PTH112
            raise refusal(name, "this is a folder, and this command takes one file. Name it.")
        return load_scenario(locate(name, Path(), Place(name), ""), self.overrides or (), **more)
