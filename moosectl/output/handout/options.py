"""The handout's page that sets a plan's first cases side by side."""

from collections.abc import Callable
from dataclasses import dataclass

from moosectl.modelling.variables import Kind
from moosectl.modelling.wildlife import FEMALE, MALE
from moosectl.output.handout.cautions import verdicts_of
from moosectl.output.handout.facts import Facts, shortened
from moosectl.output.handout.goals import goals_of
from moosectl.output.handout.odds import range_in
from moosectl.tables import Row

MOST_OPTIONS = 3
_MOST_YEARS, _MOST_LINES = 6, 6
_NONE = "–"

Line = tuple[str, list[str]]


@dataclass(frozen=True)
class Options:
    names: list[str]
    verdicts: list[str]
    parts: list[tuple[str, list[Line]]]  # under their headings

    @property
    def lines(self) -> int:
        return sum(2 + len(lines) for _, lines in self.parts) + 3 * any(self.verdicts)


def options_of(options: list[Facts]) -> Options | None:
    if not options[1:] or not (planned := [one for one in options if one.has_plan]):
        return None
    lead = planned[0]
    say, model = lead.say, lead.case.declared
    # Plans of different lengths are compared over the years that all have.
    first, last = (
        lead.case.first_year,
        max(min(one.last_year for one in planned), lead.case.first_year),
    )
    same_end = all(one.last_year == last for one in planned)

    def line(label: str, cell: Callable[[Facts], str | None]) -> Line:
        return label, [(one.has_plan and cell(one)) or _NONE for one in options]

    def in_year(label: str, column: str, year: int, shown: Callable[[float], str]) -> Line:
        def cell(facts: Facts) -> str | None:
            row: Row = next((r for r in facts.rows("quotas") if r["year"] == year), {})
            return None if row.get(column) is None else shown(row[column])

        return line(label, cell)

    def summed(label: str, column: str) -> Line:
        def cell(facts: Facts) -> str | None:
            values = [row.get(column) for row in facts.rows("quotas") if row["year"] <= last]
            return None if None in values else say.number(sum(v or 0 for v in values))

        return line(label, cell)

    def likely(quantity: str) -> Line:
        def cell(facts: Facts) -> str | None:
            known = facts.has_odds and facts.ranges(quantity, False)
            return range_in(facts, quantity, False, last) if known else None

        return line(f"  {say('chart_band')}", cell)

    def ratio(value: float) -> str:
        return say.number(value, 2)

    def males_per_female(facts: Facts) -> str | None:
        row: Row = next((r for r in facts.rows("quotas") if r["year"] == last), {})
        sexes = row.get(f"stock_{MALE}"), row.get(f"stock_{FEMALE}")
        return ratio(sexes[0] / sexes[1]) if sexes[0] is not None and sexes[1] else None

    categories = list(lead.categories.items())[:_MOST_LINES]
    years = [row["year"] for row in lead.rows("quotas")][:_MOST_YEARS]
    yields = [flow for flow in model.flows.values() if flow.kind is Kind.YIELD][:2]
    herd = [in_year(say("herd"), "stock_total", last, say.number), likely("stock_total")]
    herd += [
        in_year(lead.seen_title, "seen_per_effort", last, lead.seen),
        likely("seen_per_effort"),
    ]
    herd.append(in_year(say("goal_seen_females_per_male"), "seen_females_per_male", last, ratio))
    if limit := model.limits.get("males_per_female"):
        herd.append(line(lead.name(limit.name, limit.title), males_per_female))
    whole = [summed(title, column) for column, title in categories]
    whole.append(summed(say("total"), "quota_total"))
    whole += (summed(f"{lead.name(f.name, f.title)}, {f.unit}"[:60], f.name) for f in yields)
    parts = {
        say("options_first_year", year=lead.year(first)): [
            in_year(title, column, first, say.number) for column, title in categories
        ],
        say("options_by_year"): [
            in_year(say.season(y), "quota_total", y, say.number) for y in years
        ],
        say("options_whole_plan") if same_end else f"{first}–{last}": whole,
        say("options_last_year", year=lead.year(last)): herd,
        say("options_goals"): _goal_lines(options, dated=not same_end),
    }
    filled = {h: [one for one in lines if set(one[1]) != {_NONE}] for h, lines in parts.items()}
    return Options(
        [shortened(one.case.name, 40) for one in options],
        [" ".join(verdicts_of(one, shared=False)) for one in options],
        [(heading, lines) for heading, lines in filled.items() if lines],
    )


def _goal_lines(options: list[Facts], dated: bool) -> list[Line]:
    say = options[0].say
    goals = [{g.name: g for g in goals_of(one)} if one.has_plan else {} for one in options]
    titles = {name: goal.title for own in goals for name, goal in own.items()}
    lines = [(say("year"), [str(one.last_year) for one in options])] * dated
    for name, title in list(titles.items())[:_MOST_LINES]:
        each = [own.get(name) for own in goals]
        outcomes = [g and f"{g.reached}, {say('met' if g.met else 'missed')}" for g in each]
        for label, cells in (
            (title, outcomes),
            (f"  {say('goal')}", [g and g.wanted for g in each]),
            (
                f"  {say('options_chance')}",
                [g and " / ".join([_NONE] * (len(g.chances) == 1) + g.chances) for g in each],
            ),
        ):
            lines.append((label, [cell or _NONE for cell in cells]))
    return lines
