"""Reading records: every layout gives the same figures, and nothing is misread in silence."""

import random
import zipfile
from pathlib import Path

import pytest
from conftest import write
from record_files import (
    BASE,
    CASES,
    HEADINGS,
    control,
    fit,
    norwegian_deer,
    norwegian_moose,
    portal_swedish,
    renamed_swedish,
    scaled,
    table,
    workbook,
)
from simulated_records import DEER_HEADER, red_deer

import moosectl
from moosectl.errors import InputError
from moosectl.fit.doubts import about_records
from moosectl.fit.records import sheets
from moosectl.fit.records.reading import read_records
from moosectl.fit.records.sheets import read_sheets
from moosectl.fit.series import Selection, series_of

ROWS = [["Felte elg"], [], ["Jaktår", "Kommunenr", "Vekt"], ["2001", "0301", "61.5"]]
KILLS = "year,shot_calf,shot_female,shot_male"
BASE_FIGURES = {row[0]: dict(zip(HEADINGS[1:], row[1:], strict=True)) for row in BASE}


def figures(area):
    return {y: {c: figure.value for c, figure in one.items()} for y, one in area.years.items()}


def parameters(result):
    return moosectl.load(result.folder / "scenario.yaml").cases[0].parameters


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_text_is_read_in_any_usual_form(encoding, separator):
    text = "\r\n".join(separator.join(row) for row in ROWS)
    assert read_sheets(write(text.encode(encoding), "shot.xls"))[0].rows == ROWS


def test_decimal_commas_are_not_separators():
    assert read_sheets(write("a;b\n0,1;0,2\n0,3;0,4\n", "seen.csv"))[0].rows[1] == ["0,1", "0,2"]


