"""What users can see of a release. test_contract.py holds today's code to the record of it.

`python tests/contract.py`, with the released code first on PYTHONPATH, makes that record in
data/release-1/. It is never made again from later code.
"""

import csv
import json
import os
import re
import shlex
import shutil
import tempfile
from pathlib import Path

import openpyxl
from conftest import cli

import moosectl

RELEASE = Path(__file__).parent.resolve() / "data/release-1"
NORWAY = "records/norway-shot.csv records/norway-seen.csv records/norway-weights.csv"
COMMANDS = [
    "init",
    "init mine.yaml --from manager-plan --quiet",
    "init scenarios/moose.yaml",
    "validate scenarios --json",
    "validate starter --set regime=none-such --debug",
    "run scenarios/moose.yaml scenarios/starts.yml --jobs 1",
    "run scenarios/moose-ages.yaml scenarios/red-deer.yaml scenarios/sheep-farm.yaml --json",
    "run scenarios/biomass.yaml --years 2 --set discount_rate=3% --report --out elsewhere",
    "run starter --format xlsx --years 2",
    "run starter --format csv-nordic",
    "run starter --certify --certify-seconds 60",
    "run scenarios/impossible.yaml --json",
    "run missing.yaml starter --json",
    "run starter --no-such-flag",
    "sweep scenarios/grid.yaml --cold --resume",
    "sweep scenarios/biomass.yaml --over predation.multiplier=0:12:3 --json",
    "sweep scenarios/managed.yaml --over regime=MY,MEY --paths",
    "sensitivity scenarios/biomass.yaml --range biology.capacity=2000:4000 --samples 16 --seed 1",
    "plan scenarios/managed.yaml --runs 20 --seed 1 --json",
    "risk scenarios/managed.yaml --runs 20 --seed 1",
    "fit records/plain.csv --json",
    "fit records/plain.csv --all-areas --until 2012",
    f"fit {NORWAY} --area 9901",
    "fit records/sweden-shot.csv records/sweden-seen.csv",
    "fit records/ontario.csv",
    "reproduce gauteplass-2013-sheep",
]
# The scenario.yaml that each command wrote, by the command that must still accept it.
WRITTEN = {
    "run": "run scenarios/moose.yaml",
    "sweep": "sweep scenarios/grid.yaml",
    "plan": "plan scenarios/managed.yaml --runs 20",
    "fit": "fit records/plain.csv",
}
STORED_RUN = "run scenarios/biomass.yaml --years 2 --out stored"
# Later searches may find better peaks for pulses, and for predators in numbers.
PATHS_NOT_PINNED = {"red-deer-fig4", "manager-plan"}
_STEADY_COLUMNS = re.compile(
    r"case|status|objective|(stock|harvest|predation)_(?!after_hunt).+|capital|shadow_price_.+"
    r"|.+_(value|cost|profit|surplus)"
)
_PATH_COLUMNS = re.compile(r"case|year|objective|stock_total|harvest_(total|male)")
_RECORD_KEYS = "moosectl versions command name written model input input_hash ok warnings seconds"


def copy_inputs():
    for folder in ("scenarios", "records"):
        shutil.copytree(RELEASE / folder, folder)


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
        return {key: None for key in record if key in [*_RECORD_KEYS.split(), "complete", "files"]}
    return None


def numbers_of(source):
    results = moosectl.run(source)
    path = [] if source in PATHS_NOT_PINNED else results.trajectory
    return {
        "steady_state": _columns(results.steady_state, _STEADY_COLUMNS),
        "trajectory": _columns(path, _PATH_COLUMNS),
    }


def quotas_of(source):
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


def _in_new_folder(action, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        copy_inputs()
        return action(*arguments)


def _store_written(name, command):
    cli(*command.split())
    (written,) = Path("outputs").rglob("scenario.yaml")
    (RELEASE / "written").mkdir(exist_ok=True)
    shutil.copy(written, RELEASE / f"written/{name}.yaml")


def _store_run():
    cli(*STORED_RUN.split())
    shutil.copytree("stored", RELEASE / "stored", dirs_exist_ok=True)


def _store(name, record):
    text = json.dumps(record, indent=1, ensure_ascii=False)
    a_list_a_line = re.sub(r"\[[^\[\]{}]*\]", lambda found: re.sub(r"\n +", " ", found[0]), text)
    (RELEASE / name).write_text(a_list_a_line + "\n", encoding="utf-8")


def _record_release():
    os.environ["COLUMNS"] = "200"
    for name, command in WRITTEN.items():
        _in_new_folder(_store_written, name, command)
    _in_new_folder(_store_run)
    names = [*dict.fromkeys(command.split()[0] for command in COMMANDS), "examples", "schema"]
    interface = {
        "flags": {name: flags(name.split()) for name in ["", *names]},
        "keys": schema_keys(),
        "commands": {command: _in_new_folder(shape_of, command) for command in COMMANDS},
    }
    _store("interface.json", interface)
    examples = [row["name"] for row in json.loads(cli("examples", "--json").out)]
    files = [f"scenarios/{path.name}" for path in sorted((RELEASE / "scenarios").iterdir())]
    numbers = {
        "run": {source: _in_new_folder(numbers_of, source) for source in examples + files},
        "plan": {"manager-plan": _in_new_folder(quotas_of, "manager-plan")},
    }
    _store("numbers.json", numbers)


if __name__ == "__main__":
    _record_release()
