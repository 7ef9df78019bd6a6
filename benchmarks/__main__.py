"""`make bench`. Names of parts may be given, and --quick thins the slow baselines."""

import argparse
import compileall
import sys
import tempfile
from pathlib import Path

from benchmarks import app, everyday, neighbours, risk, start_up, sweeps
from benchmarks.timing import ROOT

PARTS = {
    "start-up": start_up.measure,
    "everyday": everyday.measure,
    "lengths": everyday.lengths,
    "pulsing-path": everyday.pulsing_path,
    "sweeps": sweeps.measure,
    "scale": sweeps.scale,
    "neighbours": neighbours.measure,
    "risk": risk.measure,
    "app": app.measure,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
parser.add_argument("--quick", action="store_true", help="time every 23rd point of SciPy and GEKKO")
arguments = parser.parse_args()

# As in an installed package, whatever PYTHONDONTWRITEBYTECODE says.
compileall.compile_dir(ROOT / "moosectl", quiet=1)
met = True
with tempfile.TemporaryDirectory() as folder:
    for part in arguments.parts or PARTS:
        print(f"\n{part}", flush=True)
        for text, holds in PARTS[part](Path(folder), arguments.quick):
            print(
                f"  {'    ' if holds is None else 'ok  ' if holds else 'MISS'} {text}", flush=True
            )
            met &= holds is None or bool(holds)
sys.exit(0 if met else 1)
