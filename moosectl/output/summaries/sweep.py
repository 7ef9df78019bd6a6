"""The summary of `sweep`: a digest, whatever the size of the grid."""

from dataclasses import replace
from functools import partial

import numpy as np

from moosectl.output.summaries import Grid, Remark, Summary, owners, words
from moosectl.output.summaries.digest import WIDTH, digest
from moosectl.results import Result
from moosectl.scenario.axes import Axis
from moosectl.scenario.keys import describe
from moosectl.scenario.scenario import Scenario
from moosectl.scenario.writing import as_text
from moosectl.tables import Row, grouped, selected, to_rows

_ROWS_IN_FULL = 15
_ROWS_IN_A_REPORT = 250
_MOST_LINES = 6  # digests, one for each case and value that is not a number
_OUTPUTS = {
    "Herd before the hunt": "stock_total",
    "Harvest a year": "harvest_total",
    "Objective": "objective",
}


def summarise(result: Result) -> Summary:
    scenario, facts = result.scenario, result.facts
    assert scenario
    currency, amount = scenario.cases[0].currency, partial(words.amount, scenario.cases[0].declared)
    over = words.listed(_axis_words(scenario, axis) for axis in scenario.axes)
    counts = words.listed(f"{count:,} {status}" for status, count in facts["statuses"].items())
    summary = Summary(words.title(scenario), [f"{facts['points']:,} points over {over}: {counts}."])
    lowest, highest = _extremes(result)
    unit = (
        "regime" in [axis.key for axis in scenario.axes]
        or len({c.regime for c in scenario.cases}) > 1
    )
    regime = scenario.cases[0].regime
    note = (
        f"Objective: what each regime maximises, in {currency} (offtake: animals) a year."
        if unit
        else f"Objective: {words.objective_name(scenario.model, regime)}, "
        f"{words.objective_unit(regime, currency)}."
    )
    note += " Herds and harvests are in animals."
    if lowest and highest:
        low, high = (amount(ends["stock_total"]) for ends in (lowest, highest))
        same = all(np.isclose(lowest[name], highest[name], 1e-9, equal_nan=True) for name in lowest)
        spread = f"The herd before the hunt runs from {low} to {high} animals."
        summary.answer.append(
            "The herd, the harvest and the objective are the same wherever there is a herd."
            if same and facts["points"] > 1
            else spread
        )

    summary.answer += owners.over_a_sweep(result)

    numeric = [axis for axis in scenario.axes if axis.numeric]
    long = facts["points"] > _ROWS_IN_FULL
    if facts["points"] <= _ROWS_IN_A_REPORT:
        in_full = _in_full(scenario, to_rows(result.table("sweep")), note)
        summary.grids.append(replace(in_full, report_only=long))
    if long and len(numeric) == 1 and facts["points"] // len(numeric[0]) <= _MOST_LINES:
        summary.grids.append(_along(result, scenario, numeric[0], note))
    elif long and lowest and highest:
        lines = [[label, amount(lowest[c]), amount(highest[c])] for label, c in _OUTPUTS.items()]
        summary.grids.append(
            Grid("Over the whole grid", ["", "Lowest", "Highest"], lines, note=note)
        )

    if "switches" in result.tables:
        found = [
            [row["case"], words.figure(row["value"]), row["change"]]
            for row in to_rows(result.table("switches"))
        ]
        if found:
            key = scenario.axes[0].key
            header = ["Case", words.key_title(scenario.cases[0], key), "Change"]
            summary.grids.append(Grid(f"Switch points, as {key} rises", header, found, 3))
        else:
            summary.answer.append(
                "The same classes are hunted, and the same constraints bind, throughout."
            )
    summary.notes += (
        Remark(f"At {count:,} of the points: {note}.", note.is_warning)
        for note, count in result.doubts.items()
    )
    if facts["chunks_resumed"]:
        summary.notes.append(
            Remark(
                f"Resumed: {facts['chunks_resumed']:,} of {facts['chunks']:,} parts were "
                "already solved."
            )
        )
    return summary


def _axis_words(scenario: Scenario, axis: Axis) -> str:
    title, unit = describe(scenario.model, axis.key, scenario.cases[0].currency)
    if axis.numeric and len(axis) > min(len(axis.values), 3):
        values = (
            f"{words.figure(min(axis.values))} to {words.figure(max(axis.values))} {unit}".strip()
        )
    else:
        values = ", ".join(map(as_text, axis.values))
    return f"{title[:1].lower()}{title[1:]} ({values})"


def _extremes(result: Result) -> tuple[Row, Row]:
    ends = np.array(
        [
            [[pick.reduce(part[name]) for name in _OUTPUTS.values()] for pick in (np.fmin, np.fmax)]
            for part in result.parts("sweep")
        ]
    )
    lowest, highest = np.fmin.reduce(ends[:, 0]), np.fmax.reduce(ends[:, 1])
    if np.isnan(lowest).all():
        return {}, {}
    return dict(zip(_OUTPUTS.values(), lowest, strict=True)), dict(
        zip(_OUTPUTS.values(), highest, strict=True)
    )


def _in_full(scenario: Scenario, rows: list[Row], note: str) -> Grid:
    keys = ["case"] * (len(scenario.cases) > 1) + [axis.key for axis in scenario.axes]
    header = [words.key_title(scenario.cases[0], key) if key != "case" else "Case" for key in keys]
    lines = [
        [
            *(
                words.figure(row[key]) if isinstance(row[key], float) else as_text(row[key])
                for key in keys
            ),
            row["status"],
        ]
        + [words.amount(scenario.cases[0].declared, row[column]) for column in _OUTPUTS.values()]
        for row in rows
    ]
    return Grid("Steady states", [*header, "Status", *_OUTPUTS], lines, len(keys) + 1, note)


def _along(result: Result, scenario: Scenario, axis: Axis, note: str) -> Grid:
    others = [other.key for other in scenario.axes if other is not axis]
    shape = (len(scenario.cases), *map(len, scenario.axes))
    wanted = np.zeros(len(axis), dtype=bool)
    wanted[np.linspace(0, len(axis) - 1, WIDTH).round().astype(int)] = True
    rows, start = [], 0
    for part in result.parts("sweep"):
        numbers = np.arange(start, start := start + len(part["case"]))
        steps = np.unravel_index(numbers, shape)[1 + scenario.axes.index(axis)]
        rows += to_rows(selected(part, wanted[steps]))
    for row in rows:
        row["line"] = ", ".join([row["case"], *(as_text(row[key]) for key in others)])

    series = grouped(rows, "line").items()
    lines = [line for name, found in series for line in digest(scenario.model, name, found)]
    header = ["", f"At {words.figure(axis.values[0])}", "", f"At {words.figure(axis.values[-1])}"]
    unit = describe(scenario.model, axis.key, scenario.cases[0].currency)[1]
    return Grid(f"Along {axis.key}" + f" ({unit})" * bool(unit), header, lines, note=note)
