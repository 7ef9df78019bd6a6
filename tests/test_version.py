"""A result says which code made it, and other code does not go on with it."""

import shutil
from pathlib import Path

import pytest
from conftest import ROOT, cli, read_json, write

from moosectl import version
from moosectl.output.checkpoints import Checkpoints

SWEEP = ("sweep", "starter", "--over", "regime=MY,OM")


def test_the_hash_follows_the_source_and_not_how_it_was_installed():
    package = Path(shutil.copytree(ROOT / "moosectl", "site-packages/moosectl"))
    for path in [*package.rglob("*.py"), *package.rglob("*.yaml")]:
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    for extra in ("_scenarios/a.yaml", "_examples/a.csv", "cli/__pycache__/a.pyc", ".#notes.py"):
        write("more", package / extra)
    hashes = [version.hash_of(package)]
    for changed in ("solve/core/__init__.py", "output/report.html"):
        write("other", package / changed)
        hashes.append(version.hash_of(package))
    assert hashes[0] == version.source_hash() and len(set(hashes)) == 3


def test_the_record_names_the_code():
    cli("run", "starter")
    record = read_json("outputs/starter/run.json")
    assert record["moosectl"] == version.__version__ != "1.0.0"
    assert record["source_hash"] == version.source_hash()


@pytest.mark.parametrize(
    ("name", "writer"),
    [
        ("chunk-0123456789abcdef-0", "an earlier version"),
        ("chunk-1.1.9-0123456789ab-0123456789abcdef-0", "moosectl 1.1.9 (source 0123456789ab)"),
    ],
)
def test_resuming_after_an_upgrade_names_the_upgrade(name, writer):
    write("", f"outputs/starter/sweep/.unfinished/{name}.npz")
    finished = cli(*SWEEP, "--resume")
    assert finished.code == 2 and "other input" not in finished.err
    assert writer in finished.err and version.identity() in finished.err
    assert cli(*SWEEP).code == 0


def test_other_source_of_the_same_version_is_an_upgrade_too(monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("moosectl.output.checkpoints.source_hash", lambda: "0123456789ab")
        earlier.setattr(Checkpoints, "remove", lambda _: None)
        cli(*SWEEP)
    assert f"{version.__version__} (source 0123456789ab)" in cli(*SWEEP, "--resume").err
