"""Verdicts that once were false. The right values are from a separate implementation."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from conftest import DATA, PACK, PREY, cli, read_csv, scenario, solve, steady, write
from crosscheck.checks import SCENARIOS, check
from crosscheck.model import CLASSES

import moosectl

CASES = DATA / "cases"
TIGHT = {"calf": {"max": 0.05}, "yearling": {"max": 0.1}, "male": {"max": 0.5}}


def run(name, **changes):
    return moosectl.run(moosectl.load(CASES / f"{name}.yaml", changes))


def plan(name):
    finished = cli("plan", CASES / f"{name}.yaml")
    goals = Path(f"outputs/{name}/plan/goals.csv")
    return finished, read_csv(goals.with_name("quotas.csv")), goals.exists() and read_csv(goals)


def test_a_herd_that_the_rules_protect_is_reported_with_its_loss():
    results = run("false-collapse")
    (row,) = results.steady_state
    assert row["status"] == "optimal"
    assert (round(row["stock_total"]), round(row["objective"])) == (2582, -3_595_582)
    assert "kept at a loss" in row["note"]
    assert results.trajectory[-1]["stock_total"] == pytest.approx(2582, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0, 0.04])
def test_a_small_herd_that_wolves_would_end_is_no_way_out_for_a_large_one(rate):
    keys = {"regime": "OM", "constraints.harvest_rate": TIGHT, "discount_rate": rate}
    keys |= {"predation.predators.wolves": {"kills": 60, "prey": PREY}}
    results = solve(keys | {"trajectory": {"years": 60, "initial.total": 2000}})
    (row,) = results.steady_state
    assert (row["status"], row["objective"] < 0) == ("optimal", True)
    assert results.trajectory[-1]["stock_total"] == pytest.approx(row["stock_total"], rel=0.05)


@pytest.mark.slow
def test_a_goal_can_bar_the_only_way_to_shoot_a_herd_out():
    keys = {
        "economics.meat_price": 5,
        "constraints.harvest_rate": {"max": 0.03, "male.max": 1},
        "biology.fertility.male_strength": 2,
    }
    assert steady(keys)["status"] == "collapse"  # with few bulls, there are few calves
    kept = steady(keys | {"constraints.males_per_female.min": 0.5})
    assert (kept["status"], kept["objective"] < 0) == ("optimal", True)


@pytest.mark.parametrize("rate", [0.5, {"max": 0.5}])
def test_a_flock_that_cannot_be_held_still_is_infeasible(rate):
    row = steady({"model": "sheep-farm", "constraints.harvest_rate": rate})
    assert row["status"] == "infeasible"
    assert "constraints.harvest_rate.total" in row["note"]


def test_rules_that_leave_only_the_unhunted_herd_are_feasible():
    keys = {"regime": "OM", "constraints": {"uniform_harvest": True, "herd_size.min": 1900}}
    row = steady(keys | {"predation.multiplier": 2.7})
    assert (row["status"], row["harvest_total"]) == ("optimal", 0)


@pytest.mark.parametrize(
    ("half", "goal"), [(1000, 1), (1000, 5), (100_000, {"max": 200}), (100_000, {"max": 3})]
)
def test_a_goal_of_a_tiny_herd_is_met(half, goal):
    row = steady({"biology.fertility.half_fertility_at": half, "constraints.herd_size": goal})
    size = goal["max"] if isinstance(goal, dict) else goal
    # So far below crowding, each animal earns the same.
    assert (row["stock_total"], row["objective"]) == pytest.approx((size, 2482.5 * size), rel=1e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"regime": "LOF", "economics.meat_price": 136},
        {
            "predation.multiplier": 2,
            "economics.extra_value.calf": 5100,
            "constraints": {"males_per_female.min": 0.5, "harvest_rate.male.max": 0.6},
        },
    ],
)
def test_the_peak_without_a_hunt_on_cows_is_found_unasked(keys):
    free = steady(PACK | keys)
    banned = steady(PACK | keys | {"constraints.harvest_rate.female": 0})
    assert free["objective"] == pytest.approx(banned["objective"], rel=1e-9)


@pytest.mark.slow
def test_pulses_beat_the_steady_state_under_wolves():
    results = run("wolves-om-pulse")
    (row,) = results.steady_state
    assert round(row["objective"]) == 452_861
    gain = float(row["note"].split("at least ")[1].split()[0].replace(",", ""))
    assert "-year cycle" in row["note"]
    assert row["objective"] + gain >= 493_900
    assert {year["status"] for year in results.trajectory} == {"optimal"}
    assert "does not settle at the steady state" in results.trajectory[0]["note"]


@pytest.mark.parametrize(
    ("keys", "possible"),
    [
        ({}, False),
        ({"model": "biomass"}, False),
        ({"model": "red-deer"}, False),
        ({"model": "moose-ages", "predation.multiplier": 0}, True),
        (PACK, True),
    ],
)
def test_a_sweep_speaks_of_pulses_where_the_problem_gives_reason_to(keys, possible):
    rows = moosectl.sweep(scenario(keys), {"regime": ["MY", "MEY"]}).sweep
    assert {"pulses may earn more" in row["note"] for row in rows} == {possible}


@pytest.mark.slow
def test_a_path_gets_past_the_peak_where_all_bulls_are_shot():
    verdict = check("paths", yaml.safe_load((CASES / "path-beaten.yaml").read_text()))
    assert (verdict.status, verdict.faults) == ("optimal", [])


@pytest.mark.slow
@pytest.mark.parametrize("years", [3, 10, 30, 80])
def test_a_herd_that_the_least_hunting_dooms_says_so_at_any_length(years):
    path = run("doomed-unwarned", **{"trajectory.years": years}).trajectory
    assert {row["status"] for row in path} == {"optimal"}
    assert all("dies out even under the least hunting" in row["note"] for row in path)
    assert path[-1]["harvest_rate_female"] >= 0.15 - 1e-9


def test_a_path_under_a_rule_says_when_it_never_gets_to_the_steady_state():
    keys = {"model": "biomass", "policy": {"kind": "fixed_quota", "quota": 280}}
    results = solve(keys | {"trajectory": {"years": 2, "initial.total": 900}})
    assert results.steady_state[0]["status"] == "equilibrium"
    assert "dies out" in results.trajectory[0]["note"]
    assert solve(keys | {"trajectory.initial.total": 1500}).trajectory[0]["note"] == ""


@pytest.mark.slow
def test_a_path_says_when_the_rules_keep_it_from_the_steady_state():
    keys = {"constraints.harvest_rate": {"max": 0.02}, "trajectory.initial.total": 3000}
    results = solve(PACK | keys | {"economics.browsing_cost": 0, "constraints.herd_size.max": 800})
    assert results.steady_state[0]["stock_total"] < 800
    assert results.trajectory[0]["status"] == "infeasible"
    assert "brought down" in results.trajectory[0]["note"]


def test_a_scheduled_goal_says_that_it_does_not_bind():
    results = run("scheduled-cap")
    assert "does not bind in year 3" in results.warnings[0]
    noted = [row["year"] for row in results.trajectory if "does not bind" in row["note"]]
    assert noted == [3, 4, 5, 6]


def test_no_count_is_negative_where_the_hunt_follows_growth():
    path = run("negative-herd").trajectory
    assert path[0]["harvest_total"] > path[0]["stock_total"]
    assert [row["stock_after_hunt"] for row in path[:-1]] == pytest.approx(
        [row["stock_total"] for row in path[1:]]
    )


def test_the_discounted_gain_agrees_with_the_shadow_price():
    (binding,) = run("discount-gain").constraints
    assert (round(binding["shadow_price"]), round(binding["gain_without"])) == (659, -121_556)
    # Without the limit, and from the herd that it holds.
    held = run("discount-gain").steady_state[0]
    start = {name: held[f"stock_{name}"] for name in CLASSES[1:]}
    path = solve({"discount_rate": 0.08, "trajectory": {"years": 200, "initial": start}}).trajectory
    weights = 1.08 ** -np.arange(200)
    yearly = weights @ [row["objective"] for row in path] / weights.sum()
    assert binding["gain_with_transition"] == pytest.approx(yearly - held["objective"], rel=1e-4)
    # The price falls to 0 as the limit is eased, so the gain is less than the price times the way.
    assert 0 < binding["gain_with_transition"] < 659 * (1900 - path[-1]["stock_total"])


@pytest.mark.parametrize(
    ("text", "idle"),
    [
        ((CASES / "wolves-switched-off.yaml").read_text(), "predation.predators"),
        ("{predation.multiplier: 0, cases.a.predation.rates.calf: 0.2}", "predation.rates"),
        (
            "predation.predators.w: {count: 0, kills: 9, prey.calf: 1}",
            "predation.predators.w.kills",
        ),
        ("{model: red-deer, predation.multiplier: 2}", "predation.multiplier"),
        ("{model: red-deer, economics.catchability: 0.001}", "economics.catchability"),
        ("{model: moose-ages, predation: {multiplier: 0, kills: 90}}", "predation.kills"),
        ("{model: biomass, predation.rates: 0, economics.wolf_value: 9}", "economics.wolf_value"),
        ("biology.fertility: {male_effect: none, male_strength: 3}", "male_strength"),
        ("uncertainty.severe_winter.mortality_factor: 3", "mortality_factor"),
        ("{policy: {kind: fixed_rates, rates: 0.1}, plan.max_change: 10%}", "plan.max_change"),
    ],
)
def test_a_key_that_has_no_effect_gets_a_warning(text, idle):
    finished = cli("validate", write(text))
    assert finished.code == 0
    assert f"{idle}: has no effect" in finished.err


@pytest.mark.parametrize(
    "more",
    [
        "cases: {off: {}, on: {predation.multiplier: 1}}",
        "trajectory.schedule.predation.multiplier: {5: 1}",
        "sweep.predation.multiplier: [0, 1]",
    ],
)
def test_a_key_that_has_an_effect_somewhere_gets_none(more):
    assert cli("validate", write((CASES / "wolves-switched-off.yaml").read_text() + more)).err == ""


def test_sweeping_a_key_of_another_command_gets_a_warning():
    assert "has no effect" in cli("sweep", "starter", "--over", "plan.years=1,2").err


def test_switching_off_what_another_file_lists_gets_no_warning():
    assert cli("validate", "manager-plan", "--set", "predation=none").err == ""


def test_noise_that_no_rule_feels_gets_a_warning():
    finished = cli(
        "risk", "risk-of-rules", "--set", "policy={kind: fixed_quota, quota.male: 50}", "--runs", 5
    )
    assert "survey_cv has no effect" in finished.err
    assert "predation_cv" not in finished.err


def test_risk_follows_a_schedule_year_by_year():
    assert cli("risk", CASES / "risk-schedule.yaml", "--runs", 200).code == 0
    rows = read_csv("outputs/risk-schedule/risk/quantiles.csv")
    earned = [row["mean"] for row in rows if row["quantity"] == "objective" and row["year"] < 29]
    assert earned == pytest.approx([3_566_181] * 3 * 29, rel=0.01)
    calves = [row["mean"] for row in rows if row["quantity"] == "harvest_calf" and row["year"] > 27]
    assert [count > 0 for count in calves] == [False, True] * 3


@pytest.mark.slow
def test_a_plan_under_wolves():
    finished, rows, _ = plan("plan-fails-wolves")
    assert finished.code == 0
    assert all(row["quota_female"] <= row["quota_calf"] for row in rows)
    assert sum(row["quota_total"] for row in rows) > 500


def test_half_of_a_goal_is_not_met():
    finished, _, (goal,) = plan("plan-goal-met")
    assert finished.code == 1
    assert (goal["met"], goal["reached"]) == ("false", pytest.approx(1 / 3))


@pytest.mark.slow
def test_whole_numbers_are_found_where_plain_rounding_misses():
    finished, rows, (goal,) = plan("plan-false-infeasible")
    assert (finished.code, goal["met"]) == (0, "true")
    assert rows[-1]["density_after_hunt"] == pytest.approx(0.76, abs=0.0081)
    totals = np.array([row["quota_total"] for row in rows])
    assert (abs(np.diff(totals)) <= 0.1 * totals[:-1] + 1e-9).all()
    for row in rows:
        assert row["quota_female"] <= row["quota_calf"]
        assert max(row[f"harvest_rate_{name}"] for name in CLASSES) <= 0.45


@pytest.mark.slow
def test_a_plan_that_is_ruined_midway_names_the_year_and_the_rule():
    finished, rows, _ = plan("plan-infeasible-midway")
    assert (finished.code, rows[0]["status"]) == (1, "infeasible")
    assert "from year 2029, no herd persists" in rows[0]["note"]
    assert "misses constraints.density_after_hunt" in rows[-1]["note"]


@pytest.mark.slow
def test_a_plan_whose_rules_clash_names_the_year_and_the_rule():
    text = (
        "{trajectory: {initial.total: 1500, schedule.constraints.harvest_rate.male.min: {2: 0.9}}, "
        "constraints.harvest_rate: {max: 0.02, male: {min: 0, max: 1}}, plan.max_change: 1%, "
        "trajectory.schedule.constraints.harvest_rate.male.max: {0: 0.02, 2: 1}}"
    )
    assert cli("plan", write(text)).code == 1
    rows = read_csv("outputs/s/plan/quotas.csv")
    blamed = [row["year"] for row in rows if "max_change" in row["note"] or "breaks" in row["note"]]
    assert blamed[0] == 2


def test_a_sheep_farm_takes_rate_limits_up_to_what_it_can_slaughter():
    keys = {
        "model": "sheep-farm",
        "trajectory": {"years": 3, "initial": {"total": 900, "capital": 200}},
    }
    path = solve(keys | {"constraints.harvest_rate.max": 1.2}).trajectory
    assert path[0]["harvest_rate_total"] == pytest.approx(1.2)
    with pytest.raises(moosectl.InputError, match="The most is 1.7"):
        scenario(keys | {"constraints.harvest_rate.max": 1.8})


def test_a_certificate_does_not_add_sheep_to_square_metres():
    pytest.importorskip("pyscipopt")
    assert cli("run", write("{model: sheep-farm, discount_rate: 0}"), "--certify").code == 0
    # Ten times the typical flock of 1 + 240 × 0.7 / 1.1.
    assert "to 1,537 at the start" in read_csv("outputs/s/steady_state.csv")[0]["note"]


@pytest.mark.slow
def test_rules_that_stop_all_hunting_of_a_large_herd_are_no_collapse():
    keys = {"model": "red-deer", "economics.meat_price": 20, "constraints.uniform_harvest": True}
    results = solve(keys | {"trajectory": {"years": 5, "initial.total": 2000}})
    assert "kept at a loss" in results.steady_state[0]["note"]
    assert not any(row["harvest_total"] for row in results.steady_state + results.trajectory)


@pytest.mark.parametrize("years", [10, 40])
def test_a_doomed_stock_that_costs_money_is_shot_at_once(years):
    keys = {"model": "biomass", "predation": {"exponent": 0, "rates": 80}}
    keys |= {
        "constraints.harvest_rate.min": 0.1,
        "trajectory": {"years": years, "initial.total": 200},
    }
    everything = 200 + 0.47 * 200 * (1 - 200 / 3500) - 80
    earned = sum(row["objective"] for row in solve(keys).trajectory)
    assert earned == pytest.approx(8000 * everything - 1500 * 200, rel=1e-5)


@pytest.mark.slow
def test_a_herd_that_is_to_go_is_not_kept_until_the_horizon():
    keys = PACK | {"regime": "LOF", "discount_rate": 0.08, "economics.meat_price": 20}
    keys |= {"constraints.harvest_rate": {"female.max": 0.1, "male.max": 0.4}}
    short, long = (
        solve(keys | {"trajectory": {"years": years, "initial.total": 3500}}).trajectory
        for years in (20, 44)
    )
    assert long[30]["stock_total"] < 1
    assert short[19]["stock_total"] == pytest.approx(long[19]["stock_total"], abs=35)


@pytest.mark.slow
def test_a_path_that_settles_is_not_called_pulsing():
    keys = PACK | {"discount_rate": 0.1, "trajectory.initial.total": 1500}
    assert "puls" not in solve(keys).trajectory[0]["note"]


def test_a_plan_that_shoots_the_herd_out_says_why():
    text = "{regime: OM, economics.traffic_cost: 6000, trajectory.initial.total: 1200}"
    assert "no herd pays" in cli("plan", write(text), "--quiet").err


@pytest.mark.slow
def test_a_small_herd_that_pays_is_no_answer_if_a_large_one_cannot_get_there():
    keys = {k: v for k, v in SCENARIOS["paths"](226).items() if not k.startswith("trajectory")}
    assert check("steady", keys).faults == []
    small, large = (
        solve(keys | {"trajectory.initial": {"yearling": 50 * n, "female": 80 * n, "male": 80 * n}})
        for n in (1, 10)
    )
    (row,) = large.steady_state
    assert row["objective"] < 0 and "no allowed hunt takes a healthy herd there" in row["note"]
    assert large.trajectory[-1]["stock_total"] == pytest.approx(row["stock_total"], rel=0.1)
    assert small.trajectory[-1]["objective"] >= 0 and small.trajectory[-1]["stock_total"] < 400


@pytest.mark.slow
def test_a_herd_that_the_rules_let_no_unhunted_one_come_down_to_says_so():
    # One rate for all, and no more cows than calves, leave no hunt while calves are few.
    keys = SCENARIOS["steady"](80) | {"discount_rate": 0}
    rows = moosectl.sweep(scenario(keys), {"economics.meat_price": [*range(70, 80)]}).sweep
    assert all("long gone unhunted" in row["note"] for row in (steady(keys), *rows))
    path = solve(
        keys | {"trajectory.initial": {"yearling": 32, "female": 270, "male": 280}}
    ).trajectory
    assert path[-1]["stock_total"] > 600 and path[-1]["harvest_total"] < 0.01
    assert "unhunted" not in steady({"constraints.calf_share.min": 0.3})["note"]


def test_a_herd_that_crashes_only_if_left_alone_is_not_doomed():
    keys = {"model": "biomass", "biology.growth_rate": 3.5, "discount_rate": 0.05}
    results = solve(keys | {"trajectory": {"years": 6, "initial.total": 500}})
    herd, last = results.steady_state[0]["stock_total"], results.trajectory[-1]
    assert (last["stock_total"], last["note"]) == (pytest.approx(herd), "")
