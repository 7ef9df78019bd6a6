"""From records to goals and a plan, and next autumn's update."""

import shutil
from contextlib import chdir
from pathlib import Path

import pytest
from conftest import DATA, cli, read_csv, write
from record_files import BASE, fit, renamed_swedish, scaled, table

import moosectl
from moosectl.output.summaries import Summary
from moosectl.output.summaries.against import add_comparison

RECORDS = DATA / "records" / "base.csv"
CLASSES = ("calf", "yearling", "female", "male")


@pytest.fixture(scope="module")
def made_once(tmp_path_factory):
    """A plan for 2019 and on, made from the records up to 2018."""
    with chdir(folder := tmp_path_factory.mktemp("planned")):
        assert cli("fit", RECORDS, "--until", 2018).code == 0
        assert cli("init", "mine/goals.yaml", "--from", "outputs/base/fit").code == 0
        finished = cli("plan", "mine/goals.yaml", "--runs", 20)
    assert finished.code == 0
    return folder, finished


@pytest.fixture
def planned(made_once, in_empty_folder):
    folder, finished = made_once
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    return finished


@pytest.mark.slow
def test_goals_are_placeholders_until_set_and_outlive_a_refit(planned):
    assert "placeholders" in planned.out
    first = read_csv("outputs/goals/plan/quotas.csv")[0]
    last = read_csv("outputs/base/fit/harvest.csv")[-1]
    change = sum(abs(first[f"quota_{name}"] - last[f"harvest_{name}"]) for name in CLASSES)
    assert change < 0.14 * last["harvest_total"]

    goals = Path("mine/goals.yaml")
    write(goals.read_text().replace("#constraints.herd_change", "constraints.herd_change"), goals)
    assert cli("fit", RECORDS).code == 0
    rows = moosectl.plan(goals, runs=20).quotas
    assert (rows[0]["year"], "placeholders" in rows[0]["note"]) == (2020, False)
    assert 0.7 <= rows[-1]["stock_total"] / rows[0]["stock_total"] <= 0.9


def test_every_line_that_the_goals_file_offers_is_valid():
    cli("fit", RECORDS)
    cli("init", "goals.yaml", "--from", "outputs/base")
    text = Path("goals.yaml").read_text().replace("\n#c", "\nc").replace("\n#p", "\np")
    assert text.count("\nconstraints.") == 6 and "\nplan.quotas" in text
    assert cli("validate", write(text)).code == 0


@pytest.fixture(scope="module")
def unsaved_plan(made_once):
    goals = moosectl.load(made_once[0] / "mine/goals.yaml", {"plan.aim": "earnings"})
    return moosectl.plan(goals, runs=20)


@pytest.mark.parametrize("file_format", ["csv", "csv-nordic", "xlsx"])
def test_a_new_fit_is_compared_with_the_plan(unsaved_plan, file_format):
    unsaved_plan.save(format=file_format)
    first = unsaved_plan.quotas[0]
    finished = cli("fit", RECORDS, "--against", "outputs/goals/plan")
    assert "another area" not in finished.err
    total = read_csv("outputs/base/fit/against.csv")[-1]
    herd = read_csv("outputs/base/fit/herd.csv")[-1]
    assert (total["year"], total["planned"], total["shot"]) == (2019, first["quota_total"], 382)
    assert [total["planned_stock"], total["stock"]] == pytest.approx(
        [first["stock_total"], herd["stock_total"]]
    )


def test_a_plan_that_cannot_be_compared_is_refused(planned):
    for more, words in (
        (("--against", "outputs/base/fit"), "holds no plan"),
        (("--against", "outputs/goals", "--until", 2018), "no quotas up to then"),
        (("--against", "outputs/goals", "--all-areas"), "one area"),
    ):
        finished = cli("fit", RECORDS, *more)
        assert (finished.code, words in finished.err) == (2, True)


def test_a_season_that_was_set_aside_is_not_asked_for_again(planned):
    result = fit(table(scaled(range(1, 10), 0.7, [2019])), "--against", "outputs/goals")
    assert result.code == 2 and "If it is complete, add --as-reported" in result.text


def test_adults_shot_are_split_where_the_records_include_the_yearlings(planned):
    result = fit(*renamed_swedish(BASE), "--against", "outputs/goals")
    calves, yearlings, cows, bulls, total = (row["shot"] for row in result.table("against"))
    assert (calves, yearlings + cows + bulls, total) == (161, 220, 381)
    assert yearlings == pytest.approx(result.facts["last_harvest"]["yearling"], abs=1)


@pytest.mark.slow
def test_the_handout_says_that_the_fit_had_doubts():
    options = "--set", "plan.doubtful_fit=yes", "--runs", 20, "--quiet"
    finished = cli("plan", "manager-plan", *options, "--report", "--figure-format", "svg")
    assert "gave warnings" in finished.err
    assert "came with warnings" in Path("outputs/manager-plan/plan/handout.html").read_text()


def test_an_interval_is_not_rounded_past_the_planned_herd():
    row = {"year": 2020, "plan_case": "base", "class": "total", "planned": 300, "shot": 290}
    row |= {"planned_stock": 1832, "stock": 1500, "stock_low": 1291, "stock_high": 1834}
    add_comparison(summary := Summary("fit"), [row], {"total": "All"})
    assert "1,832, which is inside the new 80% interval of 1,291 to 1,834" in summary.answer[0]
