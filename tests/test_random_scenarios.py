"""Set RANDOM_SCENARIOS=500 for the full check."""

import os

import pytest
from brute_force import BruteForce
from conftest import solve, steady
from random_scenarios import random_moose


# At seed 42 there is a rest point, but shooting the herd out earns more.
@pytest.mark.parametrize("seed", sorted({*range(int(os.environ.get("RANDOM_SCENARIOS", 24))), 42}))
def test_no_answer_fails_or_is_beaten_by_brute_force(seed):
    keys = random_moose(seed)
    row, rival = steady(keys), BruteForce(keys)
    assert row["status"] in ("optimal", "collapse")
    best, rest = rival.best()
    if (
        row["status"] == "collapse"
        and best
        and keys["discount_rate"]
        and any(rival.running_down_pays(rest, years) for years in (15, 50))
    ):
        best = 0.0
    # The anchor iteration stops short of its rest point, so it is less exact than a plain search.
    slack = 1e-4 if keys["discount_rate"] else 1e-6
    assert best <= row["objective"] * (1 + slack) + 1e-6 * rival.unit * rival.size


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 6, 8])
def test_a_long_path_ends_at_the_steady_state(seed):
    keys = random_moose(seed) | {"predation.multiplier": 1, "trajectory.years": 150}
    results = solve(keys)
    assert results.steady_state[0]["status"] == "optimal"
    for column in ("stock_total", "harvest_total", "objective", "shadow_price_female"):
        assert results.trajectory[-1][column] == pytest.approx(
            results.steady_state[0][column], rel=1e-5
        )
