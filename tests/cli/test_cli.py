"""Commands, formats and the Python API."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import jsonschema
import openpyxl
import pytest
import yaml
from conftest import ROOT, cli, read_csv, write

import moosectl
from moosectl.output.summaries.risk import chance
from moosectl.scenario.examples import examples

DOCS = ROOT / "docs"


def modules_after(*arguments):
    code = (
        "import sys\nfrom moosectl.cli.main import main\ntry: main()\nfinally: "
        "print(*sys.modules, file=sys.stderr)"
    )
    return set(
        subprocess.run(
            [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
        ).stderr.split()
    )


@pytest.mark.slow
def test_heavy_libraries_load_only_where_needed():
    assert not {"casadi", "numpy"} & modules_after("--help")
    assert {"casadi", "matplotlib", "scipy", "jinja2"} & modules_after("run", "baseline") == {
        "casadi"
    }


def test_init_then_run_and_never_overwrite():
    assert [cli("init", "s.yaml").code, cli("run", "s.yaml").code, cli("init", "s.yaml").code] == [
        0,
        0,
        2,
    ]
    assert "baseline" in cli("init", "t.yaml", "--from", "baselin").err
    uncommented = Path("s.yaml").read_text().partition("that you want.")[2].replace("\n#", "\n")
    assert cli("run", write(uncommented)).code == 0


def test_one_bad_file_does_not_stop_a_batch():
    write("regime: x", "batch/a.yaml"), write("regime: MY", "batch/b.yaml")
    assert cli("run", "batch").code == 2
    assert read_csv("outputs/b/steady_state.csv")[0]["status"] == "optimal"


def test_many_cases_fit_80_columns_with_no_number_cut():
    cases = "".join(
        f"  a rather long name for case {n}: {{predation.multiplier: {n / 10}}}\n" for n in range(9)
    )
    finished = cli("run", write(f"extends: norway\ncases:\n{cases}"))
    assert max(map(len, finished.out.splitlines())) <= 80
    assert all(
        f"{row['hunting_value']:,.0f}" in finished.out
        for row in read_csv("outputs/s/steady_state.csv")
    )


def test_examples_are_listed_and_fit_the_schema():
    assert [row["name"] for row in json.loads(cli("examples", "--json").out)] == list(examples())
    assert "baseline" in cli("examples").out
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    for path in examples().values():
        validator.validate(yaml.safe_load(path.read_bytes()))
    assert not validator.is_valid({"predation": {"multipler": 1}})
    assert not validator.is_valid({"biology": {"survival": {"calf": 90}}})


def test_the_reference_page_is_current():
    page = runpy.run_path(str(DOCS / "make_reference.py"))["page"]()
    assert (DOCS / "scenario-reference.md").read_text(encoding="utf-8") == page, "run `make docs`"


@pytest.mark.parametrize(("command", "table"), [("run", "steady_state"), ("sweep", "sweep")])
def test_json_is_all_that_is_printed(command, table):
    (result,) = json.loads(cli(command, "baseline", "--json").out)["results"]
    assert [row["objective"] for row in result["tables"][table]] == pytest.approx(
        [row["objective"] for row in read_csv(result["files"][0])]
    )


@pytest.mark.parametrize(
    ("share", "runs", "shown"),
    [
        (0, 2, "unknown (0 of 2)"),
        (1, 3, "unknown (3 of 3)"),
        (0, 30, "<10%"),
        (1, 30, ">90%"),
        (0, 2000, "<0.15%"),
        (1, 2000, ">99.85%"),
        (1, 1_000_000, ">99.9997%"),
        (0.25, 2000, "25.0% ± 1.0%"),
        (0.0002, 10_000, "0.02% ± 0.01%"),
        (0.9998, 10_000, "99.98% ± 0.01%"),
    ],
)
def test_a_chance_is_never_rounded_to_certainty_or_shown_with_an_exponent(share, runs, shown):
    error = (share * (1 - share) / runs) ** 0.5
    assert chance({"runs": runs, "x_chance": share, "x_chance_se": error}, "x") == shown


def test_nordic_csv():
    cli("run", write("cases: {a.b: {}}"), "--format", "csv-nordic")
    content = Path("outputs/s/steady_state.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbfcase;status;")
    assert b"\na.b;optimal;MEY;3566180,622;" in content


def test_a_workbook_has_numbers_frozen_headers_and_no_formulas():
    cli(
        "run",
        write('trajectory: {}\ncases: {"=1+1": {economics.meat_price: 75}, b: {regime: MY}}'),
        "--format",
        "xlsx",
    )
    book = openpyxl.load_workbook("outputs/s/results.xlsx")
    sheet = book["steady_state"]
    assert book.sheetnames == ["steady_state", "trajectory", "assumptions"]
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet.freeze_panes) == ("=1+1", "s", "B2")
    assert sheet["D2"].value == pytest.approx(3_566_180.622)
    assert ("b", "Regime", "MY") in [row[:3] for row in book["assumptions"].values]


def test_the_api_writes_nothing_and_raises_on_bad_input():
    results = moosectl.run("baseline", years=3)
    assert (results.ok, len(results.steady_state), len(results.trajectory)) == (True, 2, 6)
    assert len(moosectl.sweep("starter").sweep) == 61
    assert not list(Path().iterdir())
    with pytest.raises(moosectl.InputError, match="Write 0.05"):
        moosectl.load("baseline", {"discount_rate": 5})
