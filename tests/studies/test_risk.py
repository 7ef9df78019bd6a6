from pathlib import Path

import numpy as np
import pytest
from conftest import cli, read_csv, write
from scipy import stats

from moosectl.studies import parallel

RUNS = 20_000
NO_HUNT = "policy: {kind: fixed_rates, rates: 0}\npredation: none\n"
START = "trajectory: {years: 2, initial: {yearling: 0, female: 40, male: 20}}\n"


def risk(text, *options):
    assert cli("risk", write(text), *options).code == 0
    return read_csv("outputs/s/risk/risk.csv"), read_csv("outputs/s/risk/quantiles.csv")


def series(quantiles, quantity):
    return [row for row in quantiles if row["quantity"] == quantity]


@pytest.mark.parametrize(
    "text",
    [
        "policy: {kind: fixed_quota, quota: {calf: 50, male: 90}}\npredation.predators.w: "
        "{kills: 80, prey: {calf: 1}}",
        "model: red-deer\npolicy: {kind: threshold, leave: {female: 1500, male: 300}}",
        "model: moose-ages\npolicy: {kind: fixed_rates, rates: 0.1}",
        "model: biomass\npolicy: {assuming: {predation.multiplier: 0}}\ntrajectory.schedule: "
        "{predation.multiplier: {4: 3}}",
        "model: sheep-farm\npolicy: {kind: threshold, leave: 100}",
    ],
)
def test_with_no_noise_risk_is_the_path(text):
    (row,), quantiles = risk(f"{text}\ntrajectory.years: 12", "--runs", 700)
    cli("run", "s.yaml")
    path = read_csv("outputs/s/trajectory.csv")
    for quantity in ("stock_total", "harvest_total", "objective"):
        for level in ("mean", "q05", "q95"):
            assert [year[level] for year in series(quantiles, quantity)] == pytest.approx(
                [year[quantity] for year in path], rel=1e-8
            )
    assert row["objective_sd"] == 0


def test_an_optimum_is_tried_as_three_rules_that_each_hold_it():
    rows, _ = risk("constraints.herd_size.max: 3000", "--runs", 5)
    assert [row["rule"] for row in rows] == ["fixed_rates", "fixed_quota", "threshold"]
    assert [row["objective_mean"] for row in rows] == pytest.approx([3_566_181] * 3)
    assert {row["miss_herd_size_chance"] for row in rows} == {0}


def test_survey_error_gives_a_lognormal_harvest():
    text = (
        "{model: biomass, policy: {kind: fixed_rates, rates: 0.2}, uncertainty.survey_cv: 0.25, "
        "trajectory: {years: 1, initial.total: 1000}}"
    )
    (row,), quantiles = risk(text, "--runs", RUNS)
    sigma = np.sqrt(np.log1p(0.25**2))
    harvest = stats.lognorm(sigma, scale=200 * np.exp(-(sigma**2) / 2))
    (found,) = series(quantiles, "harvest_total")
    for level in (5, 25, 50, 90):
        error = np.sqrt(level * (100 - level) / RUNS) / 100
        assert harvest.cdf(found[f"q{level:02}"]) == pytest.approx(level / 100, abs=4 * error)
    assert row["objective_mean"] == pytest.approx(
        8000 * 200 - 1500 * 1000, abs=4 * row["objective_mean_se"]
    )
    assert row["objective_sd"] == pytest.approx(8000 * 50, abs=4 * row["objective_sd_se"])
    assert (
        series(quantiles, "stock_total")[0]["q05"] == 1000
    )  # the true herd is not the surveyed one


def test_demographic_chance_is_binomial():
    _, quantiles = risk(
        f"{NO_HUNT}{START}biology.survival: 0.7\nuncertainty.demographic: yes", "--runs", RUNS
    )
    cows, survivors = series(quantiles, "stock_female")[1], stats.binom(40, 0.7)
    assert cows["mean"] == pytest.approx(28, abs=4 * survivors.std() / RUNS**0.5)
    assert [cows["q05"], cows["q50"], cows["q95"]] == list(survivors.ppf([0.05, 0.5, 0.95]))


def test_severe_winters_come_with_their_chance():
    winters = "uncertainty.severe_winter: {chance: 30%, mortality_factor: 20}"
    (row,), _ = risk(f"{NO_HUNT}{START}{winters}\nconstraints.herd_size.min: 10", "--runs", RUNS)
    assert row["collapse_chance_se"] == pytest.approx((0.3 * 0.7 / RUNS) ** 0.5, rel=0.05)
    assert row["collapse_chance"] == pytest.approx(0.3, abs=4 * row["collapse_chance_se"])
    assert row["miss_herd_size_chance"] == row["collapse_chance"]


def test_cases_share_their_draws():
    noise = (
        "uncertainty: {fertility_cv: 0.2, mortality_cv: 0.3}\npolicy: {kind: fixed_rates, "
        "rates: 0.1}"
    )
    _, quantiles = risk(
        f"{noise}\ncases: "
        f"{{a: {{}}, b: {{economics.meat_price: 99, uncertainty.predation_cv: 1e-12}}}}"
    )
    a, b = (
        [row["q25"] for row in series(quantiles, "stock_total") if row["case"] == case]
        for case in "ab"
    )
    assert a == pytest.approx(b, rel=1e-9)


@pytest.mark.slow
def test_a_seed_gives_the_same_result_for_any_jobs(monkeypatch):
    monkeypatch.setattr(parallel, "WORTH_WORKERS", 0)

    def files(jobs, seed):
        cli(
            "risk",
            "risk-of-rules",
            "--runs",
            800,
            "--jobs",
            jobs,
            "--seed",
            seed,
            "--set",
            "uncertainty.demographic=yes",
        )
        return [
            Path(f"outputs/risk-of-rules/risk/{name}.csv").read_bytes()
            for name in ("risk", "quantiles")
        ]

    assert files(1, 7) == files(2, 7) != files(1, 8)
