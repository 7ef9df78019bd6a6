"""`run` and `validate`, which take any number of files and folders."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import ScenarioPaths, with_options
from moosectl.commands.options import CERTIFY_SECONDS, limits
from moosectl.errors import refusal

if TYPE_CHECKING:
    from moosectl.cli.session import Session
    from moosectl.commands.requests import Run


@with_options()
def run(
    session: "Session",
    paths: ScenarioPaths,
    years: Annotated[
        int | None, typer.Option(metavar="N", help="Also solve a path of N years.")
    ] = None,
    certify: Annotated[
        bool, typer.Option("--certify", help="Prove the optimum global, with SCIP.")
    ] = False,
    certify_seconds: Annotated[
        float,
        typer.Option(
            **limits("certify_seconds"),
            metavar="S",
            help="The time that a proof may take for each case.",
        ),
    ] = CERTIFY_SECONDS,
) -> None:
    """Solve scenarios: the herd, what to shoot, and the money."""
    for request in _batch(session, paths, years, certify, certify_seconds):
        with session.going_on_after_errors():
            session.study("Solving", request)


@with_options("overrides", "model_files", "json", "quiet", "debug")
def validate(session: "Session", paths: ScenarioPaths) -> None:
    """Check scenarios without solving them."""
    from moosectl.output.terminal import say

    for scenario in (request.scenario for request in _batch(session, paths)):
        for warning in scenario.warnings:
            session.warn(warning)
        if not (session.options.quiet or session.options.json):
            cases = f"{len(scenario.cases)} case{'s' * (len(scenario.cases) > 1)}"
            say(f"{scenario.source}: valid ({scenario.model}, {cases})")


def _batch(
    session: "Session",
    names: list[str],
    years: int | None = None,
    certify: bool = False,
    seconds: float = CERTIFY_SECONDS,
) -> Iterator["Run"]:
    """The scenarios that can be solved. All faults are reported before the first is given."""
    from moosectl.commands.requests import Run
    from moosectl.scenario.files import expand
    from moosectl.scenario.names import folder_name

    files: dict[Path, Path] = {}
    for name in names:
        with session.going_on_after_errors():
            files |= {path.resolve(): path for path in expand(name)}
    shared = session.options.of_every_study
    by_folder: dict[str, list[Run]] = {}
    for path in files.values():
        with session.going_on_after_errors():
            request = Run(
                source=path, years=years, certify=certify, certify_seconds=seconds, **shared
            )
            # Folders on Windows and macOS ignore capitals.
            by_folder.setdefault(folder_name(request.scenario.name).casefold(), []).append(request)
    for requests in by_folder.values():
        first, *others = (request.scenario for request in requests)
        for other in others:
            message = f'"{other.name}" is also the name of {first.source}. Rename one of them.'
            session.fail(refusal(other.source, message, other.name_line, "name"))
    yield from (first for first, *others in by_folder.values() if not others)
