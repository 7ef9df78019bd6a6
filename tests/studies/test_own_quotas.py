"""`plan.quotas`, in the model's classes and in the records' own categories."""

from contextlib import chdir

import numpy as np
import pytest
from conftest import PREY, cli, write
from record_files import BASE, goals_file, norwegian_moose, renamed_swedish, table

import moosectl

CLASSES = ("calf", "yearling", "female", "male")
RECORDS = {
    "plain": lambda: table(BASE),
    "norwegian": lambda: norwegian_moose(BASE, ["0301"], male_share=0.6),
    "swedish": lambda: renamed_swedish(BASE),
}


@pytest.fixture(scope="module")
def goals(tmp_path_factory):
    made = {}
    for name, records in RECORDS.items():
        with chdir(tmp_path_factory.mktemp(name)):
            made[name] = goals_file(records()).resolve()
    return made


def plan(source, quotas, **keys):
    return moosectl.plan(source, overrides={"plan.quotas": quotas} | keys, runs=20)


def test_given_quotas_stand_and_the_rest_still_meet_the_goals(goals):
    results = plan(goals["plain"], {2020: {"calf": 200, "female": 90}, 2022: {"male": 0}})
    rows = results.quotas
    assert (rows[0]["quota_calf"], rows[0]["quota_female"], rows[2]["quota_male"]) == (200, 90, 0)
    assert results.ok and rows[-1]["stock_total"] == pytest.approx(rows[0]["stock_total"], rel=0.08)


def test_quotas_that_break_goals_and_rules_are_named_and_followed_through(goals):
    quotas = dict(zip(CLASSES, (130, 100, 125, 70), strict=True))
    keys = {"constraints.harvest_share.calf.min": "40%"}
    results = plan(goals["plain"], dict.fromkeys(range(2020, 2025), quotas), **keys)
    rule = {"kind": "fixed_quota", "quota": quotas}
    simulated = moosectl.plan(goals["plain"], overrides={"policy": rule}, runs=20).quotas
    assert [r["stock_total"] for r in results.quotas] == pytest.approx(
        [r["stock_total"] for r in simulated]
    )
    assert not results.ok and [goal["met"] for goal in results.goals][:2] == [False, True]
    assert "breaks constraints.harvest_share.calf.min" in results.quotas[0]["note"]
    assert "misses constraints.herd_change.min" in results.quotas[-1]["note"]
    assert results.ranges and results.corrections


@pytest.mark.slow
@pytest.mark.parametrize("example", ["manager-plan", "steady-plan"])
def test_any_plan_stays_near_the_one_without_them(example):
    free = moosectl.plan(example, runs=20).quotas
    same = plan(example, {2028: {"female": int(free[1]["quota_female"])}})
    more = plan(example, {2028: {"female": int(free[1]["quota_female"]) + 20}})
    numbers = [
        np.array([[r[f"quota_{n}"] for n in CLASSES] for r in rows])
        for rows in (free, same.quotas, more.quotas)
    ]
    assert abs(numbers[1] - numbers[0]).max() <= 3 and same.ok and more.ok
    assert numbers[2][1, 2] == numbers[0][1, 2] + 20


@pytest.mark.parametrize("given", [{"female": 101, "male": 130}, {"female": 77}, {"male": 0}])
def test_swedish_adults_include_the_yearlings(goals, given):
    rows = plan(goals["swedish"], {2021: given}).quotas
    assert {name: rows[1][f"category_{name}"] for name in given} == given
    for row in rows:
        categories = {name: row[name] for name in row if name.startswith("category_")}
        assert list(categories) == ["category_calf", "category_female", "category_male"]
        assert sum(categories.values()) == row["quota_total"]


def test_beside_the_yearlings_they_are_the_models_classes(goals):
    row = plan(goals["swedish"], {2020: {"yearling": 50, "female": 40}}).quotas[0]
    assert (row["quota_yearling"], row["quota_female"]) == (50, 40)


@pytest.mark.slow
def test_norwegian_yearlings_are_given_by_sex_and_their_sex_counts(goals):
    def after(females, males):
        given = {"calf": 150, "female": 60, "male": 70}
        given |= {"yearling_female": females, "yearling_male": males}
        first, second, *_ = plan(goals["norwegian"], {2020: given}).quotas
        assert {name: first[f"category_{name}"] for name in given} == given
        return np.array([second["stock_female"], second["stock_male"]])

    survival = moosectl.load(goals["norwegian"]).cases[0].parameters["biology.survival.yearling"]
    assert after(20, 70) - after(50, 40) == pytest.approx([30 * survival, -30 * survival], abs=0.5)
    free = moosectl.plan(goals["norwegian"], runs=20).quotas[0]
    row = plan(goals["norwegian"], {2020: {"yearling_male": 0}}).quotas[0]
    assert (row["category_yearling_male"], row["quota_yearling"]) == (
        0,
        free["category_yearling_female"],
    )


