"""The summary of `risk`: rules side by side."""

from functools import partial
from math import floor, log10

from moosectl.notes import NO_NOTES
from moosectl.output.summaries import Grid, Summary, words
from moosectl.results import Result
from moosectl.scenario.keys import describe
from moosectl.tables import Row, grouped, to_rows


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    summary = Summary(words.title(scenario))
    by_case = grouped(to_rows(result.table("risk")), "case")
    for case in scenario.cases:
        notes = sum((row["note"] for row in by_case[case.name]), NO_NOTES)
        summary.notes += words.remarks(case.name, notes)
        if not (rows := [row for row in by_case[case.name] if row["runs"]]):
            continue
        best, regime = (
            max(rows, key=lambda row: row["objective_mean"]),
            case.regime,
        )
        start = "its starting herd" if case.settings.trajectory else "the steady state"
        summary.answer.append(
            f"{case.name}: over {best['years']} years from {start}, "
            f"{words.objective_name(case.model, regime)} averages "
            f"{words.amount(case.declared, best['objective_mean'])} "
            f"{words.objective_unit(regime, case.currency)} under "
            f"{_rule(best)}{', the most of the three rules' * (len(rows) > 1)}. "
            f"The chance of collapse is then {chance(best, 'collapse')}."
        )
        summary.grids.append(risk_grid(result, case.name, rows))
    return summary


def _rule(row: Row) -> str:
    return {"fixed_quota": "a fixed quota", "threshold": "a threshold"}.get(
        row["rule"], row["rule"].replace("_", " ")
    )


def chance(row: Row, name: str) -> str:
    share, error = row[f"{name}_chance"], row[f"{name}_chance_se"]
    runs = row["runs"]
    if 0 < share < 1:
        decimals = max(_decimals(min(share, 1 - share), digits=1), 1)
        return f"{share:.{decimals}%} ± {error:.{decimals}%}"
    # Never seen is not never: three in so many runs is the 95% bound.
    if (bound := 3 / runs) >= 1:
        return f"unknown ({share * runs:.0f} of {runs})"
    percent = f"{100 * abs(share - bound):.{_decimals(bound, digits=2)}f}"
    shortest = percent.rstrip("0").rstrip(".") if "." in percent else percent
    return f"{'<' if share == 0 else '>'}{shortest}%"


def _decimals(share: float, digits: int) -> int:
    """How many a percentage needs, to show so many digits of this share."""
    return digits - 1 - floor(log10(100 * share))


def risk_grid(result: Result, case: str, rows: list[Row]) -> Grid:
    assert result.scenario
    own = next(one for one in result.scenario.cases if one.name == case)
    objective = words.sentence(words.objective_name(own.model, own.regime))
    amount = partial(words.amount, own.declared)
    quantiles = [
        row
        for row in to_rows(result.table("quantiles"))
        if row["case"] == case and row["quantity"] == "stock_total"
    ]
    last = [years[-1] for years in grouped(quantiles, "rule").values()]
    lines = [
        [f"{objective}, {words.objective_unit(own.regime, own.currency)}"],
        ["  Mean", *(amount(row["objective_mean"]) for row in rows)],
        ["  Standard error of the mean", *(amount(row["objective_mean_se"]) for row in rows)],
        ["  Spread between runs (SD)", *(amount(row["objective_sd"]) for row in rows)],
        [f"Animals before the hunt, year {last[0]['year']}"],
        ["  Median", *(amount(row["q50"]) for row in last)],
        [
            "  8 in 10 runs",
            *(f"{amount(row['q10'])}-{amount(row['q90'])}" for row in last),
        ],
        ["Chance of"],
        ["  Collapse", *(chance(row, "collapse") for row in rows)],
    ]
    for column, value in rows[0].items():
        if column.startswith("miss_") and column.endswith("_chance") and value is not None:
            name = column.removesuffix("_chance")
            goal = describe(result.scenario.model, f"constraints.{name.removeprefix('miss_')}", "")[
                0
            ]
            lines.append([f"  Missing: {goal.lower()}", *(chance(row, name) for row in rows)])
    note = (
        f"{rows[0]['runs']:,} runs; ± is the standard error. Collapse: the herd falls to 5% "
        "of its start. "
        "Goals are judged in the last year, and one that is a single number is met within 10%."
    )
    header = ["", *(row["rule"].replace("_", " ") for row in rows)]
    return Grid(f"Under uncertainty: {case}", header, lines, note=note)
