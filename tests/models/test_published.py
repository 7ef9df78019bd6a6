"""data/published.csv has each published figure, and `exact`: an independent solution for it."""

import csv
import json
from collections import Counter
from functools import cache

import pytest
from conftest import DATA, cli, read_csv, solve, steady

with (DATA / "published.csv").open(encoding="utf-8") as stream:
    PUBLISHED = list(csv.DictReader(stream))

NORWAY = {
    "biology.fertility": {
        "half_fertility_at": 80000,
        "male_effect": "count",
        "male_strength": 0.00024,
    },
    "predation.multiplier": 0,
}


@cache
def solved(settings):
    return steady(json.loads(settings))


def exact(row):
    absolute = "rate" in row["column"] or float(row["exact"]) == 0
    return pytest.approx(float(row["exact"]), **{"abs" if absolute else "rel": 1e-4})


@pytest.mark.slow
@pytest.mark.parametrize("paper", sorted({row["paper"] for row in PUBLISHED}))
def test_every_figure_matches_the_independent_solution(paper):
    for row in (row for row in PUBLISHED if row["paper"] == paper):
        found = solved(row["settings"])
        out_of_reach = row["note"].startswith("out of reach")
        assert (found["status"] == "infeasible") == out_of_reach, row
        assert (0 if out_of_reach else float(found[row["column"]])) == exact(row), row


@pytest.mark.slow
def test_reproduce_covers_every_cell_and_finds_the_known_faults():
    finished = cli("reproduce", "--jobs", 1)
    rows = read_csv("outputs/reproduce/reproduce.csv")
    assert finished.code == 0
    assert list(rows[0]) == [
        "paper",
        "table",
        "case",
        "column",
        "printed",
        "computed",
        "verdict",
        "note",
    ]
    assert Counter(row["verdict"] for row in rows) == {
        "agrees": 604,
        "known misprint": 9,
        "known difference": 1,
    }
    for ours, theirs in zip(rows, PUBLISHED, strict=True):
        assert (ours["case"], ours["printed"]) == (theirs["case"], float(theirs["printed"]))
        assert ours["computed"] == exact(theirs)
        assert (ours["verdict"] == "known misprint") == theirs["note"].startswith("misprint")
    assert max(map(len, finished.out.splitlines())) <= 80


def test_a_changed_parameter_makes_reproduce_disagree():
    assert (
        cli("reproduce", "gauteplass-2013-red-deer", "--set", "biology.survival.calf=0.7").code == 1
    )
    verdicts = {row["verdict"] for row in read_csv("outputs/reproduce/reproduce.csv")}
    assert "disagrees" in verdicts
    assert "known misprint" not in verdicts  # a misprint is no excuse for any figure


def test_reproduce_names_the_papers_it_has():
    finished = cli("reproduce", "nilsen")
    assert finished.code == 2
    assert "nilsen-2005" in finished.err


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    ("keys", "prices"),
    [({}, (12111, 12798, 14211)), ({"regime": "MY", "discount_rate": 0.05}, (11869, 12598, 14092))],
)
def test_moose_shadow_prices(keys, prices):
    row = steady(keys)
    assert [row[f"shadow_price_{n}"] for n in ("yearling", "female", "male")] == pytest.approx(
        prices, abs=0.5
    )


def test_norway_path():
    start = dict.fromkeys(("yearling", "female", "male"), 30000)
    path = solve(NORWAY | {"regime": "OM", "trajectory.initial": start}).trajectory
    rows = [*path[:4], path[-1]]
    assert column(rows, "harvest_rate_female") == pytest.approx(
        [0, 0.139, 0.224, 0.208, 0.213], abs=5e-4
    )
    assert column(rows, "harvest_rate_male") == pytest.approx([1, 0.993, 1, 0.916, 0.936], abs=5e-4)
    assert column(rows, "stock_female") == pytest.approx(
        [30000, 42750, 47905, 48581, 48526], abs=0.5
    )


