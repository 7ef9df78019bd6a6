"""What was released keeps working. Things may be added to it, and nothing may change."""

import json
import shutil
from pathlib import Path

import contract
import pytest
from conftest import cli, read_csv, read_json
from contract import RELEASE

import moosectl

INTERFACE = read_json(RELEASE / "interface.json")
NUMBERS = read_json(RELEASE / "numbers.json")


@pytest.fixture(autouse=True)
def inputs(in_empty_folder):
    contract.copy_inputs()


def assert_kept(released, now, place=""):
    """Maps may gain keys, and lists may gain names between the released ones."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in now, f"{place}/{key} is gone"
            assert_kept(value, now[key], f"{place}/{key}")
    elif isinstance(released, list):
        assert [name for name in now if name in released] == released, place
    else:
        assert now == released, place


def assert_same_numbers(released, now):
    for table, columns in released.items():
        for name, cells in columns.items():
            close = [
                pytest.approx(cell, rel=1e-4, abs=1e-3) if isinstance(cell, float) else cell
                for cell in cells
            ]
            assert now[table][name] == close, (table, name)


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_flags(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert_kept(INTERFACE["flags"][command], contract.flags(command.split()))


def test_scenario_keys():
    assert_kept(INTERFACE["keys"], contract.schema_keys())


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_exit_codes_files_columns_and_json(command):
    if "--certify" in command:
        pytest.importorskip("pyscipopt")
    assert_kept(INTERFACE["commands"][command], contract.shape_of(command))


def test_version_and_examples():
    assert cli("--version").out == f"moosectl {moosectl.__version__}\n"
    listed = json.loads(cli("examples", "--json").out)
    assert_kept(["name", "model", "description"], list(listed[0]))
    assert {name for name in NUMBERS["run"] if "/" not in name} <= {row["name"] for row in listed}


@pytest.mark.parametrize("source", NUMBERS["run"])
def test_scenarios_keep_their_numbers(source):
    assert_same_numbers(NUMBERS["run"][source], contract.numbers_of(source))


def test_the_example_plan_keeps_its_quotas():
    released, now = NUMBERS["plan"]["manager-plan"], contract.quotas_of("manager-plan")
    assert {name: now[name] for name in released} == released


def test_a_written_scenario_gives_the_numbers_of_its_source():
    now = contract.numbers_of(RELEASE / "written/run.yaml")
    assert_same_numbers(NUMBERS["run"]["scenarios/moose.yaml"], now)


@pytest.mark.parametrize(
    ("command", "file"), [("sweep", "sweep"), ("plan", "plan"), ("risk", "plan"), ("plan", "fit")]
)
def test_written_scenarios_still_run(command, file):
    assert cli(command, RELEASE / f"written/{file}.yaml").code == 0


def test_a_rerun_replaces_a_released_output_folder():
    shutil.copytree(RELEASE / "stored", "stored")
    finished = cli("run", "scenarios/biomass.yaml", "--set", "regime=MY", "--out", "stored")
    assert finished.code == 0
    assert read_csv("stored/biomass/steady_state.csv")[0]["regime"] == "MY"
    assert not Path("stored/biomass/trajectory.csv").exists()
    assert not list(Path("stored").rglob("*.edited*"))


def test_python_calls():
    assert {"InputError", "Results", "Scenario", "load", "run", "sweep"} <= set(moosectl.__all__)
    scenario = moosectl.load(path=Path("scenarios/biomass.yaml"), overrides={"regime": "MY"})
    assert isinstance(scenario, moosectl.Scenario)
    assert (scenario.name, scenario.model) == ("biomass", "biomass")
    assert not (scenario.description or scenario.warnings)

    results = moosectl.run(scenario=scenario, years=2)
    assert isinstance(results, moosectl.Results)
    assert (results.ok, results.warnings, results.steady_state[0]["regime"]) == (True, [], "MY")
    assert [row["year"] for row in results.trajectory] == [0, 1]
    assert results.constraints == results.age_structure == results.sweep == results.switches == []

    over = {"predation.multiplier": {"from": 0, "to": 1, "points": 2}, "regime": ["MY", "OM"]}
    grid = moosectl.sweep(scenario=scenario, over=over, paths=True)
    points = [(row["predation.multiplier"], row["regime"]) for row in grid.sweep]
    assert points == [(0, "MY"), (0, "OM"), (1, "MY"), (1, "OM")]
    assert grid.trajectory
    with pytest.raises(moosectl.InputError, match="discount_rate"):
        moosectl.load("baseline", {"discount_rate": 5})
