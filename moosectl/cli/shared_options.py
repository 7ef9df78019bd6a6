"""The options that commands share."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from moosectl.commands.options import OUT, limits

_SHARED = "Shared options"
_MOST_JOBS_UNASKED = 8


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
    out: Annotated[Path, _option("--out", "The folder for results.", metavar="DIR")] = OUT
    most_jobs: Annotated[
        int | None,
        _option(
            "--jobs",
            "At most this many processes. By default one for each core, up to 8.",
            **limits("jobs"),
            metavar="N",
        ),
    ] = None
    report: Annotated[bool, _option("--report", "Also write report.html and figures.")] = False
    file_format: Annotated[
        str,
        _option("--format", "csv, csv-nordic (for Nordic Excel), xlsx or latex.", metavar="FORMAT"),
    ] = "csv"
    figure_formats: Annotated[
        list[str] | None,
        _option(
            "--figure-format",
            "Write the figures as png, svg or pdf. May be repeated.",
            metavar="FORMAT",
        ),
    ] = None
    json: Annotated[bool, _option("--json", "Print the result as JSON, and nothing else.")] = False
    quiet: Annotated[bool, _option("--quiet", "Print only warnings and errors.")] = False
    debug: Annotated[bool, _option("--debug", "Show tracebacks, and trace each search.")] = False

    @property
    def jobs(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.most_jobs or min(cores or 1, _MOST_JOBS_UNASKED)

    @property
    def of_every_study(self) -> dict[str, Any]:
        return {"overrides": self.overrides or (), "jobs": self.jobs}
