"""Makes the record in data/release-2/ from the inputs there.

Run it with the released code first on PYTHONPATH. A record is never made again from later code.
"""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path

import contract
from conftest import cli, read_json
from contract import FIRST
from contract import SECOND as RELEASE

WOLVES = "models/moose_wolves.yaml --model-file models/moose_wolves.py"
MINE = "models/mine.yaml --model-file models/mine.py"
# Those of the first release are in its own record.
COMMANDS = [
    "init mine.yaml --from steady-plan",
    "init mine.yaml --from stored/herd/fit",
    "init mine.yaml --from stored/herd",
    "init-model new.py --quiet",
    "init-model models/mine.py",
    "check-model models/mine.py --set discount_rate=2%",
    "check-model no-such-model",
    f"validate {WOLVES} --json",
    f"run {WOLVES} --json",
    "run models/forage.yaml --model-file models/forage.py",
    "run scenarios/fees.yaml scenarios/relative.yaml --json",
    "run scenarios/fees.yaml --format latex --figure-format pdf --figure-format svg",
    f"sweep {MINE} --format latex --figure-format png",
    f"sensitivity {MINE} --json",
    f"risk {MINE} --runs 20",
    f"plan {MINE} --runs 20",
    "risk scenarios/rule.yaml --runs 20 --json",
    "plan scenarios/relative.yaml --runs 20 --report --lang nb",
    "plan scenarios/margin.yaml --runs 20 --format xlsx",
    "plan goals.yaml --runs 20 --json",
    "plan goals.yaml --lang sv",
    "fit records/herd.csv --json",
    "fit records/herd.csv --from 2009 --harvest-rate 20% --species moose --as-reported",
    "fit records/herd.csv --against stored/goals/plan --json",
    "fit records/herd.csv --against stored/herd/fit",
]
# The line that each goals file has in force, among those that `init` offers.
GOALS = {
    "goals": "constraints.herd_size",
    "goals-change": "constraints.herd_change",
    "goals-seen": "constraints.seen_per_effort",
    "goals-unset": "no line",
}
STORED = {"stored": "csv", "stored-nordic": "csv-nordic", "stored-xlsx": "xlsx"}
PLANS = [
    "steady-plan",
    "scenarios/relative.yaml",
    "scenarios/margin.yaml",
    "models/mine.yaml",
    "stored/herd/fit/scenario.yaml",
    "stored/goals/plan/scenario.yaml",
    *(f"{name}.yaml" for name in GOALS),
]


def _in_new_folder(action, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        contract.copy_inputs(RELEASE)
        return action(*arguments)


def _store_fit_and_plans():
    """As a manager had them three seasons before the records end."""
    os.chdir(RELEASE)
    for folder in STORED:
        shutil.rmtree(folder, ignore_errors=True)
    assert cli("fit", "records/herd.csv", "--until", 2016, "--out", "stored").code == 0
    for name, line in GOALS.items():
        (file := Path(f"{name}.yaml")).unlink(missing_ok=True)
        assert cli("init", file, "--from", "stored/herd/fit").code == 0
        file.write_bytes(file.read_bytes().replace(f"#{line}".encode(), line.encode()))
    for folder, form in STORED.items():
        assert cli("plan", "goals.yaml", "--runs", 20, "--format", form, "--out", folder).code == 0


def _store(name, record):
    text = json.dumps(record, indent=1, ensure_ascii=False)
    innermost = r"\[[^\[\]{}]*\]|\{\s*\"place\"[^{}]*\}"
    text = re.sub(innermost, lambda found: re.sub(r"\n +", " ", found[0]), text)
    (RELEASE / name).write_text(text + "\n", encoding="utf-8")


def _record_release():
    os.environ["COLUMNS"] = "200"
    _store_fit_and_plans()
    names = [*read_json(FIRST / "interface.json")["flags"], "init-model", "check-model"]
    interface = {
        "flags": {name: contract.flags(name.split()) for name in names},
        "keys": contract.schema_keys(),
        "names": contract.public_names(),
        "commands": {command: _in_new_folder(contract.shape_of, command) for command in COMMANDS},
        "calls": {name: _in_new_folder(contract.shape_of_call, name) for name in contract.CALLS},
    }
    _store("interface.json", interface)
    earlier = read_json(FIRST / "numbers.json")["run"]
    examples = [row["name"] for row in json.loads(cli("examples", "--json").out)]
    files = sorted([*RELEASE.glob("scenarios/*.yaml"), *RELEASE.glob("models/*.yaml")])
    sources = [name for name in examples if name not in earlier]
    sources += [path.relative_to(RELEASE).as_posix() for path in files]
    numbers = {
        "run": {source: _in_new_folder(contract.numbers_of, source) for source in sources},
        "plan": {source: _in_new_folder(contract.quotas_of, source) for source in PLANS},
    }
    _store("numbers.json", numbers)


if __name__ == "__main__":
    _record_release()
