"""`fit`, on herds whose size is known and on records with known breaks."""

from pathlib import Path

import numpy as np
import pytest
from conftest import cli, write
from record_files import (
    BASE,
    BULLS,
    CALVES,
    COWS,
    EFFORT,
    HEADINGS,
    SEEN,
    SHOT,
    SIGHTINGS,
    YEARLINGS,
    control,
    fit,
    norwegian_moose,
    scaled,
    table,
)
from simulated_records import DEER_HEADER, HEADER, moose, red_deer

import moosectl
from moosectl.fit.backtest import NAMES, score_of
from moosectl.fit.check import Fault, failures_of
from moosectl.fit.fitting import Fit, assumptions_for
from moosectl.fit.records.reading import read_records
from moosectl.fit.screening import years
from moosectl.fit.series import Selection
from moosectl.fit.species import MOOSE, RED_DEER
from moosectl.fit.study import outcome_of

EVERYTHING = range(1, 10)
REPORT = ("--report", "--figure-format", "svg")  # a report draws these anyway
UNLIKE = {"deaths": (-0.03, 0.08), "hunting": (0.5, 1.3)}


def fits_of(path, species=MOOSE):
    assumptions = assumptions_for(species)
    areas = read_records([path], species).areas
    return [outcome_of(area, Selection(), assumptions).fit for area in areas]


def accuracy(simulate, header, species, **differences):
    """The median error, and the share of true herds within the interval."""
    herds = [simulate(seed, **differences) for seed in range(100, 200)]
    path = write("\n".join([header, *(line for herd in herds for line in herd.lines)]), "all.csv")
    errors, held = [], []
    for one, herd in zip(fits_of(path, species), herds, strict=True):
        assert isinstance(one, Fit), f"{herd.name}: {one}"
        true = np.array(herd.before_hunt)[one.herd["year"].astype(int) - herd.rows[0][0]]
        errors += list(abs(one.herd["stock_total"] / true - 1))
        held += list((one.herd["stock_total_low"] < true) & (true < one.herd["stock_total_high"]))
    print(
        f"\n{species.name} {differences}: error {np.median(errors):.1%}, held {np.mean(held):.0%}"
    )
    return np.median(errors), np.mean(held)


@pytest.mark.parametrize(
    ("simulate", "header", "species"), [(moose, HEADER, MOOSE), (red_deer, DEER_HEADER, RED_DEER)]
)
@pytest.mark.slow
def test_intervals_are_honest_when_survival_and_hunting_differ(simulate, header, species):
    error, coverage = accuracy(simulate, header, species, **UNLIKE)
    assert error < 0.2
    assert 0.7 <= coverage <= 0.9


@pytest.mark.slow
def test_a_herd_that_is_as_assumed_is_recovered_closely():
    assert accuracy(moose, HEADER, MOOSE)[0] < 0.05


@pytest.mark.slow
def test_a_herd_with_far_more_deaths_is_within_a_third():
    """The intervals do not reach this far, and the manual says so."""
    assert accuracy(moose, HEADER, MOOSE, deaths=(0.05, 0.1), hunting=(0.5, 1))[0] < 1 / 3


def test_lower_survival_means_a_larger_herd():
    lower = "biology.survival={calf: 0.85, yearling: 0.9, female: 0.9, male: 0.9}"
    usual = fit(table(BASE))
    gain = fit(table(BASE), "--set", lower).herds[2019] / usual.herds[2019] - 1
    assert gain == pytest.approx(0.25, abs=0.07)
    assert usual.facts["gain_if_survival_five_points_less"] == pytest.approx(gain, abs=0.07)
    assert "harvest rate near 23%" in usual.text


def lightly_hunted():
    return moose(5, years=14, deaths=(0.15, 0.15), hunting=(0.15, 0.15))


