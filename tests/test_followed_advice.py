"""A small sample of `python -m benchmarks.advice`, on seeds that nothing was tuned on."""

import numpy as np
import pytest
from conftest import ROOT, write

import moosectl


@pytest.fixture(autouse=True)
def benchmarks_on_the_path(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)


def test_the_true_herd_shares_no_code_with_the_product():
    assert "import moosectl" not in (text := (ROOT / "benchmarks/advice/true_herd.py").read_text())
    assert "from moosectl" not in text and "from benchmarks" not in text


@pytest.mark.slow
def test_following_the_advice_brings_herds_near_their_goals():
    from benchmarks.advice.following import eight_years, runs_over
    from benchmarks.advice.true_herd import TRUTHS

    runs = runs_over(list(TRUTHS), range(5000, 5015))[::2][1:7]
    courses = [eight_years(run)["replanned"] for run in runs]
    assert np.mean([course.miss() for course in courses]) < 0.2
    assert min(course.over_goal.min() for course in courses) > 0.5
    assert np.quantile([course.quota_changes for course in courses], 0.8) < 0.25
    assert np.median([course.calf_share_moved for course in courses]) < 0.05


@pytest.mark.slow
def test_the_handouts_correction_helps_and_its_ranges_hold():
    from benchmarks.advice.first_plans import first_plan
    from benchmarks.advice.following import runs_over
    from benchmarks.advice.true_herd import TRUTHS

    trials = [first_plan(run) for run in runs_over(list(TRUTHS), range(6000, 6020))]
    misses = {name: np.mean([trial.misses[name] for trial in trials]) for name in trials[0].misses}
    assert misses["corrected"] < misses["uncorrected"]
    assert 0.65 < np.mean([list(trial.held.values()) for trial in trials]) < 0.95


def test_two_years_of_more_kills_lower_the_fitted_herd_with_the_true_one():
    from benchmarks.advice.true_herd import TRUTHS, TrueHerd

    def after(seed, factor):
        herd = TrueHerd(TRUTHS["as assumed"], seed)
        licences = factor * herd.seasons[-1].shot / herd.usual_fill
        herd.hunt(licences), herd.hunt(licences)
        fit = moosectl.fit(write(herd.records(), "records.csv"))
        return np.log([herd.size, fit.fitted_scenario().cases[0].settings.today.herd])

    true, fitted = np.mean(
        [after(seed, 1.25) - after(seed, 1) for seed in range(7000, 7006)], axis=0
    )
    print(f"true {true:+.1%}, fitted {fitted:+.1%}")
    assert fitted < 0.4 * true < -0.03
