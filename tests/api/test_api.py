"""The Python calls: the same as their commands, and quiet until they are saved."""

import dataclasses
import inspect
import json
import pickle
import shlex
import subprocess
import sys
from pathlib import Path, PurePath

import numpy as np
import pytest
import typer
from conftest import cli, read_json, write
from contract import FIRST, copy_inputs

import moosectl
from moosectl.cli.main import app
from moosectl.commands.options import flag

MANAGED, BIOMASS = "scenarios/managed.yaml", "scenarios/biomass.yaml"
RECORDS = FIRST / "records/plain.csv"
SAME = {
    f"run {BIOMASS} --years 3 --set regime=MY": lambda: moosectl.run(
        BIOMASS, years=3, overrides={"regime": "MY"}
    ),
    f"sweep {BIOMASS} --over predation.multiplier=0:12:3 --cold": lambda: moosectl.sweep(
        BIOMASS, {"predation.multiplier": {"from": 0, "to": 12, "points": 3}}, cold=True
    ),
    f"sensitivity {BIOMASS} --range biology.capacity=2000:4000 --samples 16 --seed 3 "
    "--range economics.traffic_cost=50:90": lambda: moosectl.sensitivity(
        BIOMASS,
        {"biology.capacity": (2000, 4000), "economics.traffic_cost": np.array([50, 90])},
        samples=16,
        seed=3,
    ),
    f"plan {MANAGED} --runs 20 --seed 1": lambda: moosectl.plan(MANAGED, runs=20, seed=1),
    f"risk {MANAGED} --runs 30 --seed 2": lambda: moosectl.risk(MANAGED, runs=np.int64(30), seed=2),
    "fit records/plain.csv --from 2002 --until 2012 --harvest-rate 20% "
    "--set 'biology.survival={calf: 85%, male: 0.9}'": lambda: moosectl.fit(
        "records/plain.csv",
        from_=2002,
        until=2012,
        harvest_rate=0.2,
        overrides={"biology.survival": {"calf": "85%", "male": 0.9}},
    ),
    "fit records/plain.csv --all-areas": lambda: moosectl.fit(
        [Path("records/plain.csv")], all_areas=True
    ),
    "reproduce gauteplass-2013-sheep --set discount_rate=0.2": lambda: moosectl.reproduce(
        "gauteplass-2013-sheep", overrides={"discount_rate": 0.2}
    ),
}


def contents(folder):
    files = (path for path in Path(folder).rglob("*.*") if path.name != "run.json")
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.mark.slow
@pytest.mark.parametrize("command", SAME)
def test_a_call_gives_the_tables_and_files_of_its_command(command, capfd):
    copy_inputs(FIRST)
    before = set(Path().rglob("*"))
    results = SAME[command]()
    assert set(Path().rglob("*")) == before
    assert capfd.readouterr() == ("", "")

    (printed,) = json.loads(cli(*shlex.split(command), "--json", "--format", "latex").out)[
        "results"
    ]
    tables = dataclasses.asdict(results)
    assert (tables.pop("ok"), len(tables.pop("warnings"))) == (
        printed["ok"],
        len(printed["warnings"]),
    )
    assert {name: rows for name, rows in tables.items() if rows} == {
        name: rows for name, rows in printed["tables"].items() if rows
    }
    saved = pickle.loads(pickle.dumps(results)).save("saved", format="latex")
    assert [str(path) for path in saved] == [
        f.replace("outputs", "saved") for f in printed["files"]
    ]
    assert contents("saved") == contents("outputs")


@pytest.mark.parametrize(
    "name", ["run", "sweep", "sensitivity", "plan", "risk", "fit", "reproduce"]
)
def test_every_option_is_a_keyword_with_the_same_default(name):
    command = typer.main.get_command(app).commands[name]
    options = {one.opts[0]: one.default for one in command.params if one.opts[0].startswith("--")}
    keywords = {
        flag(keyword): parameter.default
        for call in (getattr(moosectl, name), moosectl.Results.save)
        for keyword, parameter in inspect.signature(call).parameters.items()
        if keyword not in ("self", "scenario", "files", "paper")
    }
    for for_a_terminal in ("--json", "--quiet", "--debug", "--model-file", "--resume"):
        options.pop(for_a_terminal, None)
    # `save` is every command's, though only a plan has a handout.
    assert keywords == {"--lang": None} | options | {"--jobs": 1}


