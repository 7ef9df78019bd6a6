"""`fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moosectl.cli.options import with_options
from moosectl.commands.options import limits
from moosectl.fit.species import SPECIES

if TYPE_CHECKING:
    from moosectl.cli.session import Session


def _year(name: str, text: str) -> Any:
    return typer.Option(name, **limits("year"), metavar="YEAR", help=text)


@with_options()
def fit(
    session: "Session",
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Records of animals shot, seen and weighed."),
    ],
    area: Annotated[
        list[str] | None,
        typer.Option("--area", metavar="AREA", help="Its name or number. Repeat to pool areas."),
    ] = None,
    all_areas: Annotated[
        bool, typer.Option("--all-areas", help="Fit and backtest every usable area.")
    ] = False,
    first: Annotated[int | None, _year("--from", "Use no records before this year.")] = None,
    until: Annotated[
        int | None, _year("--until", "Fit to this year, and forecast three more.")
    ] = None,
    harvest_rate: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE",
            help="The share of the herd shot in a usual year, such as 5%. It sets the level.",
        ),
    ] = None,
    species: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"{' or '.join(SPECIES)}, where the files do not say."),
    ] = None,
    as_reported: Annotated[
        bool,
        typer.Option("--as-reported", help="Take steps, odd years and odd cells to be real."),
    ] = False,
    against: Annotated[
        Path | None,
        typer.Option(metavar="PLAN_FOLDER", help="Compare an earlier plan with what happened."),
    ] = None,
) -> None:
    """Estimate an area's herd from its records, and write a scenario for it."""
    from moosectl.commands.fit import Fit

    request = Fit(
        files=files,
        area=area or (),
        all_areas=all_areas,
        from_=first,
        until=until,
        harvest_rate=harvest_rate,
        species=species,
        as_reported=as_reported,
        against=against,
        **session.options.of_every_study,
    )
    session.study("Fitting", request)
