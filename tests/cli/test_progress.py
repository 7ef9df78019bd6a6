"""On a terminal, a command that takes a while says what it is doing."""

import os
import subprocess
import sys

import pytest
from conftest import posix, write

# One step of the work is made to last, and then the command gives up.
HELD = """
import time
from moosectl.cli import main
from moosectl.{module} import {owner} as owner
def held(*arguments, **options):
    time.sleep(30)
    raise SystemExit
owner.{step} = held
main.main()
"""


def screen_until(terminal, words):
    shown = b""
    while words.encode() not in shown:
        shown += os.read(terminal, 4096)  # raises once the command has gone
    return shown.decode(errors="replace")


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    ("arguments", "held", "title", "words"),
    [
        (["sweep"], ("studies", "switches", "steady_states"), "Sweeping", "[red]x: finding the sw"),
        (["plan"], ("solve.paths.planner", "Planner", "solve"), "Planning", "year 1 of 2"),
        (
            ["risk", "--runs", "9"],
            ("studies", "trials", "spread_of"),
            "Simulating",
            "9 futures, ye",
        ),
    ],
)
def test_one_long_step_is_shown_while_it_lasts(arguments, held, title, words):
    text = "cases: {'[red]x': {}}\nplan.years: 2\ntrajectory.initial.total: 900\n"
    code = HELD.format(**dict(zip(("module", "owner", "step"), held, strict=True)))
    terminal, other_end = os.openpty()
    command = subprocess.Popen(
        [sys.executable, "-c", code, *arguments, write(text + "uncertainty.fertility_cv: 0.02")],
        stdout=subprocess.DEVNULL,
        stderr=other_end,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(other_end)
    try:
        screen = screen_until(terminal, words)
        assert title in screen
        assert "\x1b[?25l" not in screen  # a cursor that is hidden stays so after SIGTERM
    finally:
        command.kill()
        command.wait()
        os.close(terminal)
