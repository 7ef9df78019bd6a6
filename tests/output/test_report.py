from pathlib import Path

import openpyxl
import pytest
from conftest import cli, write

RUN = {"herd-and-harvest", "money"}
GRID = ("--over", "predation.multiplier=0:8:6")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "figures"),
    [
        (("run", "sheep-farm-fig2"), {*RUN, "cases", "paths", "phase-plane"}),
        (("run", "nilsen-2005"), {*RUN, "age-pyramid"}),
        (
            ("run", "starter", "--set", "predation.multiplier=9", "--years", 3),
            {"herd-and-harvest", "paths", "harvest-rates-by-year"},
        ),
        (
            ("run", "starter", "--set", "constraints.herd_size=1e6", "--years", 3),
            {"herd-and-harvest"},
        ),
        (("sweep", "starter", *GRID), {"harvest-rates", "outcomes"}),
        (
            (
                "sweep",
                "baseline",
                "--over",
                "discount_rate=0:0.1:4",
                "--over",
                "economics.meat_price=5:99:4",
            ),
            {"heat-map", "loss-map", "pattern-map"},
        ),
        (("sweep", "starter", "--over", "regime=MY,offtake"), {"cases"}),
        (
            ("sensitivity", "starter", "--range", "economics.meat_price=60:90", "--samples", 16),
            {"tornado-1", "sobol-1"},
        ),
        (("reproduce", "gauteplass-2013-sheep"), {"published-against-computed"}),
        (("plan", "manager-plan"), {"quotas-1", "fan-1"}),
        (("risk", "risk-of-rules", "--runs", 50), {"fan-1"}),
    ],
)
def test_every_command_draws_its_figures(arguments, figures):
    cli(*arguments, "--report")
    (report,) = Path("outputs").rglob("report.html")
    assert {path.name for path in report.with_name("figures").iterdir()} == {
        f"{name}.{kind}" for name in figures for kind in ("png", "svg")
    }
    assert report.read_text(encoding="utf-8").count("<img") == len(figures)


def test_a_rerun_without_a_report_leaves_no_stale_one():
    cli("run", "starter", "--report")
    cli("run", "starter")
    assert {path.name for path in Path("outputs/starter").iterdir()} == {
        "steady_state.csv",
        "scenario.yaml",
        "run.json",
    }


@pytest.mark.slow
def test_the_report_in_a_browser(browser_page):
    text = 'name: <script>\neconomics.meat_price: 80\ncases: {"<img src=x>": {}, "$x^$": {}}'
    assert cli("run", write(text), "--report", "--years", 5).code == 0
    (report,) = Path("outputs").resolve().rglob("report.html")
    page, trouble, requests = browser_page, [], []
    page.set_viewport_size({"width": 375, "height": 700})
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    assert page.inner_text("h1") == "<script>"
    assert page.locator("script").count() == 0
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 5
    assert page.locator("table:not(.assumed)").count() == 3
    assert "Meat price *" in page.locator("tr.changed").all_inner_texts()[0]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert trouble == []
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]


@pytest.mark.slow
def test_a_plan_in_print(browser_page):
    cli("plan", "manager-plan", "--runs", 20, "--report", "--format", "xlsx")
    folder, page = Path("outputs/manager-plan/plan").resolve(), browser_page
    page.goto((folder / "report.html").as_uri())
    text = page.inner_text("body")
    assert "First calendar year *\t2027" in text and "Area *\t1,000\tkm²" in text
    assert "Density after the hunt (animals per km²)" in text
    assert "Landowner profit, NOK a year" in text
    assert "Aim of the plan\tearnings" in text  # a default, so it has no *

    # Columns break as pages do, and show where each table ends up.
    page.emulate_media(media="print")
    columns = "table => new Set([...table.rows].map(row => row.getBoundingClientRect().left)).size"
    for height in (200, 235, 267):  # or the breaks might fall between tables by luck
        page.add_style_tag(content=f"body {{ height: {height}mm; width: 180mm; columns: 180mm }}")
        assert {table.evaluate(columns) for table in page.locator("table").all()} == {1}

    sheet = openpyxl.load_workbook(folder / "results.xlsx")["quotas"]
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToWidth) == ("landscape", 4)
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$1:$1", "$A:$B")
