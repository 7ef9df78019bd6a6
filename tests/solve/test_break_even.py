"""Herds that barely pay: whether to keep them, hunt them in pulses or shoot them out."""

import numpy as np
import pytest
import yaml
from conftest import DATA, PACK, PREY, cli, scenario, solve, steady, write
from crosscheck.checks import check
from crosscheck.model import Moose

import moosectl

SLOW_SWEEP = DATA / "cases" / "slow-sweep.yaml"


def test_a_herd_that_pays_only_in_pulses_is_no_collapse():
    row = steady(PACK | {"regime": "OM", "economics.meat_price": 60.5})
    assert (row["status"], row["objective"] < 0) == ("optimal", True)
    assert "hunted in pulses" in row["note"]
    assert float(row["note"].split("at least ")[1].split()[0].replace(",", "")) > -row["objective"]


def test_a_herd_that_only_a_long_cycle_saves_is_no_collapse():
    keys = PACK | {"regime": "OM", "economics.meat_price": 60}
    cycle = np.array([[1, 0, 0.4576, 1], [0, 0, 0, 0.0787], [0, 0, 0, 1], [0, 0, 0, 1]]).T[:, None]
    moose, start = Moose(keys), np.array([290.5, 520.8, 107.8])[:, None, None]
    years = moose.simulate(start, cycle)
    assert years.next_state[..., -1].ravel() == pytest.approx(start.ravel(), rel=1e-3)
    assert not moose.broken(years, cycle)
    assert years.objective.mean() > 20_000
    assert "hunted in pulses" in steady(keys)["note"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "over"),
    [
        ({}, {"economics.meat_price": [13.2, 22], "predation.multiplier": [1, 2]}),
        (
            {"regime": "OM", "economics.meat_price": 90},
            {"discount_rate": [0.01, 0.05], "predation.multiplier": [1.3, 1.8]},
        ),
    ],
)
def test_pulses_that_fail_one_point_of_a_grid_can_save_another(keys, over):
    rows = moosectl.sweep(scenario(PACK | keys), over).sweep
    alone = [steady(PACK | keys | {key: row[key] for key in over})["status"] for row in rows]
    assert [row["status"] for row in rows] == alone
    assert "collapse" in alone and any("hunted in pulses" in row["note"] for row in rows)


@pytest.mark.slow
def test_pulses_do_not_save_a_herd_that_the_best_way_to_shoot_it_out_beats():
    # The first way found earns 83,000 a year, the best cycle 98,000, and the best way 101,000.
    keys = {"discount_rate": 0.03, "economics.meat_price": 25.22, "predation.multiplier": 1.9364}
    row = steady(PACK | keys | {"constraints.harvest_rate.female": 0.1})
    assert (row["status"], "no herd pays" in row["note"]) == ("collapse", True)


@pytest.mark.slow
def test_a_small_herd_is_shot_out_where_that_earns_more_than_rebuilding_it():
    keys = PACK | {"discount_rate": 0.11, "trajectory.years": 10}
    small, large = (solve(keys | {"trajectory.initial.total": n}) for n in (295, 1000))
    assert small.steady_state[0]["status"] == "optimal"
    assert "pays more to shoot the herd out" in small.trajectory[0]["note"]
    assert small.trajectory[-1]["stock_total"] == 0
    assert large.trajectory[-1]["stock_total"] > 1000


def test_a_herd_is_weighed_against_the_best_way_to_shoot_it_out():
    prey = {"calf": 0.6, "yearling": 0.2, "female": 0.1, "male": 0.1}
    keys = {"predation.predators.wolves": {"kills": 100, "prey": prey}, "discount_rate": 0.08}
    # Sparing the young for two years brings 6% more than the plainest way, and that decides.
    assert steady(keys | {"predation.multiplier": 3.06})["status"] == "collapse"


@pytest.mark.slow
def test_a_herd_that_lingers_is_shot_out_in_the_best_way_known():
    prey = {"calf": 0.42, "yearling": 0.42, "female": 0.13, "male": 0.03}
    keys = {"regime": "OM", "discount_rate": 0.02, "economics.meat_price": 56.5}
    keys |= {"predation.predators.wolves": {"kills": 89, "prey": prey}}
    keys |= {"constraints.harvest_rate.female.max": 0.14}
    # Keeping it loses only to ways that spare some bulls beyond the first five years.
    assert "no herd pays" in steady(keys)["note"]