def test_damaged_missing_and_oversized_files_are_named(monkeypatch):
    write(b"PK\x03\x04cut short", "cut.xlsx")
    write(b"\xd0\xcf\x11\xe0cut short", "cut.xls")
    for name in ("cut.xlsx", "cut.xls", "absent.csv"):
        with pytest.raises(InputError, match=name):
            read_sheets(Path(name))
    with pytest.raises(InputError, match="limit of 500,000 rows, 1,000 columns"):
        read_sheets(write("a," * 2000, "wide.csv"))
    monkeypatch.setattr(sheets, "MOST_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        read_sheets(CASES / "base.csv")


def test_a_sheet_that_understates_its_size_is_still_refused():
    with zipfile.ZipFile(CASES / "stray_far.xlsx") as old, zipfile.ZipFile("x.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"A1:XFD1048576", b"A1:K27"))
    with pytest.raises(InputError, match="XFD1048576"):
        read_sheets(Path("x.xlsx"))


def test_norwegian_exports_give_the_same_herd_as_the_plain_table():
    rows = [[row[0] - 5, *row[1:]] for row in BASE]  # before the counting rules changed
    files = norwegian_moose(rows)
    result = fit(*files, "--area", 301)
    assert result.herds == pytest.approx(fit(table(rows)).herds, rel=0.005)
    assert result.folder.parent.name == "Sande 0301"
    assert "Set aside 2002: no kills reported" in result.text
    assert "line 1, above the headings" in result.text and "line 30 (totals)" in result.text
    assert parameters(result)["biology.weight.calf"] == 68
    for name in ("sande", "Sandee"):
        refused = fit(*files, "--area", name)
        assert refused.code == 2
        assert "Sande (0301)" in refused.text and "Sande (1514)" in refused.text


def test_red_deer_exports_give_the_same_herd_as_the_plain_table():
    rows = red_deer(1).rows
    files = norwegian_deer(rows)
    result = fit(*files)
    plain = table(rows, DEER_HEADER.split(",")[1:])
    assert (
        result.table("herd")[-1] | {"area": "records"}
        == (fit(plain, "--species", "red-deer").table("herd")[-1])
    )
    weights = [parameters(result)[f"biology.weight.{c}"] for c in ("yearling_female", "male")]
    assert weights == [44, 85]
    assert "--species red-deer" in fit(plain).warnings

    both = [*files, *norwegian_moose(BASE)]
    assert "choose with --species" in fit(*both).text
    assert fit(*both, "--species", "red-deer").herds == result.herds


def test_the_portals_tables_give_the_same_herd_as_the_renamed_ones():
    (unfinished,) = scaled(range(1, 5), 0.7, [2020], [[2020, *BASE[-1][1:]]])
    portal = fit(*portal_swedish(BASE[5:], unfinished))
    assert portal.herds == fit(*renamed_swedish(BASE), "--from", 2013).herds
    assert portal.herds[2019] == pytest.approx(control(), rel=0.15)
    assert "Not used: 2020 (the last season seems to be open" in portal.warnings
    assert "portal-empty.csv" in portal.warnings
    assert any("Avskjutningsmål" in line for line in portal.facts["unused"])
    assert [parameters(portal)[f"biology.weight.{c}"] for c in ("calf", "male")] == [72, 210]
    last = portal.table("harvest")[-1]
    assert [last[f"harvest_{c}"] for c in ("calf", "yearling", "female")] == [161, None, 104]
    assert sum(portal.facts["last_harvest"].values()) == pytest.approx(last["harvest_total"])


def test_a_portal_table_whose_columns_have_moved_is_refused():
    shot, *_ = portal_swedish(BASE[:-1], BASE[-1])
    write(shot.read_text("utf-8").replace("Handjur;Hondjur", "Hondjur;Handjur", 1), shot)
    assert fit(shot).code == 2


def test_kills_alone_give_a_summary_and_no_herd():
    text = (
        "WMU,Year,Active Hunters,Bull Harvest,Cow Harvest,Calf "
        "Harvest\n01A,2020,9,5,3,2\n01A,2021,9,6,3,1\nTotal,2021,9,6,3,1"
    )
    result = fit(write(text, "ontario.csv"))
    assert result.code == 0
    assert "No herd can be estimated" in result.text and "column Active Hunters" in result.text
    assert [row["calf_share"] for row in result.table("harvest")] == [0.2, 0.1]
    assert "herd.csv" not in result.files


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Jaktår;Kommunenr;Bukkekalv;Kollekalv\n2020;1;2;3", "Only moose and red deer"),
        ("year,shot_calf,shot_male\n2020,1,2", "also needs: shot_female"),
        (f"{KILLS}\n2020,1,many,2", 'x.csv:2: shot_female: "many" is not a number'),
        (f"{KILLS}\n2020,1,1,2\n2020,1,1,3", "x.csv:3: 2020 is given twice"),
        (f"{KILLS}\n2020,1,1.234,2", "x.csv:2: shot_female: 1.234 is ambiguous"),
        (f'{KILLS}\n2020,1,"1,234",2', "x.csv:2: shot_female: 1,234 is ambiguous"),
        (f"{KILLS}\n2020,1,1,234,2", "x.csv:2: this row has 5 cells under 4 headings"),
        (f"{KILLS},count\n2019,1,1,2,\n2020,1,1,234,2,\n2021,1,1,2,", "x.csv:3: this row has 6"),
        (f"{KILLS},Shot calf\n2020,1,1,2,3", "x.csv:1: Shot calf: heads two columns, B and E"),
        ("year,shot_calf,shot_male,shot_male\n2020,1,1,2", "shot_male: heads two columns, C and D"),
        (
            f"{KILLS},ground\n2020,9,1,2,A\n2020,5,3,2,B\n2020,14,4,4,Whole parish",
            'x.csv:4: "Whole parish" seems to be a total',
        ),
        (f'{KILLS}\n2019,"1,1,2\n2020,1,1,2', "x.csv:2: a quotation mark"),
        (f"{KILLS},count,count_cv\n2020,1,1,2,90,15", "x.csv:2: count_cv: 15 is not between"),
        (f"{KILLS}\n1019,1,1,2\n2020,1,1,2", "x.csv:2: 1019 is before"),
        (f"{KILLS},area\n2020,1,1,2,A\n2020,1,1,2,B\n2021,1,1,2,", "x.csv:4: this row names no"),
        (f"{KILLS},ground\n2020,1,1,2,A\n2020,5,1,2,", "for all of x and by hunting ground"),
    ],
)
def test_records_that_cannot_be_used(text, words):
    result = fit(write(text, "x.csv"))
    assert result.code == 2
    assert words in result.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{KILLS},efort\n2020,1,1,2,9", '"efort" is not used. If it means effort'),
        (f"{KILLS},shot_unknown\n2020,1,1,2,9", "its animals do not count as shot"),
        (f"{KILLS},shot_total\n2020,1,1,2,9", "on line 2, the classes do not add up"),
        (f"{KILLS}\n2020,1,1,2\n2010-2019,9,9,9", 'x.csv:3: year: "2010-2019" is no year'),
        (f"{KILLS},\n2020,1,1,2,9", "column E has no heading"),
        (f"{KILLS}\n2020,,1,2", "shot_calf is empty"),
    ],
)
def test_what_may_be_lost_is_warned_of(text, words):
    assert words in fit(write(text, "x.csv")).warnings


