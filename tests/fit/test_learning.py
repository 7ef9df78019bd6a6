"""The fit learns from a herd that falls short, from the kills, and from the yearlings' sex."""

import numpy as np
import pytest
from record_files import BASE, SHOT, SIGHTINGS, norwegian_moose, scaled, table

import moosectl


def fitted(records, **options):
    fit = moosectl.fit(records, **options)
    return fit, fit.fitted_scenario().cases[0]


def first_quota(fit):
    steady = {"cases": None, "plan.aim": "steady"}
    return moosectl.plan(fit.fitted_scenario(), overrides=steady, runs=20).quotas[0]["quota_total"]


@pytest.mark.slow
def test_a_herd_that_keeps_falling_short_is_said_to_and_gets_a_lower_quota():
    rows = BASE
    for year in range(2015, 2020):
        rows = scaled(SIGHTINGS, 0.92, range(year, 2020), rows)
    (usual, before), (short, after) = fitted(table(BASE)), fitted(table(rows))
    assert not usual.warnings
    assert any("Something else is taking animals" in warning for warning in short.warnings)
    assert (
        after.parameters["biology.survival.female"] < before.parameters["biology.survival.female"]
    )
    assert after.plan.unexplained_loss > 0 and not after.plan.doubtful_fit
    assert first_quota(short) < 0.85 * first_quota(usual)


@pytest.mark.parametrize(("years", "least"), [([2019], 0.03), ([2018, 2019], 0.0)])
def test_more_kills_lower_the_estimate_even_if_the_sightings_show_nothing(years, least):
    herds = [
        fitted(table(scaled(SHOT, factor, years)))[1].settings.today.herd
        for factor in (0.85, 1, 1.25)
    ]
    assert (np.diff(np.log(herds)) < -least).all()


def test_the_sex_of_the_yearlings_shot_counts_in_the_sex_ratio():
    rows = [[row[0] - 5, *row[1:]] for row in BASE]
    (even, _), (skewed, case) = (
        fitted(norwegian_moose(rows, ["0301"], male_share=share)) for share in (0.5, 0.65)
    )
    ratios = [fit.herd[-1]["stock_male"] / fit.herd[-1]["stock_female"] for fit in (even, skewed)]
    assert ratios[1] < 0.9 * ratios[0]
    # Half of the yearlings are females, and 35% of those shot.
    last = skewed.herd[-5:]
    rate = np.mean([row["harvest_rate_yearling"] for row in last])
    females_left = (0.5 - 0.35 * rate) / (1 - rate)
    assert case.parameters["biology.female_share"] == pytest.approx(females_left, abs=0.01)
    assert case.plan.yearling_males == 0.65