def test_counts_set_the_level_and_reveal_other_deaths_without_effort():
    herd = lightly_hunted()
    counts = np.rint(herd.after_hunt * np.random.default_rng(1).lognormal(0, 0.12, 14))
    rows = [
        [*row[:EFFORT], *row[SEEN + 1 :], *((count, "12%") if row[0] % 2 else ("", ""))]
        for row, count in zip(herd.rows, counts, strict=True)
    ]
    headings = [*HEADINGS[:EFFORT], *HEADINGS[SEEN + 1 :], "count", "count_cv"]
    result = fit(table(rows, headings), *REPORT)
    winter = [row["stock_after_hunt"] for row in result.table("herd")]
    assert winter == pytest.approx(herd.after_hunt, rel=0.2)
    survival = moosectl.load(result.folder / "scenario.yaml").cases[0].parameters
    assert survival["biology.survival.female"] == pytest.approx(0.8, abs=0.05)
    assert "The level rests on 7 counts" in result.text


def test_a_closed_season_between_counts_is_no_gap():
    rows = [[year, 0, 0, 0 if year > 2013 else 40, 2000, 0.15] for year in range(2010, 2017)]
    result = fit(
        table(rows, ["year", "shot_calf", "shot_female", "shot_male", "count", "count_cv"])
    )
    last = result.table("herd")[-1]
    assert (last["year"], last["harvest_rate_male"]) == (2016, 0)
    assert last["stock_total"] == pytest.approx(2000, rel=0.1)


def test_a_given_harvest_rate_sets_the_level():
    herd = lightly_hunted()
    rate = sum(sum(row[CALVES:EFFORT]) for row in herd.rows) / sum(herd.before_hunt)
    assert fit(table(herd.rows)).herds[2003] < herd.before_hunt[-1] / 2
    given = fit(table(herd.rows), "--harvest-rate", f"{rate:.1%}")
    assert given.herds[2003] == pytest.approx(herd.before_hunt[-1], rel=0.2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--harvest-rate", "5"], "Write 0.05 or 5%"),
        (["--species", "roe"], "Write moose or red-deer"),
        (["--from", 2015, "--until", 2012], "is after --until"),
        (["--from", 2020], "no kills are reported there from 2020"),
        (["--set", "model=red-deer"], "--species"),
    ],
)
def test_bad_options(options, words):
    result = fit(table(BASE), *options)
    assert result.code == 2 and words in result.text


@pytest.mark.parametrize(
    ("columns", "factor", "since", "herd", "words"),
    [
        (EVERYTHING, 0.5, 2015, 0.5, "stopped reporting"),
        (EVERYTHING, 1.6, 2018, 1.6, "joined"),
        (EVERYTHING, 10, 2019, 10, "joined"),
        ([EFFORT], 6, 2014, 1, "unit of effort"),
        ([EFFORT], 0.5, 2017, 1, "unit of effort"),
        (SIGHTINGS, 4, 2012, 1, "way of counting"),
    ],
)
def test_a_step_in_reporting_is_named_and_is_no_growth(columns, factor, since, herd, words):
    result = fit(table(scaled(columns, factor, range(since, 2020))))
    assert result.herds[2019] == pytest.approx(control() * herd, rel=0.1)
    assert words in result.warnings and f"in {since}" in result.warnings


def test_a_step_can_be_declared_real_and_needs_more_teams_where_they_are_known():
    rows = scaled(EVERYTHING, 1.5, range(2017, 2020))
    assert fit(table(rows), "--as-reported").facts["steps"] == []
    shot, seen = norwegian_moose(rows, ["0301"])[:0:-1]
    assert [step["year"] for step in fit(shot, seen).facts["steps"]] == [2017]
    headings = (
        "Jaktår,Kommunenr,Oksekalv,Kukalv,Okse 1 ½ år,Ku 1 ½ år,Ku 2 ½ år og eldre,"
        "Okse 2 ½ år og eldre,Antall jaktfelt"
    )
    same_teams = [[r[0], 301, r[CALVES], 0, r[YEARLINGS], 0, r[COWS], r[BULLS], 30] for r in rows]
    assert fit(table(same_teams, headings.split(",")), seen).facts["steps"] == []


