"""The handout's yearly correction: by sightings where the area has them, or else by a count."""

from dataclasses import dataclass

from moosectl.output.handout.facts import Facts
from moosectl.tables import grouped

_MOST_YEARS = 4


@dataclass(frozen=True)
class Corrections:
    title: str
    header: list[str]
    lines: list[tuple[str, list[tuple[str, str]]]]  # each cell: what is observed, and the quota
    how: str


def corrections_of(facts: Facts) -> Corrections | None:
    if not any(row["quota_total"] for row in facts.rows("quotas")[1:]):
        return None
    return _by_sightings(facts) or _by_count(facts)


def _by_sightings(facts: Facts) -> Corrections | None:
    say, years = facts.say, list(grouped(facts.rows("corrections"), "year").values())
    if not years:
        return None
    lines = [
        (
            say("seen_then_quota", seen=rows[0]["seen_in"], year=rows[0]["year"]),
            [(facts.seen(row["seen_per_effort"]), say.number(row["quota_total"])) for row in rows],
        )
        for rows in years[:_MOST_YEARS]
    ]
    header = [say("quota_change"), *(_change(facts, row["quota_change"]) for row in years[0])]
    how = say("how_to_correct_by_sightings") + f" {say('more_years')}" * bool(years[_MOST_YEARS:])
    return Corrections(say("corrections_by_sightings", seen=facts.seen_title), header, lines, how)


def _by_count(facts: Facts) -> Corrections | None:
    """For the plan's second year, which is the first with a new count."""
    say, year = facts.say, facts.case.first_year + 1
    if not (rows := [row for row in facts.rows("adjustments") if row["year"] == year]):
        return None
    planned = facts.rows("quotas")[1]
    rows.append(planned | {"quota_change": 0, "count": planned["stock_total"]})
    rows.sort(key=lambda row: row["count"])
    header = [say("quota_change"), *(_change(facts, row["quota_change"]) for row in rows)]
    cells = [(say.number(row["count"]), say.number(row["quota_total"])) for row in rows]
    title = say("corrections", year=facts.year(year))
    return Corrections(title, header, [(say("count_then_quota"), cells)], say("how_to_correct"))


def _change(facts: Facts, share: float) -> str:
    return facts.say.percent(share, signed=True) if share else facts.say("as_planned")
