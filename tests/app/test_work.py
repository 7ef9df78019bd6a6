"""A tab's work, without a browser."""

import html
import io
import re
import string
import zipfile

import pytest
from conftest import cli, read_csv
from served import NEXT_SEASON, records

from moosectl.app.changes import Change, apply
from moosectl.app.faults import by_field
from moosectl.app.grounds import grounds_in
from moosectl.app.taking import taken
from moosectl.app.view import page, why_no_plan, words_of
from moosectl.app.work import Work
from moosectl.commands.options import LANGUAGES
from moosectl.errors import InputError
from moosectl.tables import to_rows

slow = pytest.mark.slow
COWS, LEAST_SEEN = "plan.quotas.2020.female", "constraints.seen_per_effort.min"


def changed(work, changes):
    for name, value in changes.items():
        apply(Change(name, value, work.form.shown), work)
    work.update()
    return work


def begun(folder, files, changes=None):
    work = Work(folder / "work", "en")
    for name, content in files.items():
        work.receive(name, content)
    work.update()
    return changed(work, changes or {})


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    changes = {"add_area": "Valley", "predators": "30", "plan.grounds": "St. Olav\t1 200\nNO\t80,5"}
    changes |= {COWS: "70", "add_option": "", "name": "No. 2: bulls"}
    changes |= {"constraints.seen_male_share.min": "35 %", "plan.quotas.2021.male": "40"}
    work = begun(tmp_path_factory.mktemp("saved"), {"a.csv": records("Valley", "Hill")}, changes)
    return work, unzipped(taken(work, "work.zip"))


@slow
def test_options_solved_one_by_one_have_the_figures_of_the_saved_file(saved, tmp_path):
    work, files = saved
    zipfile.ZipFile(io.BytesIO(zipped(files))).extractall()
    assert cli("plan", "plan.yaml", "--out", "again").code == 0
    for table, column in (("quotas", "stock_total"), ("ranges", "low"), ("goals", "chance")):
        plans = (work.plans[1], work.plans[0])  # the one shown is first
        live = [row[column] for plan in plans for row in to_rows(plan.table(table))]
        again = [row[column] for row in read_csv(f"again/plan/plan/{table}.csv")]
        assert live == pytest.approx(again, rel=1e-8)


@slow
@pytest.mark.parametrize("top", ["", "packed again/"])
def test_opened_work_is_saved_as_it_was(saved, tmp_path, top):
    files = saved[1]
    work = begun(tmp_path, {"w.zip": zipped({top + name: one for name, one in files.items()})})
    again = unzipped(taken(work, "work.zip"))
    assert again.keys() == files.keys()
    for name in (name for name in files if name.endswith((".csv", ".yaml", "choices.json"))):
        assert again[name] == files[name], name
    assert b"wolves" in files["outputs/Valley/fit/scenario.yaml"]


@slow
def test_next_autumn_compares_and_keeps_the_aims(saved, tmp_path):
    newer = records("Valley", "Hill", more=[NEXT_SEASON])
    work = begun(tmp_path, {"w.zip": zipped(saved[1]), "b.csv": newer})
    assert [file.name for file in work.files] == ["b.csv"]
    assert "in 2020, and 379 were shot" in page(work)
    again = taken(work, "work.zip")
    before, after = (one["plan.yaml"].decode().splitlines() for one in (saved[1], unzipped(again)))
    assert after == [line for line in before if "quotas.2020" not in line]
    assert work.estimate.case.plan.mix != work.plans[0].scenario.cases[0].plan.mix
    assert "in 2020, and 379 were shot" in page(begun(tmp_path / "later", {"w.zip": again}))


@slow
def test_another_area_takes_nothing_from_the_saved_ones_fit(saved, tmp_path):
    newer = records("Valley", "Hill", more=[NEXT_SEASON])
    files = {"w.zip": zipped(saved[1]), "b.csv": newer}
    work = begun(tmp_path, files, {"remove_area": "Valley", "add_area": "Hill"})
    assert not work.estimate.against
    assert work.estimate.case.plan.mix == work.plans[0].scenario.cases[0].plan.mix