@pytest.mark.parametrize(
    ("call", "keywords", "message"),
    [
        ("plan", {"runs": 0, "seed": -1}, "runs: 0 .*from 1 to 1000000.\nseed: -1"),
        ("risk", {"runs": 2.5}, "runs: 2.5 .*whole number"),
        ("risk", {"runs": True}, "runs: True"),
        ("risk", {"seed": float("inf")}, "seed: inf"),
        ("run", {"certify": "no"}, 'certify: "no" is no switch'),
        ("run", {"certify_seconds": float("nan")}, "certify_seconds: nan"),
        ("run", {"years": 0}, "years: trajectory.years"),
        ("run", {"overrides": ["regime=MY"]}, "overrides: .* is no dict"),
        ("run", {"overrides": {1: 2}}, "overrides: 1: unknown key"),
        ("run", {"scenario": 5}, "scenario: 5 is no scenario"),
        ("run", {"scenario": {"regim": "MY"}}, 'scenario: regim: .*"regime"'),
        ("sweep", {"over": "discount_rate"}, "over: .* is no dict"),
        ("sensitivity", {"samples": 100}, "samples: 100 is no power of 2. Write 128"),
        ("sensitivity", {"ranges": {"discount_rate": 0.1}}, r"ranges: .*\(low, high\)"),
        ("sensitivity", {"ranges": {"discount_rate": (0, 9)}}, "ranges: discount_rate: 9"),
        ("fit", {"files": []}, "files: there are none"),
        ("fit", {"from_": 2012, "until": 2005}, "from_: 2012 is after"),
        ("fit", {"harvest_rate": 20}, "harvest_rate: 20 is not between"),
        ("reproduce", {"paper": "nilsen"}, "paper: "),
    ],
)
def test_bad_keywords_are_named(call, keywords, message):
    first = {"fit": {"files": RECORDS}, "reproduce": {}}.get(call, {"scenario": "starter"})
    with pytest.raises(moosectl.InputError, match=f"^{message}"):
        getattr(moosectl, call)(**first | keywords)


def test_any_path_like_and_any_whole_number_will_do():
    results = moosectl.risk("risk-of-rules", runs=np.int64(5), seed=1e19)
    assert all(path.exists() for path in results.save(PurePath("saved")))


def test_a_data_frame_is_not_taken_for_the_names_of_files():
    import pandas as pd

    with pytest.raises(moosectl.InputError, match="^files: .* not a table. Save it"):
        moosectl.fit(pd.read_csv(RECORDS))


def test_a_dict_extends_a_file_and_overrides_add_up():
    write("model: biomass\neconomics.animal_price: 9000\ndiscount_rate: 0.02", "areas/a.yaml")
    keys = {"extends": Path("areas/a.yaml"), "regime": "MY", "predation": None}
    loaded = moosectl.load(keys, {"biology": {"capacity": 1234, "growth_rate": 0.2}})
    by_dict = moosectl.run(loaded, overrides={"biology": {"growth_rate": 0.3}})
    text = "extends: areas/a.yaml\nregime: MY\npredation: none\n"
    by_file = moosectl.run(write(text + "biology: {capacity: 1234, growth_rate: 0.3}"))
    assert by_dict == by_file
    assert by_dict.steady_state[0]["harvest_total"] > 0


def test_a_fitted_scenario_is_the_one_that_is_saved():
    fitted = moosectl.fit(RECORDS)
    (file,) = (path for path in fitted.save() if path.name == "scenario.yaml")
    assert moosectl.run(fitted.fitted_scenario()).trajectory == moosectl.run(file).trajectory != []


def test_fit_is_still_the_call_once_its_subpackage_is_imported():
    code = "import moosectl.fit.study; from moosectl import fit; assert callable(fit)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_saving_keeps_the_users_changes_and_refuses_bad_options():
    results = moosectl.run({"model": "biomass"})
    with pytest.raises(moosectl.InputError, match='^format: "tex".*\nfigure_format: "jpg"'):
        results.save(format="tex", figure_format=["pdf", "jpg"])
    assert not Path("outputs").exists()
    results.save()[0].write_text("mine")
    with pytest.warns(UserWarning, match="steady_state.edited.csv"):
        results.save()
    assert results.warnings == read_json(results.save()[-1])["warnings"] == []
    with pytest.raises(moosectl.OutputError):
        results.save(write("", "a-file"))
    with pytest.raises(moosectl.InputError, match="tables alone"):
        dataclasses.replace(results, steady_state=[]).save()


def test_users_text_stays_text_in_a_notebook_and_a_figure():
    results = moosectl.run({"model": "biomass", "cases": {"<b>": {}, "$x^$": {"regime": "MY"}}})
    assert "&lt;b&gt;" in results._repr_html_() and "<b>" not in results._repr_html_()
    results.figures()["cases"].savefig("cases.svg")
    assert ">$x^$</text>" in Path("cases.svg").read_text(encoding="utf-8")


def test_an_interrupt_inside_casadi_stays_an_interrupt(monkeypatch):
    def interrupted(*_):
        raise RuntimeError("KeyboardInterrupt")

    monkeypatch.setattr("moosectl.studies.run.steady_state", interrupted)
    with pytest.raises(KeyboardInterrupt):
        moosectl.run(moosectl.load("starter"))
