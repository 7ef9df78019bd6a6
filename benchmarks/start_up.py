"""A run with a 30-year path, against merely importing the libraries."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import MOOSECTL, Finding, python


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    repeats = 3 if quick else 10
    imports = python("-c", "import casadi, typer, pydantic, yaml, rich.table", repeats=repeats)
    run = python(*MOOSECTL, "run", "starter", "--years", 30, "--out", folder, repeats=repeats)
    ratio = run.seconds / imports.seconds
    yield (
        f"run {run.seconds:.3f} s, imports {imports.seconds:.3f} s: {ratio:.2f} times (goal 2.5)",
        ratio <= 2.5,
    )
    yield f"memory {run.megabytes:.0f} MB (goal 250)", run.megabytes < 250
