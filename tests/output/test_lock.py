"""Commands that share a results folder take turns."""

import errno
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from conftest import MOOSECTL, cli, posix, read_csv, write

from moosectl.output import lock

FOLDER = Path("outputs/starter")
RUN_FILES = {"steady_state.csv", "scenario.yaml", "run.json"}


def names(folder):
    return {path.name for path in folder.iterdir()}


@contextmanager
def started(*command):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as running:
        try:
            yield running
        finally:
            running.kill()


@contextmanager
def paused_sweep():
    """A sweep that has its checkpoints, and goes on when it is sent a line."""
    script = (
        "from moosectl.cli import main, session\nreal = session.Session.deliver\n"
        "session.Session.deliver = lambda *a: (input('paused\\n'), real(*a))\nmain.main()"
    )
    sweep = ("sweep", "starter", "--over", "regime=MY,OM", "--json")
    with started(sys.executable, "-c", script, *sweep) as running:
        assert running.stdout.readline() == "paused\n"
        yield running


@pytest.mark.slow
def test_a_second_sweep_waits_and_leaves_the_checkpoints_alone():
    other = ("sweep", "starter", "--over", "regime=LO,LOF")
    with paused_sweep() as first, started(*MOOSECTL, *other) as second:
        assert "is in use" in second.stderr.readline()
        assert cli("run", "starter").code == 0  # another folder, though it holds the sweep's
        assert '"regime": "OM"' in first.communicate("\n", timeout=60)[0]
        second.communicate(timeout=60)
    assert (first.returncode, second.returncode) == (0, 0)
    assert [row["regime"] for row in read_csv(FOLDER / "sweep/sweep.csv")] == ["LO", "LOF"]
    assert names(FOLDER / "sweep") == {"sweep.csv", "scenario.yaml", "run.json"}


@pytest.mark.slow
def test_a_killed_command_blocks_nobody_and_its_lock_file_goes():
    with paused_sweep():
        pass
    finished = cli("sweep", "starter", "--over", "regime=MY,OM", "--resume")
    assert (finished.code, finished.err) == (0, "")
    assert names(FOLDER / "sweep") == {"sweep.csv", "scenario.yaml", "run.json"}


@posix
def test_a_waiting_command_touches_nothing_and_can_be_interrupted():
    with lock.locked(FOLDER, pytest.fail), started(*MOOSECTL, "run", "starter") as waiting:
        write("half a table", FOLDER / ".moosectl-1-0.tmp")
        before = names(FOLDER)
        assert "is in use" in waiting.stderr.readline()
        waiting.send_signal(signal.SIGINT)
        assert waiting.wait(timeout=60) == 130
        assert names(FOLDER) == before


@pytest.mark.slow
def test_no_two_hold_the_lock_although_each_removes_its_file():
    script = (
        "import os, pathlib, time\nfrom moosectl.output.lock import locked\ninput('ready\\n')\n"
        "for _ in range(150):\n"
        "    with locked(pathlib.Path('shared'), lambda: None):\n"
        "        os.mkdir('taken'); time.sleep(0.002); os.rmdir('taken')"
    )
    command = (sys.executable, "-c", script)
    with started(*command) as one, started(*command) as two, started(*command) as three:
        for rival in (one, two, three):
            rival.stdout.readline()
        for rival in (one, two, three):
            print(file=rival.stdin, flush=True)
        assert [rival.wait(timeout=60) for rival in (one, two, three)] == [0, 0, 0]
    assert not names(Path("shared"))


@pytest.mark.parametrize(
    "error",
    [
        OSError(errno.ENOLCK, "No locks available"),  # NFS
        OSError(45, "Operation not supported"),  # macOS's ENOTSUP, which is not its EOPNOTSUPP
        OSError(errno.EINVAL, "Incorrect function", None, 1),  # Windows
        OSError(errno.EINVAL, "The request is not supported", None, 50),
    ],
)
def test_a_drive_without_locks_still_gets_results(error, monkeypatch):
    def unsupported(*_, **__):
        raise error

    monkeypatch.setattr(lock, "lock_descriptor", unsupported)
    assert cli("run", "starter").code == 0
    assert names(FOLDER) == RUN_FILES
