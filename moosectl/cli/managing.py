"""`plan` and `risk`, for those who set the quotas."""

from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import ScenarioPath, Seed, with_options
from moosectl.commands.options import LANGUAGES, RUNS, SEED, limits

if TYPE_CHECKING:
    from moosectl.cli.session import Session

Runs = Annotated[
    int,
    typer.Option(**limits("runs"), metavar="N", help="Simulated futures, for `uncertainty`."),
]
Lang = Annotated[
    str | None,
    typer.Option(
        "--lang",
        metavar="CODE",
        help=f"The language of --report's handout: {', '.join(LANGUAGES)}.",
    ),
]


@with_options()
def plan(
    session: "Session", path: ScenarioPath, runs: Runs = RUNS, seed: Seed = SEED, lang: Lang = None
) -> None:
    """Quotas in whole animals that take today's herd to its goals."""
    from moosectl.commands.requests import Plan

    session.set_language(lang)
    shared = session.options.of_every_study
    session.study("Planning", Plan(source=path, runs=runs, seed=seed, **shared))


@with_options()
def risk(session: "Session", path: ScenarioPath, runs: Runs = RUNS, seed: Seed = SEED) -> None:
    """Try harvest rules under uncertainty."""
    from moosectl.commands.requests import Risk

    shared = session.options.of_every_study
    session.study("Simulating", Risk(source=path, runs=runs, seed=seed, **shared))