@pytest.mark.slow
def test_a_coarse_sweep_does_not_carry_a_collapse_on_to_where_a_herd_lasts():
    key, pack = "predation.predators.wolves.kills", scenario(PACK | {"discount_rate": 0.06})
    results = moosectl.sweep(pack, {key: {"from": 0, "to": 3000, "points": 11}})
    assert [row["status"] for row in results.sweep[:3]] == ["optimal", "optimal", "collapse"]
    # Where no herd lasts is found apart from the optimiser, by leaving the herd alone.
    last, keys = results.switches[-1]["value"], {"policy": {"kind": "fixed_rates", "rates": 0}}
    wolves = ({"predation.predators.wolves": {"kills": last + by, "prey": PREY}} for by in (-1, 1))
    assert [steady(keys | one)["status"] for one in wolves] == ["equilibrium", "collapse"]


@pytest.mark.slow
def test_close_calls_are_marked_alike_by_run_and_by_sweep():
    file, key = DATA / "cases" / "close-call.yaml", "economics.meat_price"
    prices = [55, *np.linspace(66.9, 67.34, 12).tolist(), 80]
    rows = moosectl.sweep(file, {key: prices, "discount_rate": [0]}).sweep
    alone = [moosectl.run(moosectl.load(file, {key: price})).steady_state[0] for price in prices]
    for found in (rows, alone):
        assert [row["close_call"] for row in found] == [False, *[True] * 12, False]
        assert (found[0]["status"], found[-1]["status"]) == ("collapse", "optimal")


def test_a_herd_that_a_cycle_missed_by_the_search_would_save_is_a_close_call():
    # Pulses of yearlings gain 2,100 a year and pulses of calves 4,500. It takes 3,400.
    (row,) = moosectl.run(moosectl.load(SLOW_SWEEP, {"predation.multiplier": 2.9167})).steady_state
    assert row["close_call"]


@pytest.mark.slow
def test_a_herd_that_only_a_cull_of_cows_saves_is_not_doomed():
    keys = PACK | {"trajectory.initial": {"yearling": 0, "female": 2500, "male": 30}}
    unhunted = solve(keys | {"policy": {"kind": "fixed_rates", "rates": 0}}).trajectory
    assert "dies out" in unhunted[0]["note"]
    path = solve(keys).trajectory
    assert "dies out" not in path[0]["note"] and path[0]["harvest_female"] > 1000
    assert path[-1]["stock_total"] == pytest.approx(steady(PACK)["stock_total"], rel=0.05)


def test_the_summary_does_not_recommend_a_herd_that_pays_in_pulses_alone():
    keys = PACK | {"predation.multiplier": 3.94}
    finished = cli("run", write(yaml.safe_dump(keys)))
    assert "not worth keeping" in " ".join(finished.out.partition("Steady state")[0].split())


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"predation.multiplier": 4.466}, {"discount_rate": 0.4}])
def test_where_the_rest_point_has_ceased_the_herd_is_run_down(keys):
    verdict = check("steady", PACK | {"regime": "MY", "discount_rate": 0.03} | keys)
    assert (verdict.status, verdict.faults) == ("collapse", [])


@pytest.mark.parametrize(
    "keys",
    [
        {"regime": "MY", "discount_rate": 0.03, "predation.multiplier": 4.46},
        {"regime": "MEY", "discount_rate": 0.3, "predation.multiplier": 3.97},
    ],
)
def test_a_herd_that_a_goal_demands_is_never_run_down(keys):
    assert steady(PACK | keys | {"constraints.herd_size.min": 500})["status"] != "collapse"


@pytest.mark.parametrize(
    "keys",
    [
        {"regime": "LO", "discount_rate": 0.05, "predation.multiplier": 4.2},
        {"discount_rate": 0.08, "predation.multiplier": 2.605},
    ],
)
def test_a_herd_that_earns_the_interest_on_its_worth_can_still_be_better_shot_out(keys):
    verdict = check("steady", PACK | keys)
    assert (verdict.status, verdict.faults) == ("collapse", [])


