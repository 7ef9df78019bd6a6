"""Times whole processes."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# A line to print, and whether its goal holds; None where it has no goal.
Finding = tuple[str, bool | None]
ROOT = Path(__file__).parent.parent
MOOSECTL = ("-m", "moosectl")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def python(*arguments: object, repeats: int = 1) -> Cost:
    """The shortest time and the largest memory of some runs of Python with these arguments."""
    costs, command = [], [sys.executable, *map(str, arguments)]
    for _ in range(repeats):
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        )
        said = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"{said}failed: {' '.join(command)}")
        peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        costs.append(Cost(time.perf_counter() - started, peak))
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def in_turns(one: Callable[[], Cost], other: Callable[[], Cost], turns: int) -> tuple[float, float]:
    """The shortest time of each. They take turns, so that a slow spell falls on both."""
    firsts, seconds = zip(*((one().seconds, other().seconds) for _ in range(turns)), strict=True)
    return min(firsts), min(seconds)
