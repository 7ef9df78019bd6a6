"""What becomes of a true herd whose manager follows an adviser."""

from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.advice.advisers import Adviser, Office, replanning, trend_rule
from benchmarks.advice.true_herd import CONTROLS, HARDER, TRUTHS, TrueHerd

CHANGES = (0.0, -0.2, 0.2)  # the three goals
YEARS = 8  # of following
_WORST = 0.7  # no year counts for more in the miss


@dataclass(frozen=True)
class Run:
    truth: str
    change: float
    seed: int

    def herd(self) -> TrueHerd:
        return TrueHerd((TRUTHS | CONTROLS | HARDER)[self.truth], self.seed)

    def goal(self, herd: TrueHerd) -> float:
        """As the manager states it: in sightings per effort."""
        return herd.usually_seen(herd.size * (1 + self.change))


def runs_over(truths: list[str], seeds: range) -> list[Run]:
    """Truths and goals in turn, each with a seed of its own."""
    return [
        Run(truths[at % len(truths)], CHANGES[at // len(truths) % len(CHANGES)], seed)
        for at, seed in enumerate(seeds)
    ]


@dataclass(frozen=True)
class Course:
    over_goal: np.ndarray  # the true herd before each hunt, and in the year after the last
    quotas: np.ndarray  # years by classes

    def miss(self, last_years: int = 5) -> float:
        return float(np.minimum(abs(np.log(self.over_goal[-last_years:] + 1e-9)), _WORST).mean())

    @property
    def quota_changes(self) -> np.ndarray:
        totals = self.quotas.sum(axis=1)
        return abs(np.diff(totals)) / np.maximum(totals[:-1], 1)

    @property
    def calf_share_moved(self) -> float:
        shares = self.quotas[:, 0] / np.maximum(self.quotas.sum(axis=1), 1)
        return float(abs(shares[-1] - shares[0]))


def followed(herd: TrueHerd, change: float, adviser: Adviser, years: int) -> Course:
    herd, wanted, sizes, quotas = deepcopy(herd), herd.size * (1 + change), [], []
    for _ in range(years):
        quotas.append(adviser(herd))
        sizes.append(herd.hunt(quotas[-1]).herd)
    return Course(np.array([*sizes, herd.size]) / wanted, np.array(quotas))


def eight_years(run: Run) -> dict[str, Course]:
    herd = run.herd()
    with TemporaryDirectory() as folder:
        office = Office(Path(folder), herd, goal := run.goal(herd))
        advisers = {"trend rule": trend_rule(goal), "replanned": replanning(office)}
        return {name: followed(herd, run.change, one, YEARS) for name, one in advisers.items()}


def report(runs: list[Run], outcomes: list[dict[str, Course]]) -> None:
    print(f"{'':32}{'runs':>5}{'year 9':>8}{'< half':>8}{'miss':>7}{'q90 change':>12}{'calves':>8}")
    truths = list(dict.fromkeys(run.truth for run in runs))
    for name in outcomes[0]:
        for title, group in {name: truths, **{f"  {one}": [one] for one in truths}}.items():
            own = [o[name] for run, o in zip(runs, outcomes, strict=True) if run.truth in group]
            print(
                f"{title:32}{len(own):5}{np.median([c.over_goal[-1] for c in own]):8.2f}"
                f"{np.mean([c.over_goal.min() < 0.5 for c in own]):8.0%}"
                f"{np.mean([c.miss() for c in own]):7.3f}"
                f"{np.quantile([c.quota_changes for c in own], 0.9):12.0%}"
                f"{100 * np.median([c.calf_share_moved for c in own]):8.1f}"
            )
