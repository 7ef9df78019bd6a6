"""Plans from a fit: they hold the herd and the mix, aim inside goals, and can be corrected."""

from contextlib import chdir
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from conftest import cli, write
from record_files import BASE, SHOT, goals_file, renamed_swedish, scaled, table

import moosectl

CLASSES = ("calf", "yearling", "female", "male")


@pytest.fixture(scope="module")
def goals(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("fitted")):
        return goals_file(table(BASE)).resolve()


def plan(goals, keys=None, runs=20):
    return moosectl.plan(goals, overrides=keys, runs=runs)


def column(rows, name):
    return np.array([row[name] for row in rows])


def test_an_unedited_plan_keeps_the_herd_its_sex_ratio_and_the_mix(goals):
    results = plan(goals, runs=2000)
    rows = results.quotas + results.outlook
    herd, ratio = (
        column(rows, "stock_total"),
        column(rows, "stock_male") / column(rows, "stock_female"),
    )
    assert herd == pytest.approx(herd[0], rel=0.03) and ratio == pytest.approx(ratio[0], rel=0.05)
    recent = np.sum([row[1:5] for row in BASE[-3:]], axis=0)
    for name, share in zip(CLASSES, recent / recent.sum(), strict=True):
        assert column(rows, f"quota_{name}") / column(rows, "quota_total") == pytest.approx(
            share, abs=0.04
        )
    assert results.ok and min(column(results.goals, "chance_corrected")) > 0.5


@pytest.mark.parametrize(
    ("keys", "name", "aim"),
    [
        ({"constraints.herd_size": {"min": 1100, "max": 1250}}, "stock_total", 1175),
        ({"constraints.herd_size.max": 1300}, "stock_total", 1170),
        ({"constraints.seen_per_effort": {"min": 0.54, "max": 0.62}}, "seen_per_effort", 0.58),
        ({"constraints.seen_females_per_male": 1.6}, "seen_females_per_male", 1.6),
        ({"constraints.seen_male_share": "40%"}, "seen_females_per_male", 1.5),
        ({"constraints.winter_per_1000_ha": 7, "area_km2": 1400}, "stock_after_hunt", 980),
    ],
)
@pytest.mark.slow
def test_it_aims_inside_each_goal(goals, keys, name, aim):
    results = plan(goals, keys)
    assert results.ok and not results.warnings
    assert results.quotas[-1][name] == pytest.approx(aim, rel=0.04)


def test_the_ratio_as_seen_is_the_one_that_hunters_saw(goals):
    seen = np.mean([row[8] / row[7] for row in BASE[-3:]])
    assert plan(goals).quotas[0]["seen_females_per_male"] == pytest.approx(seen, rel=0.08)


@pytest.mark.parametrize(
    ("keys", "holds"),
    [
        ({"harvest_share.calf.min": "50%"}, lambda r: r["quota_calf"] >= r["quota_total"] / 2),
        ({"calf_share.min": "55%"}, lambda r: r["quota_calf"] / r["quota_total"] >= 0.55),
        ({"harvest_rate.calf.min": "70%"}, lambda r: r["harvest_rate_calf"] >= 0.7),
        ({"males_per_female.max": 0.2}, lambda r: r["year"] < 2024 or r["harvest_rate_male"] > 0),
    ],
)
@pytest.mark.parametrize("aim", ["steady", "earnings"])
@pytest.mark.slow
def test_a_users_limit_wins_over_the_fits(goals, keys, holds, aim):
    own = {f"constraints.{key}": value for key, value in keys.items()}
    results = plan(goals, own | {"plan.aim": aim, "constraints.herd_size.min": 500})
    assert results.ok and all(map(holds, results.quotas))


def test_limits_that_cross_within_the_users_own_file_are_still_refused(goals):
    with pytest.raises(moosectl.InputError, match="min 0.5 is above max 0.4"):
        plan(goals, {"constraints.harvest_share.calf": {"min": 0.5, "max": 0.4}})


