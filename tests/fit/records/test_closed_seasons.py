"""Seasons with no kills, or very few."""

import pytest
from record_files import BASE, CASES, SHOT, falling, fit, norwegian_moose, scaled, series, table

KILLS = ("shot_calf", "shot_female", "shot_male")


def seasons(years, kills, effort=1.0):
    def change(row):
        less = {c: round(v * effort) for c, v in row.items() if c not in ("year", *KILLS)}
        return less | dict(zip(KILLS, kills, strict=True)) if row["year"] in years else {}

    return falling(change)


def kills_of(found):
    return dict(zip(found.years.tolist(), found.shot.sum(axis=1).tolist(), strict=True))


def test_a_typed_zero_is_closed_if_the_user_says_so():
    path = CASES / "closed-seasons.csv"
    assert 'write "closed" for its kills, or add --as-reported' in fit(path).warnings
    stated = fit(path, "--as-reported")
    assert [row["harvest_total"] for row in stated.table("harvest")[8:10]] == [0, 0]
    assert "The kills rose" not in stated.warnings
    assert stated.herds == fit(seasons([2018, 2019], ["closed"] * 3)).herds


@pytest.mark.parametrize("years", [[2010], [2015], [2021], range(2017, 2022), range(2013, 2018)])
@pytest.mark.parametrize("effort", [0, 0.1, 1])
def test_a_closed_season_has_no_kills(years, effort):
    found = series(seasons(years, ["Closed", "", 0], effort))
    assert not found.set_aside and not found.steps
    assert [year for year, kills in kills_of(found).items() if not kills] == list(years)


def test_a_last_season_that_was_closed_gets_a_herd_and_a_scenario():
    result = fit(seasons([2021], ["closed"] * 3))
    assert (result.code, max(result.herds)) == (0, 2021)
    assert sum(result.facts["last_harvest"].values()) == 0


@pytest.mark.parametrize("years", [[2015], [2021], [2020, 2021], range(2014, 2018)])
@pytest.mark.parametrize("effort", [0.2, 0.5, 1])
def test_a_nearly_closed_season_is_used_as_it_stands(years, effort):
    found = series(seasons(years, [2, 0, 3], effort))
    assert not found.set_aside and [finding.years for finding in found.findings] == [list(years)]
    assert [year for year, kills in kills_of(found).items() if kills == 5] == list(years)


def test_kills_that_fall_with_the_effort_are_still_missing_reports():
    assert list(series(seasons([2021], [12, 8, 9], 0.2)).set_aside) == [2021]


def test_an_exports_zero_is_not_reported_unless_a_plain_table_says_closed():
    files = norwegian_moose(BASE, ["0301"])  # with zeros for 2007
    assert 2007 in series(*files, as_reported=True).set_aside
    closed = table([[2007, "closed", "closed", "closed"]], ["year", *KILLS])
    assert kills_of(series(*files, closed))[2007] == 0


def test_an_area_that_was_closed_is_not_missing_from_its_pool():
    rows = [["N", *row[:4]] for row in BASE]
    rows += (["S", r[0], r[1] or "closed", *r[2:4]] for r in scaled(SHOT, 0, [2014]))
    assert not series(table(rows, ["area", "year", *KILLS]), areas=["N", "S"]).set_aside
