"""A 100 × 100 sweep against three baselines, and how a sweep scales."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.baselines import LOWER, SOLVERS
from benchmarks.timing import MOOSECTL, Cost, Finding, python

# Regime, discount rate, highest multiplier, goal against the CasADi loop, and the baselines.
WORK = (
    ("MEY", 0, 6, 25, list(SOLVERS)),
    ("LOF", 0, 4.5, 5, ["CasADi loop"]),
    ("MEY", 0.05, 6, 5, ["CasADi loop"]),
)
_COLUMNS = (
    "predation.multiplier",
    "economics.meat_price",
    "stock_yearling",
    "stock_female",
    "stock_male",
    "objective",
)


def _sweep(folder: Path, regime: str, rate: float, highest: float, points: int) -> Cost:
    options = [
        "--set",
        f"regime={regime}",
        "--set",
        f"discount_rate={rate}",
        "--jobs",
        1,
        "--out",
        folder,
    ]
    grid = [
        "--over",
        f"predation.multiplier=0:{highest}:{points // 100}",
        "--over",
        "economics.meat_price=50:150:100",
    ]
    return python(*MOOSECTL, "sweep", "starter", *options, *grid, repeats=7)


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    for regime, rate, highest, goal, baselines in WORK:
        ours = _sweep(folder, regime, rate, highest, 10_000)
        yield (
            f"{regime} at {rate:.0%}, multiplier to {highest}: moosectl {ours.seconds:.2f} s",
            None,
        )
        with (folder / "starter/sweep/sweep.csv").open() as stream:
            every_row = np.array(
                [[float(row[name]) for name in _COLUMNS] for row in csv.DictReader(stream)]
            )
        for name in baselines:
            # The goal is against the loop, so that is never estimated.
            stride = 23 if quick and name != "CasADi loop" else 1
            rows = every_row[::stride]
            np.save(folder / "points.npy", rows[:, :5] / [1, 1, 1000, 1000, 1000])
            files = (folder / "points.npy", folder / "objectives.csv")
            seconds = python("-m", "benchmarks.baselines", name, regime, rate, *files).seconds
            seconds *= stride
            ratio, has_goal = seconds / ours.seconds, name == "CasADi loop"
            estimated = " (estimated)" * (stride > 1)
            text = f"  {name} {seconds:.1f} s{estimated}: {ratio:.0f} times as long"
            yield text + f" (goal {goal})" * has_goal, ratio >= goal if has_goal else None
            # The baselines' tolerances are absolute, in millions; hence the floor.
            excess = (np.loadtxt(files[1]) - rows[:, 5]) / np.maximum(abs(rows[:, 5]), 1e6)
            # The baselines cannot answer "collapse", as they keep at least ten of each state.
            excess = excess[rows[:, 2:5].min(axis=1) > 1000 * LOWER[0]]
            same, unsolved = int((abs(excess) < 1e-6).sum()), int(np.isnan(excess).sum())
            text = (
                f"    agrees to 1e-6 at {same:,} of {len(excess):,} herds; gives up at {unsolved}"
            )
            yield text, same + unsolved == len(excess) and same > unsolved


def scale(folder: Path, quick: bool) -> Iterator[Finding]:
    small, large = (_sweep(folder, "MEY", 0, 6, points) for points in (10_000, 100_000))
    ratio = large.seconds / small.seconds
    yield (
        f"100,000 points {large.seconds:.2f} s, 10,000 points {small.seconds:.2f} s: "
        f"{ratio:.1f} times (goal 12)",
        ratio <= 12,
    )
    yield (
        f"memory {large.megabytes:.0f} MB and {small.megabytes:.0f} MB (goal 400)",
        large.megabytes < 400,
    )
