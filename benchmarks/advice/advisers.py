"""Ways to set each year's licences from the records alone."""

import shutil
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import numpy as np
from typer.testing import CliRunner

import moosectl
from benchmarks.advice.true_herd import CLASSES, Quota, TrueHerd
from moosectl.cli.main import app

BAND = 0.1  # on either side of the goal
Adviser = Callable[[TrueHerd], Quota]


class Office:
    """A manager's folder, with the goals file that `init --from` wrote in the first year."""

    def __init__(self, folder: Path, herd: TrueHerd, goal: float) -> None:
        """`goal` is in sightings per effort."""
        self.folder, self.goals = folder, folder / "goals.yaml"
        self.fit(herd)
        fitted = folder / "area" / "fit"
        CliRunner().invoke(app, ["init", str(self.goals), "--from", str(fitted)])
        with self.goals.open("a", encoding="utf-8") as file:
            low, high = goal * (1 - BAND), goal * (1 + BAND)
            file.write(f"constraints.seen_per_effort: {{min: {low:.4f}, max: {high:.4f}}}\n")
            file.write(f"plan.fill_rate: {fill_rate(herd)}\n")

    def fit(self, herd: TrueHerd) -> bool:
        (self.folder / "area.csv").write_text(herd.records(), encoding="utf-8")
        if (fit := moosectl.fit(self.folder / "area.csv")).herd:
            shutil.rmtree(self.folder / "area", ignore_errors=True)
            fit.save(self.folder)
        return bool(fit.herd)

    def plan(self, runs: int = 2000) -> moosectl.Results:
        # The price of steadiness takes most of a plan's time, and moves no quota.
        with patch("moosectl.studies.plan.cost_rows", return_value=[]):
            return moosectl.plan(self.goals, runs=runs)


def fill_rate(herd: TrueHerd) -> float:
    return 0.9 if herd.allows_for_fill else 1.0


def quota_in(row: dict) -> Quota:
    return np.array([row[f"quota_{name}"] for name in CLASSES], dtype=float)


def replanning(office: Office) -> Adviser:
    """Fits and plans each year. Without a fit or a plan, last year's plan goes on."""
    planned: dict[int, Quota] = {}

    def advise(herd: TrueHerd) -> Quota:
        if not planned or office.fit(herd):
            rows = office.plan(runs=20).quotas
            planned.update({r["year"]: quota_in(r) for r in rows if r["quota_total"] is not None})
        return planned.get(herd.year, herd.seasons[-1].shot) / fill_rate(herd)

    return advise


def one_plan(plan: moosectl.Results, corrected: bool) -> Adviser:
    """As on paper: the row of the corrections that is nearest to last autumn's sightings."""

    def advise(herd: TrueHerd) -> Quota:
        seen = herd.seasons[-1].seen_per_effort
        rows = [row for row in plan.corrections if row["year"] == herd.year] if corrected else []
        rows.sort(key=lambda row: abs(row["seen_per_effort"] - seen))
        rows += (row for row in plan.quotas if row["year"] == herd.year)
        return quota_in(rows[0]) / fill_rate(herd)

    return advise


def trend_rule(goal: float) -> Adviser:
    """Last quota × (level / goal)^0.3 × growth^1.5, from a line through four years' log sightings.
    It changes by 20% a year at most, and keeps the mix of the last three seasons before it."""
    quotas: list[Quota] = []

    def advise(herd: TrueHerd) -> Quota:
        if not quotas:
            recent = sum(season.shot for season in herd.seasons[-3:])
            quotas.append(recent / recent.sum() * herd.seasons[-1].shot.sum() / herd.usual_fill)
        seen = np.log([max(season.seen_per_effort, 1e-3) for season in herd.seasons[-4:]])
        growth, level = np.polyfit(np.arange(-3, 1), seen, 1)
        factor = np.exp(0.3 * (level - np.log(goal)) + 1.5 * growth)
        quotas.append(quotas[-1] * np.clip(factor, 0.8, 1.2))
        return quotas[-1]

    return advise
