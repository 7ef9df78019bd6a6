from itertools import pairwise

import numpy as np
import pytest
from conftest import cli, read_csv, solve, write

CLASSES = ("calf", "yearling", "female", "male")
QUOTAS = "outputs/manager-plan/plan/quotas.csv"


def by_class(row, prefix):
    return np.array([row[f"{prefix}_{name}"] for name in CLASSES])


def plan(*overrides):
    options = [part for override in overrides for part in ("--set", override)]
    return cli("plan", "manager-plan", *options), read_csv(QUOTAS)


def test_a_separate_simulation_of_the_quotas_gives_the_written_herd():
    finished, rows = plan()
    assert finished.code == 0
    assert [row["year"] for row in rows] == list(range(2027, 2032))
    yearlings, cows, bulls = 206, 450, 135
    for row in rows:
        calves = cows * 1.15 / (1 + (cows / 1000) ** 2) * (1 - np.exp(-10 * bulls / cows))
        stock = np.array([calves, yearlings, cows, bulls])
        assert by_class(row, "stock") == pytest.approx(stock, rel=1e-8)
        left = stock - by_class(row, "quota")
        alive = (
            [0.9, 0.95, 0.95, 0.95] * left * np.exp(-120 * np.array([0.7, 0.15, 0.1, 0.05]) / left)
        )
        yearlings, cows, bulls = alive[0], alive[1] / 2 + alive[2], alive[1] / 2 + alive[3]
    assert left.sum() == pytest.approx(800, abs=4)
    assert stock[3] / stock[2:].sum() == pytest.approx(0.4, abs=0.005)
    assert "and their chances" in " ".join(finished.out.split())


@pytest.mark.parametrize(
    "overrides",
    [
        (),
        (
            "constraints.density_after_hunt={max: 0.85}",
            "constraints.males_per_female={min: 0.6}",
            "plan.max_change=10%",
        ),
        ("constraints.calf_share={min: 40%}", "regime=OM", "discount_rate=5%"),
        (
            "area_km2=60",
            "biology.fertility.half_fertility_at=60",
            "predation=none",
            "trajectory.initial={total: 75}",
            "plan.max_change=25%",
        ),
    ],
)
@pytest.mark.slow
def test_whole_quotas_keep_the_rules(overrides):
    finished, rows = plan(*overrides)
    given = dict(override.split("=", 1) for override in overrides)
    assert finished.code == 0
    for row in rows:
        quotas = by_class(row, "quota")
        assert list(quotas) == list(quotas.round())
        assert by_class(row, "harvest") == pytest.approx(quotas)
        assert list(by_class(row, "licences")) == [-(-100 * quota // 85) for quota in quotas]
        assert row["quota_female"] <= row["quota_calf"]
        assert by_class(row, "harvest_rate").max() <= 0.45 + 1e-9
        assert (
            "constraints.calf_share" not in given or row["quota_calf"] >= 0.4 * quotas.sum() - 1e-9
        )
    change = float(given.get("plan.max_change", "15%")[:-1]) / 100
    assert all(
        abs(b["quota_total"] - a["quota_total"]) <= change * a["quota_total"] + 1e-9
        for a, b in pairwise(rows)
    )
    if "constraints.males_per_female" in given:
        assert rows[-1]["density_after_hunt"] <= 0.85
        assert rows[-1]["stock_male"] >= 0.6 * rows[-1]["stock_female"]


def assert_animals_balance(rows):
    for row, following in pairwise(rows):
        change = row["born"] - row["harvest_total"] - row["predation_total"] - row["died"]
        assert following["stock_before_calving"] - row["stock_before_calving"] == pytest.approx(
            change, abs=1e-4
        )


def test_animals_balance_in_a_plan():
    assert_animals_balance(
        plan(
            "predation.predators.bears={count: 5, kills: 7, prey: {calf: 1}, season: before_hunt}"
        )[1]
    )


@pytest.mark.parametrize("model", ["moose", "red-deer", "moose-ages"])
def test_animals_balance_on_a_path(model):
    policy = {"kind": "fixed_rates", "rates": 0.1}
    assert_animals_balance(
        solve({"model": model, "policy": policy, "trajectory.years": 6}).trajectory
    )


@pytest.mark.slow
def test_goals_out_of_reach_give_the_nearest_plan_and_the_first_year_in_reach():
    larger = (
        "constraints.density_after_hunt={min: 1.8}",
        "constraints.males_per_female=none",
        "plan.max_change=none",
    )
    finished, rows = plan(*larger, "plan.years=2")
    (goal,) = read_csv("outputs/manager-plan/plan/goals.csv")
    assert finished.code == 1
    assert {(row["status"], row["quota_total"]) for row in rows} == {("infeasible", 0)}
    assert goal["shortfall"] == pytest.approx(1.8 - rows[-1]["density_after_hunt"])
    years = int(goal["first_reachable_year"]) - 2026
    assert str(2026 + years) in finished.out
    assert plan(*larger, f"plan.years={years}")[0].code == 0
    assert plan(*larger, f"plan.years={years - 1}")[0].code == 1


@pytest.mark.slow
def test_goals_that_can_never_hold():
    finished, rows = plan("constraints.density_after_hunt={min: 50}")
    assert finished.code == 1
    assert "cannot be reached within" in rows[0]["note"]


@pytest.mark.parametrize(
    "text",
    [
        "{model: red-deer, trajectory.initial.total: 7000, constraints.herd_size.max: 4500}",
        "{model: biomass, trajectory.initial.total: 2000, constraints.herd_size: 1200, "
        "plan.max_change: 20%}",
        "{model: sheep-farm, trajectory.initial: {total: 60, capital: 100}}",
        "{trajectory.initial.total: 1500, policy: {kind: fixed_rates, rates: 0.2}}",
    ],
)
def test_other_models_and_fixed_rules(text):
    assert cli("plan", write(text)).code == 0
    rows = read_csv("outputs/s/plan/quotas.csv")
    assert [row["harvest_total"] for row in rows] == pytest.approx(
        [round(row["quota_total"]) for row in rows]
    )
    assert rows[-1]["quota_total"] > 0


def test_a_plan_needs_todays_herd():
    finished = cli("plan", write("plan: {years: 3}"))
    assert finished.code == 2
    assert "trajectory.initial" in finished.err