@pytest.mark.parametrize(
    ("columns", "factor", "year", "words"),
    [
        ([EFFORT], 10, 2019, "records.csv:13: effort: 51160"),
        ([SEEN], 0.1, 2014, "records.csv:8: seen_total: 256"),
        ([COWS], 10, 2012, "records.csv:6: shot_female: 600"),
        (EVERYTHING, 0.3, 2013, "Not used: 2013 (incomplete"),
        (EVERYTHING, 3, 2013, "Not used: 2013 (its kills are far above"),
    ],
)
def test_one_odd_cell_or_year_is_named_and_leaves_the_herd(columns, factor, year, words):
    result = fit(table(scaled(columns, factor, [year])))
    assert words in result.warnings
    assert result.herds[2019] == pytest.approx(control(), rel=0.05)


def test_the_change_in_counting_rules_is_not_read_as_growth():
    def last_herd(factor):
        rows = scaled([EFFORT], 1 / factor, [2019, 2020], [[r[0] + 1, *r[1:]] for r in BASE])
        return fit(*norwegian_moose(rows), "--area", "0301").herds[2020]

    assert last_herd(1.4) == pytest.approx(control(), rel=0.1)


def test_a_fit_starts_after_teams_have_joined_one_by_one():
    rows = [[row[0] - back, *row[1:]] for back in (24, 12, 0) for row in BASE]
    for year in range(1985, 2004):
        rows = scaled(EVERYTHING, 0.88, range(year), rows)
    result = fit(table(rows))
    assert result.herds[2019] == pytest.approx(control(), rel=0.1)
    assert "as when teams join one by one" in result.warnings


def impossible():
    """Ever more are shot, of a herd that all but vanishes from sight."""
    rows = BASE
    for year in range(2009, 2020):
        rows = scaled(
            SIGHTINGS, 0.8, range(year, 2020), scaled(SHOT, 1.15, range(year, 2020), rows)
        )
    return rows


def test_a_fit_that_fails_has_no_herd_and_replaces_the_last_one():
    assert cli("fit", table(BASE)).code == 0
    failed = cli("fit", table(impossible()), *REPORT, "--quiet")
    assert failed.code == 1 and "sightings per effort" in failed.err
    written = {path.name for path in Path("outputs/records/fit").iterdir()}
    assert "harvest.csv" in written and not written & {"herd.csv", "scenario.yaml", "forecast.csv"}


def test_all_areas_lists_the_failures_and_writes_the_rest():
    areas = {"Good": BASE, "Bad": impossible(), "Short": BASE[:3]}
    rows = [[name, *row] for name, own in areas.items() for row in own]
    result = fit(table(rows, ["area", *HEADINGS]), "--all-areas", *REPORT)
    assert result.code == 1 and "No herd for Bad:" in result.text
    assert [row["status"] for row in result.table("areas")] == ["fitted", "failed", "too_few_years"]
    assert {row["area"] for row in result.table("herd")} == {"Good"}


@pytest.mark.parametrize(
    ("column", "rows", "factor", "fault"),
    [
        ("stock_yearling", slice(11, 12), 0.3, Fault.BELOW_KILLS),
        ("stock_calf", slice(3, 4), 0.45, Fault.BELOW_LATER_KILLS),
        ("stock_female", slice(None), 1.3 ** np.arange(12), Fault.NEEDS_ARRIVALS),
        ("stock_female", slice(0, 5), 5, Fault.MISSES_SIGHTINGS),
        ("sightings_per_effort_fitted", slice(None), 2, Fault.MISSES_SIGHTINGS),
        ("stock_female", slice(None), 3, Fault.MISSES_COUNTS),
        ("stock_male", slice(2, 3), np.nan, Fault.NOT_SOLVED),
    ],
)
def test_the_check_catches_a_herd_that_was_tampered_with(column, rows, factor, fault):
    counted = [[*row, 1200 if row[0] == 2016 else "", 0.1] for row in BASE]
    (good,) = fits_of(table(counted, [*HEADINGS, "count", "count_cv"]))
    good.herd[column][rows] *= factor
    assert fault in [failure.fault for failure in failures_of(good.herd, good.series)]


