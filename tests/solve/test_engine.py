"""Shadow prices, constraints, paths, verification and predators in numbers."""

from dataclasses import replace

import numpy as np
import pytest
from conftest import cli, read_csv, read_json, solve, steady, write

from moosectl.solve.core import optimisers
from moosectl.solve.steady import newton

STATES = ("yearling", "female", "male")
START = {"yearling": 200, "female": 300, "male": 100}
RATES = {"kind": "fixed_rates", "rates": {"calf": 0.2, "female": 0.1, "male": 0.5}}
WOLVES = {"count": 1, "kills": 120, "prey": {"calf": 0.7, "yearling": 0.15, "female": 0.15}}


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"regime": "LO", "predation.multiplier": 0},
        {"regime": "OM", "discount_rate": 0.05},
        {"policy": RATES, "discount_rate": 0.05},
    ],
)
@pytest.mark.parametrize("at_rest", [True, False])
def test_shadow_prices_match_finite_differences(keys, at_rest):
    rest = steady(keys)
    start = {name: rest[f"stock_{name}"] for name in STATES} if at_rest else START

    def path(state):
        return solve(keys | {"trajectory": {"years": 100, "initial": state}}).trajectory

    def worth(state):
        return sum(
            row["objective"] / (1 + keys.get("discount_rate", 0)) ** row["year"]
            for row in path(state)
        )

    prices = rest if at_rest else path(start)[0]
    for name in STATES:
        more, fewer = (worth(start | {name: start[name] + step}) for step in (0.5, -0.5))
        assert prices[f"shadow_price_{name}"] == pytest.approx(more - fewer, rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "limit", "eased"),
    [
        ("harvest_rate.male.max", 0.5, 1),
        ("harvest_rate.calf.min", 0.1, -1),
        ("herd_size.max", 1500, 1),
        ("herd_size", 2500, 1),
        ("males_per_female.min", 0.7, -1),
        ("calf_share.min", 0.3, -1),
        ("density_after_hunt.max", 1.1, 1),
    ],
)
def test_constraint_prices_match_finite_differences(key, limit, eased):
    def solved(bound):
        return solve({"area_km2": 1000, f"constraints.{key}": bound})

    results, step = solved(limit), 1e-4 * limit
    (binding,) = results.constraints
    above, below = (solved(limit + change).steady_state[0]["objective"] for change in (step, -step))
    assert (binding["constraint"], binding["limit"]) == (f"constraints.{key}", limit)
    assert binding["shadow_price"] == pytest.approx(eased * (above - below) / (2 * step), rel=1e-5)
    assert binding["gain_without"] == pytest.approx(
        3_566_181 - results.steady_state[0]["objective"], abs=1
    )


