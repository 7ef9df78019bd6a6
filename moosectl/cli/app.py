"""`app`."""

from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import with_options
from moosectl.commands.options import limits, require_extra

if TYPE_CHECKING:
    from moosectl.cli.session import Session


@with_options("debug")
def app(
    session: "Session",
    port: Annotated[
        int | None,
        typer.Option(**limits("port"), metavar="N", help="The port. By default, a free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
) -> None:
    """Go from records to a printed plan in your browser."""
    for module in ("starlette", "uvicorn"):
        require_extra("app", module, "app")
    from moosectl.app.serving import serve

    serve(port, open_browser=not no_browser)
