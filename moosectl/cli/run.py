"""`run` and `validate`, which take any number of files and folders."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import ScenarioPaths, require_extra, with_options
from moosectl.errors import refusal

if TYPE_CHECKING:
    from moosectl.cli.session import Session
    from moosectl.scenario.scenario import Scenario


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
            min=0.01, max=1e6, metavar="S", help="The time that a proof may take for each case."
        ),
    ] = 20,
) -> None:
    """Solve scenarios: the herd, what to shoot, and the money."""
    from moosectl.studies.run import run_scenario

    if certify:
        require_extra("--certify", "pyscipopt", "certify")
    for scenario in _batch(session, paths, years):
        with session.going_on_after_errors():
            with session.progress("Solving") as progress:
                seconds = certify_seconds if certify else None
                result = run_scenario(scenario, seconds, session.options.jobs, progress)
            session.deliver(result)


@with_options("overrides", "model_files", "json", "quiet", "debug")
def validate(session: "Session", paths: ScenarioPaths) -> None:
    """Check scenarios without solving them."""
    from moosectl.output.terminal import say

    for scenario in _batch(session, paths):
        for warning in scenario.warnings:
            session.warn(warning)
        if not (session.options.quiet or session.options.json):
            cases = f"{len(scenario.cases)} case{'s' * (len(scenario.cases) > 1)}"
            say(f"{scenario.source}: valid ({scenario.model}, {cases})")


def _batch(session: "Session", names: list[str], years: int | None = None) -> Iterator["Scenario"]:
    """The scenarios that can be solved. All faults are reported before the first is given."""
    from moosectl.scenario.files import expand
    from moosectl.scenario.loading import load_scenario, path_length
    from moosectl.scenario.names import folder_name

    files: dict[Path, Path] = {}
    for name in names:
        with session.going_on_after_errors():
            files |= {path.resolve(): path for path in expand(name)}
    changes = path_length(years, "--years")
    by_folder: dict[str, list[Scenario]] = {}
    for path in files.values():
        with session.going_on_after_errors():
            scenario = load_scenario(path, session.options.overrides or [], changes=changes)
            # Folders on Windows and macOS ignore capitals.
            by_folder.setdefault(folder_name(scenario.name).casefold(), []).append(scenario)
    for first, *others in by_folder.values():
        for other in others:
            message = f'"{other.name}" is also the name of {first.source}. Rename one of them.'
            session.fail(refusal(other.source, message, other.name_line, "name"))
    yield from (first for first, *others in by_folder.values() if not others)