def test_a_second_table_on_a_sheet_has_its_own_headings_and_other_sheets_are_named():
    rows = [HEADINGS, *BASE[:6], [], HEADINGS[::-1], *(row[::-1] for row in BASE[6:])]
    records = read_records([workbook("x.xlsx", rows, [["Remember the dog"]])])
    assert figures(records.areas[0]) == BASE_FIGURES
    assert "[Sheet1]: no layout" in records.remarks.warnings[0]


def test_pooled_areas_are_one_herd_and_a_year_that_lacks_one_is_set_aside():
    def areas(north, south):
        rows = [*(["N", *row] for row in north), *(["S", *row] for row in south)]
        return fit(table(rows, ["area", *HEADINGS]), "--area", "N", "--area", "S", "--area", "n")

    doubled = scaled(range(1, 10), 2, range(3000))
    assert areas(BASE, BASE).herds == fit(table(doubled)).herds
    late = areas(doubled, BASE[:-1])
    assert max(late.herds) == 2018 and "2019 (one of the pooled areas" in late.warnings


def test_a_ground_that_reports_no_effort_does_not_bend_sightings_per_effort():
    text = f"{KILLS},effort,seen_total,ground\n2020,1,1,2,100,50,A\n2020,3,3,4,,70,B"
    (area,) = read_records([write(text, "x.csv")]).areas
    assert [area.value(2020, c) for c in ("shot_male", "effort", "seen_total")] == [6, 100, 50]


def test_kills_by_vald_and_by_its_jaktfelt_do_not_count_twice():
    headings = "Jaktår,Kommune,Oksekalv,Kukalv,Okse 1 ½ år,Ku 1 ½ år,Ku 2 ½ år og eldre,"
    headings += "Okse 2 ½ år og eldre,Vald,Jaktfelt"
    rows = [f"2019,Vik,1,1,1,1,1,1,{ground}" for ground in ("Nord,", "Nord,Lia", "Sør,Myra")]
    result = fit(write("\n".join([headings, *rows]), "x.csv"))
    assert result.code == 2 and 'x.csv:2: "Nord" seems to be a total' in result.text


def test_a_ground_that_stops_reporting_or_alone_has_a_count_is_named():
    rows = [
        [*row, ground, 1200 if (ground, row[0]) == ("A", 2012) else ""]
        for ground in "ABCD"
        for row in (BASE[:-3] if ground == "D" else BASE)
    ]
    warnings = fit(table(rows, [*HEADINGS, "ground", "count"])).warnings
    assert "report no kills: D in 2017-2019" in warnings
    assert "The count of 2012 is not used, as only some" in warnings


