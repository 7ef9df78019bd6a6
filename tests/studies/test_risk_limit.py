import pytest
from conftest import cli

import moosectl


def test_too_many_simulated_years_are_refused_with_the_most_that_will_do():
    finished = cli("risk", "risk-of-rules", "--runs", 1_000_000, "--set", "trajectory.years=1000")
    assert finished.code == 2
    assert finished.err.startswith("--runs:") and "at most 100000," in finished.err
    cases = {"short": {"trajectory.years": 1}, "long": {"trajectory.years": 101}}
    with pytest.raises(moosectl.InputError, match=r"^runs: 1,000,000 runs of 101 years"):
        moosectl.risk({"cases": cases}, runs=1_000_000)
