"""An answer depends on its input alone, to the last bit."""

import pickle

import casadi as ca
import numpy as np
import pytest
from conftest import PACK, ROOT

import moosectl
from moosectl.solve.core import system
from moosectl.solve.core.batch import Batched
from moosectl.studies import parallel


def span(low, high, points):
    return {"from": low, "to": high, "points": points}


GRID = {"predation.multiplier": span(0, 7, 110), "economics.meat_price": span(50, 150, 100)}
RANGES = {"economics.meat_price": (50, 150), "predation.multiplier": (0, 5)}
# Each call, and one that uses the same solvers for something else.
CALLS = {
    "grid": (
        lambda jobs: moosectl.sweep("starter", GRID, jobs=jobs),
        lambda: moosectl.sweep("starter", GRID, overrides={"discount_rate": 0.02}),
    ),
    "switches": (
        lambda jobs: moosectl.sweep("starter", {"predation.multiplier": span(0, 7, 281)}),
        lambda: moosectl.sweep("starter", GRID),
    ),
    "paths": (
        lambda jobs: moosectl.run(PACK | {"cases": dict.fromkeys("abc", {})}, years=5, jobs=jobs),
        lambda: moosectl.run(PACK | {"predation.multiplier": 3, "discount_rate": 0.06}, years=5),
    ),
    "sensitivity": (
        lambda jobs: moosectl.sensitivity("starter", RANGES, samples=64, jobs=jobs),
        lambda: moosectl.sweep("starter", GRID),
    ),
    "risk": (
        lambda jobs: moosectl.risk("risk-of-rules", runs=300, jobs=jobs),
        lambda: moosectl.risk("risk-of-rules", runs=1000, seed=1),
    ),
    "plan": (
        lambda jobs: moosectl.plan("steady-plan", runs=200, jobs=jobs),
        lambda: moosectl.plan("steady-plan", runs=1000, overrides={"discount_rate": 0.01}),
    ),
    "fit": (
        lambda jobs: moosectl.fit(ROOT / "examples/records.csv", jobs=jobs),
        lambda: moosectl.fit(ROOT / "examples/records.csv", harvest_rate=0.1),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_neither_earlier_work_nor_workers_change_an_answer(name, monkeypatch):
    call, other = CALLS[name]
    monkeypatch.setattr(system, "_systems", {})
    first = call(1)
    other()
    monkeypatch.setattr(parallel, "WORTH_WORKERS", 0)
    differs = [call(jobs) != first for jobs in (1, 2)]
    assert first.ok and not any(differs)


@pytest.mark.parametrize("points", [1, 50, 200, 599, 600])
def test_the_number_of_points_alone_decides_how_a_batch_is_evaluated(points):
    x = ca.SX.sym("x")
    batched = Batched([x], [ca.vertcat(ca.exp(x), ca.log(x), x**1.7, ca.tanh(x))])
    values = np.linspace(0.1, 3, points)[:, None]
    (first,) = batched(values)
    batched(np.ones((5000, 1)))
    (again,) = batched(values)
    # The layout differs even where a processor's two ways agree, and decides the order of sums.
    assert (again.tobytes(), again.strides) == (first.tobytes(), first.strides)


def test_the_callers_random_numbers_are_left_alone():
    before = pickle.dumps(np.random.get_state())
    moosectl.sensitivity("starter", RANGES, samples=16)
    assert pickle.dumps(np.random.get_state()) == before
