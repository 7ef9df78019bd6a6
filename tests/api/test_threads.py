"""Calls from threads take turns."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import ROOT

import moosectl
from moosectl import turns
from moosectl.commands import requests
from moosectl.commands.destination import Destination
from moosectl.commands.sources import scenario_of
from moosectl.output.lock import locked
from moosectl.results import no_progress

SCRIPT = """
from concurrent.futures import ThreadPoolExecutor
import moosectl

def work(price):
    keys = {"extends": "starter", "economics.meat_price": price}
    results = moosectl.run(keys, years=10)
    return results, results.save(f"at-{price}")[0].read_bytes()

prices = range(60, 100, 5)
assert list(ThreadPoolExecutor(4).map(work, prices)) == list(map(work, prices))
"""


def test_threads_get_the_answers_that_one_would():
    finished = subprocess.run(
        [sys.executable, "-c", SCRIPT], input=b"", capture_output=True, timeout=300
    )
    assert (finished.returncode, finished.stderr) == (0, b"")


@pytest.fixture(scope="module")
def fitted():
    return moosectl.fit(ROOT / "examples/records.csv")


class Asked(Exception):
    pass


class Busy:
    """Stands for the lock, and ends the call that asks for it."""

    def __enter__(self):
        raise Asked

    def __exit__(self, *_):
        pass


def _write(results):
    where = Destination(out="out", format="csv", report=False, figure_format=())
    return where.write(results._origin.result, 0)


@pytest.mark.parametrize(
    "entry",
    [
        *(
            lambda _, name=name: getattr(moosectl, name)("no-such-thing")
            for name in moosectl.__all__
            if name.islower()
        ),
        lambda _: scenario_of("starter", {}),
        lambda _: requests.Reproduce(paper="none", overrides={}, jobs=1).solve(no_progress),
        lambda results: results.figures(),
        lambda results: results.save(),
        lambda results: results.fitted_scenario(),
        lambda results: results._repr_html_(),
        lambda results: results._repr_pretty_(None, False),
        _write,
    ],
)
def test_every_way_in_waits_for_its_turn(entry, fitted, monkeypatch):
    monkeypatch.setattr(turns, "_TURN", Busy())
    with pytest.raises(Asked):
        entry(fitted)


def test_so_does_saving_a_figure(fitted, monkeypatch):
    figure, *_ = fitted.figures().values()
    monkeypatch.setattr(turns, "_TURN", Busy())
    with pytest.raises(Asked):
        figure.savefig("figure.svg")


def test_neither_an_error_nor_a_busy_folder_keeps_other_threads_waiting(fitted, monkeypatch):
    with pytest.raises(moosectl.InputError):
        moosectl.run("no-such-thing")
    waiting, (file, *_) = threading.Event(), fitted.save()
    monkeypatch.setattr("warnings.warn", lambda *_, **__: waiting.set())
    with ThreadPoolExecutor(2) as pool:
        with locked(file.parent, pytest.fail):
            saving = pool.submit(fitted.save)
            assert waiting.wait(60)
            assert pool.submit(moosectl.load, "starter").result(60).name == "starter"
        assert file in saving.result(60)
