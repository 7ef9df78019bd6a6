"""A small sample of the cross-check. `make crosscheck` runs the full one."""

import pytest

from .checks import SCENARIOS, check

SAMPLE = {
    "steady": range(8),
    "paths": range(6),
    "plans": range(4),
    "small": range(1000, 1020),
    "further": range(30, 36),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind, seeds in SAMPLE.items() for seed in seeds]
)
def test_the_answer_stands(kind, seed):
    verdict = check(kind, SCENARIOS[kind](seed))
    assert verdict.status != "failed"
    assert verdict.faults == []
