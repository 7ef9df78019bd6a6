import csv
import gc
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import typer.testing

import moosectl
from moosectl.cli.main import app

gc.set_threshold(200_000)  # as the command does
# Or each of thousands of calls would build all the commands anew.
typer.testing._get_command = cache(typer.testing._get_command)

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
MOOSECTL = [sys.executable, "-m", "moosectl"]
PREY = {"calf": 0.7, "yearling": 0.15, "female": 0.1, "male": 0.05}
PACK = {"predation.predators.wolves": {"kills": 120, "prey": PREY}}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes or resource limits")


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def browser_page():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no Chromium on PATH, so the page was not opened in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_page()


def cli(*arguments):
    """Runs a command in this process. A fault of the product's own fails the test."""
    result = typer.testing.CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )
    assert "fault of its own" not in result.stderr, result.stderr
    return Finished(result.exit_code, result.stdout, result.stderr)


def process(*arguments, **options):
    """Runs a command as a process of its own."""
    return subprocess.run([*MOOSECTL, *arguments], capture_output=True, timeout=120, **options)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def write(text, name="s.yaml"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def read_csv(path):
    """The rows, with numbers as floats and empty cells as None."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with Path(path).open(encoding="utf-8", newline="") as stream:
        return [{name: cell(text) for name, text in row.items()} for row in csv.DictReader(stream)]


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def scenario(keys):
    """The defaults, with these dotted keys set."""
    return moosectl.load(write("format: 1", "defaults.yaml"), keys)


def solve(keys):
    return moosectl.run(scenario(keys))


def steady(keys):
    (row,) = solve(keys).steady_state
    return row
