"""`reproduce`: the papers' printed tables beside figures computed now.

printed.csv has the printed figures alone. `solved_as` is the case, and the point of the sweep,
in the paper's bundled scenario. `meant` is what the paper's other figures show a misprint to be.
"""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from moosectl.errors import InputError, refusal
from moosectl.notes import Status
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.examples import examples
from moosectl.scenario.loading import load_scenario
from moosectl.scenario.reading import choose
from moosectl.scenario.scenario import Scenario
from moosectl.solve.states import steady_states
from moosectl.studies.columns import steady_columns
from moosectl.studies.grid import Grid
from moosectl.studies.parallel import each
from moosectl.studies.reproduce.papers import PAPERS, Paper
from moosectl.tables import Row, from_rows, to_rows

NAMES = ("paper", "table", "case", "column", "printed", "computed", "verdict", "note")
DISAGREES = "disagrees"
_EDGE_OF_STABILITY = 0.001
_ROUNDING = 1e-12  # so that 0.215 is within 0.005 of 0.21 in floating point too


def reproduce(
    paper: str | None, overrides: Sequence[str], jobs: int = 1, progress: Progress = no_progress
) -> Result:
    try:
        names = [choose(paper, tuple(PAPERS))] if paper else list(PAPERS)
    except ValueError as error:
        raise refusal("PAPER", str(error)) from None
    scenarios = _scenarios(names, overrides)
    solved = dict(zip(names, each(_solve, [(s,) for s in scenarios], jobs, progress), strict=True))
    with (Path(__file__).parent / "printed.csv").open(encoding="utf-8", newline="") as stream:
        cells = [cell for cell in csv.DictReader(stream) if cell["paper"] in names]
    rows = [_compared(cell, solved[cell["paper"]][cell["solved_as"]]) for cell in cells]
    papers = {
        name: {"citation": PAPERS[name].citation, "tolerance": PAPERS[name].tolerance}
        for name in names
    }
    return Result(
        "reproduce",
        "reproduce",
        {"reproduce": from_rows(rows, NAMES)},
        warnings=[warning for scenario in scenarios for warning in scenario.warnings],
        facts={"papers": papers, "overrides": list(overrides)},
        ok=all(row["verdict"] != DISAGREES for row in rows),
    )


def _scenarios(names: list[str], overrides: Sequence[str]) -> list[Scenario]:
    """Each override goes to the papers whose model takes it. One that none takes is an error."""
    taken: dict[str, list[str]] = {name: [] for name in names}
    for override in overrides:
        errors = []
        for name in names:
            try:
                load_scenario(examples()[name], [*taken[name], override])
                taken[name].append(override)
            except InputError as error:
                errors.append(error)
        if len(errors) == len(names):
            raise errors[0]
    return [load_scenario(examples()[name], taken[name]) for name in names]


def _solve(scenario: Scenario) -> dict[str, Row]:
    grid, solved = Grid(scenario), {}
    for rows, variations in grid.groups(np.arange(grid.size)):
        table = steady_columns(steady_states(variations))
        table["discount_rate"] = variations.parameters[:, variations.system.discount]
        for label, row in zip(to_rows(grid.labels(rows)), to_rows(table), strict=True):
            solved[" / ".join(v if isinstance(v, str) else f"{v:g}" for v in label.values())] = row
    return solved


def _compared(cell: dict[str, str], row: Row) -> Row:
    column, printed, note = cell["column"], float(cell["printed"]), ""
    computed = row.get(column)
    if column == "stable" and row["status"] == Status.INFEASIBLE:
        computed, note = False, "no rates hold these goals, which counts as not stable"
    computed = None if computed is None else float(computed)

    def agrees(figure: float) -> bool:
        return computed is not None and abs(computed - figure) <= _allowed(
            PAPERS[cell["paper"]], column, figure, row
        )

    if agrees(printed):
        verdict = "agrees"
    elif (
        cell["known"] == "misprint"
        and computed is not None
        and (not cell["meant"] or agrees(float(cell["meant"])))
    ):
        verdict, note = "known misprint", cell["note"]
    elif (
        cell["known"] == "difference"
        and abs((row["dominant_eigenvalue"] or 0) - 1) < _EDGE_OF_STABILITY
    ):
        verdict, note = "known difference", cell["note"]
    else:
        verdict, note = DISAGREES, str(row["note"])
    return dict(
        zip(
            NAMES,
            (cell["paper"], cell["table"], cell["case"], column, printed, computed, verdict, note),
            strict=True,
        )
    )


def _allowed(paper: Paper, column: str, printed: float, row: Row) -> float:
    if column.startswith("harvest_rate"):
        return paper.rates + _ROUNDING
    if (
        paper.maximised
        and row["status"] == Status.OPTIMAL
        and not row["discount_rate"]
        and row[column] == row["objective"]
    ):
        return paper.maximised * abs(printed)
    counted = column.startswith(("stock", "harvest", "predation"))
    return max(paper.relative * abs(printed), paper.animals * counted)