@pytest.mark.parametrize(
    ("area", "line", "words"),
    [
        (
            "plain",
            "plan.quotas: {2031: {calf: 9}}",
            "2031: is outside the plan, 2020 to 2024. Change",
        ),
        ("plain", "plan.quotas: {2019: {calf: 9}}", "2019: is outside the plan"),
        ("plain", "plan.quotas: {next: {calf: 9}}", "is no year. Write one such as 2020"),
        ("plain", "plan.quotas.2020.cow: 9", "is no category here. Choose from calf, yearling,"),
        ("plain", "plan.quotas.2020.calf: -1", "plan.quotas.2020.calf: -1"),
        ("plain", "plan.quotas.2020.calf: 1.5", "plan.quotas.2020.calf: 1.5"),
        ("plain", "plan.quotas.2020.male: 900", "900 is more than the 2"),
        ("swedish", "plan.quotas.2023.male: 9000", "that there are in 2023. Lower it."),
        ("norwegian", "plan.quotas.2020.yearling_male: 190", "yearling_male: 190 is more than"),
        ("norwegian", "plan.quotas.2020: {yearling: 9, yearling_male: 4}", "is given twice"),
        ("plain", "plan.grounds: {North: 5, North: 6}", "plan.grounds.North: duplicate key"),
        ("plain", "plan.grounds: {North: 5, north: 6}", 'is "North" again. Keep one'),
        ("plain", "plan.grounds: {North: 50%, South: 30%}", "add up to 80%"),
        ("plain", "plan.grounds: {North: 50%, South: 20}", "Give all with %"),
        ("plain", "plan.grounds: {North: 1.250, South: 800}", "is ambiguous. Write 1250"),
        ("plain", "plan.grounds: {North: 0}", "plan.grounds.North: 0"),
        ("plain", "plan.mix: {calf: 90%}", "plan.mix: the shares add up to"),
    ],
)
def test_bad_input_gets_its_place_and_its_fix(goals, area, line, words):
    finished = cli("plan", write(f'extends: "{goals[area].as_posix()}"\n{line}'), "--runs", 20)
    text = " ".join(finished.err.split())
    assert finished.code == 2 and text.startswith("s.yaml:2: plan.") and words in text


@pytest.mark.slow
def test_quotas_that_a_refit_has_passed_are_left_out():
    goals = goals_file(table(BASE[:-1]))
    write(goals.read_text() + "plan.quotas: {2019: {calf: 150}, 2020: {calf: 140}}", goals)
    moosectl.fit(table(BASE)).save()
    results = moosectl.plan(goals, runs=20)
    assert (results.quotas[0]["year"], results.quotas[0]["quota_calf"]) == (2020, 140)
    assert "plan.quotas.2019: has been hunted" in results.warnings[0]


@pytest.mark.slow
def test_the_same_swedish_quotas_give_the_same_herd_whatever_the_goals(goals):
    quotas = dict.fromkeys(range(2020, 2025), {"calf": 150, "female": 95, "male": 112})
    last = [
        plan(goals["swedish"], quotas, **{"constraints.seen_male_share.min": share}).quotas[-1]
        for share in (0.1, 0.5)
    ]
    for name in ("stock_total", "stock_male", "seen_females_per_male"):
        assert last[0][name] == pytest.approx(last[1][name], rel=0.005)


def test_after_a_year_without_a_hunt_the_usual_mix_goes_on(goals):
    second = plan(goals["plain"], {2020: dict.fromkeys(CLASSES, 0)}).quotas[1]
    assert second["quota_total"] > 350
    assert second["quota_calf"] / second["quota_total"] == pytest.approx(0.41, abs=0.08)


def test_a_quota_above_the_herd_is_refused_where_there_are_predators_too(goals):
    wolves = {"predation": {"multiplier": 1, "predators.wolves": {"kills": 20, "prey": PREY}}}
    with pytest.raises(moosectl.InputError, match="700 is more than the 5"):
        plan(goals["plain"], {2020: {"female": 700}}, **wolves)
