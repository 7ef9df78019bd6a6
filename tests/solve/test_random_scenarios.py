"""Set RANDOM_SCENARIOS=500 for the full check."""

import os

import pytest
from conftest import solve, steady
from crosscheck.scenarios import wide_scenario
from crosscheck.steady import check_steady


# At seed 42 there is a rest point, but shooting the herd out earns more.
@pytest.mark.slow
@pytest.mark.parametrize("seed", sorted({*range(int(os.environ.get("RANDOM_SCENARIOS", 24))), 42}))
def test_no_answer_fails_or_is_beaten_by_brute_force(seed):
    keys = wide_scenario(seed)
    verdict = check_steady(keys, steady(keys))
    assert verdict.status in ("optimal", "collapse")
    assert verdict.faults == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 2, 3, 4, 6, 8])
def test_a_long_path_ends_at_the_steady_state(seed):
    keys = wide_scenario(seed) | {"predation.multiplier": 1, "trajectory.years": 150}
    results = solve(keys)
    assert results.steady_state[0]["status"] == "optimal"
    for column in ("stock_total", "harvest_total", "objective", "shadow_price_female"):
        assert results.trajectory[-1][column] == pytest.approx(
            results.steady_state[0][column], rel=1e-5
        )