@pytest.mark.slow
def test_holding_a_herd_for_its_pulses_is_no_way_to_shoot_it_out():
    # Sixty years of a two-year cycle earn 1% more than the steady state. Shooting out earns less.
    keys = {"regime": "OM", "discount_rate": 0.12, "economics.meat_price": 112}
    keys |= {"biology.fertility": {"half_fertility_at": 380, "max_rate": 1.06}}
    keys |= {"biology.survival.calf": 0.91, "constraints.calf_female": True}
    keys |= {"predation.predators.wolves": {"kills": 28.71, "prey": PREY}}
    keys |= {"constraints.harvest_rate": {"calf.max": 0.49, "male.max": 0.52}}
    verdict = check("steady", keys)
    assert (verdict.status, verdict.faults) == ("optimal", [])


@pytest.mark.slow
def test_close_calls_are_warned_of_on_both_sides_and_add_no_switch():
    over = {"predation.multiplier": [2.3, 2.55, 2.65, 3.0]}
    results = moosectl.sweep(scenario(PACK | {"discount_rate": 0.08}), over)
    assert [(row["status"], "warning: a close call" in row["note"]) for row in results.sweep] == [
        ("optimal", False),
        ("optimal", True),
        ("collapse", True),
        ("collapse", False),
    ]
    (switch,) = results.switches
    assert switch["change"] == "collapse: no herd pays: the best policy runs it down to nothing"
    assert 2.57 < switch["value"] < 2.61


@pytest.mark.slow
def test_a_herd_that_pulses_barely_save_is_a_close_call_and_its_path_may_end_it():
    keys = {"discount_rate": 0.08, "predation.multiplier": 2.585, "trajectory.years": 3}
    results = solve(PACK | keys)
    (row,), path = results.steady_state, results.trajectory
    assert "only if it is hunted in pulses" in row["note"] and "a close call" in row["note"]
    assert path[-1]["stock_total"] == 0
    assert "pays more to shoot the herd out" in path[-1]["note"] and "puls" not in path[-1]["note"]


def test_a_plan_that_shoots_the_herd_out_on_a_close_call_says_so():
    keys = {"discount_rate": 0.08, "predation.multiplier": 2.65, "trajectory.initial.total": 1000}
    said = cli("plan", write(yaml.safe_dump(PACK | keys | {"plan.years": 2})), "--quiet").err
    assert "no herd pays" in said and "a close call" in said


def test_a_steady_plan_that_keeps_a_herd_does_not_say_that_it_runs_it_down():
    keys = {"regime": "OM", "economics.traffic_cost": 6000, "trajectory.initial.total": 1500}
    rows = moosectl.plan(scenario(keys | {"plan": {"years": 2, "aim": "steady"}})).quotas
    assert rows[-1]["stock_total"] > 1000
    assert "given no value" in rows[0]["note"] and "runs it down" not in rows[0]["note"]


def test_a_herd_that_a_schedule_of_rules_ends_is_not_said_to_be_sold():
    keys = {"discount_rate": 0.05, "trajectory.years": 14, "trajectory.initial.total": 1500}
    for rule in (f"constraints.harvest_rate.{name}.min" for name in ("calf", "female", "male")):
        keys |= {rule: 0, f"trajectory.schedule.{rule}": {3: 0.99, 13: 0}}
    last = solve(keys).trajectory[-1]
    assert last["stock_total"] < 1 and "the rules bar the way" in last["note"]


@pytest.mark.slow
def test_one_year_of_high_prices_can_be_worth_the_whole_herd():
    keys = PACK | {"discount_rate": 0.08, "predation.multiplier": 2.55}
    keys |= {
        "trajectory.schedule.economics.meat_price": {1: 76, 2: 77, 3: 78, 4: 79, 7: 200, 8: 75}
    }
    path = solve(keys | {"trajectory.years": 9, "trajectory.initial.total": 1500}).trajectory
    assert path[7]["harvest_total"] == pytest.approx(path[7]["stock_total"], rel=0.01)
    assert path[8]["stock_total"] < 10 and "pays more to shoot the herd out" in path[8]["note"]
