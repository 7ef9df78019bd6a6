"""Steady plans, goals in managers' terms, and odds, against a separate simulation."""

import numpy as np
import pytest
from conftest import DATA, cli, read_csv, scenario, steady, write

import moosectl

CLASSES = ("calf", "yearling", "female", "male")
START = np.array([206.0, 450, 135])
FOLDER = "outputs/steady-plan/plan"
LAST = "plan.last_harvest={calf: 120, yearling: 30, female: 70, male: 60}"
ONLY_THE_START = (
    "uncertainty={initial_cv: 12%, survey_cv: 8%, "
    "fertility_cv: 0, mortality_cv: 0, predation_cv: 0, harvest_cv: 0}"
)


def plan(*overrides, runs=200):
    options = [part for override in overrides for part in ("--set", override)]
    finished = cli("plan", "steady-plan", "--runs", runs, *options)
    assert finished.code == 0, finished.out
    return finished, read_csv(f"{FOLDER}/quotas.csv")


def quotas_of(rows):
    return np.array([[row[f"quota_{name}"] for name in CLASSES] for row in rows])


def simulated(quotas, start, corrected=lambda year, count: 1):
    """Each year's herd before the hunt and after it. `start` may have a column for each run."""
    yearlings, cows, bulls = np.reshape(start, (3, -1))
    for year, quota in enumerate(quotas):
        calves = cows * 1.15 / (1 + (cows / 1000) ** 2) * -np.expm1(-10 * bulls / (cows + 1e-12))
        stock = np.array([calves, yearlings, cows, bulls])
        left = (stock - quota[:, None] * corrected(year, stock.sum(axis=0))).clip(min=0)
        yield stock, left
        kills = 120 * np.array([[0.7], [0.15], [0.1], [0.05]])
        alive = np.array([[0.9], [0.95], [0.95], [0.95]]) * left * np.exp(-kills / (left + 1e-12))
        yearlings, cows, bulls = alive[0], alive[1] / 2 + alive[2], alive[1] / 2 + alive[3]


def changes(quotas):
    return abs(np.diff(quotas, axis=0)).sum(axis=1) / quotas[:-1].sum(axis=1)


def lognormal(random, cv, runs):
    sigma = np.sqrt(np.log1p(cv**2))
    return random.lognormal(-(sigma**2) / 2, sigma, runs)


@pytest.mark.slow
def test_the_example_changes_little_and_its_goals_hold_through_the_outlook():
    finished, rows = plan()
    outlook = read_csv(f"{FOLDER}/outlook.csv")
    assert [row["year"] for row in outlook] == list(range(2032, 2037))
    quotas = quotas_of(rows + outlook)
    assert changes(quotas).max() <= 0.2
    for stock, left in list(simulated(quotas, START))[4:]:
        assert (left.sum(), stock[3, 0] / stock[2, 0]) == pytest.approx((800, 0.667), rel=0.01)
    assert "jump" not in finished.out

    assert cli("plan", "manager-plan").code == 0
    abrupt = read_csv("outputs/manager-plan/plan/quotas.csv")
    assert any("set plan.aim: steady" in (row["note"] or "") for row in abrupt)
    (cost,) = read_csv(f"{FOLDER}/cost.csv")
    earned = [sum(row["objective"] for row in table) for table in (rows, abrupt)]
    assert [cost["earned"], cost["earned_for_earnings"]] == pytest.approx(earned)
    assert 0 < cost["cost"] < 0.2 * earned[1]


def test_a_cull_in_the_last_year_gets_a_warning_and_a_steady_plan_on_request():
    case = DATA / "cases/plan-last-year-cull.yaml"
    assert "set plan.aim: steady" in cli("plan", case, "--quiet").err
    finished = cli("plan", case, "--set", "plan.aim=steady", "--quiet")
    assert (finished.code, "jump" in finished.err) == (0, False)
    rows = [
        r
        for n in ("quotas", "outlook")
        for r in read_csv(f"outputs/plan-last-year-cull/plan/{n}.csv")
    ]
    assert changes(quotas_of(rows)).max() <= 0.2


@pytest.mark.slow
def test_a_plan_sets_out_from_last_season_and_keeps_the_shares():
    _, rows = plan(LAST, "constraints.harvest_share={yearling: {min: 10%}, male: {max: 28%}}")
    quotas = quotas_of(rows)
    assert changes(np.vstack([[120, 30, 70, 60], quotas])).max() <= 0.2
    shares = quotas / quotas.sum(axis=1, keepdims=True)
    assert shares[:, 1].min() >= 0.1
    assert shares[:, 3].max() <= 0.28


def test_a_harvest_share_is_the_calf_share_for_calves():
    assert steady({"constraints.harvest_share.calf.min": 0.3})["objective"] == pytest.approx(
        steady({"constraints.calf_share.min": 0.3})["objective"]
    )
    with pytest.raises(moosectl.InputError, match="add up to 120%"):
        scenario({"constraints.harvest_share": {"min": 0.3}})


@pytest.mark.parametrize(("goal", "target"), [("herd_change", -0.2), ("seen_per_effort", 0.4)])
@pytest.mark.slow
def test_goals_relative_to_today(goal, target):
    today = "today={herd: 1200, seen_per_effort: 0.5}"
    _, rows = plan(today, "constraints.density_after_hunt=none", f"constraints.{goal}={target}")
    assert rows[-1]["stock_total"] == pytest.approx(960, rel=0.01)
    row = read_csv(f"{FOLDER}/goals.csv")[0]
    assert [row["target"], row["reached"]] == pytest.approx([target] * 2, abs=0.01)
    with pytest.raises(moosectl.InputError, match="needs today.herd"):
        scenario({f"constraints.{goal}": target})


