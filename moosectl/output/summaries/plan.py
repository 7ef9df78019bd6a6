"""The summary of `plan`: the quotas, the herd they lead to, and the goals."""

from collections import defaultdict
from collections.abc import Iterator

from moosectl.modelling.variables import HERD, Control, Flow, Kind
from moosectl.output.summaries import Grid, Summary, words
from moosectl.output.summaries.digest import cell
from moosectl.output.summaries.risk import chance, risk_grid
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.studies.trials import EQUAL_GOAL_BAND
from moosectl.tables import Row, grouped, to_rows

_POOR_ODDS, _SAMPLING_ERROR = 0.6, 0.02


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    summary = Summary(words.title(scenario))
    tables = {
        name: grouped(to_rows(result.table(name)), "case")
        for name in result.tables
        if name != "quantiles"
    }
    for case in scenario.cases:
        own = defaultdict(
            list, {name: by_case.get(case.name, []) for name, by_case in tables.items()}
        )
        rows = own["quotas"]
        summary.notes += words.yearly_remarks(case.name, rows + own["outlook"])
        if rows[0]["quota_total"] is None:
            summary.answer.append(f"{case.name}: there is no plan ({rows[0]['status']}).")
            continue
        risk = [row for row in own["risk"] if row["runs"]]
        text = " ".join(
            [
                _answer(case, rows, own["goals"]),
                *_odds(case, own["goals"], risk),
                *_cost(case, own["cost"]),
            ]
        )
        summary.answer.append(
            f"{case.name}: {text}" if len(scenario.cases) > 1 else words.sentence(text)
        )
        summary.grids.append(_years(case, "Plan", rows))
        summary.grids += _goals(case, own["goals"])
        summary.grids += (
            [_years(case, "Outlook", own["outlook"], brief=True)] if own["outlook"] else []
        )
        summary.grids += _adjustments(case, rows, own["adjustments"])
        summary.grids += [risk_grid(result, case.name, risk)] if risk else []
    return summary


def _answer(case: Case, rows: list[Row], goals: list[Row]) -> str:
    first, last = rows[0], rows[-1]
    text = (
        f"in year {first['year']}, take {words.bag(case.model, first, 'quota')}. By year "
        f"{last['year']} the herd before the hunt goes from {words.whole(first['stock_total'])} "
        f"to {words.whole(last['stock_total'])}."
    )
    kind = "placeholder goals" if case.plan.placeholder_goals else "goals"
    if missed := [goal for goal in goals if not goal["met"]]:
        when = missed[0]["first_reachable_year"]
        text += f" The {kind} are not met in time."
        text += f" They could first be met in year {when}." if when is not None else ""
    elif goals:
        text += f" In average years, the plan meets its {kind}."
    return text


def _odds(case: Case, goals: list[Row], risk: list[Row]) -> Iterator[str]:
    uncertainty = case.settings.uncertainty
    if not uncertainty or not risk or risk[0].get("all_goals_met_chance") is None:
        return
    fixed = any(not goal["goal"].endswith((".min", ".max")) for goal in goals)
    near = f", counting anything within {EQUAL_GOAL_BAND:.0%} of a single number," * fixed
    yield (
        "With the uncertainty given and the quotas left as they are, the chance of meeting them "
        f"all{near} is {chance(risk[0], 'all_goals_met')}."
    )
    if case.plan.chance and risk[0]["all_goals_met_chance"] < case.plan.chance - _SAMPLING_ERROR:
        yield f"That falls short of the {case.plan.chance:.0%} that plan.chance asks for."
    if risk[0].get("all_goals_met_adjusted_chance") is not None and case.plan.years > 1:
        count = "a count" if uncertainty.survey_cv else "an exact count"
        yield f"Adjusted to {count} each year, it is {chance(risk[0], 'all_goals_met_adjusted')}."
    sided = any(goal["goal"].endswith((".min", ".max")) for goal in goals)
    poor = risk[0]["all_goals_met_chance"] < _POOR_ODDS and all(goal["met"] for goal in goals)
    if sided and poor and not case.plan.chance and case.settings.policy.kind == "optimal":
        yield "Setting plan.chance, or widening the goals, may give better odds."
    if uncertainty.initial_cv and case.settings.constraints.has_relative_goal:
        yield "The goal is then counted from the true herd today, and not from the estimate."
    if not uncertainty.initial_cv:
        yield "That takes today's herd as known: set uncertainty.initial_cv if it is not."


def _cost(case: Case, rows: list[Row]) -> Iterator[str]:
    unit = words.objective_unit(case.regime, case.currency).removesuffix(" a year")
    for row in rows:
        discounted = ", in present value" * bool(case.settings.discount_rate)
        yield (
            f"Over its years it earns {words.whole(row['earned'])} {unit}{discounted}, against "
            f"{words.whole(row['earned_for_earnings'])} for a plan that aims at earnings"
            f"{', with a margin of its own' * bool(case.plan.chance)}. It "
            f"leaves a herd worth {words.whole(abs(left := row['further_herd_value']))} "
            f"{'more' if left >= 0 else 'less'}, so in all, steadiness costs "
            f"{f'{words.whole(cost)} {unit}' if (cost := row['cost']) > 0 else 'nothing'}."
        )


def _adjustments(case: Case, quotas: list[Row], rows: list[Row]) -> Iterator[Grid]:
    if not rows or not quotas[1]["quota_total"]:
        return
    year = [row for row in rows if row["year"] == rows[0]["year"]]
    model = get_model(case.model)
    names = {f"quota_{name}": words.sentence(model.labels[name]) for name in model.herd_classes}
    lines = [["Herd counted before the hunt", *(words.whole(row["count"]) for row in year)]]
    lines += (
        [label, *(words.whole(row[c]) for row in year)]
        for c, label in (names | {"quota_total": "All"}).items()
    )
    header = ["Count against the plan", *(f"{row['count_vs_plan']:+.0%}" for row in year)]
    title = f"Quota in year {year[0]['year']}, if the count is off: {case.name}"
    yield Grid(title, header, lines, note=words.IN_ANIMALS)


def _years(case: Case, title: str, rows: list[Row], brief: bool = False) -> Grid:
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
    if brief:
        parts = {"Quota": parts["Quota"], "Herd before the hunt": {"All": "stock_total"}}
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
    header = ["Year", *(str(row["year"]) for row in rows)]
    return Grid(f"{title}: {case.name}", header, lines, note=words.IN_ANIMALS)


def _goals(case: Case, goals: list[Row]) -> Iterator[Grid]:
    if goals:
        kind = "Placeholder goals" if case.plan.placeholder_goals else "Goals"
        lines = [
            [
                words.key_title(case, goal["goal"]),
                *(words.figure(goal[name], 3) for name in ("target", "reached")),
                "met" if goal["met"] else words.figure(goal["shortfall"], 3),
            ]
            for goal in goals
        ]
        yield Grid(
            f"{kind} in year {goals[0]['year']}: {case.name}",
            ["", "Goal", "Plan", "Shortfall"],
            lines,
        )
