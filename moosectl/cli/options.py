"""What commands are built from: common arguments, and the session around each."""

import inspect
from collections.abc import Callable
from functools import wraps
from importlib.util import find_spec
from typing import Annotated, Any

import typer

from moosectl.cli.shared_options import Options
from moosectl.errors import refusal

ScenarioPath = Annotated[
    str, typer.Argument(metavar="PATH", help="A scenario file, or a bundled example.")
]
ScenarioPaths = Annotated[
    list[str],
    typer.Argument(metavar="PATH...", help="Scenario files, folders of them, or bundled examples."),
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]


def with_options(*only: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command the shared options, or `only` some, in place of its first parameter.
    That parameter gets a Session, which turns errors into messages and exit codes."""
    shared = [
        p for p in inspect.signature(Options).parameters.values() if not only or p.name in only
    ]

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @wraps(function)
        def command(**arguments: Any) -> None:
            from moosectl.cli.session import Session

            with Session(Options(**{p.name: arguments.pop(p.name) for p in shared})) as session:
                session.prepare()
                function(session, **arguments)

        parameters = [*list(inspect.signature(function).parameters.values())[1:], *shared]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return decorate


def require_extra(option: str, module: str, extra: str) -> None:
    if not find_spec(module):
        fix = (
            f'In your clone of moosectl, run: pipx install --force ".[{extra}]" '
            "(or the same with `uv tool` or `pip`, if you installed with that)."
        )
        raise refusal(option, f"needs the optional extra `{extra}`. {fix}")
