"""Files as people write them give the same result as the clean file."""

import pytest
from conftest import cli, read_csv, write

import moosectl

CLEAN = """\
description: Blåbærøya
regime: MY
discount_rate: 0.05
biology:
  fertility: {half_fertility_at: 80000, male_effect: count, male_strength: 0.00024}
  survival:
    calf: 0.85
economics:
  meat_price: 10
  browsing_cost: 1000
constraints:
  calf_female: true
  uniform_harvest: false
"""


def read(content, name="s.yaml"):
    scenario = moosectl.load(write(content, name))
    return scenario.description, scenario.cases


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\t\n"),
        CLEAN.replace(": ", ":\t"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("0.00024", "2.4e-4").replace("1000", "1e3"),
        CLEAN.replace("80000", "80_000"),
        CLEAN.replace("80000", "80 000"),
        CLEAN.replace("0.85", "0,85"),
        CLEAN.replace("0.05", "5%").replace("0.85", "85 %"),
        CLEAN.replace("0.05", '"0.05"').replace("80000", "'80000'"),
        CLEAN.replace("true", "yes").replace("false", "No"),
        CLEAN.replace("MY", "msy").replace("count,", "Count,"),
        CLEAN.replace("MY", "\u201cMY\u201d"),
        CLEAN.replace("price: 10", "price: 010"),
        CLEAN.replace("survival:\n    calf:", "survival.calf:"),
        CLEAN.replace("meat_price: 10", "<<: {meat_price: &ten 10, browsing_cost: *ten}"),
    ],
)
def test_same_as_the_clean_file(content):
    assert read(content) == read(CLEAN)


def test_paths_with_spaces_and_accents():
    assert cli("run", write("model: Red_Deer", "på fjellet/elg sør.yml").parent).code == 0
    assert "stock_yearling_male" in read_csv("outputs/elg sør/steady_state.csv")[0]


@pytest.mark.parametrize("name", ["NO", "2027", "010", "none"])
def test_names_stay_text(name):
    scenario = moosectl.load(write(f"name: {name}\ncases:\n  1:2: {{}}\n  1.10: {{}}\n"))
    assert [scenario.name, *(case.name for case in scenario.cases)] == [name, "1:2", "1.10"]


def test_the_same_forms_work_in_set():
    options = [
        "regime=msy",
        "discount_rate=5 %",
        "biology.survival.calf=0,85",
        "economics.meat_price=010",
    ]
    options += [
        "biology.fertility={half_fertility_at: 80 000, male_effect: count, male_strength: 2.4e-4}"
    ]
    options += ["economics.browsing_cost='1e3'", "constraints.calf_female=yes"]
    cli("run", write("name: a"), *(part for option in options for part in ("--set", option)))
    cli("run", write(CLEAN))
    assert read_csv("outputs/a/steady_state.csv") == read_csv("outputs/s/steady_state.csv")


def test_a_point_between_thousands_gets_a_warning():
    assert "read as 80" in cli("validate", write("biology.fertility.half_fertility_at: 80.000")).err