def test_discounted_path():
    start = {"yearling": 200, "female": 300, "male": 100}
    path = solve({"discount_rate": 0.05, "trajectory.initial": start}).trajectory
    assert column(path, "harvest_rate_female") == pytest.approx(
        [0, 0, 0, 0.107, 0.235] + [0.251] * 25, abs=5e-4
    )
    assert column(path, "stock_female") == pytest.approx([300, 375, 466, 576] + [644] * 26, abs=0.5)


def test_red_deer_with_one_rate_and_no_calf_female_rule():
    row = steady(
        {"model": "red-deer", "constraints": {"uniform_harvest": True, "calf_female": False}}
    )
    assert row["harvest_rate_male"] == pytest.approx(0.165, abs=5e-4)
    assert row["landowner_profit"] == pytest.approx(1_199_000, abs=500)


@pytest.mark.parametrize(
    ("multiplier", "expected"),
    [(1, (0.3981, 0.2124, 0.9847, 186.7, 22749)), (0, (0.5778, 0.2053, 0.9489, 241.3, 26478))],
)
@pytest.mark.slow
def test_moose_ages_rates_that_hold_goals(multiplier, expected):
    goals = {"herd_size": 1000, "males_per_female": 0.5, "harvest_rate.female": 0.05}
    results = solve(
        {"model": "moose-ages", "constraints": goals, "predation.multiplier": multiplier}
    )
    (row,) = results.steady_state
    assert [
        row[n] for n in ("harvest_rate_calf", "harvest_rate_male", "dominant_eigenvalue")
    ] == pytest.approx(expected[:3], abs=5e-5)
    assert row["harvest_total"] == pytest.approx(expected[3], abs=0.05)
    assert row["meat_kg"] == pytest.approx(expected[4], abs=0.5)
    assert list(results.age_structure[0]) == [
        "case",
        "sex",
        "age",
        "stock",
        "harvest",
        "shadow_price",
    ]
    assert len(results.age_structure) == 32
    assert sum(column(results.age_structure, "stock")) == pytest.approx(1000)


@pytest.mark.parametrize(
    ("start", "capacity", "counts"),
    [
        (600, 2000, (931, 491, 139)),
        (600, 3000, (1051, 541, 148)),
        (1200, 2000, (1345, 1034, 713)),
        (1200, 3000, (1662, 1275, 884)),
    ],
)
def test_moose_ages_projections(start, capacity, counts):
    keys = {
        "model": "moose-ages",
        "biology.fertility.half_fertility_at": capacity,
        "policy": {"kind": "fixed_rates", "rates": {"calf": 0.18, "female": 0.11, "male": 0.28}},
        "trajectory": {
            "years": 11,
            "initial": {"total": start, "settled_under": {"predation.multiplier": 0}},
        },
    }
    found = [
        solve(keys | {"predation.multiplier": m}).trajectory[10]["stock_total"] for m in (0, 1, 2)
    ]
    assert found == pytest.approx(counts, abs=1)


def sheep_path(capital, animals):
    return solve(
        {"model": "sheep-farm", "trajectory.initial": {"capital": capital, "total": animals}}
    ).trajectory


def first_steady_year(path):
    return min(
        row["year"]
        for row in path
        if all(row[n] == pytest.approx(path[-1][n], rel=1e-6) for n in ("capital", "stock_total"))
    )


def test_sheep_paths():
    path = sheep_path(50, 110)
    assert path[1]["stock_total"] == pytest.approx(89.9, abs=0.05)
    assert column(path[:9], "investment") == pytest.approx([20] * 9)
    assert first_steady_year(path) == 10
    capital = column(sheep_path(210, 20), "capital")
    assert capital[3] == min(capital) == pytest.approx(185.8, abs=0.05)
    path = sheep_path(300, 110)
    assert max(column(path, "stock_total")) == pytest.approx(126.1, abs=0.05)
    assert [amount > 0 for amount in column(path[:10], "investment")] == [False] * 9 + [True]
    assert first_steady_year(sheep_path(210, 200)) == 2
