"""Sweeps: every way of running one gives the same rows, and switch points are exact."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import casadi as ca
import numpy as np
import pytest
from conftest import MOOSECTL, cli, read_csv, read_json, scenario, steady, write

import moosectl
from moosectl import modelling as m
from moosectl.scenario.loading import revised
from moosectl.studies import parallel
from moosectl.studies import sweep as study
from moosectl.tables import to_rows

TABLE = Path("outputs/s/sweep/sweep.csv")
COUNTED = {"biology.fertility": {"male_effect": "count", "male_strength": 0.012}}
GOALS = {"herd_size": 1000, "males_per_female": 0.5}


def rows_of(keys, over, cold=False):
    """A second axis, of one value, spares the search for switch points."""
    over = over | {"discount_rate": [keys.get("discount_rate", 0)]}
    gridded = revised(scenario(keys), {}, over, needs_grid=True)
    return to_rows(
        study.solve_chunk(gridded, study.Method(cold), 0, study.Grid(gridded).size)["sweep"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "key", "low", "high", "points", "statuses"),
    [
        ({}, "predation.multiplier", 0, 9, 46, {"optimal", "collapse"}),
        ({"regime": "LO"}, "predation.multiplier", 0, 7.5, 31, {"optimal", "collapse"}),
        (
            {"regime": "OM", "discount_rate": 0.05},
            "predation.multiplier",
            0,
            7,
            29,
            {"optimal", "collapse"},
        ),
        (
            COUNTED | {"discount_rate": 0.06},
            "predation.multiplier",
            0,
            6,
            25,
            {"optimal", "collapse"},
        ),
        ({}, "constraints.herd_size.min", 1000, 12000, 23, {"optimal", "infeasible"}),
        ({"model": "red-deer"}, "economics.meat_price", 5, 120, 24, {"optimal", "collapse"}),
        ({"model": "biomass"}, "predation.multiplier", 0, 11, 23, {"optimal", "collapse"}),
        ({"model": "sheep-farm"}, "economics.animal_price", 10, 700, 24, {"optimal", "collapse"}),
        (
            {"model": "moose-ages", "constraints": GOALS},
            "constraints.harvest_rate.female",
            0,
            0.25,
            11,
            {"optimal", "infeasible"},
        ),
        (
            {"model": "biomass", "policy": {"kind": "fixed_quota", "quota": 1}},
            "policy.quota",
            0,
            400,
            21,
            {"equilibrium", "collapse"},
        ),
        (
            {"policy.assuming": {"predation.multiplier": 0}},
            "predation.multiplier",
            0,
            6,
            13,
            {"equilibrium", "collapse"},
        ),
    ],
)
def test_fast_and_cold_agree_in_both_directions(keys, key, low, high, points, statuses):
    up, down = (
        {key: {"from": a, "to": b, "points": points}} for a, b in ((low, high), (high, low))
    )
    cold = rows_of(keys, up, cold=True)
    assert {row["status"] for row in cold} == statuses
    for fast in (rows_of(keys, up), rows_of(keys, down)[::-1]):
        assert [row["status"] for row in fast] == [row["status"] for row in cold]
        assert [row["objective"] or 0 for row in fast] == pytest.approx(
            [row["objective"] or 0 for row in cold], rel=1e-6
        )


def test_each_point_of_a_mixed_grid_is_that_scenario_solved_alone():
    over = {
        "biology.survival": [0.9, 0.95],
        "regime": ["MY", "LOF"],
        "constraints.herd_size": [1200, 1500],
        "discount_rate": [0, 0.03],
    }
    rows = moosectl.sweep(scenario({}), over).sweep
    assert list(rows[0])[:6] == ["case", *over, "status"]
    assert len(rows) == 16
    for row in rows:
        assert row["objective"] == pytest.approx(
            steady({key: row[key] for key in over})["objective"], rel=1e-9
        )


def test_the_default_grid():
    assert cli("sweep", write("regime: MY")).code == 0
    assert [row["predation.multiplier"] for row in read_csv(TABLE)] == [
        step / 10 for step in range(61)
    ]
    assert max(read_json(TABLE.with_name("run.json"))["residuals"].values()) < 1e-9


def test_a_sweep_shows_the_jump_to_calves_and_then_collapse():
    finished = cli("sweep", write("regime: MEY"), "--over", "predation.multiplier=0:9:91")
    rows = {row["predation.multiplier"]: row for row in read_csv(TABLE)}
    assert finished.code == 0
    assert rows[4.9]["harvest_calf"] == 0 < rows[4.9]["harvest_female"]
    assert rows[5.0]["harvest_female"] == 0 < rows[5.0]["harvest_calf"]
    assert all(
        (row["status"] == "collapse") == (multiplier > 6.738) for multiplier, row in rows.items()
    )
    assert "4.926" in finished.out
    assert len(finished.out.splitlines()) < 40


@pytest.mark.slow
@pytest.mark.parametrize("grid", ["0:9:2", "9:0:37", "0,1,9"])
def test_switch_points_do_not_depend_on_the_grid(grid):
    cli(
        "sweep",
        write("cases: {MEY: {}, MY: {regime: MY}}"),
        "--over",
        f"predation.multiplier={grid}",
    )
    switches = read_csv(TABLE.with_name("switches.csv"))
    assert list(switches[0]) == ["case", "key", "value", "change"]

    def where(words):
        return {row["case"]: round(row["value"], 3) for row in switches if words in row["change"]}

    assert where("calf harvest starts") == {"MEY": 4.926, "MY": 5.067}
    assert where("no herd persists") == {"MEY": 6.738, "MY": 6.738}


def test_switch_points_of_a_constraint_and_of_a_rule():
    (switch,) = moosectl.sweep(
        scenario({}), {"constraints.harvest_rate.male.max": [0.3, 0.9]}
    ).switches[-1:]
    assert switch["value"] == pytest.approx(0.69597, abs=1e-5)
    assert "stops binding" in switch["change"]
    quota = scenario({"model": "biomass", "policy": {"kind": "fixed_quota", "quota": 1}})
    (switch,) = moosectl.sweep(quota, {"policy.quota": [100, 400]}).switches
    assert switch["value"] == pytest.approx(3500 * 0.42**2 / (4 * 0.47), rel=1e-4)


@pytest.mark.slow
def test_points_a_hair_from_a_switch_are_answered_and_agree():
    over = {"predation.multiplier": {"from": 4.9252, "to": 4.926, "points": 41}}
    fast, cold = rows_of({}, over), rows_of({}, over, cold=True)
    assert {row["status"] for row in fast + cold} == {"optimal"}
    assert [row["objective"] for row in fast] == pytest.approx(
        [row["objective"] for row in cold], rel=1e-6
    )


def test_paths_at_each_point():
    results = moosectl.sweep(
        scenario({"trajectory.years": 4}), {"predation.multiplier": [0, 2]}, paths=True
    )
    alone = moosectl.run(scenario({"trajectory.years": 4, "predation.multiplier": 2})).trajectory
    assert [row["predation.multiplier"] for row in results.trajectory] == [0] * 4 + [2] * 4
    assert [row["stock_total"] for row in results.trajectory[4:]] == pytest.approx(
        [row["stock_total"] for row in alone]
    )


GRID = ("--over", "predation.multiplier=0:6:200", "--over", "economics.meat_price=50:150:200")


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    out = tmp_path_factory.mktemp("serial")
    assert cli("sweep", "starter", *GRID, "--jobs", 1, "--out", out).code == 0
    return (out / "starter/sweep/sweep.csv").read_bytes()


def written():
    return Path("outputs/starter/sweep/sweep.csv").read_bytes()


def wait_for_chunks(count, process):
    while len(list(Path("outputs/starter/sweep/.unfinished").glob("*.npz"))) < count:
        assert process.poll() is None
        time.sleep(0.01)


@pytest.mark.slow
def test_workers_give_the_same_file(serial, monkeypatch):
    handed_over, real = [], parallel._in_processes
    monkeypatch.setattr(parallel, "WORTH_WORKERS", 0)
    monkeypatch.setattr(parallel, "_in_processes", lambda *a: handed_over.append(a) or real(*a))
    assert cli("sweep", "starter", *GRID, "--jobs", 2).code == 0
    assert handed_over
    assert written() == serial


@pytest.mark.slow
def test_a_killed_sweep_resumes_to_the_same_file(serial):
    with subprocess.Popen([*MOOSECTL, "sweep", "starter", *GRID, "--jobs", "1"]) as process:
        wait_for_chunks(3, process)
        process.kill()
    assert cli("sweep", "starter", *GRID, "--resume", "--set", "regime=MY").code == 2
    assert cli("sweep", "starter", *GRID, "--resume", "--jobs", 1).code == 0
    assert read_json("outputs/starter/sweep/run.json")["chunks_resumed"] >= 2
    assert written() == serial
    assert not Path("outputs/starter/sweep/.unfinished").exists()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_file(serial):
    distributed = pytest.importorskip("distributed")

    local = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
    )
    with local as cluster, distributed.Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        command = [*MOOSECTL, "sweep", "starter", *GRID, "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command) as process:
            wait_for_chunks(1, process)
            os.kill(victim, signal.SIGKILL)
            assert process.wait(timeout=200) == 0
    assert written() == serial


def test_a_sweep_that_replaces_a_cases_own_value_says_so():
    assert 'case "no wolves"' in cli("sweep", "baseline").err
    finished = cli("sweep", "baseline", "--over", "economics.meat_price=50:150:3")
    assert finished.err == "" and "50 to 150" in finished.out


def test_followed_paths_are_those_of_a_full_search():
    keys, over = {"regime": "LOF", "trajectory.years": 12}, {"predation.multiplier": [*range(7)]}
    fast, cold = (
        moosectl.sweep(scenario(keys), over, paths=True, cold=cold).trajectory
        for cold in (False, True)
    )
    for column in ("stock_total", "harvest_calf", "objective"):
        assert [row[column] for row in fast] == pytest.approx(
            [row[column] for row in cold], rel=1e-5, abs=1e-3
        )


@pytest.mark.slow
def test_followed_cycles_earn_what_a_search_at_that_point_finds():
    keys = {"model": "red-deer", "economics.day_value": 50}
    over = {"economics.meat_price": [*range(75, 115, 5)], "discount_rate": [0]}
    rows = moosectl.sweep(scenario(keys), over).sweep
    assert all("3-year cycle" in row["note"] for row in rows)
    assert rows[4]["note"] == steady(keys | {"economics.meat_price": 95})["note"]


def test_a_cycle_is_not_reported_run_twice():
    keys = {"model": "red-deer", "economics.day_value": 50, "economics.meat_price": 55}
    assert "a 3-year cycle" in steady(keys)["note"]


def test_a_rule_is_followed_to_the_brink_of_collapse():
    # Logistic growth at a rate of 0.47, less predation, sustains a harvest rate up to that.
    keys = {"model": "biomass", "policy": {"kind": "fixed_rates", "rates": 0.1}}
    (switch,) = moosectl.sweep(scenario(keys), {"policy.rates": [0.1, 0.9]}).switches
    assert switch["value"] == pytest.approx(0.42, abs=1e-5)


def test_the_border_of_a_collapse_that_only_a_search_can_show():
    keys, key = {"constraints.harvest_rate.male.min": 0.3}, "constraints.harvest_rate.female.min"
    *_, switch = moosectl.sweep(scenario(keys), {key: [0, 0.9]}).switches
    statuses = [steady(keys | {key: switch["value"] + off})["status"] for off in (-5e-5, 2e-5)]
    assert statuses == ["optimal", "collapse"]


def test_infeasible_points_are_followed_where_no_goal_demands_a_herd():
    caps = {"constraints.herd_size.max": 1500, "constraints.harvest_rate": {"max": 0.05}}
    over = {"constraints.harvest_rate.female.max": {"from": 0, "to": 0.1, "points": 40}}
    assert cli("sweep", write(json.dumps(caps | {"sweep": over}))).code == 0
    facts = read_json(TABLE.with_name("run.json"))
    assert facts["statuses"] == {"infeasible": 40} and facts["full_searches"] < 10


PACK = {
    "predation.predators.wolves": {
        "kills": 100,
        "prey": {"calf": 0.6, "yearling": 0.2, "female": 0.1, "male": 0.1},
    }
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "high", "points", "changes"),
    [
        # A peak that lies between the audits, and a cycle that the grid's own search misses.
        ({"discount_rate": 0.03}, 6, 6, ["reaches 100%", "falls below", "pays", "persists"]),
        # A rest point whose prices grow without bound as it ends.
        ({"discount_rate": 0.08}, 3.2, 65, ["reaches 100%", "falls below", "pays"]),
        # Evidence against a small herd, which lasts on into where a large one can live.
        ({"constraints.herd_size.min": 1200}, 9, 5, ["female harvest stops", "infeasible"]),
    ],
)
def test_under_wolves_a_run_on_either_side_bears_out_the_last_switches(keys, high, points, changes):
    over = {"predation.multiplier": {"from": 0, "to": high, "points": points}}
    results = moosectl.sweep(scenario(PACK | keys), over)
    assert len(switches := results.switches) == len(changes)
    unsure = [row["value"] for row in switches if "no herd pays" in row["change"]]
    assert [w.partition(" is approximate")[0] for w in results.warnings] == [
        f"base: the switch at {value:g}" for value in unsure
    ]
    assert all(words in row["change"] for words, row in zip(changes, switches, strict=True))
    end = next(row["value"] for row in switches if row["change"].startswith(("coll", "infea")))
    below, above = (steady(PACK | keys | {"predation.multiplier": end * d}) for d in (0.995, 1.005))
    assert below["status"] == "optimal" != above["status"]


def test_a_verdict_turns_at_break_even():
    keys, key = COUNTED | {"regime": "OM"}, "economics.meat_price"
    switches = moosectl.sweep(scenario(keys), {key: [1, 100]}).switches
    (end,) = (row["value"] for row in switches if "collapse ends" in row["change"])
    below, above = (steady(keys | {key: end * (1 + off)}) for off in (-5e-5, 5e-5))
    assert (below["status"], above["status"]) == ("collapse", "optimal")
    assert above["stock_total"] > 100 and 0 < above["objective"] < 1e-4 * above["hunting_value"]


@pytest.mark.slow
def test_switches_beside_a_failed_point_are_found():
    keys = {"regime": "OM", "discount_rate": 0.02, "biology.fertility.male_effect": "none"}
    keys |= {
        "predation.predators.wolves": {
            "kills": 120,
            "prey": {"calf": 0.7, "yearling": 0.15, "female": 0.1, "male": 0.05},
        }
    }
    key = "constraints.harvest_rate.calf.min"
    switches = moosectl.sweep(
        scenario(keys), {key: {"from": 0.3, "to": 0.75, "points": 2}}
    ).switches
    (end,) = (row["value"] for row in switches if "no herd pays" in row["change"])
    assert [steady(keys | {key: end + off})["status"] for off in (-4e-3, 4e-3)] == [
        "optimal",
        "collapse",
    ]


def test_switches_near_0_are_not_called_vague():
    switches = moosectl.sweep(scenario({}), {"constraints.herd_size.max": [0, 3000]}).switches
    assert switches and not any("somewhere" in row["change"] for row in switches)
    assert not moosectl.sweep(scenario({}), {"predation.multiplier": [0, 1e-320]}).switches


class Viewing(m.Block):
    viewing: m.Amount = m.key(0, "Value of a herd of about 850")


class TwoPeaks(m.Model):
    name = "two-peaks"
    parameters = Viewing
    states = [m.Animals("deer")]
    controls = [m.Harvest("deer")]

    def year(self, state, controls, given, chance):
        shot = controls.deer * state.deer
        left = state.deer - shot
        return m.Year(
            next_state={"deer": left * ca.exp(0.5 * (1 - left / 1000))},
            harvest={"deer": shot},
            objective=10 * shot + given.viewing * ca.exp(-(((state.deer - 850) / 70) ** 2)),
        )

    def typical(self, given):
        return {"deer": 600}


def test_two_peaks_of_one_pattern_are_both_followed():
    moosectl.add_model(TwoPeaks)
    values, left = np.linspace(9000, 0, 61), np.linspace(1, 1000, 20_000)
    herd = left * np.exp(0.5 * (1 - left / 1000))
    best = (10 * (herd - left) + values[:, None] * np.exp(-(((herd - 850) / 70) ** 2))).max(axis=1)
    rows = rows_of({"model": "two-peaks"}, {"viewing": values.tolist()})
    assert [row["objective"] for row in rows] == pytest.approx(best, rel=1e-5)