@pytest.mark.slow
def test_the_mix_does_not_slide_with_a_refit():
    goals = goals_file(table(BASE[:9]))
    before = plan(goals).outlook[-1]
    moosectl.fit(table(scaled(SHOT[:1], 0.6, range(2017, 2020)))).save()
    after = plan(goals).outlook[-1]
    shares = [row["quota_calf"] / row["quota_total"] for row in (before, after)]
    assert shares[1] == pytest.approx(shares[0], abs=0.02)


@pytest.mark.slow
def test_a_goal_with_a_date_is_held_from_then_on_and_a_near_date_causes_no_lurch(goals):
    band = {"constraints.herd_size": {"min": 1150, "max": 1300}}
    rows = plan(goals, band | {"plan.goal_year": 2023, "plan.years": 7}).quotas
    assert ((column(rows, "stock_total") >= 1150) & (column(rows, "stock_total") <= 1300))[3:].all()
    near, passed = (plan(goals, band | {"plan.goal_year": year}) for year in (2021, 2015))
    assert (
        near.ok
        and column(near.quotas, "quota_total").tolist()
        == column(passed.quotas, "quota_total").tolist()
    )
    assert near.quotas[0]["quota_total"] < 1.25 * sum(BASE[-1][1:5])
    assert "to hold from 2021" in near.quotas[1]["note"] and "to hold" not in near.quotas[4]["note"]
    assert "fall due in 2022" in plan(goals, {"plan.years": 3}).warnings[0]


def test_the_correction_goes_by_sightings_and_narrows_the_ranges(goals):
    results = plan(goals, {"constraints.seen_per_effort": {"min": 0.4, "max": 0.5}}, runs=2000)
    planned = {row["year"]: row for row in results.quotas}
    assert set(column(results.corrections, "year")) == {2021, 2022, 2023, 2024}
    for row in results.corrections:
        off = row["seen_per_effort"] / planned[row["year"] - 1]["seen_per_effort"] - 1
        assert row["quota_calf"] == pytest.approx(
            planned[row["year"]]["quota_calf"] * (1 + 1.5 * off), abs=0.51
        )
        assert row["quota_total"] == sum(row[f"quota_{name}"] for name in CLASSES)
        assert (row["seen_from"] or 0) < row["seen_per_effort"] < (row["seen_to"] or 9)
    last = [r for r in results.ranges if (r["year"], r["quantity"]) == (2024, "seen_per_effort")]
    fixed, corrected = (row["high"] - row["low"] for row in last)
    assert [row["corrected"] for row in last] == [False, True] and corrected < 0.9 * fixed
    goal = results.goals[0]
    assert (
        goal["chance_corrected"]
        > goal["chance"]
        == pytest.approx(1 - results.risk[0]["miss_seen_per_effort_chance"])
    )


@pytest.mark.parametrize(
    ("key", "quantity", "spreads"),
    [
        ("level_cv", "stock_total", [0.1, 0.1, 0.1]),
        ("level_cv", "seen_per_effort", [0, 0, 0]),
        ("sightings_cv", "seen_per_effort", [0.1, 0.1, 0.1]),
        ("sightings_drift", "seen_per_effort", 0.1 * np.sqrt([1, 2, 3])),
        ("growth_sd", "stock_total", [0, 0.1, 0.2]),
        ("growth_drift", "stock_total", 0.1 * np.sqrt([0, 1, 5])),
        ("class_cv", "stock_total", 0.1 * np.sqrt([1, 2, 3])),
    ],
)
def test_each_doubt_spreads_a_herd_without_crowding_as_its_closed_form_says(key, quantity, spreads):
    keys = {
        "model": "biomass",
        "biology.capacity": 1e9,
        "today": {"herd": 1000, "seen_per_effort": 0.5},
        "trajectory": {"initial.total": 1000, "years": 3},
        "policy": {"kind": "fixed_rates", "rates.total": 0.2},
        f"uncertainty.{key}": 0.1,
    }
    rows = [r for r in moosectl.risk(keys, runs=20_000).quantiles if r["quantity"] == quantity]
    found = np.log(column(rows, "q90") / column(rows, "q10")) / (2 * 1.2816)
    assert found == pytest.approx(spreads, rel=0.03, abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"density_after_hunt": 7}, "If it is winter_per_1000_ha"),
        ({"winter_per_1000_ha.max": 0.7}, "If it is density_after_hunt"),
        ({"males_per_female.min": 2.2}, "If it is seen_females_per_male"),
        ({"seen_females_per_male.max": 0.45}, "Check its unit"),
        ({"seen_per_effort.min": 50}, "Check its unit"),
    ],
)
@pytest.mark.slow
def test_a_goal_that_looks_like_another_unit_is_warned_of(goals, keys, words):
    own = {f"constraints.{key}": value for key, value in keys.items()}
    (warning,) = plan(goals, own | {"area_km2": 1400}).warnings
    assert words in warning and next(iter(own)) in warning


