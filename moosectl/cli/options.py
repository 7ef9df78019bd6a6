"""What commands are built from: common arguments, and the session around each."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from moosectl.cli.shared_options import Options
from moosectl.commands.options import limits

ScenarioPath = Annotated[
    str, typer.Argument(metavar="PATH", help="A scenario file, or a bundled example.")
]
ScenarioPaths = Annotated[
    list[str],
    typer.Argument(metavar="PATH...", help="Scenario files, folders of them, or bundled examples."),
]
Seed = Annotated[int, typer.Option(**limits("seed"), help="The same seed gives the same result.")]


def with_options(*only: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command the shared options, or `only` some, in place of its first parameter.
    That parameter gets a Session, which turns errors into messages and exit codes."""
    shared = [
        p for p in inspect.signature(Options).parameters.values() if not only or p.name in only
    ]

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def command(**arguments: Any) -> None:
            # From deep in other imports, Python 3.11 can take a tenth of a short run over this.
            import numpy  # noqa: F401

            from moosectl.cli.session import Session

            with Session(Options(**{p.name: arguments.pop(p.name) for p in shared})) as session:
                session.prepare()
                if not only:
                    session.destination()  # a wrong format is refused before the work
                function(session, **arguments)

        parameters = [*list(inspect.signature(function).parameters.values())[1:], *shared]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return decorate
