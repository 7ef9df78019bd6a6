"""The handout's quota table, cut to what a page holds."""

from dataclasses import dataclass

from moosectl.modelling.variables import HERD
from moosectl.notes import Status
from moosectl.output.handout.facts import Facts
from moosectl.scenario.categories import Categories

_MOST_YEARS, _MOST_CLASSES = 8, 8
_DIGITS_ACROSS = 56
_GAP = "…"


@dataclass(frozen=True)
class Line:
    label: str
    before: str  # last season
    cells: list[str]
    given: list[bool]  # whether each is the user's own
    is_total: bool = False


@dataclass(frozen=True)
class Quotas:
    years: list[str]
    has_before: bool
    lines: list[Line]
    notes: list[str]


def quotas_of(facts: Facts) -> Quotas:
    case, say, model = facts.case, facts.say, facts.case.declared
    rows, last, notes = facts.rows("quotas"), case.plan.last_harvest, []
    # `fit` assumes a last season where the records lack it, and leaves that out of the past.
    if last is not None and (past := case.plan.past) and past.harvest:
        notes += [] if str(case.first_year - 1) in past.harvest else [say("last_assumed")]
    widest = max(len(say.number(row["stock_total"])) for row in rows)
    if len(rows) > (most := max(min(_MOST_YEARS, _DIGITS_ACROSS // (widest + 1)), 3)):
        rows = [*rows[: most - 2], {}, rows[-1]]
        notes.append(say("more_years"))

    def line(label: str, column: str, before: float | None, is_total: bool = False) -> Line:
        cells = [say.number(row[column]) if row else _GAP for row in rows]
        own = (case.plan.quotas.get(str(row.get("year")), {}) for row in rows)
        given = [column.partition("_")[2] in one and column in facts.categories for one in own]
        given = [one and facts.rows("quotas")[0]["status"] != Status.EQUILIBRIUM for one in given]
        return Line(label, "" if before is None else say.number(before), cells, given, is_total)

    categories, hunted = facts.categories, model.populations[HERD]
    reported = last_season(facts)
    others = [f"quota_{name}" for name in model.classes if name not in hunted]
    herd = [column for column in categories if column not in others]
    if len(model.classes) > _MOST_CLASSES:
        herd, others = [], []
        notes.append(say("more_classes"))

    def by_category(columns: list[str]) -> list[Line]:
        shot = {column: reported.get(column.partition("_")[2]) for column in columns}
        hunted = (c for c in columns if shot[c] or any(row[c] for row in facts.rows("quotas")))
        return [line(categories[column], column, shot[column]) for column in hunted]

    lines = by_category(herd if herd[1:] or others else [])
    if len(lines) != 1 or herd[1:]:
        total = None if last is None else sum(last.get(name, 0) for name in model.herd_classes)
        lines.append(line(say("total"), "quota_total", total, is_total=True))
    if case.plan.fill_rate < 1:
        label = say("licences", share=say.percent(case.plan.fill_rate))
        lines.append(line(label, "licences_total", None))
    lines += by_category(others)
    lines.append(line(say("herd"), "stock_total", facts.past("herd").get(case.first_year - 1)))
    notes += [say("more_controls")] if model.others else []
    notes += [say("own_quotas")] if any(any(one.given) for one in lines) else []
    years = [say.season(row["year"]) if row else _GAP for row in rows]
    return Quotas(years, last is not None, lines, notes)


def last_season(facts: Facts) -> dict[str, float]:
    """By category: as it was reported, or else as `plan.last_harvest` would have been."""
    plan, classes = facts.case.plan, facts.case.declared.classes
    if plan.last_harvest is None:
        return {}
    categories = Categories.of(classes, plan)
    by_class = {name: plan.last_harvest.get(name, 0) for name in classes}
    # The two part where the user has given a last harvest in place of the fit's.
    same = sum(plan.last_reported.values()) == sum(by_class.values())
    return categories.summed(categories.parts(by_class)) | (plan.last_reported if same else {})
