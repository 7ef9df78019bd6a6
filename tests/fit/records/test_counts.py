"""Surveys with a slip, or with a date for a year."""

import numpy as np
import pytest
from record_files import CASES, fit, series, table

CONTROL = CASES / "falling.csv"


def counts(by_year):
    rows = [[f'"{year}"', count, "10%"] for year, count in by_year.items()]
    return table(rows, ["year", "count", "count_cv"], "counts.csv")


def used(path):
    found = series(CONTROL, path)
    return found.years[np.isfinite(found.count)].tolist()


def test_one_slip_costs_only_its_own_count():
    result = fit(CONTROL, CASES / "counts-one-slip.csv")
    assert result.herds == fit(CONTROL, counts({2012: 800, 2020: 560})).herds
    assert result.warnings.count("out of line") == 1 and "7400 in 2016" in result.warnings


@pytest.mark.parametrize(
    ("values", "kept"),
    [
        ([8000, 740, 560], [1, 2]),
        ([800, 74, 560], [0, 2]),
        ([800, 740, 56], [0, 1]),
        ([800, 7400, 7000, 600, 560], [0, 3, 4]),
        ([800, 7400, 700, 60, 560], [0, 2, 4]),
        ([2000, 1000, 500, 250], [0, 1, 2, 3]),
        ([800, 740, 700, 200, 190], [0, 1, 2, 3, 4]),
    ],
)
def test_the_counts_that_agree_are_kept(values, kept):
    years = range(2012, 2022, 2)
    assert used(counts(dict(zip(years, values, strict=False)))) == [years[at] for at in kept]


def test_a_count_in_january_follows_the_hunt_of_the_year_before():
    result = fit(CONTROL, CASES / "count-january.csv")
    assert result.herds == fit(CONTROL, counts({2020: 300})).herds
    assert '"2021-01-20" is read as the hunt of 2020' in result.warnings


@pytest.mark.parametrize(
    "date",
    [
        *("20.01.2021", "1/20/2021", "01/02/2021", "2021-02", "02/2021", "3.11.2020", "20210120"),
        *("Jan 2021", "January 20, 2021", "20. januar 2021", "5-Apr-2021", "2021 mars"),
        *("winter 2021", "vinter 2020/21", "2020/21", "2020-12-15", "2021-01-20T10:00:00Z"),
    ],
)
def test_dates_of_counts(date):
    assert used(counts({date: 300})) == [2020]


def test_day_and_month_in_either_order_are_doubted_unless_the_column_tells():
    result = fit(CONTROL, counts({"03/11/2020": 300}))
    assert result.herds == fit(CONTROL, counts({2020: 300})).herds
    assert 'counts.csv:2: "03/11/2020" could follow' in result.warnings
    assert used(counts({"03/11/2020": 300, "20/01/2016": 500})) == [2015, 2020]
    assert used(counts({"03/11/2020": 300, "01/20/2016": 500})) == [2015, 2019]


def test_a_summer_count_is_doubted():
    assert "between calving and the hunt" in fit(CONTROL, counts({"2020-08-20": 400})).warnings
