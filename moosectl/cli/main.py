"""The `moosectl` command."""

import gc
import os
import sys
from typing import Annotated

import typer

from moosectl.cli import app as browser_app
from moosectl.cli import fit, managing, own_models, reproduce, run, starting, sweep
from moosectl.cli.exit_codes import BAD_INPUT_OR_OUTPUT, NOT_ANSWERED
from moosectl.cli.process import answering_for_lost_output, leave_ascii_locale
from moosectl.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    browser_app.app,
    starting.init,
    run.run,
    sweep.sweep,
    sweep.sensitivity,
    managing.plan,
    managing.risk,
    fit.fit,
    reproduce.reproduce,
    run.validate,
    starting.examples,
    starting.schema,
    own_models.init_model,
    own_models.check_model,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"moosectl {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """How many moose of each age and sex to shoot, and what wolves, browsing and traffic change.

    Start with: moosectl run baseline
    """


def main() -> None:
    leave_ascii_locale()
    # Our matrices are small, so BLAS threads cost start-up time and gain nothing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would read every installed package's metadata to look for them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # Imports make many objects and no garbage; looking through them takes a sixth of a short run.
    gc.set_threshold(200_000)
    try:
        with answering_for_lost_output():
            app(prog_name="moosectl")
    finally:
        gc.freeze()


def launch_app() -> None:
    """`moosectl-app`, for a double click. Its window would close on an error, unread."""
    sys.argv.insert(1, "app")
    try:
        main()
    except SystemExit as end:
        if end.code in (NOT_ANSWERED, BAD_INPUT_OR_OUTPUT) and sys.stdin and sys.stdin.isatty():
            input("Press Enter to close.")
        raise
