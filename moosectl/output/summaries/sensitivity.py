"""The summary of `sensitivity`: the parameters that matter most."""

from collections.abc import Iterator

from moosectl.output.summaries import Grid, Summary, words
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.scenario.keys import describe
from moosectl.tables import Row, grouped, to_rows

OUTPUTS = {"objective": "Objective", "stock_total": "Herd", "harvest_total": "Harvest"}
_SHOWN = 12


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    summary = Summary(words.title(scenario))
    tables = {name: grouped(to_rows(result.table(name)), "case") for name in result.tables}
    for case in scenario.cases:
        rows, facts = tables["elasticities"][case.name], result.facts["cases"][case.name]
        if top := next(
            (row for row in rows if row["elasticity"] and row["output"] == "objective"), None
        ):
            objective = words.objective_name(case.model, case.regime)
            summary.answer.append(
                f"{case.name}: {objective} hangs most on {_name(case, top['parameter']).lower()}. "
                f"Raising that by 1% changes it by {top['elasticity']:+.2f}%."
            )
            summary.grids.append(_elasticities(case, rows))
        else:
            summary.answer.append(
                f"{case.name}: no elasticities, as the status is {facts['status']}."
            )
        summary.notes += words.remarks(case.name, result.notes[case.name])
        if "sobol" in tables:
            summary.grids += _over_ranges(
                case, tables["sobol"][case.name], tables["patterns"][case.name]
            )
    return summary


def _name(case: Case, key: str) -> str:
    return describe(case.model, key, case.currency)[0]


def _elasticities(case: Case, rows: list[Row]) -> Grid:
    by_key = {
        key: {row["output"]: row["elasticity"] for row in found}
        for key, found in grouped(rows, "parameter").items()
    }
    lines = [
        [
            _name(case, key),
            *(words.MISSING if values[o] is None else f"{values[o]:+.3f}%" for o in OUTPUTS),
        ]
        for key, values in by_key.items()
        if any(values.values())
    ]
    more = " The table file has all parameters." if len(lines) > _SHOWN else ""
    note = f"The % change in each when the parameter rises by 1%.{more}"
    return Grid(f"Elasticities: {case.name}", ["", *OUTPUTS.values()], lines[:_SHOWN], note=note)


def _over_ranges(case: Case, indices: list[Row], patterns: list[Row]) -> Iterator[Grid]:
    def cell(row: Row, kind: str) -> str:
        if row[kind] is None:
            return words.MISSING
        return f"{row[kind]:z.2f} ({row[kind + '_low']:z.2f} to {row[kind + '_high']:z.2f})"

    lines = []
    for output, rows in grouped(indices, "output").items():
        lines.append([OUTPUTS[output]])
        lines += (
            [f"  {_name(case, r['parameter'])}", cell(r, "first_order"), cell(r, "total_order")]
            for r in rows
        )
    note = "Shares of the variance over the ranges, with 95% intervals. A collapse counts as 0."
    yield Grid(f"Sobol indices: {case.name}", ["", "Alone", "With others"], lines, note=note)
    lines = [
        [row["pattern"], f"{row['samples']:,}", words.percent(row["share"], 1)] for row in patterns
    ]
    yield Grid(f"Classes hunted: {case.name}", ["", "Samples", "Share"], lines)