@pytest.mark.slow
def test_the_observed_ratio_typed_for_the_adults_is_warned_of():
    goals = goals_file(table(scaled([7], 1.4, range(3000))))
    seen = 1.4 * BASE[-1][7] / BASE[-1][8]
    (warning,) = plan(goals, {"constraints.males_per_female.min": round(seen, 2)}).warnings
    assert "what hunters see" in warning and "seen_females_per_male" in warning


@pytest.mark.slow
def test_the_summaries_fit_a_screen_and_the_report_has_the_rest():
    fitted = cli("fit", *renamed_swedish(BASE))
    cli("init", "goals.yaml", "--from", "outputs/Åsen")
    planned = cli("plan", "goals.yaml", "--report", "--figure-format", "svg", "--format", "xlsx")
    assert max(len(one.out.splitlines()) for one in (fitted, planned)) <= 36
    assert "log error" not in fitted.out
    report = Path("outputs/goals/plan/report.html").read_text(encoding="utf-8")
    assert "steadiness" in report and "steadiness" not in planned.out
    assert "Predators take" not in planned.out + report.partition("The plan by class")[2]
    assert "steadiness" in cli("plan", write("extends: goals.yaml\neconomics.meat_price: 90")).out

    sheet = openpyxl.load_workbook("outputs/goals/plan/results.xlsx").active
    rows = {row[0]: row[1:6] for row in sheet.values}
    assert sheet.title == "summary" and all(isinstance(n, int) for n in rows["Quota in all"])


@pytest.mark.slow
def test_after_a_closed_season_an_unedited_plan_opens_at_once():
    closed = [2020, *["closed"] * 4, *[""] * 5]
    rows = plan(goals_file(table([*BASE, closed]))).quotas
    totals, herd = column(rows, "quota_total"), column(rows, "stock_total")
    assert totals.max() < 1.3 * totals.min() and herd == pytest.approx(herd[0], rel=0.05)


@pytest.mark.slow
def test_a_goal_for_the_sexes_is_cleared_and_not_just_touched(goals):
    (*_, goal) = plan(goals, {"constraints.seen_male_share.min": "38%"}, runs=2000).goals
    assert goal["today"] < 0.33 and goal["reached"] > 0.39 and goal["chance"] > 0.6


def test_todays_winter_herd_is_the_one_that_the_last_hunt_left(goals):
    left = moosectl.fit(table(BASE)).herd[-1]["stock_after_hunt"]
    results = plan(goals, {"constraints.winter_per_1000_ha.max": 9, "area_km2": 1400})
    assert results.goals[0]["today"] == pytest.approx(left / 140, abs=0.01)


@pytest.mark.slow
def test_a_goal_out_of_reach_gets_the_first_year_in_which_it_can_be_met(goals):
    keys = {"constraints.herd_size.min": 3200, "plan.goal_year": None}
    year = plan(goals, keys).goals[0]["first_reachable_year"]
    assert [plan(goals, keys | {"plan.years": last - 2019}).ok for last in (year - 1, year)] == [
        False,
        True,
    ]
    assert (
        "cannot be reached within 15 years"
        in plan(goals, {"constraints.herd_size.min": 9e4}).quotas[0]["note"]
    )