def test_small_erratic_herds_cover_their_kills_and_later_ones():
    random, rows = np.random.default_rng(13), []
    for area in range(40):
        usual = random.dirichlet([1] * 4) * 10 ** random.uniform(0.7, 2)
        for year in range(2000, 2015):
            kills = random.poisson(usual * random.lognormal(0, 0.4, 4))
            seen = random.poisson(np.array([20, 40, 25]) * random.lognormal(0, 0.15))
            rows.append([area, year, *kills, 150, seen.sum(), *seen])
    passed = [one for one in fits_of(table(rows, ["area", *HEADINGS])) if isinstance(one, Fit)]
    assert len(passed) >= 36
    for one in passed:
        shot = {r[1]: np.array(r[2:6]) for r in rows if str(r[0]) == one.series.area.name}
        stock = np.transpose([one.herd[f"stock_{name}"] for name in MOOSE.classes])
        for year, animals in zip(one.herd["year"], stock, strict=True):
            left = animals - shot[year]
            assert (left > 0).all()
            if year + 1 in one.herd["year"]:
                _, yearlings, cows, bulls = shot[year + 1]
                assert left[0] >= yearlings and left[1:].sum() >= cows + bulls


def forecasts(rows):
    return [row["planner_forecast"] for row in moosectl.fit(table(rows), until=2016).forecast]


def test_nothing_after_until_changes_the_herd_and_no_sighting_changes_a_forecast():
    assert fit(table(BASE), "--until", 2016).herds == fit(table(BASE[:9])).herds
    unseen = scaled(SIGHTINGS, 3, range(2017, 2020))
    results = [fit(table(rows), "--until", 2016).table("forecast") for rows in (BASE, unseen)]
    for honest, other in zip(*results, strict=True):
        assert [name for name in honest if honest[name] != other[name]] == ["observed"]


@pytest.mark.parametrize("columns", [SHOT, [CALVES], [YEARLINGS], [COWS], [BULLS]])
@pytest.mark.slow
def test_more_kills_never_raise_the_planners_forecast(columns):
    planned = np.array(
        [
            forecasts(scaled(columns, factor, range(2017, 2020)))
            for factor in (0.1, 0.5, 1, 1.2, 3, 20)
        ]
    )
    assert (np.diff(planned, axis=0) <= 0).all()
    assert planned[3, -1] < planned[2, -1]


def test_the_baselines_get_the_allowance_for_the_counting_rules():
    rows = [[*row[:EFFORT], 5000, 2500, *row[SEEN + 1 :]] for row in BASE]
    result = fit(*norwegian_moose(rows), "--area", "0301", "--until", 2016)
    for name in ("last_year", "smoothing"):
        values = [row[name] for row in result.table("forecast")]
        assert values == pytest.approx(0.5 * np.exp([0, 0.1, 0.3]))
    assert result.facts["backtest"]["planner_beats_smoothing"] is None


@pytest.mark.parametrize(("areas", "verdict"), [(1, None), (5, None), (30, True)])
def test_a_winner_needs_many_areas(areas, verdict):
    rows = [
        dict.fromkeys(NAMES, 1.0) | {"area": area, "smoothing": 1.2 + area / 100}
        for area in range(areas)
        for _ in range(3)
    ]
    assert score_of(rows).planner_beats_smoothing is verdict


