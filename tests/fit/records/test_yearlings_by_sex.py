"""Moose yearlings keep their sex, where the records give it."""

from pathlib import Path

import numpy as np
import pytest
from record_files import (
    BASE,
    EFFORT,
    HEADINGS,
    SHOT,
    SIGHTINGS,
    YEARLINGS,
    fit,
    norwegian_deer,
    norwegian_moose,
    scaled,
    series,
    table,
)

ALL, FEMALES, MALES = "shot_yearling", "shot_yearling_female", "shot_yearling_male"


def by_sex(columns, rows=BASE, name="records.csv"):
    def cells(row):
        known = {ALL: row[YEARLINGS], FEMALES: 30, MALES: row[YEARLINGS] - 30}
        return [*row[:YEARLINGS], *(known[c] for c in columns), *row[YEARLINGS + 1 :]]

    headings = [*HEADINGS[:YEARLINGS], *columns, *HEADINGS[YEARLINGS + 1 :]]
    return table(map(cells, rows), headings, name)


@pytest.mark.parametrize(
    "columns", [(FEMALES, MALES), (ALL, MALES), (ALL, FEMALES), (ALL, FEMALES, MALES)]
)
def test_any_two_columns_give_the_third(columns):
    found = series(by_sex(columns))
    assert (found.shot == series(table(BASE)).shot).all()
    assert found.yearling_males == pytest.approx([row[YEARLINGS] - 30 for row in BASE])


def test_an_export_gives_them_and_a_pool_adds_them():
    found = series(*norwegian_moose(BASE, male_share=0.7), areas=["0301", "1514"])
    males = [2 * round(0.7 * row[YEARLINGS]) for row in BASE]
    assert found.reported_yearling_males.tolist() == males


def test_they_are_scaled_with_the_kills_and_unknown_in_a_stand_in():
    rows = scaled([*SHOT, EFFORT, *SIGHTINGS], 2, range(2016, 2020))
    found = series(by_sex((FEMALES, MALES), rows[:2] + rows[3:]))
    assert found.yearling_males[0] == pytest.approx(found.shot[0, 1] * 66 / 96)
    assert (found.reported_yearling_males[0], found.shot[0, 1] > 150) == (66, True)
    assert np.isnan(found.yearling_males).tolist() == [year == 2010 for year in found.years]


def test_they_are_unknown_for_red_deer_and_where_not_recorded():
    deer = norwegian_deer([[*row[:YEARLINGS], 40, *row[YEARLINGS:]] for row in BASE])
    for found in (series(*deer), series(table(BASE))):
        assert np.isnan([found.yearling_males, found.reported_yearling_males]).all()


def test_one_sex_alone_is_not_used():
    result = fit(by_sex((MALES,)))
    assert result.herds == fit(by_sex((), name="none.csv")).herds
    assert f"records.csv: {MALES} is one sex only" in result.warnings


@pytest.mark.parametrize(
    ("cell", "warning"), [("56", "line 2, shot_yearling is not the sum"), ("?", "no plain number")]
)
def test_a_fault_in_the_sexes_leaves_their_total(cell, warning):
    path = Path(by_sex((ALL, FEMALES, MALES)))
    path.write_text(path.read_text().replace("96,30,66", f"96,30,{cell}"))
    assert series(path).shot[0, 1] == 96 and warning in fit(path).warnings


def test_a_table_that_may_be_red_deer_does_not_pass_for_moose_in_silence():
    path = by_sex((FEMALES, MALES))
    assert "--species red-deer" in fit(path).warnings
    for species in ("moose", "red-deer"):
        assert "--species" not in fit(path, "--species", species).warnings
    assert "--species" not in fit(by_sex((ALL, MALES))).warnings
