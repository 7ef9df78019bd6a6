"""The figures of docs/validation.md.

    python -m benchmarks.advice following
    python -m benchmarks.advice first-plans --runs 300
    python -m benchmarks.advice projections Elg_Felt.xls Elg_Sett.xls

Seeds below 1000, and municipalities whose number divides by 4, are for tuning. The ranges' width
was set on seeds below 3000.
"""

import argparse
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from joblib import Parallel, delayed

from benchmarks.advice import first_plans, following, projections
from benchmarks.advice.true_herd import CONTROLS, HARDER, TRUTHS

HERDS = {"truths": TRUTHS, "controls": CONTROLS, "harder": HARDER}

parser = argparse.ArgumentParser(prog="python -m benchmarks.advice")
parser.add_argument("part", choices=("following", "first-plans", "projections"))
parser.add_argument("files", nargs="*", type=Path, help="a register's exports, for projections")
parser.add_argument("--herds", choices=HERDS, default="truths")
parser.add_argument("--runs", type=int, default=120)
parser.add_argument("--seed", type=int, default=1000, help="that of the first run")
parser.add_argument("--jobs", type=int, default=-1)
asked = parser.parse_args()


def each(function: Callable[[Any], Any], tasks: Sequence[Any]) -> list[Any]:
    return list(Parallel(asked.jobs)(delayed(function)(task) for task in tasks))


runs = following.runs_over(list(HERDS[asked.herds]), range(asked.seed, asked.seed + asked.runs))
if asked.part == "following":
    following.report(runs, each(following.eight_years, runs))
elif asked.part == "first-plans":
    first_plans.report(each(first_plans.first_plan, runs))
else:
    by_area = each(projections.projections_of, projections.areas_in(asked.files))
    projections.report([one for found in by_area for one in found])
