"""A stream that cannot be written stops no work, and work that stops never exits 0."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import MOOSECTL, posix, write
from typer.testing import CliRunner

from moosectl.cli.main import app
from moosectl.output import json_stream
from moosectl.scenario import json_schema
from moosectl.studies import run as run_study

needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


class Panic(BaseException):
    """As a Rust library raises."""


@pytest.fixture
def batch():
    """Each of these prints a warning as well as a summary."""
    return [write("biology.fertility.half_fertility_at: 10.000", f"{name}.yaml") for name in "abc"]


def finished_names():
    return sorted(path.parent.name for path in Path("outputs").glob("*/steady_state.csv"))


def with_streams(arguments, **streams):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.run([*MOOSECTL, *arguments], text=True, timeout=120, **pipes | streams)


@pytest.fixture
def pipe_without_reader():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stream", "options"), [("stdout", []), ("stdout", ["--json"]), ("stderr", [])]
)
def test_a_reader_who_leaves_stops_nothing(batch, pipe_without_reader, stream, options):
    finished = with_streams(["run", *batch, *options], **{stream: pipe_without_reader})
    assert (finished.returncode, finished_names()) == (0, ["a", "b", "c"])
    assert "Error" not in (finished.stderr or "")


def test_a_fault_keeps_its_exit_code_with_nobody_reading(batch, pipe_without_reader):
    both = dict.fromkeys(("stdout", "stderr"), pipe_without_reader)
    assert with_streams(["validate", *batch, write("regime: x")], **both).returncode == 2


@posix
def test_streams_closed_from_the_start(batch):
    finished = with_streams(["run", *batch, "--json"], preexec_fn=lambda: os.closerange(0, 3))
    assert (finished.returncode, finished_names()) == (0, ["a", "b", "c"])


@needs_full_device
@pytest.mark.parametrize(
    "command", ["--version", "--help", "schema", "examples", "validate starter --json"]
)
def test_a_full_stdout_is_named(command):
    with Path("/dev/full").open("w") as full:
        finished = with_streams(command.split(), stdout=full)
    assert finished.stderr == "stdout: cannot be written: the disk is full.\n"
    assert finished.returncode == 2


@needs_full_device
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_full_stream_stops_nothing(batch, stream):
    with Path("/dev/full").open("w") as full:
        finished = with_streams(["run", *batch], **{stream: full})
    assert (finished.returncode, finished_names()) == (2, ["a", "b", "c"])


def raising(error):
    def stand_in(*_):
        raise error

    return stand_in


@pytest.mark.parametrize("error", [Panic("at the disco"), SystemExit(0), BrokenPipeError()])
def test_a_library_that_gives_up_fails_its_scenario_and_no_other(batch, monkeypatch, error):
    real = run_study.run_scenario
    monkeypatch.setattr(
        run_study,
        "run_scenario",
        lambda scenario, *more: (raising(error) if scenario.name == "b" else real)(scenario, *more),
    )
    finished = CliRunner().invoke(app, ["run", *map(str, batch), "--json"])
    assert (finished.exit_code, finished_names()) == (1, ["a", "c"])
    assert type(error).__name__ in json.loads(finished.stdout)["errors"][0]


@pytest.mark.parametrize("error", [Panic(), SystemExit(0)])
@pytest.mark.parametrize(
    ("command", "module", "function"),
    [
        ("schema", json_schema, "json_schema"),
        ("validate starter --json", json_stream, "write_json"),
    ],
)
def test_no_other_step_can_give_up_and_exit_0(monkeypatch, error, command, module, function):
    monkeypatch.setattr(module, function, raising(error))
    finished = CliRunner().invoke(app, command.split())
    assert finished.exit_code == 1
    assert type(error).__name__ in finished.stderr