@pytest.mark.parametrize(
    ("simulate", "header", "species"),
    [(moose, HEADER, "moose"), (red_deer, DEER_HEADER, "red-deer")],
)
@pytest.mark.slow
def test_the_scenario_carries_the_fit_on_and_run_plan_and_risk_accept_it(simulate, header, species):
    herd = simulate(3)
    path = write("\n".join([header, *herd.lines[:-1]]), "records.csv")
    wolves = "predation.predators.wolves={kills: 5, prey: {calf: 1}, season: before_hunt}"
    result = fit(path, "--species", species, "--set", wolves, *REPORT)
    assert (result.folder / "figures/data-against-fit.svg").exists()
    file = result.folder / "scenario.yaml"
    scenario = moosectl.load(file)
    assert [case.name for case in scenario.cases] == ["steady", "current practice", "optimum"]
    assert scenario.cases[0].parameters["predation.predators.wolves.kills"] == 5
    first = moosectl.run(scenario, jobs=1).trajectory[0]
    assert first["stock_total"] == pytest.approx(herd.before_hunt[-1], rel=0.2)
    assert [cli(command, file, "--runs", 20, "--jobs", 1).code for command in ("plan", "risk")] == [
        0,
        0,
    ]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (scaled(EVERYTHING, 0.03, range(3000)), "Fewer than 20 are shot"),
        (scaled(SHOT, 0.45, range(2017, 2020)), "If quotas were cut because of predators"),
        ([[*row[: SEEN + 1], "", "", ""] for row in BASE], "No calves per female"),
        (scaled(SHOT, 2, [2019]), "The kills rose to 1.9 times their level in 2019"),
        ([[*row[:-2], row[-1], row[-2]] for row in BASE], "Hunters saw 1.7 calves per cow"),
        ([*BASE[:7], *([*row[:EFFORT], *[0] * 5] for row in BASE[7:])], "no counts after 2014"),
    ],
)
def test_a_weak_fit_says_why(rows, words):
    result = fit(table(rows))
    assert result.code == 0 and words in result.warnings


@pytest.mark.parametrize(
    ("counts", "options", "words"),
    [
        ({2018: 12_000}, [], "hunters take only 3."),
        ({2020: 1200}, [], "The count of 2020 is not used"),
        ({}, ["--harvest-rate", "50%"], "do not bear out the harvest rate that you gave"),
    ],
)
def test_what_the_user_gave_is_not_taken_or_dropped_in_silence(counts, options, words):
    counted = table([[2008, ""], *counts.items()], ["year", "count"], "counts.csv")
    assert words in fit(table(BASE), counted, *options).warnings


@pytest.mark.parametrize("mark", ["", 0])
def test_years_that_have_yearlings_among_the_adults_do_not_count_them_twice(mark):
    def early(*yearlings):
        return [
            [*r[:2], *yearlings, r[COWS] + r[2] // 2, r[BULLS] + r[2] // 2, *r[EFFORT:]]
            for r in BASE[:6]
        ]

    result = fit(table([*early(mark), *BASE[6:]]))
    without = table(early(), [*HEADINGS[:2], *HEADINGS[3:]], "early.csv")
    assert result.herds == fit(without, table(BASE[6:])).herds
    assert "shot_yearling: none in 2008-2013" in result.warnings


def test_a_running_season_is_open_though_its_sightings_are_in(monkeypatch):
    monkeypatch.setattr(years, "running_season", lambda: 2019)
    records = table(scaled(SHOT, 0.7, [2019]))
    result = fit(records)
    assert max(result.herds) == 2018 and "If it is complete, add --as-reported" in result.warnings
    assert max(fit(records, "--as-reported").herds) == 2019


def test_a_weight_in_another_unit_is_named_and_left_out():
    rows = [[*row, 70_000 if row[0] == 2018 else 70] for row in BASE]
    result = fit(table(rows, [*HEADINGS, "weight_calf"]))
    assert "records.csv:12: weight_calf: 70000" in result.warnings
    parameters = moosectl.load(result.folder / "scenario.yaml").cases[0].parameters
    assert parameters["biology.weight.calf"] == 70
