"""The handout's quota table, cut to what a page holds."""

from dataclasses import dataclass

from moosectl.modelling.variables import HERD
from moosectl.output.handout.facts import Facts

_MOST_YEARS, _MOST_CLASSES = 8, 8
_DIGITS_ACROSS = 56
_GAP = "…"


@dataclass(frozen=True)
class Line:
    label: str
    before: str  # last season
    cells: list[str]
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
        return Line(label, "" if before is None else say.number(before), cells, is_total)

    def shot(*names: str) -> float | None:
        return None if last is None else sum(last.get(name, 0) for name in names)

    def by_class(names: list[str]) -> list[Line]:
        return [line(facts.name(n, model.labels[n]), f"quota_{n}", shot(n)) for n in names]

    herd = list(model.herd_classes)
    others = [name for name in model.classes if name not in model.populations[HERD]]
    if len(model.classes) > _MOST_CLASSES:
        herd, others = [], []
        notes.append(say("more_classes"))
    lines = by_class(herd if herd[1:] or others else [])
    if len(lines) != 1:
        lines.append(line(say("total"), "quota_total", shot(*model.herd_classes), is_total=True))
    if case.plan.fill_rate < 1:
        label = say("licences", share=say.percent(case.plan.fill_rate))
        lines.append(line(label, "licences_total", None))
    lines += by_class(others)
    herds = case.plan.past.herd if case.plan.past else {}
    lines.append(line(say("herd"), "stock_total", herds.get(str(case.first_year - 1))))
    notes += [say("more_controls")] if model.others else []
    years = [str(row["year"]) if row else _GAP for row in rows]
    return Quotas(years, last is not None, lines, notes)
