"""`--format latex` and `--figure-format`."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import cli, read_csv, write

import moosectl
from moosectl.output.latex.table import floats
from moosectl.output.latex.text import escaped, number
from moosectl.output.summaries import Grid

AWKWARD = r"""
name: s
description: '#1 \input{x} ~ ^ $ "Åsen" `a` <|> α ≤ km²'
model: biomass
cases:
  50% & more_: {}
  50& more: {regime: MY}
  "[a]": {economics.animal_price: 6000}
  "*b": {economics.animal_price: 7000}
  A name that goes on and on for more than one line: {economics.animal_price: 8000}
"""


def test_tables_have_rounded_numbers_and_escaped_names():
    assert cli("run", write(AWKWARD), "--years", 2, "--format", "latex").code == 0
    table = Path("outputs/s/steady_state.tex").read_text(encoding="utf-8")
    assert r"50\% \& more\_" in table
    for row in read_csv("outputs/s/steady_state.csv"):
        assert f"& {row['hunting_value']:,.0f} " in table
    assert r"\caption{Path: 50\& more}" in Path("outputs/s/path_50_more_2.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex on PATH")
def test_the_tables_compile_and_fit_the_page():
    cli("run", write(AWKWARD), "--years", 2, "--format", "latex")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "tables.tex"]
    log = subprocess.run(command, cwd="outputs/s", capture_output=True, check=True).stdout
    assert b"Overfull" not in log and b"too large" not in log


def test_text_and_numbers():
    assert escaped("\\x{$}\n--[#]") == r"\textbackslash{}x\{\$\} -{}-{[}\#{]}"
    assert number("-1.5e-05") == r"\ensuremath{-}1.5\ensuremath{\times10^{-5}}"
    assert number("1,200-1,400") == "1,200--1,400"


def test_a_large_table_is_split_and_loses_no_cell():
    rows = [[f"r{row}", *(f"{row}.{column:05}" for column in range(20))] for row in range(100)]
    text = floats(Grid("Large", ["", *map(str, range(20))], rows), "tab:large", [])
    cells = re.findall(r"\d+\.\d{5}", text)
    assert sorted(cells) == sorted(cell for row in rows for cell in row[1:])
    assert max(line.count("&") for line in text.split("\n")) < 10
    assert max(page.count("\\\\") for page in text.split(r"\begin{table}")) < 46


def test_headings_wrap_before_a_table_is_split_and_have_true_minus_signs():
    taken = [f"{name} taken" for name in ("Calves", "Yearlings", "Cows", "Bulls")]
    header = ["Year", "Herd before the hunt", *taken, "Objective"]
    row = ["2027", "1,986", "119", "0", "119", "150", "3,012,882"]
    assert floats(Grid("Path", header, [row]), "tab:path", []).count(r"\toprule") == 1
    text = floats(Grid("Off", ["", "-20%", "2020-24"], [["Cows", "1", "2"]]), "tab:off", [])
    assert r"\ensuremath{-}20\% & 2020-24" in text


@pytest.mark.slow
def test_a_table_carries_its_warnings():
    keys = ("--set", "constraints.herd_size.max=100", "--set", "constraints.harvest_rate.max=0.1")
    assert (
        cli("plan", write("trajectory.initial.total: 2000"), *keys, "--format", "latex").code == 1
    )
    assert "nearest" in Path("outputs/s/plan/plan_base.tex").read_text(encoding="utf-8")


def test_figures_alone_keep_their_text():
    cli("run", "starter", "--figure-format", "pdf", "--figure-format", "SVG")
    folder = Path("outputs/starter/figures")
    assert {path.suffix for path in folder.iterdir()} == {".pdf", ".svg"}
    assert not Path("outputs/starter/report.html").exists()
    assert ">Calves</text>" in (folder / "herd-and-harvest.svg").read_text(encoding="utf-8")
    pdf = (folder / "money.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


@pytest.mark.parametrize(
    ("call", "keywords"),
    [(moosectl.plan, {"runs": 5}), (moosectl.risk, {"runs": 5}), (moosectl.sensitivity, {})],
)
def test_a_figure_of_one_case_among_several_names_it(call, keywords):
    keys = {"model": "biomass", "trajectory.initial.total": 2000, "uncertainty.survey_cv": 0.1}
    cases = {"50% & more_": {}, "other": {"regime": "MY"}}
    figures = call(keys | {"cases": cases}, **keywords).figures()
    titles = {(name[-1], figure.get_suptitle()) for name, figure in figures.items()}
    assert titles == {("1", "50% & more_"), ("2", "other")}


@pytest.mark.slow
def test_a_report_has_its_figures_whatever_their_format():
    cli("run", "starter", "--report", "--figure-format", "pdf")
    assert Path("outputs/starter/report.html").read_text(encoding="utf-8").count("<img") == 2


def test_a_wrong_format_is_refused_before_the_work():
    finished = cli("sweep", "starter", "--figure-format", "jpg")
    assert (finished.code, Path("outputs").exists()) == (2, False)
    assert "png, svg, pdf" in finished.err
