"""`sweep`: the steady state at every point of a grid, a chunk at a time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from moosectl.notes import Note, Notes, Reason, Status
from moosectl.results import Progress, Result, Stream, no_progress
from moosectl.scenario.scenario import Scenario
from moosectl.solve.chains.cycles import Cycle
from moosectl.solve.core.answers import RESIDUALS
from moosectl.solve.core.batch import Array
from moosectl.solve.paths.optimal import DEFAULT_YEARS, path_of
from moosectl.solve.steady.states import Steady, steady_states
from moosectl.studies.columns import cycle_note, path_columns, steady_columns
from moosectl.studies.grid import Grid
from moosectl.studies.parallel import each
from moosectl.studies.run import residual_facts
from moosectl.studies.switches import switches
from moosectl.tables import Table, all_names, selected, stacked

Chunk = dict[str, Table]


class Store(Protocol):
    """Where finished chunks wait. A dict will do."""

    def __contains__(self, number: int, /) -> bool: ...
    def __getitem__(self, number: int, /) -> Chunk: ...
    def __setitem__(self, number: int, chunk: Chunk, /) -> None: ...


@dataclass(frozen=True)
class Method:
    cold: bool = False
    paths: bool = False


def run_sweep(
    scenario: Scenario,
    method: Method,
    store: Store,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Chunks that `store` already holds are not solved again."""
    grid = Grid(scenario)
    size = _chunk_size(grid, method)
    starts = range(0, grid.size, size)
    missing = [number for number in range(len(starts)) if number not in store]
    tasks = [(scenario, method, starts[n], min(starts[n] + size, grid.size)) for n in missing]
    for number, chunk in zip(
        missing, each(solve_chunk, tasks, jobs, progress, scheduler), strict=True
    ):
        store[number] = chunk

    def parts(name: str) -> Iterator[Table]:
        return (store[number][name] for number in range(len(starts)))

    result = Result(scenario.name, "sweep", {}, scenario, list(scenario.warnings))
    names: dict[str, list[str]] = {}
    statuses: Counter[str] = Counter()
    notes: Counter[Notes] = Counter()
    checks = []
    for chunk in (store[number] for number in range(len(starts))):
        checks.append(chunk["checks"])
        statuses.update(chunk["sweep"]["status"].tolist())
        notes.update(chunk["sweep"]["note"].tolist())
        for name in chunk.keys() - {"checks"}:
            names[name] = all_names([names.get(name, []), chunk[name]])
            result.ok &= Status.FAILED not in chunk[name]["status"]
    result.tables = {name: Stream(names[name], partial(parts, name)) for name in sorted(names)}
    if len(grid.axes) == 1 and grid.axes[0].numeric:
        result.tables["switches"] = switches(scenario)
    done, result.doubts = stacked(checks), _doubts(notes)
    result.facts = {
        "points": grid.size,
        "statuses": dict(statuses),
        "warnings_at_points": {str(note): count for note, count in result.doubts.items()},
        "full_searches": int(done["searches"].sum()),
        "chunks": len(starts),
        "chunks_resumed": len(starts) - len(missing),
        "residuals": residual_facts(np.array([np.fmax.reduce(done[name]) for name in RESIDUALS])),
    }
    return result


def _doubts(notes: Counter[Notes]) -> dict[Note, int]:
    counts: Counter[Note] = Counter()
    for cell, count in notes.items():
        counts.update({n: count for n in cell if n.is_warning or n.reason is Reason.CYCLE_POSSIBLE})
    return dict(counts)


def _chunk_size(grid: Grid, method: Method) -> int:
    """Seconds of work at most. It must not depend on `jobs`, or results and resuming would."""
    ends = [group for _, group in grid.groups(np.array([0, grid.size - 1]))]
    if method.paths or any(end.system.scales(end.parameters).rewards_rates.any() for end in ends):
        return 10
    size = 100 if method.cold else 5000
    return size // (1 + ends[0].system.state.numel() // 8)


def solve_chunk(scenario: Scenario, method: Method, start: int, stop: int) -> Chunk:
    grid = Grid(scenario)
    tables, order, paths, residuals, searches = [], [], {}, [], 0
    for rows, variations in grid.groups(np.arange(start, stop)):
        steady = steady_states(variations, method.cold)
        cycles = _note_cycles(steady, method)
        tables.append(_behind(grid.labels(rows), steady_columns(steady)))
        order.append(rows)
        residuals.append(steady.answers.residuals)
        searches += len(steady.findings)
        for index, row in enumerate(rows.tolist() if method.paths else ()):
            case = grid.case_at(row)
            years = case.settings.trajectory.years if case.settings.trajectory else DEFAULT_YEARS
            path = path_of(case, steady.row(index, case), years, cycles.get(index))
            paths[row] = _behind(grid.labels(np.full(years, row)), path_columns(case, path, years))
    worst = np.fmax.reduce(np.vstack(residuals))
    chunk = {
        "sweep": selected(stacked(tables), np.concatenate(order).argsort())
        if len(tables) > 1
        else tables[0],
        "checks": dict(zip(RESIDUALS, worst[:, None], strict=True))
        | {"searches": np.array([float(searches)])},
    }
    return chunk | ({"trajectory": stacked([paths[row] for row in sorted(paths)])} if paths else {})


def _behind(labels: Table, table: Table) -> Table:
    return labels | {name: column for name, column in table.items() if name not in labels}


def _note_cycles(steady: Steady, method: Method) -> dict[int, Cycle]:
    """Looks for cycles where each point costs a full search or a path anyway."""
    possible = steady.may_pulse
    variations = steady.variations
    slow: Array = variations.system.scales(variations.parameters).rewards_rates | method.paths
    steady.answers.remark(np.flatnonzero(possible & ~slow), Reason.CYCLE_POSSIBLE())
    cycles = {}
    for row in np.flatnonzero(possible & slow).tolist():
        if cycle := steady.cycle(row):
            cycles[row] = cycle
            steady.answers.remark([row], cycle_note(steady, row, cycle))
    return cycles
