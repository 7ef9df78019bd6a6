"""`fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moosectl.cli.options import with_options
from moosectl.errors import refusal
from moosectl.fit.species import SPECIES, Species

if TYPE_CHECKING:
    from moosectl.cli.session import Session

_LOWEST_RATE, _HIGHEST_RATE = 0.001, 0.5  # no deer herd bears more for long


def _year(name: str, text: str) -> Any:
    return typer.Option(name, min=1000, max=2999, metavar="YEAR", help=text)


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
) -> None:
    """Estimate an area's herd from its records, and write a scenario for it."""
    from moosectl.fit.series import Selection
    from moosectl.fit.study import Request, run_fit

    if area and all_areas:
        raise refusal("--area", "does not go with --all-areas. Give one of them.")
    if first and until and first > until:
        raise refusal("--from", f"{first} is after --until {until}. Give an earlier year.")
    request = Request(
        files,
        area or (),
        all_areas,
        Selection(first, until, as_reported),
        None if species is None else _species(species),
        None if harvest_rate is None else _rate(harvest_rate),
        session.options.overrides or (),
    )
    with session.progress("Fitting") as progress:
        result = run_fit(request, progress)
    session.deliver(result)


def _species(name: str) -> Species:
    if found := SPECIES.get(name.casefold().replace(" ", "-").replace("_", "-")):
        return found
    raise refusal("--species", f'"{name}" cannot be fitted. Write {" or ".join(SPECIES)}.')


def _rate(text: str) -> float:
    from moosectl.scenario.numbers import parse_number

    try:
        rate = parse_number(text, percent=True)
    except ValueError as error:
        raise refusal("--harvest-rate", str(error)) from None
    if not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        span = f"{_LOWEST_RATE:.1%} and {_HIGHEST_RATE:.0%}"
        raise refusal("--harvest-rate", f"{text} is not between {span}. Write 0.05 or 5%.")
    return rate
