"""`sweep` and `sensitivity`, which vary a scenario's keys."""

from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import ScenarioPath, Seed, with_options
from moosectl.commands.options import SAMPLES, SEED, limits
from moosectl.registry import digest, get_model

if TYPE_CHECKING:
    from moosectl.cli.session import Session


@with_options()
def sweep(
    session: "Session",
    path: ScenarioPath,
    over: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=SPEC",
            help="FROM:TO:POINTS or A,B,C. May be repeated. Replaces the file's grid.",
        ),
    ] = None,
    paths: Annotated[
        bool, typer.Option("--paths", help="Also solve a path at each point.")
    ] = False,
    cold: Annotated[
        bool, typer.Option("--cold", help="Solve each point on its own, for comparison.")
    ] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Continue an interrupted sweep.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")
    ] = None,
) -> None:
    """Solve a grid over any keys, and find where the policy switches.

    With no grid, predation.multiplier runs from 0 to 6 in 61 points.
    """
    from hashlib import sha256

    from moosectl.commands.requests import Sweep
    from moosectl.output.checkpoints import Checkpoints
    from moosectl.output.saving import folder_of
    from moosectl.scenario.writing import as_yaml

    shared = session.options.of_every_study
    request = Sweep(
        source=path, over=over or (), paths=paths, cold=cold, scheduler=scheduler, **shared
    )
    scenario, method = request.scenario, request.method
    code = digest(source) if (source := get_model(scenario.model).source) else ""
    fingerprint = sha256(f"{code} {method} {as_yaml(scenario)}".encode()).hexdigest()
    folder = folder_of(session.options.out, scenario.name, "sweep")
    session.reserve(folder)
    store = Checkpoints(folder, fingerprint, resume)
    with session.progress("Sweeping") as progress:
        result = request.solve_into(store, progress)
    session.deliver(result)
    session.clean_ups.append(store.remove)


@with_options()
def sensitivity(
    session: "Session",
    path: ScenarioPath,
    ranges: Annotated[
        list[str] | None,
        typer.Option(
            "--range",
            metavar="KEY=LOW:HIGH",
            help="Add Sobol indices over this range. May be repeated.",
        ),
    ] = None,
    samples: Annotated[
        int,
        typer.Option(
            **limits("samples"), metavar="N", help="Base samples for --range, a power of 2."
        ),
    ] = SAMPLES,
    seed: Seed = SEED,
) -> None:
    """Rank the parameters by how much they matter."""
    from moosectl.commands.requests import Sensitivity

    shared = session.options.of_every_study
    request = Sensitivity(source=path, ranges=ranges or (), samples=samples, seed=seed, **shared)
    session.study("Sampling", request)
