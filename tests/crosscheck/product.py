"""The only file that touches the product, and only as a user would."""

import csv
import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import moosectl


def as_yaml(keys):
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in keys.items())


@contextmanager
def _scenario_file(keys):
    with TemporaryDirectory() as folder:
        path = Path(folder, "scenario.yaml")
        path.write_text(as_yaml(keys), encoding="utf-8")
        yield path


def run(keys):
    """The steady state's row, and the path's rows."""
    with _scenario_file(keys) as path:
        results = moosectl.run(moosectl.load(path))
    return results.steady_state[0], results.trajectory


def plan(keys):
    """The rows of quotas.csv and goals.csv, as text."""
    with _scenario_file(keys) as path:
        out = path.parent / "outputs"
        command = [sys.executable, "-m", "moosectl", "plan", path, "--out", out]
        finished = subprocess.run(command, capture_output=True, text=True, timeout=600)
        quotas, goals = (
            _rows(out / "scenario/plan" / name) for name in ("quotas.csv", "goals.csv")
        )
    if not quotas or finished.returncode not in (0, 1):
        raise RuntimeError(f"plan exited with {finished.returncode}: {finished.stderr}")
    return quotas, goals


def _rows(path):
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
