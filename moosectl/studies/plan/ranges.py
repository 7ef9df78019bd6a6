"""Where the herd and its sightings will likely lie, and each goal's own chance, both with yearly
corrections and without. The corrections are by sightings where there are any, else by counts."""

import numpy as np

from moosectl.studies.trials import Trial, goal_misses, runs_of, spread_of
from moosectl.tables import Row

_QUANTITIES = ("stock_total", "seen_per_effort", "harvest_total")
_LEVELS = {"low": "q10", "median": "q50", "high": "q90"}


def ranges_and_chances(trial: Trial, runs: int, seed: int) -> tuple[list[Row], dict[str, Row]]:
    """The rows of ranges.csv, and further columns of goals.csv by the goal's name."""
    case, rule = trial.case, trial.by_sightings or trial.by_count
    rows: list[Row] = []
    chances: dict[str, Row] = {}
    for correction in (None, rule) if rule and trial.years > 1 else (None,):
        with np.errstate(all="ignore"):
            for year, outcome in enumerate(runs_of(trial, runs, seed, correction), case.first_year):
                for name in (name for name in _QUANTITIES if name in outcome.quantities):
                    spread = spread_of(outcome.quantities[name])
                    label = {"case": case.name, "corrected": bool(correction), "year": year}
                    ends = {column: spread[level] for column, level in _LEVELS.items()}
                    rows.append(label | {"quantity": name} | ends)
        column = "chance_corrected" if correction else "chance"
        for name, missed in goal_misses(case, outcome).items():
            chances.setdefault(name, {})[column] = float(1 - missed.mean())
    return rows, chances
