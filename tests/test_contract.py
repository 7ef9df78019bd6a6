"""What was released keeps working. Things may be added to it, and nothing may change."""

import json
from pathlib import Path

import contract
import pytest
from conftest import cli, read_csv, read_json
from contract import FIRST, RELEASES, SECOND

import moosectl
from moosectl import registry

INTERFACE = {release: read_json(release / "interface.json") for release in RELEASES}
NUMBERS = {release: read_json(release / "numbers.json") for release in RELEASES}


def each_of(records, part):
    cases = [
        pytest.param(release, name, released, id=f"{release.name} {name}")
        for release, record in records.items()
        for name, released in record.get(part, {}).items()
    ]
    return pytest.mark.parametrize(("release", "name", "released"), cases, indirect=["release"])


def of(*releases):
    return pytest.mark.parametrize("release", releases, indirect=True, ids=lambda path: path.name)


@pytest.fixture
def release(request, in_empty_folder, monkeypatch):
    for known in ("_loaded", "_files"):  # so that a test's models end with it
        monkeypatch.setattr(registry, known, dict(getattr(registry, known)))
    contract.copy_inputs(request.param)
    return request.param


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


@each_of(INTERFACE, "flags")
def test_flags(release, name, released, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert_kept(released, contract.flags(name.split()))


@of(*RELEASES)
def test_scenario_keys(release):
    assert_kept(INTERFACE[release]["keys"], contract.schema_keys())


@each_of(INTERFACE, "commands")
def test_exit_codes_files_columns_and_json(release, name, released):
    if "--certify" in name:
        pytest.importorskip("pyscipopt")
    assert_kept(released, contract.shape_of(name))


@each_of(INTERFACE, "calls")
def test_tables_figures_and_files_of_calls(release, name, released):
    assert_kept(released, contract.shape_of_call(name))


def test_public_names_keywords_and_defaults():
    released, now = INTERFACE[SECOND]["names"], contract.public_names()
    assert_kept(released, now)
    for name, parameters in released.items():
        added = now[name].keys() - parameters.keys()
        assert all(now[name][one] is None or "default" in now[name][one] for one in added), name


@pytest.mark.parametrize("numbers", NUMBERS.values())
def test_version_and_examples(numbers):
    assert cli("--version").out == f"moosectl {moosectl.__version__}\n"
    listed = json.loads(cli("examples", "--json").out)
    assert_kept(["name", "model", "description"], list(listed[0]))
    assert {name for name in numbers["run"] if "." not in name} <= {row["name"] for row in listed}


@pytest.mark.slow
@each_of(NUMBERS, "run")
def test_scenarios_keep_their_numbers(release, name, released):
    assert_same_numbers(released, contract.numbers_of(name))


@pytest.mark.slow
@each_of(NUMBERS, "plan")
def test_plans_keep_their_quotas(release, name, released):
    now = contract.quotas_of(name)
    assert {column: now[column] for column in released} == released


@of(FIRST)
def test_a_written_scenario_gives_the_numbers_of_its_source(release):
    now = contract.numbers_of("written/run.yaml")
    assert_same_numbers(NUMBERS[release]["run"]["scenarios/moose.yaml"], now)


@of(FIRST)
@pytest.mark.parametrize(
    ("command", "file"), [("sweep", "sweep"), ("plan", "plan"), ("risk", "plan"), ("plan", "fit")]
)
def test_written_scenarios_still_run(release, command, file):
    assert cli(command, f"written/{file}.yaml").code == 0


@of(FIRST)
def test_a_rerun_replaces_a_released_output_folder(release):
    finished = cli("run", "scenarios/biomass.yaml", "--set", "regime=MY", "--out", "stored")
    assert finished.code == 0
    assert read_csv("stored/biomass/steady_state.csv")[0]["regime"] == "MY"
    assert not Path("stored/biomass/trajectory.csv").exists()
    assert not list(Path("stored").rglob("*.edited*"))


@pytest.mark.slow
@of(SECOND)
def test_goals_files_outlive_a_refit(release):
    assert cli("fit", "records/herd.csv", "--out", "stored").code == 0
    for goals in sorted(Path().glob("goals*.yaml")):
        assert cli("plan", goals, "--runs", 20, "--out", "stored").code == 0, goals
        assert read_csv(f"stored/{goals.stem}/plan/quotas.csv")[0]["year"] == 2020
    assert not list(Path("stored").rglob("*.edited*"))


@of(SECOND)
@pytest.mark.parametrize("folder", ["stored", "stored-nordic", "stored-xlsx"])
def test_fit_reads_a_released_plan(release, folder):
    rows = moosectl.fit("records/herd.csv", against=f"{folder}/goals/plan").against
    planned = {row["year"]: row["planned"] for row in rows if row["class"] == "total"}
    quotas = NUMBERS[release]["plan"]["goals.yaml"]
    assert len(planned) >= 2
    assert planned.items() <= set(zip(quotas["year"], quotas["quota_total"], strict=True))


@of(SECOND)
def test_a_fit_goes_into_a_plan_in_python(release):
    fitted = moosectl.fit("records/herd.csv").fitted_scenario()
    assert moosectl.plan(fitted, runs=20, overrides={"constraints.herd_size.max": 1400}).quotas


@of(FIRST)
def test_python_calls(release):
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
