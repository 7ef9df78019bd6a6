"""Merged cells, hidden sheets, passwords and code pages."""

import zipfile

import openpyxl
import pytest
from conftest import write
from record_files import CASES, FALLING, fit, series, table, workbook

CONTROL = CASES / "falling.csv"


def changed(name, change):
    book = openpyxl.load_workbook(CASES / name)
    change(book)
    book.save("changed.xlsx")
    return "changed.xlsx"


def test_merged_years_and_areas_hold_for_each_of_their_rows():
    control = fit(CONTROL).herds
    for result in (
        fit(CASES / "merged-years.xlsx"),
        fit(CASES / "merged-areas.xlsx", "--area", "North"),
    ):
        assert result.herds == pytest.approx(control, rel=0.005) and not result.warnings


def test_merged_years_that_were_saved_as_csv():
    rows = openpyxl.load_workbook(CASES / "merged-years.xlsx").active.values
    result = fit(write("\n".join(",".join(str(c or "") for c in row) for row in rows), "x.csv"))
    assert result.herds == fit(CASES / "merged-years.xlsx").herds
    assert "x.csv:3: year: an empty cell is read as the hunt of 2010" in result.warnings


def test_a_figure_merged_over_an_areas_grounds_counts_once():
    def merge(book):
        sheet = book.active
        sheet["C2"], sheet["F2"] = 60, 2000
        sheet["K1"], sheet["L1"], sheet["K2"], sheet["L2"] = "count", "count_cv", 500, 0.1
        for column in "CFKL":
            sheet.merge_cells(f"{column}2:{column}3")

    found = series(changed("merged-years.xlsx", merge))
    assert (found.shot[0, 0], found.index[0], found.count[0], found.count_cv[0]) == (
        60,
        0.6,
        500,
        0.1,
    )


@pytest.mark.parametrize(("cells", "over"), [("C2:C3", "lines 2-3"), ("C2:D2", "shot_female")])
def test_a_figure_merged_over_years_or_classes_is_a_gap(cells, over):
    path = changed("merged-areas.xlsx", lambda book: book.active.merge_cells(cells))
    result = fit(path, "--area", "North")
    assert result.herds[2021] == pytest.approx(fit(CONTROL).herds[2021], rel=0.03)
    assert f":2: shot_calf: 60 is merged over {over}, and is not used" in result.warnings


def merged(rows, *ranges):
    book = openpyxl.load_workbook(workbook("x.xlsx", rows))
    for cells in ranges:
        book.active.merge_cells(cells)
    book.save("x.xlsx")
    return "x.xlsx"


def falling_rows():
    return [list(FALLING[0]), *(list(row.values()) for row in FALLING)]


def test_classes_that_are_merged_in_every_year_are_refused():
    result = fit(merged(falling_rows(), *(f"C{line}:D{line}" for line in range(2, 14))))
    assert result.code == 2 and "40 is merged over shot_male" in result.warnings


def test_a_total_row_may_be_merged():
    result = fit(merged([*falling_rows(), ["Total", 1500]], "B14:D14"))
    assert result.herds == fit(CONTROL).herds and not result.warnings


@pytest.mark.parametrize("text", [0, "closed"])
def test_no_kills_hold_for_all_that_they_are_merged_over(text):
    rows = falling_rows()
    rows[3][1] = text
    area = series(merged(rows, "B4:D5")).area
    assert [area.value(2013, f"shot_{name}") for name in ("calf", "female", "male")] == [0, 0, 0]


def test_a_count_merged_over_the_two_years_of_its_winter():
    rows = falling_rows()
    rows[0].append("count")
    rows[9].append(500)
    found = series(merged(rows, "J10:J11"))
    assert found.years[found.count == 500].tolist() == [2018]


def test_figures_merged_over_some_grounds_are_their_sum():
    headings, *years = falling_rows()
    rows = [[*row, ground] for row in years for ground in "ABC"]
    for row in rows[::3]:
        row[1], row[4] = 2 * row[1], 2 * row[4]
    ranges = [f"{column}{line}:{column}{line + 1}" for line in range(2, 38, 3) for column in "BE"]
    found, control = series(merged([[*headings, "ground"], *rows], *ranges)), series(CONTROL)
    assert found.shot == pytest.approx(3 * control.shot)
    assert found.index == pytest.approx(control.index)


