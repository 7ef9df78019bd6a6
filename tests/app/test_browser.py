"""The page in Chromium, as a manager uses it."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from conftest import cli, read_csv, write
from served import records, served

pytestmark = pytest.mark.slow
AREA, COWS = "<b>&", '[name="plan.quotas.2020.female"]'
DRAGGED = """(text) => {
  const dragged = new DataTransfer();
  dragged.items.add(new File([text], "a.csv"));
  return dragged;
}"""


@pytest.fixture(scope="module")
def address():
    with served() as address:
        yield address


@pytest.fixture
def page(browser_page, address):
    page = browser_page.context.browser.new_context(locale="en").new_page()
    page.context.set_default_timeout(120_000)
    faults, asked = [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    page.on("request", lambda request: asked.append(request.url))
    page.add_init_script("window.print = () => { top.printed = document.title; }")
    page.goto(address)
    yield settled(page)
    assert not faults
    assert all(url.removeprefix("blob:").startswith(address) for url in asked)


def settled(page):
    page.wait_for_selector("#page[aria-busy=false]")
    assert not page.inner_text("#status")
    return page


def typed(page, field, text):
    page.fill(field, text)
    return settled(page)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    download.value.save_as(name := "download" + Path(download.value.suggested_filename).suffix)
    return name


def totals(page):
    return [int(text) for text in page.locator("#total td:not(.before)").all_inner_texts()]


def test_from_records_to_a_plan_that_the_command_line_repeats(page):
    files = [write(records(AREA, "Hill"), "shot.csv"), write(b"PK\x03\x04 cut short", "seen.xlsx")]
    page.set_input_files("#picker", files)
    assert settled(page).inner_text("#fault-files").startswith("seen.xlsx: is damaged")
    page.get_by_label("Remove: seen.xlsx").click()
    settled(page).get_by_label("Which area?").fill(AREA)
    page.keyboard.press("Enter")
    assert settled(page).inner_text("#estimate h2") == AREA

    typed(page, '[name="constraints.seen_per_effort.min"]', "0,4")
    before = page.inner_html("#outcome")
    assert "5,000 is more than" in typed(page, COWS, "5000").inner_text("#fields .fault")
    assert page.input_value(COWS) == "5000"
    assert not page.locator("#outcome .chart").count()
    assert typed(page, COWS, "75").inner_html("#outcome") != before
    typed(page, "#predators", "20")
    page.get_by_role("button", name="Another option").click()
    typed(settled(page), "#name", AREA)
    typed(page, COWS, "85")
    typed(page, "textarea", f"{AREA}\t1200\nSouth\t800")
    assert page.locator("#options thead th").all_inner_texts() == ["", "A", AREA]
    assert AREA in page.inner_text("#shares")
    assert not page.locator("b:not(.step b)").count()

    page.get_by_role("button", name="Norsk").click()
    settled(page).get_by_role("button", name="Skriv ut planen").click()
    handout = page.frame_locator("#handout")
    title = f"Avskytingsplan 2020–2024: {AREA}"
    assert handout.locator("main h1").inner_text() == title
    for part in ("#ranges", "#goals"):
        assert handout.locator(part).inner_text() == page.inner_text(part)
    assert page.evaluate("window.printed") == title

    book = openpyxl.load_workbook(downloaded(page, "Excel-arbeidsbok"))
    names, first, *_ = book["quotas"].values
    assert first[names.index("quota_female")] == 85
    zipfile.ZipFile(downloaded(page, "Lagre arbeidet")).extractall()
    assert cli("plan", "plan.yaml", "--out", "again").code == 0
    saved = {path.name: path.read_bytes() for path in Path("outputs/plan/plan").glob("*.csv")}
    assert saved == {path.name: path.read_bytes() for path in Path("again").rglob("*.csv")}
    quotas = read_csv("again/plan/plan/quotas.csv")
    assert totals(page) == [row["quota_total"] for row in quotas if row["case"] == AREA]


def test_the_keyboard_is_enough(page):
    def tab_to(name):
        for _ in range(120):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab never reaches {name}")

    tab_to("example")
    page.keyboard.press("Enter")
    settled(page)
    tab_to("plan.quotas.2020.yearling")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("7")
    settled(page).keyboard.type("0")  # the answer must not have taken the focus
    assert settled(page).input_value(COWS) == "70"
    tab_to("take-handout.html")
    page.keyboard.press("Enter")
    assert page.frame_locator("#handout").locator("td.given").inner_text() == "70"


def test_quick_edits_end_on_the_last_and_another_tab_is_left_alone(page, address):
    other = page.context.new_page()
    other.goto(address)
    for tab in (page, other):
        settled(tab).click("#example")
    expected = typed(settled(other), COWS, "79").inner_text("#bench")
    for cows in range(70, 80):
        page.fill(COWS, str(cows))
        page.keyboard.press("Enter")
    assert settled(page).inner_text("#bench") == expected
    assert typed(other, COWS, "40").inner_text("#bench") != expected
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    assert settled(page).inner_text("#bench") == expected


def test_nothing_is_replaced_unasked(page):
    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    for area in ("Valley", "Hill"):
        dropped = page.evaluate_handle(DRAGGED, records(area).decode())
        page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
        settled(page)
    page.click("#example")
    assert settled(page).inner_text("#estimate h2") == "Valley"
    assert len(questions) == 2
