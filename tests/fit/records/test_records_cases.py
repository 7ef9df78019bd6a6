"""Small files that each stand for a kind of fault. `base.csv` is the control."""

import pytest
from conftest import write
from record_files import BASE, CASES, EFFORT, fit


def case(names, *options):
    return fit(*(CASES / name for name in names.split()), *options)


def test_the_control_bears_its_kills_at_a_usual_rate_and_has_no_warning():
    result = case("base.csv")
    assert result.herds[2019] == pytest.approx(382 / 0.25, rel=0.1)
    assert (result.code, result.warnings) == (0, "")


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("row-short.csv", "row-short.csv:12: this row has 9 cells under 10 headings"),
        ("year-typo-2091.csv", "year-typo-2091.csv:13: 2091 is in the future"),
        ("north.csv south-no-area.csv", "south-no-area.csv:2: 2008 is given twice for North"),
        ("south-no-area.csv base.csv", "base.csv:2: 2008 is given twice"),
        ("dup-differs.csv", ":14: 2013 is given twice for dup-differs: shot_calf is 146 here"),
        ("stray_far.xlsx", "[Sheet1]: reaches to cell XFD1048576"),
    ],
)
def test_refused(names, words):
    result = case(names)
    assert (result.code, result.folder) == (2, None)
    assert words in result.warnings


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("heading-plural.csv", '"shot_yearlings" is read as shot_yearling'),
        ("year-starred.csv", ':13: year: "2019*" is read as the hunt of 2019'),
        ("year-dates.csv", ':2: year: "2008-09-25" is read as the hunt of 2008'),
    ],
)
def test_read_as_meant_with_a_warning(name, words):
    result = case(name)
    assert result.herds == case("base.csv").herds
    assert words in result.warnings


def test_a_fit_starts_after_an_early_step():
    result = case("merged-8x.csv")
    assert result.herds == case("merged-8x-right.csv").herds
    assert "times their level in 2004" in result.warnings


def test_a_fit_allows_for_a_late_step():
    result = case("merged-2016.csv")
    assert result.herds[2019] == pytest.approx(3140, rel=0.07)
    assert min(result.herds) == 2016
    assert "2 times their level in 2016" in result.warnings


def test_a_cell_ten_times_too_large_is_named_and_gets_no_herd():
    result = case("x10-shot_calf-2019.csv")
    assert "2019.csv:13: shot_calf: 1610 in 2019 is far out of line" in result.warnings
    assert result.herds == case("base.csv", "--until", 2018).herds


@pytest.mark.parametrize("mark", ["..", "-", ":", ""])
def test_a_gap_is_not_zero(mark):
    result = fit(write((CASES / "gap-dots.csv").read_text().replace("..", mark), "gap.csv"))
    assert "gap.csv:12: shot_calf: a gap in 2018" in result.warnings
    assert result.herds == pytest.approx(case("base.csv").herds, rel=0.02)
    row = result.table("harvest")[-2]
    assert [row[f"harvest_{c}"] for c in ("calf", "female", "total")] == [None, 61, None]


def test_hunting_grounds_add_up():
    rows = case("per-vald2.csv").table("harvest")
    # The second ground shot half as many as the first, rounded down in each of six columns.
    expected = [1.5 * sum(row[1:EFFORT]) for row in BASE]
    assert [row["harvest_total"] for row in rows] == pytest.approx(expected, abs=3)


def test_one_municipality_under_two_numbers_is_pooled():
    files = "renumbered-felt.csv renumbered-sett.csv"
    assert "--area 0499 --area 3499" in case(files, "--area", "Granli").warnings
    result = case(files, "--area", "0499", "--area", "3499")
    assert result.warnings == ""
    assert result.herds == pytest.approx(case("base.csv").herds, rel=0.04)


def test_a_sheet_with_one_wrong_heading_is_named():
    warnings = case("sheet-near-miss.xlsx").warnings
    assert all(words in warnings for words in ("[2016-2019]:1", "shot_male", '"shot_bull"'))