def test_a_hidden_sheet_is_named_and_not_even_measured():
    def stray(book):
        book["old"]["XFD1048576"], book["old"].sheet_state = 1, "veryHidden"

    for path in (CASES / "hidden-sheet.xlsx", changed("hidden-sheet.xlsx", stray)):
        result = fit(path)
        assert result.herds == fit(CASES / "base.csv").herds
        assert "[old]: the whole sheet, which is hidden" in result.text


def test_a_hidden_sheet_is_read_if_it_has_the_only_records():
    result = fit(changed("hidden-sheet.xlsx", lambda book: book["data"].delete_rows(1, 99)))
    assert result.code == 0 and "[old] is hidden, but read" in result.warnings


def test_a_password_is_named():
    container = b"\xd0\xcf\x11\xe0" + bytes(508)
    write(container + "EncryptedPackage".encode("utf-16-le"), "x.xlsx")
    write(container + b"\x09\x08\x10\0" + bytes(16) + b"\x2f\0\x36\0", "x.xls")
    with zipfile.ZipFile("x.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    for name in ("x.xlsx", "x.xls", "x.ods"):
        assert f"{name}: is protected by a password" in fit(name).warnings


def named(area, encoding):
    text = f"area,year,shot_calf,shot_female,shot_male\r{area},2020,1,2,3"
    return write(text.encode(encoding), "x.csv")


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850", "cp865"])
@pytest.mark.parametrize(
    "area", ["Åsnes", "Gjøvik", "Våler", "Bærum", "Øyer", "Malmö", "Älvdalen", "Östersund", "Ål"]
)
def test_nordic_names_in_old_code_pages(area, encoding):
    assert series(named(area, encoding)).area.name == area


@pytest.mark.parametrize("area", ["“Nord”", "”Nord”", "Rivière-du-Loup", "Nord–Sør", "Nord †"])  # noqa: RUF001
def test_windows_1252_stays_the_first_choice(area):
    result = fit(named(area, "cp1252"))
    assert (result.facts["area"], result.warnings) == (area, "")


def test_a_guess_at_the_encoding_is_named():
    result = fit(CASES / "mac-roman.csv")
    assert result.herds == fit(CASES / "base.csv").herds
    assert 'Mac Roman, which gives "Åsnes"' in result.warnings
    for area, encoding in (("Łódź", "cp1250"), ("Карелия", "cp1251"), ("Šťáhlavy", "cp1250")):
        assert "its encoding" in fit(named(area, encoding)).warnings


def test_a_row_of_means_is_no_hunting_ground_of_the_last_year():
    rows = [["A", *row.values()] for row in FALLING]
    result = fit(table([*rows, ["Mean", "", *rows[0][2:]]], ["ground", *FALLING[0]]))
    assert result.herds == fit(CONTROL).herds and "Not used: line 14" in result.warnings


def test_a_forgotten_year_is_not_that_of_the_area_above():
    rows = [[area, *row.values()] for area in "AB" for row in FALLING]
    rows[len(FALLING)][1] = ""
    result = fit(table(rows, ["area", *FALLING[0]]), "--area", "A")
    assert result.herds == fit(CONTROL).herds and "Not used: line 14" in result.warnings


@pytest.mark.parametrize("hidden", [0, 1])
def test_a_hidden_sheet_that_adds_to_the_others_is_read(hidden):
    counts = [["year", "count", "count_cv"], [2012, 800, 0.1], [2020, 560, 0.1]]
    path = workbook("x.xlsx", [list(FALLING[0]), *(list(r.values()) for r in FALLING)], counts)
    book = openpyxl.load_workbook(path)
    book.worksheets[hidden].sheet_state, book.active = "hidden", 1 - hidden
    book.save("hidden.xlsx")
    result = fit("hidden.xlsx")
    assert result.herds == fit(path).herds and "is hidden, but read" in result.warnings
