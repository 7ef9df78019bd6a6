"""`sweep`: the steady state at every point of a grid, a chunk at a time."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from moosectl.notes import Note, Notes, Reason, Status
from moosectl.results import Progress, Result, Stream, no_progress
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.answers import RESIDUALS, residual_facts
from moosectl.solve.core.batch import Array
from moosectl.solve.multiperiod.cycles import Cycle
from moosectl.solve.states import Steady, steady_states
from moosectl.studies.columns import cycle_note, path_columns, steady_columns
from moosectl.studies.grid import Grid
from moosectl.studies.parallel import each
from moosectl.studies.patterns import patterns
from moosectl.studies.switches import switches
from moosectl.tables import Table, all_names, from_rows, selected, stacked

_log = logging.getLogger(__name__)
Chunk = dict[str, Table]
_ENOUGH_TO_FOLLOW = 5  # points, which then include all that the scan for switches would search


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
    checks, changes = [], []
    for chunk in (store[number] for number in range(len(starts))):
        checks.append(chunk["checks"])
        changes += [chunk["switches"]] if "switches" in chunk else []
        result.warnings += chunk["warnings"]["text"].tolist() if "warnings" in chunk else []
        statuses.update(chunk["sweep"]["status"].tolist())
        notes.update(chunk["sweep"]["note"].tolist())
        for name in chunk.keys() - {"checks", "switches", "warnings"}:
            names[name] = all_names([names.get(name, []), chunk[name]])
            result.ok &= Status.FAILED not in chunk[name]["status"]
    result.tables = {name: Stream(names[name], partial(parts, name)) for name in sorted(names)}
    if changes:
        result.tables["switches"] = stacked(changes)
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
    if any(end.system.scales(end.parameters).rewards_rates.any() for end in ends):
        return 10 if method.cold or method.paths else 25
    if method.paths:
        return 10 if any(end.system.curved for end in ends) else 64
    size = 100 if method.cold else 5000
    return size // (1 + ends[0].system.state.numel() // 8)


def solve_chunk(scenario: Scenario, method: Method, start: int, stop: int) -> Chunk:
    """The chunk that ends a case's one numeric axis also has that case's switch points."""
    grid = Grid(scenario)
    tables, order, changes, residuals, searches = [], [], [], [], 0
    paths: dict[int, Table] = {}
    for rows, variations in grid.groups(np.arange(start, stop)):
        _log.info("points %d to %d of %d", rows[0] + 1, rows[-1] + 1, grid.size)
        steady = steady_states(variations, method.cold)
        cycles = _note_cycles(steady, method)
        tables.append(_behind(grid.labels(rows), steady_columns(steady)))
        order.append(rows)
        residuals.append(steady.answers.residuals)
        searches += len(steady.findings)
        if method.paths:
            paths |= dict(_paths(grid, rows, steady, cycles, method.cold))
        axis, *others = grid.axes
        if axis.numeric and not others and (rows[-1] + 1) % len(axis) == 0:
            even = len(rows) == axis.points and len(rows) >= _ENOUGH_TO_FOLLOW
            case = grid.cases[rows[-1] // len(axis)]
            changes.append(switches(scenario, case, steady if even else None))
    worst = np.fmax.reduce(np.vstack(residuals))
    chunk = {
        "sweep": selected(stacked(tables), np.concatenate(order).argsort())
        if len(tables) > 1
        else tables[0],
        "checks": dict(zip(RESIDUALS, worst[:, None], strict=True))
        | {"searches": np.array([float(searches)])},
    }
    further = {
        "trajectory": [paths[row] for row in sorted(paths)],
        "switches": [found.table for found in changes],
        "warnings": [from_rows([{"text": text}]) for found in changes for text in found.warnings],
    }
    return chunk | {name: stacked(parts) for name, parts in further.items() if parts}


def _paths(
    grid: Grid, rows: Array, steady: Steady, cycles: dict[int, Cycle], cold: bool
) -> Iterator[tuple[int, Table]]:
    """A path is followed from the one before it where their steady states are of one kind."""
    from moosectl.solve.paths.optimal import DEFAULT_YEARS, path_of

    kinds, path = patterns(steady), None
    for index, row in enumerate(rows.tolist()):
        _log.info("the path at point %d of %d", row + 1, grid.size)
        case = grid.case_at(row)
        years = case.settings.trajectory.years if case.settings.trajectory else DEFAULT_YEARS
        like = path if not cold and kinds[index] == kinds[index - 1] else None
        path = path_of(case, steady.row(index, case), years, cycles.get(index), like)
        yield row, _behind(grid.labels(np.full(years, row)), path_columns(case, path, years))


def _behind(labels: Table, table: Table) -> Table:
    return labels | {name: column for name, column in table.items() if name not in labels}


def _note_cycles(steady: Steady, method: Method) -> dict[int, Cycle]:
    """Looks for cycles where each point costs a full search or a path anyway."""
    possible = steady.may_pulse
    variations = steady.variations
    slow: Array = variations.system.scales(variations.parameters).rewards_rates | method.paths
    steady.answers.remark(np.flatnonzero(possible & ~slow), Reason.CYCLE_POSSIBLE())
    cycles = steady.cycles(slow)
    for row, cycle in cycles.items():
        steady.answers.remark([row], cycle_note(steady, row, cycle))
    return cycles
