"""How steady the plans are that `fit` and then `plan` give for real areas, with no edits.

    python -m benchmarks.steady_plans Elg_Felt.xls Elg_Sett.xls Elg_Slaktevekt.xls
    python -m benchmarks.steady_plans ... --set constraints.herd_change=-20%

A year's change is the sum over classes of |this year - last year|, over last year's total.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from moosectl.fit.fitting import Fit, assumptions_for
from moosectl.fit.records.reading import read_records
from moosectl.fit.scenario_text import scenario_text
from moosectl.fit.series import Array, Selection
from moosectl.fit.study import outcome_of
from moosectl.fit.values import fitted_values
from moosectl.scenario.loading import load_scenario
from moosectl.studies.plan.drafts import Draft, NoPlan, drafted

GENTLE, WORST = 0.2, 5


@dataclass(frozen=True)
class Measured:
    area: str
    draft: Draft

    @property
    def animals(self) -> Array:
        """By how many each year differs from the one before, with the outlook."""
        return self.draft.planner.seasons.changes(self.draft.all_years.quotas)[0]

    @property
    def changes(self) -> Array:
        before = self.draft.planner.seasons.changes(self.draft.all_years.quotas)[1]
        return self.animals / np.maximum(before, 1)

    @property
    def lasts(self) -> bool:
        return not any(self.draft.planner.seasons.faults(self.draft.all_years)[:2])

    @property
    def drift(self) -> Array:
        """The last year's herd and males per female, over today's."""
        plan, planner = self.draft.plan, self.draft.planner
        year = planner.system.step(plan.states, plan.controls, planner.seasons.parameters[0])
        measures = np.array([year.herd, year.stock[:, -1] / year.stock[:, -2]])
        return measures[:, -1] / measures[:, 0]

    def __str__(self) -> str:
        planner, years = self.draft.planner, self.draft.all_years
        herd = planner.system.count(years.states, planner.seasons.parameters)
        shot = np.vstack([planner.seasons.before, years.quotas])
        rows = dict(zip(planner.system.model.classes, shot.T, strict=True))
        rows |= {"change, %": [np.nan, *100 * self.changes], "herd": [np.nan, *herd]}
        lines = (f"  {name:16}" + "".join(f"{x:6.0f}" for x in row) for name, row in rows.items())
        return "\n".join([f"{self.area}: {self.draft.verdict().status}", *lines])


def scenarios(asked: argparse.Namespace) -> Iterator[tuple[str, str]]:
    records = read_records(asked.files)
    assumptions = assumptions_for(records.species)
    for area in records.areas:
        fit = outcome_of(area, Selection(last=asked.until), assumptions).fit
        if isinstance(fit, Fit) and asked.fewest <= sum(fit.last_harvest.values()) <= asked.most:
            values = fitted_values(fit, assumptions)
            yield str(area), scenario_text("area", fit, values, assumptions)


def report(plans: list[Measured], areas: int) -> None:
    years = plans[0].draft.planner.years
    changes = np.array([plan.changes for plan in plans])
    print(f"{areas} areas, {len(plans)} with a plan")
    print(f"goals and rules kept: {sum(plan.draft.holds for plan in plans)}")
    print(f"  through the outlook: {sum(plan.lasts for plan in plans)}")
    first = np.quantile(changes[:, 0], [0.5, 0.9, 1])
    print("first year: median {:.1%}, 90th percentile {:.1%}, most {:.1%}".format(*first))
    print(f"  in animals: median {np.median([plan.animals[0] for plan in plans]):.0f}")
    for name, later in (("plan", changes[:, 1:years]), ("plan and outlook", changes[:, 1:])):
        print(f"no later year over {GENTLE:.0%}, {name}: {(later.max(axis=1) <= GENTLE).sum()}")
    print(f"  most animals in a later year: {max(plan.animals[1:].max() for plan in plans):.0f}")
    for name, drifts in zip(
        ("herd", "sex ratio"), np.transpose([p.drift for p in plans]), strict=True
    ):
        ends = np.quantile(drifts, [0, 0.5, 1])
        print("{} over today's: least {:.2f}, median {:.2f}, most {:.2f}".format(name, *ends))
    for plan in sorted(plans, key=lambda plan: (plan.lasts, -plan.changes.max()))[:WORST]:
        print(plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--fewest", type=int, default=100, help="kills in the last season")
    parser.add_argument("--most", type=int, default=inf, help="kills in the last season")
    parser.add_argument("--until", type=int, help="the last season")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    asked, plans, areas = parser.parse_args(), [], 0
    with TemporaryDirectory() as folder:
        file = Path(folder, "scenario.yaml")
        for area, text in scenarios(asked):
            areas += 1
            file.write_text(text, encoding="utf-8")
            try:
                plans.append(Measured(area, drafted(load_scenario(file, asked.set).cases[0])))
            except NoPlan as none:
                print(f"{area}: no plan: {none.verdict.note}")
    report(plans, areas)


if __name__ == "__main__":
    main()