def test_a_degenerate_corner_has_the_price_of_easing_the_rule():
    # No calves or cows are shot, so any multiplier in a range would do. One cow more, in place
    # of the yearlings that would have replaced it, has one value.
    results = solve({"regime": "LO", "predation.multiplier": 0})
    row, (rule,) = results.steady_state[0], results.constraints
    assert row["harvest_calf"] == row["harvest_female"] == 0
    assert rule["shadow_price"] == pytest.approx(75 * 150 - 0.95 * row["shadow_price_female"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys", [{}, {"regime": "LO", "discount_rate": 0.08}, {"model": "red-deer"}]
)
def test_more_years_do_not_change_the_first(keys):
    short, long = (solve(keys | {"trajectory.years": years}).trajectory for years in (3, 80))
    for name in ("stock_total", "harvest_female", "harvest_male"):
        assert [row[name] for row in short] == pytest.approx(
            [row[name] for row in long[:3]], rel=1e-5, abs=1e-4
        )


@pytest.mark.parametrize("start", [(0, 2, 1), (500, 0, 0), (20_000, 50_000, 30_000)])
def test_any_herd_gets_to_the_steady_state(start):
    path = solve(
        {"trajectory": {"years": 60, "initial": dict(zip(STATES, start, strict=True))}}
    ).trajectory
    assert path[-1]["status"] == "optimal"
    assert path[-1]["stock_female"] == pytest.approx(731.6245, rel=1e-5)


@pytest.mark.parametrize("start", [(0, 500, 0), (0, 0, 300), (0, 0, 0)])
def test_a_herd_that_cannot_breed_is_shot_out_with_a_warning(start):
    path = solve({"trajectory.initial": dict(zip(STATES, start, strict=True))}).trajectory
    assert [row["harvest_total"] for row in path] == pytest.approx([sum(start)] + [0] * 29)
    assert "dies out" in path[0]["note"]


def test_goals_bind_from_the_last_year_and_may_be_out_of_reach():
    keys = {"constraints.herd_size.min": 2400, "trajectory.initial": START}
    path = solve(keys | {"trajectory.years": 10}).trajectory
    assert path[0]["stock_total"] < 1000
    assert path[-1]["stock_total"] == pytest.approx(2400)
    hurried = solve(keys | {"trajectory.years": 3})
    assert not hurried.ok
    assert hurried.trajectory[0]["status"] == "infeasible"
    assert "constraints.herd_size.min" in hurried.trajectory[0]["note"]


@pytest.mark.slow
def test_collapse_is_an_answer_that_says_which_kind():
    for keys, words in (
        ({"predation.multiplier": 7}, "persists"),
        ({"economics.meat_price": 5}, "pays"),
        ({"discount_rate": 0.6}, "pays"),
    ):
        results = solve(keys | {"trajectory": {"years": 40, "initial": START}})
        row = results.steady_state[0]
        assert results.ok
        assert (row["status"], row["stock_total"], row["objective"]) == ("collapse", 0, 0)
        assert f"no herd {words}" in row["note"]
        assert results.trajectory[-1]["stock_total"] < 0.8 * results.trajectory[0]["stock_total"]


def test_a_herd_that_loses_money_stays_if_it_may_not_be_shot_out():
    row = steady({"economics.meat_price": 5, "constraints.harvest_rate": {"max": 0.05}})
    assert row["status"] == "optimal"
    assert row["objective"] < 0


def test_a_rule_leads_to_the_equilibrium_that_a_healthy_herd_approaches():
    # Counting bulls gives a second, small and unstable equilibrium.
    keys = {"biology.fertility": {"male_effect": "count", "male_strength": 0.01}, "policy": RATES}
    results = solve(
        keys
        | {"trajectory": {"years": 400, "initial": {"yearling": 500, "female": 1500, "male": 900}}}
    )
    assert results.steady_state[0]["stable"] is True
    assert results.steady_state[0]["stock_total"] == pytest.approx(
        results.trajectory[-1]["stock_total"]
    )


def test_a_rule_that_breaks_a_constraint_says_so():
    row = steady({"policy": RATES, "constraints.harvest_rate.male.max": 0.4})
    assert row["harvest_rate_male"] == 0.5
    assert "constraints.harvest_rate.male.max" in row["note"]


def test_residuals_are_recorded():
    assert cli("run", write("trajectory: {years: 5}")).code == 0
    facts = read_json("outputs/s/run.json")["cases"]["base"]
    assert facts["steady_state"]["solver_status"] == {"Solve_Succeeded": 1}
    for part in ("steady_state", "trajectory"):
        assert list(facts[part]["residuals"]) == ["dynamics", "constraints", "first_order"]
        assert max(facts[part]["residuals"].values()) < 1e-6


def test_a_path_that_the_solver_calls_a_success_is_still_checked(monkeypatch):
    honest = optimisers.Ipopt.__call__

    def slightly_off(self, **arguments):
        ending = honest(self, **arguments)
        return replace(ending, variables=ending.variables * 1.001)

    monkeypatch.setattr(optimisers.Ipopt, "__call__", slightly_off)
    results = solve({"trajectory.years": 5})
    assert not results.ok
    assert {(row["status"], row["stock_total"]) for row in results.trajectory} == {("failed", None)}


@pytest.mark.slow
def test_a_steady_state_that_does_not_verify_has_no_numbers(monkeypatch):
    monkeypatch.setattr(newton, "EXACT", -1.0)
    assert cli("run", write("regime: MY")).code == 1
    (row,) = read_csv("outputs/s/steady_state.csv")
    assert row["status"] == "failed"
    assert not any(isinstance(value, float) for value in row.values())


def test_predators_kill_their_number_where_prey_abound_and_fewer_where_not():
    keys = {"predation.predators.wolves": WOLVES, "predation.multiplier": 2}
    assert steady(keys | {"biology.fertility.half_fertility_at": 1e6})[
        "predation_total"
    ] == pytest.approx(240, rel=1e-3)
    row = steady(keys)
    left = row["stock_calf"] - row["harvest_calf"]
    assert row["predation_calf"] == pytest.approx(left * (1 - np.exp(-240 * 0.7 / left)))
    assert row["predation_male"] == 0


def test_predators_before_the_hunt_take_calves_that_are_never_counted():
    row = steady(
        {
            "predation.predators.bears": {
                "count": 30,
                "kills": 5,
                "prey": {"calf": 1},
                "season": "before",
            }
        }
    )
    assert row["stock_calf"] == pytest.approx(row["born"] * np.exp(-150 / row["born"]))
    assert row["predation_total"] == pytest.approx(row["born"] - row["stock_calf"])


def test_a_schedule_changes_values_by_calendar_year_and_ends_at_their_steady_state():
    trajectory = {
        "first_year": 2030,
        "initial": {"steady_state_of": {}},
        "schedule": {"predation.multiplier": {2035: 1}},
    }
    results = solve({"predation.multiplier": 0, "trajectory": trajectory})
    path = results.trajectory
    assert [row["year"] for row in path if row["predation_total"]] == list(range(2035, 2060))
    assert path[0]["stock_female"] == pytest.approx(768.9698)
    assert [path[-1]["objective"], results.steady_state[0]["objective"]] == pytest.approx(
        [3_566_181] * 2
    )


def test_densities_name_their_date():
    row = steady({"area_km2": 2000, "constraints.density_after_hunt": 0.6})
    assert row["stock_total"] - row["harvest_total"] == pytest.approx(1200)
    assert (row["density_before_hunt"], row["density_after_hunt"]) == pytest.approx(
        (row["stock_total"] / 2000, 0.6)
    )
