"""Hunting grounds: whole animals that add up, and stay within one of each ground's share."""

import numpy as np
import pytest
from conftest import cli, read_csv, write
from record_files import BASE, goals_file, norwegian_moose

from moosectl.studies.plan.grounds import apportioned

# Of five parts: a class of two of them, and the total.
SUMS = np.array([[0, 1, 1, 0, 0], [1, 1, 1, 1, 1]], dtype=bool)


@pytest.mark.parametrize("seed", range(30))
def test_grounds_add_up_and_stay_within_one_animal_of_their_share(seed):
    random = np.random.default_rng(seed)
    shares = random.dirichlet(np.full(random.integers(1, 16), random.choice([0.3, 3])))
    quotas = random.poisson(10 ** random.uniform(-0.5, 2.5, 5), (random.integers(1, 8), 5))
    given = apportioned(1.0 * quotas, shares, SUMS)
    assert (given >= 0).all() and (given == np.rint(given)).all()
    assert (given.sum(axis=1) == quotas).all()
    off = (given - quotas[:, None] * shares[:, None]).cumsum(axis=0)
    assert abs(off).max() < 1 and abs(off @ SUMS.T).max() < 1


def test_a_small_ground_gets_its_bull_in_turn():
    given = apportioned(np.full((4, 1), 5.0), np.array([0.9, 0.1]), np.zeros((0, 1)))
    assert given[:2, 1].sum() == given[2:, 1].sum() == 1


@pytest.mark.slow
def test_the_table_has_the_classes_the_categories_and_the_names_as_they_were_written():
    goals = goals_file(norwegian_moose(BASE, ["0301"], male_share=0.6))
    write(goals.read_text() + "plan.grounds: {St. Olav: 10%, Nord: 55%, '7': 35%}", goals)
    assert cli("plan", goals, "--runs", 20).code == 0
    rows, quotas = (read_csv(f"outputs/goals/plan/{name}.csv") for name in ("grounds", "quotas"))
    classes = [f"quota_{name}" for name in ("calf", "yearling", "female", "male", "total")]
    assert list(rows[0])[:8] == ["case", "year", "ground", *classes]
    assert [row["ground"] for row in rows[:3]] == ["St. Olav", "Nord", 7]
    for year in quotas:
        own = [row for row in rows if row["year"] == year["year"]]
        assert all(sum(row[name] for row in own) == year[name] for name in list(rows[0])[3:])
    assert cli("plan", "outputs/goals/plan/scenario.yaml", "--runs", 20, "--out", "again").code == 0
    assert read_csv("again/goals/plan/grounds.csv") == rows
