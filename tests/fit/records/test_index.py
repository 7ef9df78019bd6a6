"""Sightings per effort, stated as such or typed in the columns for animals."""

import numpy as np
import pytest
from record_files import (
    BASE,
    CASES,
    EFFORT,
    FALLING,
    SEEN,
    falling,
    fit,
    norwegian_moose,
    series,
    table,
)

PARTS = ("seen_male", "seen_female", "seen_calf")
ALL = ("seen_total", *PARTS)
INDEX = "seen_per_effort"
CONTROL = CASES / "falling.csv"


def rates(columns, per=1, digits=3, **others):
    return lambda row: {c: round(per * row[c] / row["effort"], digits) for c in columns} | others


def index(row, per=1):
    return {INDEX: round(per * row["seen_total"] / row["effort"], 4)}


def assert_same_signals(path):
    found, control = series(path), series(CONTROL)
    assert found.index / found.index[0] == pytest.approx(control.index / control.index[0], rel=0.02)
    ratios = [one.seen[:, 1:] / one.seen[:, 2:3] for one in (found, control)]
    assert ratios[0] == pytest.approx(ratios[1], rel=0.1)
    assert np.nanmin(found.seen) > 50 and not found.findings


@pytest.mark.parametrize("per", [1, 100, 1 / 8])
@pytest.mark.parametrize("without", [(), ("effort",), ("seen_total",), ("effort", "seen_total")])
def test_rates_in_all_columns_are_read_as_rates(per, without):
    path = falling(rates(ALL, per, 4), without=without)
    assert_same_signals(path)
    assert f"read as {INDEX}" in fit(path).warnings


@pytest.mark.parametrize(
    "change",
    [
        rates(ALL[:1]),
        rates(PARTS),
        rates(ALL, 100, 0),
        rates(ALL, 100, 0, effort=100),
        lambda row: rates(ALL)(row) if row["year"] > 2015 else {},
        lambda row: {c: round(100 * row[c] / row["seen_female"]) for c in PARTS},
        lambda row: {c: round(row[c] / sum(map(row.get, PARTS)), 2) for c in PARTS},
    ],
)
def test_rates_in_some_columns_or_years_whole_rates_and_shares(change):
    assert_same_signals(path := falling(change))
    assert "taken for" in fit(path).warnings


def test_shares_alone_are_no_index():
    path = falling(lambda row: dict(zip(PARTS, (20, 50, 30), strict=True)), without=ALL[:1])
    assert np.isnan(series(path).index).all()


@pytest.mark.parametrize("without", [(), ("seen_total",)])
def test_a_rate_beside_numbers_of_animals_is_left_out(without):
    path = falling(rates(["seen_calf"]), without=without)
    found, control = series(path), series(CONTROL)
    assert found.index / found.index[0] == pytest.approx(control.index / control.index[0], rel=0.02)
    assert np.isnan(found.seen[:, 3]).all()
    result = fit(path)
    assert result.code == 0 and "csv:2: seen_calf: 0.174 seems to be a rate" in result.warnings
    assert "has decimals" not in result.warnings


def test_half_animals_are_no_rates():
    found = series(falling(lambda row: {"seen_male": row["seen_male"] // 4 + 0.5}))
    assert found.seen[0, 1] == 60.5


def test_large_figures_with_decimals_stay_animals_with_a_warning():
    path = falling(lambda row: {c: row[c] * 1.01 for c in ALL})
    assert series(path).index == pytest.approx(1.01 * series(CONTROL).index)
    assert "If it holds rates" in fit(path).warnings


@pytest.mark.parametrize("without", [(), ("effort", "seen_total"), ALL, ("effort", *ALL)])
def test_a_stated_index_is_used(without):
    found = series(falling(lambda row: index(row, 100), without=without))
    assert found.index == pytest.approx(100 * series(CONTROL).index, rel=1e-3)
    assert not found.findings


@pytest.mark.slow
def test_an_index_gives_the_controls_herd_and_all_that_follows_from_it():
    for path, control in (
        (CASES / "falling-as-rates.csv", CONTROL),
        (CASES / "falling-rates-and-days.csv", CONTROL),
        (falling(index, without=("effort", *ALL)), falling(lambda _: {}, "no-ratios.csv", PARTS)),
    ):
        result = fit(path, "--report", "--figure-format", "svg")
        assert result.herds == pytest.approx(fit(control).herds, rel=0.1)
        assert len(result.table("forecast")) == 3
        assert "today.seen_per_effort: 0." in (result.folder / "scenario.yaml").read_text()
        assert (result.folder / "figures/data-against-fit.svg").exists()


def test_an_index_may_stand_beside_an_export_whose_counting_rules_it_shares():
    rows = [[row[0], row[SEEN] / row[EFFORT]] for row in BASE]
    found = series(norwegian_moose(BASE, ["0301"])[2], table(rows, ["year", INDEX]))
    assert found.index == pytest.approx([row[1] for row in rows])
    assert found.area.rules_changed


def test_a_year_with_both_links_the_units():
    def change(row):
        stated = index(row, 100) if row["year"] >= 2015 else {}
        return stated | ({"effort": ""} if row["year"] > 2015 else {})

    assert_same_signals(falling(change))


def test_an_index_is_screened_for_slips_units_and_steps_in_the_kills():
    def warnings(change):
        return fit(falling(lambda row: index(row) | change(row), without=["effort"])).warnings

    slip = warnings(lambda row: {INDEX: 5.6} if row["year"] == 2014 else {})
    assert f"{INDEX}: 5.6 in 2014 is far out of line, as about 0.56" in slip
    assert "unit of effort" in warnings(lambda row: index(row, 100 if row["year"] > 2015 else 1))
    joined = {"shot_calf": 120, "shot_female": 80, "shot_male": 90}
    assert "add --from 2016" in warnings(lambda row: joined if row["year"] > 2015 else {})


@pytest.mark.parametrize("heading", [INDEX, "seen_total"])
def test_the_rates_of_hunting_grounds_are_averaged(heading):
    grounds = (("A", 600, 0.5), ("B", 200, 0.9))
    rows = [[row["year"], 9, 9, 9, *ground] for row in FALLING for ground in grounds]
    found = series(table(rows, [*list(FALLING[0])[:4], "ground", "effort", heading]))
    assert found.index == pytest.approx(0.6)


def test_an_index_with_three_decimals_is_not_in_thousands():
    rows = [[row["year"], 9, 9, 9, "1,234"] for row in FALLING]
    assert series(table(rows, [*list(FALLING[0])[:4], INDEX], separator=";")).index[0] == 1.234


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda row: {INDEX: "#DIV/0!"} if row["year"] == 2014 else index(row), "on line 6"),
        (lambda row: {INDEX: f"{index(row)[INDEX]:.0%}"}, "on lines 2-13"),
        (lambda row: {INDEX: round(index(row)[INDEX], 1)}, "rounded to one digit"),
    ],
)
def test_a_poor_index_does_not_spoil_the_sightings_beside_it(change, warning):
    path = falling(change)
    assert series(path).index == pytest.approx(series(CONTROL).index, rel=1e-3)
    assert warning in fit(path).warnings
