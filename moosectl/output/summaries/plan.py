"""The summary of `plan`: the quotas, the herd they lead to, and the goals."""

from collections.abc import Iterator

from moosectl.modelling.variables import HERD, Control, Flow, Kind
from moosectl.output.summaries import Grid, Summary, words
from moosectl.output.summaries.digest import cell
from moosectl.output.summaries.risk import chance, risk_grid
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.scenario.keys import describe
from moosectl.tables import Row, grouped, to_rows


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    summary = Summary(words.title(scenario))
    quotas, goals, risks = (
        grouped(to_rows(result.table(name)), "case") if name in result.tables else {}
        for name in ("quotas", "goals", "risk")
    )
    for case in scenario.cases:
        rows = quotas[case.name]
        summary.notes += words.yearly_remarks(case.name, rows)
        if rows[0]["quota_total"] is None:
            summary.answer.append(f"{case.name}: there is no plan ({rows[0]['status']}).")
            continue
        risk = [row for row in risks.get(case.name, []) if row["runs"]]
        text = _answer(case, rows, goals.get(case.name, []), risk)
        summary.answer.append(
            f"{case.name}: {text}" if len(scenario.cases) > 1 else words.sentence(text)
        )
        summary.grids.append(_years(case, rows))
        summary.grids += _goals(case, goals.get(case.name, []))
        summary.grids += [risk_grid(result, case.name, risk)] if risk else []
    return summary


def _answer(case: Case, rows: list[Row], goals: list[Row], risk: list[Row]) -> str:
    first, last = rows[0], rows[-1]
    bag = words.bag(case.model, first, "quota")
    text = (
        f"in year {first['year']}, take {bag}. By year {last['year']} the herd before the "
        "hunt goes "
        f"from {words.whole(first['stock_total'])} to {words.whole(last['stock_total'])}."
    )
    if missed := [goal for goal in goals if not goal["met"]]:
        when = missed[0]["first_reachable_year"]
        text += " The goals are not met in time." + (
            f" They could first be met in year {when}." if when is not None else ""
        )
    elif goals:
        text += " In average years, the plan meets its goals."
    if goals and risk:
        text += (
            " With the uncertainty given and the quotas left as they are, the chance of meeting "
            f"them all is {chance(risk[0], 'all_goals_met')}."
        )
    return text


def _years(case: Case, rows: list[Row]) -> Grid:
    model = get_model(case.model)

    def by_class(prefix: str) -> dict[str, str]:
        lines = {
            words.sentence(model.labels[name]): f"{prefix}_{name}"
            for name in model.populations[HERD]
        }
        return lines | ({"All": f"{prefix}_total"} if len(lines) > 1 else {})

    def beside(prefix: str) -> dict[str, str]:
        names = (name for names in list(model.populations.values())[1:] for name in names)
        return {words.sentence(model.labels[name]): f"{prefix}_{name}" for name in names}

    parts = {"Quota": by_class("quota") | beside("quota")}
    if any(row["licences_total"] != row["quota_total"] for row in rows):
        parts["Licences to issue"] = by_class("licences") | beside("licences")
    parts["Herd before the hunt"] = by_class("stock") | {"Per km²": "density_before_hunt"}
    parts["Herd after the hunt"] = {"All": "stock_after_hunt", "Per km²": "density_after_hunt"}
    resources = {words.titled(part, case.currency): name for name, part in model.resources.items()}
    parts["Beside the herd"] = beside("stock") | resources
    yearly: list[Control | Flow] = [
        *model.others.values(),
        *(f for f in model.flows.values() if f.kind in (Kind.YIELD, Kind.OTHER)),
    ]
    parts["Over the year"] = {"Predators take": "predation_total"}
    parts["Over the year"] |= {words.titled(part, case.currency): part.name for part in yearly}
    lines = []
    for heading, columns in parts.items():
        if shown := {
            label: column for label, column in columns.items() if rows[0].get(column) is not None
        }:
            lines.append([heading])
        for label, column in shown.items():
            cells = (
                f"{row[column]:.2f}" if column.startswith("density_") else cell(column, row[column])
                for row in rows
            )
            lines.append([f"  {label}", *cells])
    return Grid(f"Plan: {case.name}", ["Year", *(str(row["year"]) for row in rows)], lines)


def _goals(case: Case, goals: list[Row]) -> Iterator[Grid]:
    if goals:
        lines = [
            [
                describe(case.model, goal["goal"], case.currency)[0],
                *(words.figure(goal[name], 3) for name in ("target", "reached")),
                "met" if goal["met"] else words.figure(goal["shortfall"], 3),
            ]
            for goal in goals
        ]
        yield Grid(
            f"Goals in year {goals[0]['year']}: {case.name}",
            ["", "Goal", "Plan", "Shortfall"],
            lines,
        )
