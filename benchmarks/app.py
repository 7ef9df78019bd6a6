"""The browser app, from a key's press to the new page in Chromium, against `run starter`."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.timing import MOOSECTL, ROOT, Finding, python

_CELL, _GOAL = "plan.quotas.2020.female", "constraints.seen_per_effort"
_TURNS, _GROWTH = 7, 5.0  # megabytes that the allocator may come and go by


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        yield "there is no Chromium on PATH to open the page in", False
        return
    command = [sys.executable, *MOOSECTL, "app", "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(executable_path=chromium).new_page(locale="en")
                page.goto(server.stdout.readline().split()[-1])
                page.click("#example")
                _wait(page)
                yield from _speed(page, folder)
                yield _haste(page)
                yield _memory(page, server.pid, 20 if quick else 200)
        finally:
            server.terminate()


def _wait(page: Any) -> None:
    page.wait_for_selector("#page[aria-busy=false]", timeout=120_000)


def _typed(page: Any, key: str, value: object) -> float:
    """Seconds by the page's own clock, as the driver looks only now and then."""
    page.fill(f'[name="{key}"]', str(value))
    page.evaluate(
        """() => { window.answered = new Promise((done) => {
          const page = document.getElementById("page");
          let pressed = performance.now();
          page.onkeydown = () => { pressed = performance.now(); };
          new MutationObserver((_, observer) => {
            if (page.ariaBusy === "true") return;
            observer.disconnect();
            requestAnimationFrame(() => done((performance.now() - pressed) / 1000));
          }).observe(page, {attributeFilter: ["aria-busy"]});
        }); }"""
    )
    page.keyboard.press("Enter")
    seconds = page.evaluate("window.answered")
    assert page.locator("#outcome .chart").count(), page.inner_text("#bench")
    return seconds


def _speed(page: Any, folder: Path) -> Iterator[Finding]:
    runs, cells, goals = [], [], []
    for turn in range(_TURNS):
        runs.append(python(*MOOSECTL, "run", "starter", "--out", folder).seconds)
        cells.append(_typed(page, _CELL, 60 + turn))
        page.fill(f'[name="{_CELL}"]', "")
        goals.append(_typed(page, f"{_GOAL}.min", f"0.{45 + turn}"))
    run = median(runs)
    for what, times, most in (("an edited cell", cells, 1), ("a new goal", goals, 5)):
        ratio = median(times) / run
        text = f"{what} {median(times):.2f} s, run starter {run:.2f} s"
        yield f"{text}: {ratio:.2f} times (goal {most})", ratio < most
    page.fill(f'[name="{_GOAL}.max"]', "")
    seconds = _typed(page, f"{_GOAL}.min", 3)
    yield f"a goal far out of reach {seconds:.2f} s: {seconds / run:.2f} times", seconds < 5 * run
    _typed(page, f"{_GOAL}.min", 0.45)


def _haste(page: Any) -> Finding:
    _typed(page, _CELL, 79)
    alone = page.inner_text("#bench")
    for cows in range(70, 80):
        page.fill(f'[name="{_CELL}"]', str(cows))
        page.keyboard.press("Enter")
    _wait(page)
    same = page.inner_text("#bench") == alone and page.input_value(f'[name="{_CELL}"]') == "79"
    return "ten quick edits end on the last one's plan", same


def _memory(page: Any, server: int, edits: int) -> Finding:
    import psutil

    def after(numbers: range) -> float:
        for number in numbers:  # no two alike
            page.fill('[name="plan.quotas.2021.calf"]', str(130 + number // 25))
            _typed(page, _CELL, 50 + number % 25)
        return psutil.Process(server).memory_info().rss / 2**20

    before, later = after(range(20)), after(range(20, 20 + edits))
    text = f"the server's memory over {edits} edits: {before:.0f} MB, then {later:.0f} MB"
    return text, later < before + _GROWTH
