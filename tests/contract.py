"""What users can see of a release. test_contract.py holds today's code to the record of each."""

import csv
import dataclasses
import importlib
import inspect
import json
import re
import shlex
import shutil
from pathlib import Path

import openpyxl
from conftest import DATA, cli

import moosectl
import moosectl.modelling

FIRST, SECOND = RELEASES = DATA / "release-1", DATA / "release-2"
# Later searches may find better peaks for pulses, and for predators in numbers.
PATHS_NOT_PINNED = {"red-deer-fig4", "manager-plan", "steady-plan", "scenarios/margin.yaml"}
_STEADY_COLUMNS = re.compile(
    r"case|status|objective|(stock|harvest|predation)_(?!after_hunt).+|capital|shadow_price_.+"
    r"|.+_(value|cost|profit|surplus)"
)
_PATH_COLUMNS = re.compile(r"case|year|objective|stock_total|harvest_(total|male)")
_RECORD_KEYS = (
    "moosectl versions command name written model model_file model_hash input input_hash ok "
    "warnings seconds complete files"
)
_KITS = {
    "wildlife": "Regime regime money MONEY fee extra_value hunting_value MEAT head_count hunted "
    "SEX_AND_AGE",
    "predation": "ClassPredation Seasons",
}
_RUN_OF_20 = {"runs": 20, "seed": 1}
CALLS = {
    "run": lambda: moosectl.run({"extends": "starter", "regime": "LOF"}, years=2, jobs=1),
    "sweep": lambda: moosectl.sweep("starter", {"predation.multiplier": [0, 5]}, cold=True),
    "sensitivity": lambda: moosectl.sensitivity(
        {"model": "biomass"}, {"biology.capacity": (2000, 4000)}, samples=16, seed=1
    ),
    "plan": lambda: moosectl.plan(Path("scenarios/relative.yaml"), **_RUN_OF_20),
    "risk": lambda: moosectl.risk(moosectl.load("scenarios/rule.yaml"), **_RUN_OF_20),
    "fit": lambda: moosectl.fit(["records/herd.csv"], from_=2009, against="stored/goals/plan"),
    "reproduce": lambda: moosectl.reproduce("gauteplass-2013-sheep"),
}


def copy_inputs(release):
    shutil.copytree(release, ".", dirs_exist_ok=True)


def add_model_of(source):
    if source.startswith("models/"):
        moosectl.add_model(Path(source).with_suffix(".py"))


def flags(command):
    return sorted(set(re.findall(r"(?<=[│ ] )--[a-z][a-z-]+", cli(*command, "--help").out)))


def shape_of(command):
    """A command's exit code, its files with their columns, and the keys of its JSON."""
    before = set(Path().rglob("*"))
    finished = cli(*shlex.split(command))
    made = sorted(path for path in set(Path().rglob("*")) - before if path.is_file())
    shape = {"code": finished.code, "files": {path.as_posix(): _names_in(path) for path in made}}
    if "--json" in command:
        printed = json.loads(finished.out)
        shape["json"] = {"keys": list(printed), "has errors": bool(printed["errors"])}
        for result in printed["results"]:
            shape["json"][f"{result['command']} {result['name']}"] = {
                "keys": list(result),
                "ok": result["ok"],
                "tables": {name: list(rows[0]) for name, rows in result["tables"].items() if rows},
            }
    return shape


def _names_in(path):
    if path.suffix == ".csv":
        header = path.read_text(encoding="utf-8").partition("\n")[0]
        return next(csv.reader([header], delimiter=";" if header[0] == "\ufeff" else ","))
    if path.suffix == ".xlsx":
        return {sheet.title: list(next(sheet.values)) for sheet in openpyxl.load_workbook(path)}
    if path.name == "run.json":
        record = json.loads(path.read_bytes())
        return {key: None for key in record if key in _RECORD_KEYS.split()}
    return None


def numbers_of(source):
    add_model_of(str(source))
    results = moosectl.run(source)
    path = [] if source in PATHS_NOT_PINNED else results.trajectory
    return {
        "steady_state": _columns(results.steady_state, _STEADY_COLUMNS),
        "trajectory": _columns(path, _PATH_COLUMNS),
    }


def quotas_of(source):
    add_model_of(source)
    (result,) = json.loads(cli("plan", source, "--runs", 20, "--json").out)["results"]
    return _columns(result["tables"]["quotas"], re.compile(r"year|(quota|licences)_.+"))


def _columns(rows, wanted):
    def short(cell):
        return float(f"{round(cell, 6):.7g}") if isinstance(cell, float) else cell

    names = filter(wanted.fullmatch, rows[0] if rows else ())
    return {name: [short(row[name]) for row in rows] for name in names}


def schema_keys():
    """The name of every key, at any depth."""
    names = set()
    json.loads(cli("schema").out, object_hook=lambda o: names.update(o.get("properties", ())) or o)
    return sorted(names)


def public_names():
    """Each name, with the parameters of what can be called and the fields of what has them."""
    modules = {"moosectl": moosectl.__all__, "moosectl.modelling": moosectl.modelling.__all__}
    modules |= {f"moosectl.modelling.{kit}": names.split() for kit, names in _KITS.items()}
    names = {
        f"{module}.{name}": _outline(getattr(importlib.import_module(module), name))
        for module, listed in modules.items()
        for name in listed
    }
    methods = {
        moosectl.Results: "figures save fitted_scenario",
        moosectl.modelling.Model: "year typical",
        moosectl.modelling.Chance: "births survival pressure some",
    }
    for owner, listed in methods.items():
        names |= {f"{owner.__name__}.{n}": _outline(getattr(owner, n)) for n in listed.split()}
    return names | {"moosectl.Scenario": {}}  # users never make one themselves


def _outline(thing):
    if isinstance(thing, type) and issubclass(thing, moosectl.modelling.Kind):
        return {member.name: None for member in thing}
    is_record = isinstance(thing, type) and (
        dataclasses.is_dataclass(thing) or issubclass(thing, tuple)
    )
    if not (is_record or inspect.isfunction(thing)):
        return {}
    return {
        name: {"place": None if one.kind is one.KEYWORD_ONLY else place}
        | ({} if one.default is one.empty else {"default": _plain(one.default)})
        for place, (name, one) in enumerate(inspect.signature(thing).parameters.items())
    }


def _plain(value):
    return value if isinstance(value, str | int | float | None) else "some"


def shape_of_call(name):
    """A call's tables with their columns, its figures, and the files that it saves."""
    results = CALLS[name]()
    tables = {f.name: getattr(results, f.name) for f in dataclasses.fields(results)[2:]}
    return {
        "ok": results.ok,
        "tables": {name: list(rows[0]) for name, rows in tables.items() if rows},
        "figures": dict.fromkeys(results.figures()),
        "files": {path.as_posix(): _names_in(path) for path in results.save("saved")},
    }