@pytest.mark.parametrize("area", ["sande", "301", "0301"])
def test_counts_may_stand_in_a_file_of_their_own_beside_the_exports(area):
    counts = table([[area, 2018, 2000, 0.05]], ["area", "year", "count", "count_cv"])
    result = fit(counts, *norwegian_moose(BASE, ["0301"]))
    assert result.table("herd")[-2]["stock_after_hunt"] == pytest.approx(2000, rel=0.05)
    assert "2007: no kills reported" in result.text  # and no closed season


def test_counts_for_a_misspelt_area_are_named():
    counts = table([["Sandee", 2018, 2000]], ["area", "year", "count"])
    result = fit(counts, *norwegian_moose(BASE), "--area", 301)
    assert 'records.csv:2: no table has kills for "Sandee"' in result.warnings


def test_all_seen_is_the_sum_of_its_parts_unless_given():
    rows = [row[:6] + row[7:] for row in [HEADINGS, *BASE]]
    (area,) = read_records([table(rows[1:], rows[0])]).areas
    assert area.value(2019, "seen_total") == 487 + 1141 + 722


def test_the_areas_size_is_the_latest_given_and_a_change_is_named():
    rows = [[*row, {2008: 600, 2012: 900}.get(row[0], "")] for row in BASE]
    result = fit(table(rows, [*HEADINGS, "area_km2"]))
    assert "area_km2: 900" in (result.folder / "scenario.yaml").read_text()
    assert "600 km² in 2008 and is now 900" in result.warnings


def _damaged(luck):
    """The base table, with one slip of the hand or of a spreadsheet."""
    rows = [list(map(str, row)) for row in [HEADINGS, *BASE]]
    line, column = luck.randrange(len(rows)), luck.randrange(len(HEADINGS))
    row, cell = rows[line], rows[line][column]
    match luck.randrange(9):
        case 0:
            del row[column]
        case 1:
            row.insert(column, luck.choice(["", "7", cell]))
        case 2:
            row[column] = luck.choice(["", "..", "-", ":", "?", "#REF!", "n/a", "x", "0", "nan"])
        case 3:
            row[column] = cell + luck.choice(["0", "00", "*", "s", " ", ".0", "%", '"', " kg"])
        case 4:
            row[column] = luck.choice(["-", '"', "~", "<", " ", "'", "\ufeff"]) + cell
        case 5:
            row[column] = cell[:-3] + luck.choice(".,' ") + cell[-3:]
        case 6:
            rows.insert(luck.randrange(1, len(rows)), list(row))
        case 7:
            row[column] = rows[0][column - 1]
        case _:
            rows[line : line + 2] = [row + (rows[line + 1 :] or [[]])[0]]
    return table(rows[1:], rows[0])


@pytest.mark.slow
def test_a_damaged_table_is_refused_warned_of_or_read_right():
    luck, outcomes = random.Random(13), []
    for _ in range(1500):
        path = _damaged(luck)
        try:
            records = read_records([path])
        except InputError as error:
            assert "records.csv" in str(error)
            outcomes.append("refused")
            continue
        if records.remarks.warnings or any(about_records(series_of(records.areas[0], Selection()))):
            outcomes.append("warned")
        else:
            assert figures(records.areas[0]) == BASE_FIGURES, path.read_text("utf-8")
            outcomes.append("right")
    assert min(map(outcomes.count, ("refused", "warned", "right"))) > 100


def test_an_open_document_spreadsheet_is_read(tmp_path):
    def row(*cells):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, cells))}</table:table-row>"

    table = f'<table:table table:name="a">{row("year", "shot_calf")}{row(2019, 7)}</table:table>'
    with zipfile.ZipFile(tmp_path / "kills.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    (sheet,) = read_sheets(tmp_path / "kills.ods")
    assert sheet.rows == [["year", "shot_calf"], ["2019", "7"]]
