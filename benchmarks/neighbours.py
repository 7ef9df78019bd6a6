"""A sweep under separate management against the same under unified management."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import MOOSECTL, Cost, Finding, in_turns, python

_GOAL = 5
_AXES = ("west.predation.multiplier=0:3:61", "east.migration=0:1:61")


def _sweep(folder: Path, axis: str, management: str) -> Cost:
    options = ["--set", f"management={management}", "--over", axis, "--jobs", 1, "--out", folder]
    return python(*MOOSECTL, "sweep", folder / "neighbours.yaml", *options)


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    text = "{model: moose-neighbours, east.migration: 0.5, west.migration: 0.1}"
    (folder / "neighbours.yaml").write_text(text, encoding="utf-8")
    for axis in _AXES:
        sweep = partial(_sweep, folder, axis)
        ways = partial(sweep, "separate"), partial(sweep, "unified")
        separate, unified = in_turns(*ways, 1 if quick else 3)
        ratio = separate / unified
        text = f"{axis}: separate {separate:.1f} s, {ratio:.1f} times unified (goal {_GOAL})"
        yield text, ratio <= _GOAL
