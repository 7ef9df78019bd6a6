"""A 100 × 100 sweep against three baselines, and how a sweep scales."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.baselines import LOWER, SOLVERS
from benchmarks.timing import MOOSECTL, Cost, Finding, in_turns, python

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


def _sweep(
    folder: Path, regime: str, rate: float, highest: float, points: int, repeats: int = 1
) -> Cost:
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
    return python(*MOOSECTL, "sweep", "starter", *options, *grid, repeats=repeats)


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    files = folder / "points.npy", folder / "objectives.csv"
    for regime, rate, highest, goal, baselines in WORK:
        ours = partial(_sweep, folder, regime, rate, highest, 10_000)
        ours()
        yield f"{regime} at {rate:.0%}, multiplier to {highest}", None
        with (folder / "starter/sweep/sweep.csv").open() as stream:
            every_row = np.array(
                [[float(row[name]) for name in _COLUMNS] for row in csv.DictReader(stream)]
            )
        for name in baselines:
            # The goal is against the loop, so that is never estimated.
            has_goal = name == "CasADi loop"
            stride = 23 if quick and not has_goal else 1
            rows = every_row[::stride]
            np.save(files[0], rows[:, :5] / [1, 1, 1000, 1000, 1000])
            theirs = partial(python, "-m", "benchmarks.baselines", name, regime, rate, *files)
            own, seconds = in_turns(ours, theirs, 3 if has_goal else 1)
            ratio, estimated = seconds * stride / own, " (estimated)" * (stride > 1)
            text = f"  {name} {seconds * stride:.1f} s{estimated}: {ratio:.1f} times {own:.2f} s"
            yield text + f" (goal {goal})" * has_goal, ratio >= goal if has_goal else None
            yield _agreement(np.loadtxt(files[1]), rows)


def _agreement(objectives: np.ndarray, rows: np.ndarray) -> Finding:
    # The baselines' tolerances are absolute, in millions; hence the floor.
    excess = (objectives - rows[:, 5]) / np.maximum(abs(rows[:, 5]), 1e6)
    # The baselines cannot answer "collapse", as they keep at least ten of each state.
    excess = excess[rows[:, 2:5].min(axis=1) > 1000 * LOWER[0]]
    same, unsolved = int((abs(excess) < 1e-6).sum()), int(np.isnan(excess).sum())
    text = f"    agrees to 1e-6 at {same:,} of {len(excess):,} herds; gives up at {unsolved}"
    return text, same + unsolved == len(excess) and same > unsolved


def scale(folder: Path, quick: bool) -> Iterator[Finding]:
    small, large = (_sweep(folder, "MEY", 0, 6, points, 3) for points in (10_000, 100_000))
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
