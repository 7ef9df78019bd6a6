"""`plan` and `risk`, for those who set the quotas."""

from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import ScenarioPath, Seed, with_options

if TYPE_CHECKING:
    from moosectl.cli.session import Session

Runs = Annotated[
    int,
    typer.Option(min=1, max=1_000_000, metavar="N", help="Simulated futures, for `uncertainty`."),
]


@with_options()
def plan(session: "Session", path: ScenarioPath, runs: Runs = 2000, seed: Seed = 0) -> None:
    """Quotas in whole animals that take today's herd to its goals."""
    from moosectl.studies.plan import run_plan

    scenario = session.options.load(path)
    with session.progress("Planning") as progress:
        result = run_plan(scenario, runs, seed, session.options.jobs, progress)
    session.deliver(result)


@with_options()
def risk(session: "Session", path: ScenarioPath, runs: Runs = 2000, seed: Seed = 0) -> None:
    """Try harvest rules under uncertainty."""
    from moosectl.studies.risk import run_risk

    scenario = session.options.load(path)
    with session.progress("Simulating") as progress:
        result = run_risk(scenario, runs, seed, session.options.jobs, progress)
    session.deliver(result)
