"""The options that commands share."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import wraps
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moosectl.errors import Place, refusal
from moosectl.scenario.examples import find_example

if TYPE_CHECKING:
    from moosectl.scenario.scenario import Scenario

_SHARED = "Shared options"
_MOST_JOBS_UNASKED = 8

ScenarioPath = Annotated[
    str, typer.Argument(metavar="PATH", help="A scenario file, or a bundled example.")
]
ScenarioPaths = Annotated[
    list[str],
    typer.Argument(metavar="PATH...", help="Scenario files, folders of them, or bundled examples."),
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]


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
    debug: Annotated[bool, _option("--debug", "Show tracebacks.")] = False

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


def with_options(*only: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command the shared options, or `only` some, in place of its first parameter.
    That parameter gets a Session, which turns errors into messages and exit codes."""
    shared = [
        p for p in inspect.signature(Options).parameters.values() if not only or p.name in only
    ]

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def command(**arguments: Any) -> None:
            from moosectl.cli.session import Session

            with Session(Options(**{p.name: arguments.pop(p.name) for p in shared})) as session:
                function(session, **arguments)

        parameters = [*list(inspect.signature(function).parameters.values())[1:], *shared]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return decorate


def require_extra(option: str, module: str, extra: str) -> None:
    if not find_spec(module):
        fix = (
            f'In your clone of moosectl, run: pipx install --force ".[{extra}]" '
            "(or the same with `uv tool` or `pip`, if you installed with that)."
        )
        raise refusal(option, f"needs the optional extra `{extra}`. {fix}")