@slow
def test_a_key_without_a_field_is_kept_and_shown(saved, tmp_path):
    files = saved[1] | {"plan.yaml": saved[1]["plan.yaml"] + b"plan: {fill_rate: 80%}\n"}
    work = begun(tmp_path, {"w.zip": zipped(files)})
    assert work.plans[0].scenario.cases[0].plan.fill_rate == 0.8
    assert "plan.fill_rate: 80%" in page(work)


@slow
def test_an_option_that_was_shortened_by_hand_is_shown(saved, tmp_path):
    head = saved[1]["plan.yaml"].partition(b"cases:")[0].replace(b"year: 2024", b"year: 2022")
    files = saved[1] | {"plan.yaml": head + b"cases: {A: {plan.years: 3}, B: {}}"}
    assert "plan.years: 3" in page(begun(tmp_path, {"w.zip": zipped(files)}))


WORK = {"plan.yaml": "format: 1", "fit-choices.json": '{"areas": [], "fields": {}}'}
PLAN = {f"earlier-plan/{name}": "{}" for name in ("run.json", "quotas.csv")}
OUTSIDE = ("../a.yaml", "/a.yaml", "C:\\a.yaml", "outputs/../fit/scenario.yaml", "baseline")
REFUSED = {
    **{path: (WORK | {"plan.yaml": f"extends: {path}"}, "own fit") for path in OUTSIDE},
    "plan extends": (WORK | PLAN | {"earlier-plan/scenario.yaml": "extends: /a"}, "nothing"),
    "option extends": (WORK | {"plan.yaml": "cases: {A: {extends: /a}}"}, "no place"),
    "up": (WORK | {"records/../../a.csv": ""}, "leads out"),
    "up on Windows": (WORK | {"records/..\\a.csv": ""}, "leads out"),
    "absolute": (WORK | {"/a.csv": ""}, "leads out"),
    "no choices": ({"plan.yaml": "format: 1"}, "no saved work"),
    "odd choices": (WORK | {"fit-choices.json": '{"areas": 1}'}, "no saved work"),
    "many": (WORK | {f"records/{n}.csv": "" for n in range(21)}, "20 files"),
    "code": (WORK | {"plan.yaml": "a: !!python/name:os.getcwd ''"}, "plan.yaml:1"),
}


def assert_refused(content, message, folder):
    work = Work(folder / "work", "en")
    work.receive("mine.csv", b"year")
    work.receive("w.zip", content)
    assert message in by_field(work, [])["files"][0]
    assert [path.name for path in folder.rglob("*.*")] == ["mine.csv"]


@pytest.mark.parametrize("name", REFUSED)
def test_work_that_reaches_out_or_is_damaged_is_refused(name, tmp_path):
    files, message = REFUSED[name]
    assert_refused(zipped(files), message, tmp_path)


