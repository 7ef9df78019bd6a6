"""A cluster that has other code, or that goes away, is named in plain words."""

import subprocess
import sys
from pathlib import Path

import pytest
from conftest import MOOSECTL, cli, read_json, wait_until

from moosectl import version
from moosectl.studies import parallel

distributed = pytest.importorskip("distributed")

SWEEP = ("sweep", "starter", "--over", "regime=MY,OM", "--scheduler")


@pytest.fixture(scope="module")
def address():
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        yield cluster.scheduler_address


@pytest.mark.slow
def test_a_worker_with_the_same_version_and_other_source_is_refused(address, monkeypatch):
    theirs = version.identity()
    assert cli(*SWEEP, address).code == 0
    monkeypatch.setattr(version, "source_hash", lambda: "0123456789ab")
    finished = cli(*SWEEP, address)
    assert finished.code == 2
    assert "0123456789ab" in finished.err and f"a worker has moosectl {theirs}" in finished.err


@pytest.mark.slow
def test_so_is_one_that_joins_after_the_first_check(address, monkeypatch):
    monkeypatch.setattr(version, "source_hash", lambda: "0123456789ab")
    monkeypatch.setattr(distributed.Client, "run", lambda *_: {"first": parallel.identity()})
    finished = cli(*SWEEP, address)
    assert finished.code == 2 and "joined later" in finished.err


@pytest.mark.slow
def test_a_lost_scheduler_gets_one_plain_line():
    dask, here = [sys.executable, "-m", "dask"], ["--host", "127.0.0.1", "--no-dashboard"]
    here += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
    grid = ["--over", "predation.multiplier=0:6:2000", "--over", "economics.meat_price=50:150:2000"]
    started = [
        subprocess.Popen([*dask, *role, *here], stderr=subprocess.DEVNULL)
        for role in (["scheduler", "--port", "0"], ["worker", "--no-nanny"])
    ]
    try:
        file = Path("scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        command = [*MOOSECTL, "sweep", "starter", *grid, "--scheduler", read_json(file)["address"]]
        started.append(sweep := subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        wait_until(lambda: any(Path("outputs/starter/sweep").glob(".unfinished/*")))
        started[0].kill()
        (line,) = sweep.communicate(timeout=120)[1].splitlines()
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert sweep.returncode == 2
    assert "does not answer" in line and "--resume" in line and "<" not in line
