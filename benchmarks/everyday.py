"""Everyday commands against `moosectl run starter`, with their answers against a plainer way."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from math import isclose
from pathlib import Path
from re import search

from benchmarks.timing import MOOSECTL, ROOT, Cost, Finding, in_turns, python

_PACK = "{kills: 120, prey: {calf: 0.7, yearling: 0.15, female: 0.1, male: 0.05}}"
_SLOW_SWEEP = (ROOT / "tests/data/cases/slow-sweep.yaml").read_text(encoding="utf-8")
# The solver with every state held at 0 or more on its way.
_PLAIN = "from moosectl.solve.core import system; system._UNDERSHOOT = 0; import moosectl.__main__"
_SCHEDULED = ["economics.meat_price", "predation.multiplier"]
_SCHEDULED += [f"biology.weight.{name}" for name in ("calf", "yearling", "female", "male")]
_SCHEDULED += [f"economics.browsing_cost.{name}" for name in ("calf", "female", "male")]
_BESIDE = 2e-4  # as a share of a switch point
_SAME = 1e-5


@dataclass(frozen=True)
class _Work:
    title: str
    goal: float
    scenario: str
    command: tuple[str, ...] = ("sweep",)


_WORK = (
    _Work("sweep starter", 1.5, "extends: starter"),
    _Work("the same with a wolf pack in numbers", 4, f"predation.predators.wolves: {_PACK}"),
    _Work("the default sweep of moose-ages", 5, "model: moose-ages"),
    _Work("slow-sweep", 12, _SLOW_SWEEP),
    _Work("sweep starter --paths", 3, "trajectory.years: 30", ("sweep", "--paths")),
    _Work("moose-ages, a 30-year path", 7, "model: moose-ages", ("run", "--years", "30")),
    _Work(
        "red-deer at day_value 50, 21 prices",
        15,
        "model: red-deer\neconomics.day_value: 50",
        ("sweep", "--over", "economics.meat_price=50:150:21"),
    ),
)


def _unit(folder: Path) -> Cost:
    return python(*MOOSECTL, "run", "starter", "--jobs", 1, "--out", folder)


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    file = folder / "work.yaml"
    for number, work in enumerate(_WORK):
        file.write_text(work.scenario, encoding="utf-8")
        fast, plain = folder / f"fast-{number}", folder / f"plain-{number}"
        command = (*work.command, file, "--jobs", 1)
        ours = partial(python, *MOOSECTL, *command, "--out", fast)
        unit, seconds = in_turns(partial(_unit, folder), ours, 7)
        text = f"{work.title} {seconds:.2f} s: {seconds / unit:.1f} times {unit:.2f} s"
        yield f"{text} (goal {work.goal:g})", seconds / unit <= work.goal
        cold = ("--cold",) * (work.command[0] == "sweep")
        seconds = python("-c", _PLAIN, *command, *cold, "--out", plain).seconds
        rows = list(_agreement(fast, plain))
        text = f"  the plain way, in {seconds:.1f} s, agrees in {sum(rows):,} of {len(rows):,} rows"
        yield text, all(rows) and bool(rows)
        for table in fast.rglob("switches.csv"):
            borne_out = [_differ_around(file, row, plain) for row in _rows(table)]
            text = f"  runs on either side differ at {sum(borne_out)} of {len(borne_out)} switches"
            yield text, all(borne_out)


def _differ_around(file: Path, switch: dict[str, str], folder: Path) -> bool:
    """In their status or its reason, in the rates that are 0 or 1, or in what binds. Close calls
    need not."""
    kinds, close = [], True
    for value in (float(switch["value"]) * (1 + side * _BESIDE) for side in (-1, 1)):
        out = folder / f"at-{value}"
        python(*MOOSECTL, "run", file, "--set", f"{switch['key']}={value}", "--out", out)
        (row,) = _rows(out / file.stem / "steady_state.csv")
        close &= row["close_call"] == "true"
        ends = {n: v for n, v in row.items() if n.startswith("harvest_rate") and v in ("0", "1")}
        binding = [[one["constraint"] for one in _rows(t)] for t in out.rglob("constraints.csv")]
        kinds.append((row["note"] if row["status"] == "collapse" else row["status"], ends, binding))
    return kinds[0] != kinds[1] or close


def _agreement(fast: Path, plain: Path) -> Iterator[bool]:
    for table in sorted(plain.rglob("*.csv")):
        ours, theirs = _rows(fast / table.relative_to(plain)), _rows(table)
        if len(ours) != len(theirs):
            yield False
        yield from map(_agrees, ours, theirs)


def _rows(table: Path) -> list[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _agrees(ours: dict[str, str], theirs: dict[str, str]) -> bool:
    """A cycle's gain is the best found, so ours may be the larger."""
    numbers = [
        isclose(float(ours[name] or 0), float(theirs[name] or 0), rel_tol=_SAME)
        for name in ("objective", "stock_total")
        if name in theirs
    ]
    if "change" in theirs:  # a switch point on a tie may differ by 1 in its fifth digit
        own, other = Decimal(ours["value"]), Decimal(theirs["value"])
        numbers.append(abs(own - other) <= Decimal(10) ** (other.adjusted() - 4))
    words = (ours.get(name) == theirs.get(name) for name in ("status", "change"))
    return all(numbers) and all(words) and _cycle_gain(ours) >= _cycle_gain(theirs)


def _cycle_gain(row: dict[str, str]) -> float:
    found = search(r"at least ([\d,]+)", row.get("note", ""))
    return float(found[1].replace(",", "")) if found else 0.0


def lengths(folder: Path, quick: bool) -> Iterator[Finding]:
    for example in ("manager-plan", "steady-plan"):
        short, long = (
            python(*MOOSECTL, "plan", example, "--set", years, "--jobs", 1, "--out", folder).seconds
            for years in ("plan.years=5", "plan.years=50")
        )
        text = f"{example}: 50 years {long:.1f} s, 5 years {short:.1f} s: {long / short:.1f} times"
        yield f"{text} (goal 10)", long / short <= 10
    file = folder / "schedule.yaml"
    years = ", ".join(f"{year}: {1 + year % 3}" for year in range(1, 1000))
    for keys, goal in ((_SCHEDULED[:1], 2), (_SCHEDULED, 5)):
        lines = (f"trajectory.schedule.{key}: {{{years}}}\n" for key in keys)
        file.write_text("".join(lines), encoding="utf-8")
        validating = partial(python, *MOOSECTL, "validate", file)
        unit, seconds = in_turns(partial(_unit, folder), validating, 3)
        text = f"validating a schedule of {999 * len(keys):,} entries {seconds:.2f} s"
        yield (
            f"{text}: {seconds / unit:.1f} times run starter (goal {goal})",
            seconds <= goal * unit,
        )


def pulsing_path(folder: Path, quick: bool) -> Iterator[Finding]:
    files = ROOT / "tests/data/literature"
    command = ("run", files / "lichen.yaml", "--model-file", files / "lichen.py", "--out", folder)
    plain = partial(python, "-m", "benchmarks.plain_lichen", 250)
    for years in (30, 100, 250):
        ours = partial(python, *MOOSECTL, *command, "--years", years)
        unit, seconds = in_turns(plain, ours, 3)
        text = f"lichen, {years} years {seconds:.1f} s: {seconds / unit:.1f} times {unit:.1f} s"
        yield f"{text} for a plain program of 250 years (goal 5)", seconds <= 5 * unit
