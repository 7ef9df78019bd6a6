"""`reproduce`."""

from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import with_options

if TYPE_CHECKING:
    from moosectl.cli.session import Session


@with_options()
def reproduce(
    session: "Session",
    paper: Annotated[
        str | None, typer.Argument(metavar="[PAPER]", help="Such as nilsen-2005. By default, all.")
    ] = None,
) -> None:
    """Recompute the published tables, side by side with the printed ones."""
    from moosectl.commands.requests import Reproduce

    session.study("Solving", Reproduce(paper=paper, **session.options.of_every_study))
