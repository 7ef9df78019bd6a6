"""The handout's page of hunting grounds: a table for each year, and one for the whole plan."""

from dataclasses import dataclass

from moosectl.output.handout.facts import Facts, shortened
from moosectl.tables import Row, grouped


@dataclass(frozen=True)
class Grounds:
    header: list[str]
    tables: list[tuple[str, list[tuple[str, list[str]]]]]  # each ends with its sums


def grounds_of(facts: Facts) -> Grounds | None:
    say, rows = facts.say, facts.rows("grounds")
    if not rows:
        return None
    columns = facts.categories | {"quota_total": say("total")}

    def summed(some: list[Row]) -> list[str]:
        return [say.number(sum(row[column] for row in some)) for column in columns]

    def table(some: list[Row]) -> list[tuple[str, list[str]]]:
        by_ground = grouped(some, "ground").items()
        lines = [(shortened(name, 40), summed(own)) for name, own in by_ground]
        return [*lines, (say("total"), summed(some))]

    tables = [(say.season(year), table(own)) for year, own in grouped(rows, "year").items()]
    whole = [(say("options_whole_plan"), table(rows))] if tables[1:] else []
    return Grounds(list(columns.values()), tables + whole)
