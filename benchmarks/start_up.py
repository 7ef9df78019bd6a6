"""A run with a 30-year path, against merely importing the libraries."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import MOOSECTL, Finding, in_turns, python


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    importing = partial(python, "-c", "import casadi, typer, pydantic, yaml, rich.table")
    running = partial(python, *MOOSECTL, "run", "starter", "--years", 30, "--out", folder)
    imports, run = in_turns(importing, running, 7)
    ratio, megabytes = run / imports, running().megabytes
    yield f"run {run:.3f} s, imports {imports:.3f} s: {ratio:.2f} times (goal 2.5)", ratio <= 2.5
    yield f"memory {megabytes:.0f} MB (goal 250)", megabytes < 250
