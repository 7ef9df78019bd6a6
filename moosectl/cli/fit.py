"""`fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import with_options
from moosectl.errors import refusal

if TYPE_CHECKING:
    from moosectl.cli.session import Session


@with_options()
def fit(
    session: "Session",
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Records of moose shot, seen and weighed."),
    ],
    area: Annotated[
        str | None, typer.Option("--area", metavar="AREA", help="Its name or number.")
    ] = None,
    all_areas: Annotated[
        bool, typer.Option("--all-areas", help="Backtest every usable area.")
    ] = False,
    until: Annotated[
        int | None,
        typer.Option(
            min=1000, max=2999, metavar="YEAR", help="Fit to this year, and forecast three more."
        ),
    ] = None,
) -> None:
    """Estimate an area's herd from its records, and write a scenario for it."""
    from moosectl.fit import run_fit

    if area and all_areas:
        raise refusal("--area", "does not go with --all-areas. Give one of them.")
    session.deliver(run_fit(files, area, all_areas, until, session.options.overrides or ()))
