"""The summary of `plan`: one screen of quotas and goals, with all else for the report."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import floor, log10

from moosectl.modelling.keys import flattened
from moosectl.notes import Reason
from moosectl.output.summaries import Remark, Summary, plan_grids, words
from moosectl.output.summaries.categories import quota_columns
from moosectl.output.summaries.plan_grids import Tables
from moosectl.output.summaries.risk import chance, risk_grid
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.scenario.keys import describe
from moosectl.scenario.merging import merged, with_defaults_settled
from moosectl.studies.trials import EQUAL_GOAL_BAND
from moosectl.tables import Row, grouped, to_rows

_POOR_ODDS, _SAMPLING_ERROR = 0.6, 0.02
_BROKEN = (Reason.PLAN_BREAKS, Reason.RULE_BREAKS, Reason.TOO_ABRUPT)
_ENDS = ("low", "high")


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    summary, several = Summary(words.title(scenario)), bool(scenario.cases[1:])
    tables = {
        name: grouped(to_rows(result.table(name)), "case")
        for name in result.tables
        if name != "quantiles"
    }
    planned, remarks = [], []
    for case in scenario.cases:
        own = defaultdict(list, {name: rows.get(case.name, []) for name, rows in tables.items()})
        rows = own["quotas"]
        remarks += [(case.name, one) for one in words.yearly_remarks("", rows + own["outlook"])]
        if rows[0]["quota_total"] is None:
            summary.answer.append(f"{case.name}: there is no plan ({rows[0]['status']}).")
            continue
        planned.append((case, own))
        own["risk"] = [row for row in own["risk"] if row["runs"]]
        told = [_answer(case, rows, own["goals"]), *_ranges(own), *_advice(case, own)]
        more, cost = list(_odds(case, own)), list(_cost(case, own["cost"]))
        (told if _has_own_prices(case) else more).extend(cost)
        if several:
            told, more = told[:1], told[1:] + more
        for texts, place in ((told, summary.answer), (more, summary.details)):
            text = " ".join(texts)
            place += [f"{case.name}: {text}" if several else words.sentence(text)] * bool(text)
        summary.grids += (replace(one, report_only=several) for one in plan_grids.main(case, own))
        further = [*plan_grids.further(case, own)]
        further += [risk_grid(result, case.name, own["risk"])] if own["risk"] else []
        summary.grids += (replace(grid, report_only=True) for grid in further)
    summary.grids[:0] = [plan_grids.side_by_side(planned)] if several and planned else []
    summary.notes += _told_once(remarks)
    return summary


def _told_once(remarks: list[tuple[str, Remark]]) -> Iterator[Remark]:
    """Each with the cases that it is about."""
    cases: dict[Remark, list[str]] = {}
    for case, remark in remarks:
        cases.setdefault(remark, []).append(case)
    return (replace(one, text=", ".join(names) + one.text) for one, names in cases.items())


def _answer(case: Case, rows: list[Row], goals: list[Row]) -> str:
    first, last = rows[0], rows[-1]
    bag = words.counted((first[c], title) for c, (_, title) in quota_columns(case).items())
    text = (
        f"in year {first['year']}, take {bag}. By year "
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
    broken = any(note.reason in _BROKEN for row in rows for note in row["note"])
    return text + " It breaks a rule that was set for it." * broken


def _ranges(own: Tables) -> Iterator[str]:
    last = [row for row in own["ranges"] if row["year"] == own["quotas"][-1]["year"]]
    by_rule = {
        corrected: {row["quantity"]: row for row in rows}
        for corrected, rows in grouped(last, "corrected").items()
    }

    def likely(rows: dict[str, Row]) -> str:
        text = "a herd of {} to {}".format(*(words.about(rows["stock_total"][e]) for e in _ENDS))
        if seen := rows.get("seen_per_effort"):
            decimals = max(1 - floor(log10(seen["high"] or 1)), 0)
            text += f" and sightings of {seen['low']:.{decimals}f} to {seen['high']:.{decimals}f}"
        return text

    if not by_rule or (herd := by_rule[False]["stock_total"])["low"] == herd["high"]:
        return
    text = f"8 in 10 outcomes then have {likely(by_rule[False])}"
    if True in by_rule:
        by = "sightings" if own["corrections"] else "count"
        text += f". With quotas corrected by each year's {by}, they have {likely(by_rule[True])}"
    yield f"If the quotas are never changed, {text}."


def _odds(case: Case, own: Tables) -> Iterator[str]:
    uncertainty, goals = case.settings.uncertainty, own["goals"]
    if not uncertainty or not own["risk"] or own["risk"][0].get("all_goals_met_chance") is None:
        return
    (risk,) = own["risk"]
    fixed = any(not goal["goal"].endswith((".min", ".max")) for goal in goals)
    near = f", counting anything within {EQUAL_GOAL_BAND:.0%} of a single number," * fixed
    yield (
        "With the uncertainty given and the quotas left as they are, the chance of meeting all "
        f"goals{near} is {chance(risk, 'all_goals_met')}."
    )
    if risk.get("all_goals_met_corrected_chance") is not None and case.plan.years > 1:
        yield f"Corrected by sightings, it is {chance(risk, 'all_goals_met_corrected')}."
    if risk.get("all_goals_met_adjusted_chance") is not None and case.plan.years > 1:
        count = "a count" if uncertainty.survey_cv else "an exact count"
        yield f"Adjusted to {count} each year, it is {chance(risk, 'all_goals_met_adjusted')}."
    if uncertainty.initial_cv and any("herd_change" in goal["goal"] for goal in goals):
        yield "The change is counted from the true herd today, and not from the estimate."


def _advice(case: Case, own: Tables) -> Iterator[str]:
    uncertainty, goals = case.settings.uncertainty, own["goals"]
    odds = own["risk"][0].get("all_goals_met_chance") if own["risk"] else None
    if not uncertainty or odds is None:
        return
    if case.plan.chance and odds < case.plan.chance - _SAMPLING_ERROR:
        yield f"The odds fall short of the {case.plan.chance:.0%} that plan.chance asks for."
    sided = any(goal["goal"].endswith((".min", ".max")) for goal in goals)
    on_the_edge = case.settings.policy.kind == "optimal" and not case.plan.holds_mix
    poor = odds < _POOR_ODDS and all(goal["met"] for goal in goals)
    if sided and poor and on_the_edge and not case.plan.chance:
        yield "Setting plan.chance, or widening the goals, may give better odds."
    if not (uncertainty.initial_cv or uncertainty.level_cv):
        yield "That takes today's herd as known: set uncertainty.initial_cv if it is not."


def _has_own_prices(case: Case) -> bool:
    defaults = flattened(with_defaults_settled(case.model, merged(case.model, ())))
    changed = (key for key, value in case.parameters.items() if value != defaults.get(key, value))
    return any("¤" in describe(case.model, key, "¤")[1] for key in changed)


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
