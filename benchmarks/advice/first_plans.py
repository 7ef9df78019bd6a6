"""One plan, followed to its end with its corrections and without: do its ranges and odds hold?"""

from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import moosectl
from benchmarks.advice.advisers import BAND, Adviser, Office, one_plan, trend_rule
from benchmarks.advice.following import Run, followed
from benchmarks.advice.true_herd import Season, TrueHerd

YEARS = 5
_SCORED = 3  # the last years, counting the one after the plan


@dataclass(frozen=True)
class Trial:
    misses: dict[str, float]  # by adviser
    held: dict[str, list[bool]]  # by kind of range and year: whether the truth lay in it
    odds: dict[str, tuple[float, bool]]  # by kind of goal: the stated chance, and the outcome


def first_plan(run: Run) -> Trial:
    herd = run.herd()
    with TemporaryDirectory() as folder:
        plan = Office(Path(folder), herd, goal := run.goal(herd)).plan()
    advisers = {"uncorrected": one_plan(plan, False), "corrected": one_plan(plan, True)}
    held, odds = {}, {}
    for name, adviser in advisers.items():
        own = deepcopy(herd)
        seasons = [own.hunt(adviser(own)) for _ in range(YEARS)]
        held |= _held(plan, seasons, name)
        odds |= _odds(plan, seasons[-1], goal, name)
    advisers["trend rule"] = trend_rule(goal)
    return Trial({name: _miss(herd, run, one) for name, one in advisers.items()}, held, odds)


def _miss(herd: TrueHerd, run: Run, adviser: Adviser) -> float:
    return followed(herd, run.change, adviser, YEARS).miss(_SCORED)


def _held(plan: moosectl.Results, seasons: list[Season], name: str) -> dict[str, list[bool]]:
    held = {}
    for quantity, truth in (("stock_total", "herd"), ("seen_per_effort", "seen_per_effort")):
        wanted = (quantity, name == "corrected")
        rows = [row for row in plan.ranges if (row["quantity"], row["corrected"]) == wanted]
        held[f"{truth}, {name}"] = [
            row["low"] <= getattr(season, truth) <= row["high"]
            for row, season in zip(rows, seasons, strict=True)
        ]
    return held


def _odds(
    plan: moosectl.Results, last: Season, goal: float, name: str
) -> dict[str, tuple[float, bool]]:
    goals = {row["goal"].split(".")[1]: row for row in plan.goals}
    column = "chance_corrected" if name == "corrected" else "chance"
    met = {
        "seen_per_effort": abs(last.seen_per_effort / goal - 1) <= BAND,
        "males_per_female": last.males_per_female >= goals["males_per_female"]["target"],
    }
    return {f"{one}, {name}": (goals[one][column], outcome) for one, outcome in met.items()}


def report(trials: list[Trial]) -> None:
    for name in trials[0].misses:
        print(f"miss, {name}: {np.mean([trial.misses[name] for trial in trials]):.3f}")
    for name in trials[0].held:
        by_year = np.mean([trial.held[name] for trial in trials], axis=0)
        print(f"within the 80% range, {name}, by year:", *(f"{share:.0%}" for share in by_year))
    for name in trials[0].odds:
        ordered = np.array(sorted((trial.odds[name] for trial in trials), key=lambda one: one[0]))
        thirds = (part.mean(axis=0) for part in np.array_split(ordered, 3))
        print(f"{name}, stated/happened:", *("{:.0%}/{:.0%}".format(*third) for third in thirds))
