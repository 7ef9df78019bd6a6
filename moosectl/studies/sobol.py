"""Sobol indices over ranges of parameters, and how often each harvest pattern is the answer."""

import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from moosectl.notes import Status
from moosectl.results import Progress, Result
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.batch import Array
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.states import steady_states
from moosectl.studies.columns import OUTPUTS, steady_columns
from moosectl.studies.grid import varied
from moosectl.studies.parallel import each
from moosectl.studies.patterns import hunted_classes, patterns
from moosectl.tables import Row, from_rows

CONFIDENCE = 0.95
_CHUNK = 1024


def add_sobol(
    result: Result, scenario: Scenario, samples: int, seed: int, jobs: int, progress: Progress
) -> None:
    axes = scenario.ranges
    low, high = np.array([sorted(axis.values) for axis in axes]).T
    unit = stats.qmc.Sobol(2 * len(axes), rng=seed).random(samples)
    a, b = (low + (high - low) * half for half in np.hsplit(unit, 2))
    # Saltelli's design: two samples, then the first with each column taken from the second.
    points = np.vstack(
        [a, b, *(np.where(swapped, b, a) for swapped in np.eye(len(axes), dtype=bool))]
    )
    chunks = [points[start : start + _CHUNK] for start in range(0, len(points), _CHUNK)]
    tasks = [(scenario, case, chunk) for case in scenario.variants for chunk in chunks]
    solved = each(_solve, tasks, jobs, progress)

    indices: list[Row] = []
    shares: list[Row] = []
    for case in scenario.variants:
        parts = [next(solved) for _ in chunks]
        counts = Counter(pattern for _, found in parts for pattern in found)
        shares += (
            {"case": case, "pattern": pattern, "samples": count, "share": count / len(points)}
            for pattern, count in counts.most_common()
        )
        for status in (Status.INFEASIBLE, Status.FAILED):
            if counts[status]:
                count = f"{counts[status]:,} of {len(points):,} samples are {status}"
                result.warnings.append(
                    f"{case}: {count}. The indices count them as 0; narrow the ranges to "
                    "avoid that."
                )
        result.ok &= not counts[Status.FAILED]
        values = np.nan_to_num(np.hstack([values for values, _ in parts]))
        indices += ({"case": case} | row for row in _indices(scenario, values, samples, seed))
    result.tables |= {"sobol": from_rows(indices), "patterns": from_rows(shares)}
    ranges = {axis.key: sorted(axis.values) for axis in axes}
    result.facts |= {"ranges": ranges, "samples": samples, "solves": len(points), "seed": seed}


def _solve(scenario: Scenario, case: str, points: Array) -> tuple[Array, list[str]]:
    steady = steady_states(varied(scenario, case, scenario.ranges, list(points.T), len(points)))
    table = steady_columns(steady)
    return np.array([table[name] for name in OUTPUTS]), [
        hunted_classes(p) for p in patterns(steady)
    ]


def _bootstrap(found: Any, seed: int) -> Any:
    """SciPy's takes no generator, so NumPy's global one is borrowed."""
    callers = np.random.get_state()
    np.random.seed(seed % 2**32)
    try:
        return found.bootstrap(confidence_level=CONFIDENCE)
    finally:
        np.random.set_state(callers)


def _indices(scenario: Scenario, values: Array, samples: int, seed: int) -> Iterator[Row]:
    for output, series in zip(OUTPUTS, values, strict=True):
        blocks = series.reshape(-1, 1, samples)
        columns: dict[str, Any] = dict.fromkeys(
            (
                f"{kind}{end}"
                for kind in ("first_order", "total_order")
                for end in ("", "_low", "_high")
            ),
            np.nan,
        )
        varies = np.ptp(series) > EXACT * abs(series).max()  # or else there is no variance to share
        if varies and len(scenario.ranges) == 1:
            columns = dict.fromkeys(columns, 1.0)
        elif varies:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about keys that have no effect at all
                found = stats.sobol_indices(
                    func={"f_A": blocks[0], "f_B": blocks[1], "f_AB": blocks[2:]}, n=samples
                )
                spread = _bootstrap(found, seed)
            for kind in ("first_order", "total_order"):
                index, interval = getattr(found, kind), getattr(spread, kind).confidence_interval
                columns[kind] = index
                for end, bound in zip(("_low", "_high"), interval, strict=True):
                    columns[kind + end] = np.where(np.isnan(bound), index, bound)
        count = len(scenario.ranges)
        columns = {
            name: np.resize(column, count).round(6) + 0.0 for name, column in columns.items()
        }
        for at in np.argsort(-columns["total_order"], kind="stable"):
            cells = {name: float(column[at]) for name, column in columns.items()}
            yield {"parameter": scenario.ranges[at].key, "output": output} | cells