def test_a_zip_cannot_unpack_without_bound(tmp_path):
    bomb = zipped(WORK | {"records/a.csv": bytes(61_000_000)})
    assert_refused(bomb, "unpacks to more", tmp_path)
    understated = bomb.replace((61_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    for content in (understated, zipped(WORK, zipfile.ZIP_BZIP2), b"PK no zip"):
        assert_refused(content, "damaged", tmp_path)


def test_only_records_are_taken_from_a_zip_and_names_stay_inside(tmp_path):
    work = Work(tmp_path / "work", "en")
    work.receive("w.zip", zipped(WORK | {"model.py": "", "ipopt.opt": "", "records/a.csv": ""}))
    for name in ("../b.csv", str(tmp_path / "c.csv"), ""):
        work.receive(name, b"")
    assert [path.name for path in tmp_path.rglob("*.*")] == ["a.csv"]
    assert len(work.upload_faults) == 3


@slow
@pytest.mark.parametrize(
    "field, text, message",
    [
        (COWS, "5000", "5,000 is more than the"),
        (COWS, "1\nextends: x", "is not a number"),
        (LEAST_SEEN, '"><b>', "is not a number"),
        (LEAST_SEEN, "0.9", "max"),
        ("constraints.seen_male_share.min", "40", "Write 0.4 or 40%"),
        ("constraints.winter_per_1000_ha.min", "6", "area_km2"),
        ("plan.years", "0", "below 1"),
        ("plan.grounds", "A;1\nA;2", "duplicate"),
        ("plan.grounds", "A;1\nB;many", "B: "),
        ("predators", "some}", "is not a number"),
        ("--from", "then", "Give a whole number"),
        ("--harvest-rate", "90%", "is not between"),
        ("add_area", "Valey", "Candidates: Valley"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"add_option": ""}], ids=["alone", "an option"])
def test_a_fault_stands_by_its_field_and_the_text_is_kept(field, text, message, options, tmp_path):
    work = Work(tmp_path / "work", "en")
    work.receive("a.csv", records("Valley", "Hill"))
    work.update()
    shown = page(changed(changed(work, {"add_area": "Hill"} | options), {field: text}))
    assert message in html.unescape(shown.partition(f'id="fault-{field}"')[2].partition("</div")[0])
    assert text in html.unescape(shown)
    assert not re.search(r"<b>(?!\d</b>)", shown)
    assert str(tmp_path) not in shown
    assert field == "add_area" or 'class="chart"' not in shown


@slow
def test_the_suggested_goal_follows_the_area_until_the_user_has_one(tmp_path):
    work = begun(tmp_path, {"a.csv": records("Valley")})
    assert work.form.option.values[LEAST_SEEN] == "0.42"
    assert changed(work, {"--until": "2013"}).form.option.values[LEAST_SEEN] != "0.42"
    own = {"constraints.herd_size.max": "1300"}
    assert changed(changed(work, own), {"--until": ""}).form.option.values == own


@slow
def test_areas_are_pooled(tmp_path):
    work = begun(tmp_path, {"a.csv": records("Valley", "Hill")}, {"add_area": "hill"})
    alone = work.estimate.case.settings.today.herd
    pooled = changed(work, {"add_area": "Valley"}).estimate.case.settings.today.herd
    assert pooled == pytest.approx(2 * alone, rel=0.05)


def test_kills_alone_are_shown_and_give_no_plan(tmp_path):
    kills = b"year,shot_calf,shot_yearling,shot_female,shot_male\n2019,50,30,20,23\n"
    shown = page(begun(tmp_path, {"a.csv": kills}))
    assert "<td>123</td>" in shown and "No herd can be estimated" in shown
    assert "data-take" not in shown


def test_pasted_grounds_leave_out_a_heading_and_a_total():
    pasted = "Jaktfelt\tAreal, km2\r\nFelt 1\t1 200\r\n\r\nSør; øst\t80,5\t\r\nSum\t1280,5\r\n"
    assert list(grounds_in(pasted)) == [("Felt 1", "1 200"), ("Sør; øst", "80,5")]
    for unclear in ("Felt 1 200", "North\t1200\t14"):
        with pytest.raises(InputError, match="line 1 is not a name and an area"):
            list(grounds_in(unclear))


@slow
def test_thousands_may_be_written_as_a_nordic_spreadsheet_does(tmp_path):
    pasted = {"plan.grounds": "A\t2\u00a0300,5\nB\t800", "area_km2": "1\u202f200"}
    case = begun(tmp_path, {"a.csv": records("Valley")}, pasted).plans[0].scenario.cases[0]
    assert case.plan.grounds == {"A": 2300.5, "B": 800}
    assert case.settings.area_km2 == 1200


@pytest.mark.parametrize("name", ["Grand Total", "Totalsumma", "Sum tellende areal", "I alt"])
def test_a_last_row_of_sums_is_no_ground(name):
    assert [*dict(grounds_in(f"Sumstad\t1\nB\t2\n{name}\t3"))] == ["Sumstad", "B"]


@slow
def test_a_hidden_option_that_stops_the_printing_is_named(tmp_path):
    changes = {"add_option": "", "name": "Cows", COWS: "x"}
    work = begun(tmp_path, {"a.csv": records("Valley")}, changes)
    apply(Change("show_option", option=0), work)
    assert taken(work, "handout.html") is None
    assert why_no_plan(work).startswith("Cows ⚠")


@pytest.mark.parametrize("code", LANGUAGES[1:])
def test_each_language_has_every_phrase_with_its_blanks(code):
    def blanks(words):
        parse = string.Formatter().parse
        return {key: {part[1] for part in parse(text)} - {None} for key, text in words.items()}

    assert blanks(words_of(code)) == blanks(words_of("en"))