def test_a_goal_of_the_users_own_ends_the_placeholders():
    write(
        "{today.herd: 2000, constraints.herd_size: {min: 1800, max: 2200}, "
        "plan.placeholder_goals: yes}",
        "fit.yaml",
    )
    assert "placeholders" in moosectl.run("fit.yaml").steady_state[0]["note"]
    (row,) = moosectl.run(
        write("{extends: fit.yaml, constraints.herd_change.max: -30%}")
    ).steady_state
    assert (row["stock_total"], "placeholders" in row["note"]) == (pytest.approx(1400), False)


@pytest.mark.slow
def test_the_odds_match_a_simulation_that_draws_the_starting_herd():
    runs, random = 20_000, np.random.default_rng(1)
    _, rows = plan(ONLY_THE_START, runs=runs)
    (risk,), table = read_csv(f"{FOLDER}/risk.csv"), read_csv(f"{FOLDER}/adjustments.csv")

    def by_the_table(year, count):
        lines = [line for line in table if line["year"] == 2027 + year]
        if not lines:
            return 1
        slope, level = np.polyfit(
            *([line[n] for line in lines] for n in ("count", "quota_change")), 1
        )
        return (1 + level + slope * count * lognormal(random, 0.08, runs)).clip(min=0)

    for column, corrected in (("", lambda *_: 1), ("_adjusted", by_the_table)):
        start = START[:, None] * lognormal(random, 0.12, runs)
        *_, (stock, left) = simulated(quotas_of(rows), start, corrected)
        met = (abs(left.sum(axis=0) / 800 - 1) <= 0.1) & (
            abs(stock[3] - 0.667 * stock[2]) <= 0.0667 * stock[2]
        )
        assert risk[f"all_goals_met{column}_chance"] == pytest.approx(met.mean(), abs=0.02)
    assert risk["all_goals_met_adjusted_chance"] > risk["all_goals_met_chance"] + 0.2
    assert table[0]["quota_total"] == pytest.approx(
        rows[1]["quota_total"] * (1 + table[0]["quota_change"]), abs=2
    )


@pytest.mark.parametrize("aim", ["steady", "earnings"])
@pytest.mark.slow
def test_a_wanted_chance_keeps_the_margin_that_it_needs(aim):
    goals = "constraints={density_after_hunt: {min: 0.9}, males_per_female: {min: 0.5}}"
    finished, rows = plan(
        ONLY_THE_START.replace("12%", "5%"),
        goals,
        "plan.chance=80%",
        f"plan.aim={aim}",
        "regime=OM",
    )
    start = START[:, None] * lognormal(np.random.default_rng(2), 0.05, 20_000)
    *_, (stock, left) = simulated(quotas_of(rows), start)
    assert 0.79 <= ((left.sum(axis=0) >= 900) & (stock[3] >= 0.5 * stock[2])).mean() <= 0.87
    assert "best chance found" not in finished.out


@pytest.mark.slow
def test_a_chance_that_is_out_of_reach_gives_the_best_found_and_says_so():
    band = "constraints={density_after_hunt: {min: 0.8, max: 1.2}, males_per_female: {min: 0.5}}"
    plan(band, runs=2000)
    (before,) = read_csv(f"{FOLDER}/risk.csv")
    finished, _ = plan(band, "plan.chance=95%", runs=2000)
    (after,) = read_csv(f"{FOLDER}/risk.csv")
    assert before["all_goals_met_chance"] < after["all_goals_met_chance"] < 0.95
    assert "fall short of the 95%" in " ".join(finished.out.split())
    assert "best chance found" in " ".join(finished.out.split())


def test_risk_draws_the_starting_herd():
    text = (
        "{model: biomass, trajectory: {years: 1, initial.total: 1000}, uncertainty.initial_cv: 0.2}"
    )
    assert cli("risk", write(text), "--runs", 20_000).code == 0
    first = read_csv("outputs/s/risk/quantiles.csv")[0]
    sigma = np.sqrt(np.log1p(0.04))
    assert [first["mean"], first["q90"]] == pytest.approx(
        [1000, 1000 * np.exp(1.2816 * sigma - sigma**2 / 2)], rel=0.01
    )


@pytest.mark.slow
def test_a_steady_plan_aims_inside_a_band_and_says_how_to_better_poor_odds():
    band = "constraints.density_after_hunt={min: 0.7, max: 1}"
    finished, rows = plan(band, "constraints.males_per_female=none", "uncertainty.initial_cv=30%")
    _, left = list(simulated(quotas_of(rows), START))[-1]
    assert 0.7 + 0.05 < left.sum() / 1000 < 1 - 0.05
    assert "Setting plan.chance" in " ".join(finished.out.split())


def test_a_herd_that_a_goal_keeps_is_not_said_to_be_run_down():
    text = (
        "predation.multiplier: 6.73\nconstraints.herd_size.min: 900\ntrajectory.initial.total: 2000"
    )
    finished = cli("plan", write(text))
    assert "cannot be held for ever" in finished.out and "runs it down" not in finished.out
