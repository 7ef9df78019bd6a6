"""What a result holds about its first case, and the words to say it in."""

from dataclasses import dataclass

from moosectl.output.handout.language import Language
from moosectl.output.summaries import words
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.tables import Row, selected, to_rows

_LONGEST_NAME = 48


@dataclass(frozen=True)
class Facts:
    result: Result
    case: Case
    say: Language

    def rows(self, name: str) -> list[Row]:
        if name not in self.result.tables:
            return []
        table = self.result.table(name)
        return to_rows(selected(table, table["case"] == self.case.name))

    @property
    def has_plan(self) -> bool:
        return self.rows("quotas")[0]["quota_total"] is not None

    @property
    def last_year(self) -> int:
        return self.case.first_year + self.case.plan.years - 1

    @property
    def spread(self) -> list[Row]:
        """The herd's quantiles by year, if chance moves it at all."""
        rows = [row for row in self.rows("quantiles") if row["quantity"] == "stock_total"]
        moved = (abs(r[q] - r["mean"]) > 1e-9 * r["mean"] for r in rows for q in ("q05", "q95"))
        return rows if any(moved) else []

    def year(self, year: int) -> str:
        """For a sentence, where a bare 4 would not read as one."""
        return str(year) if self.case.first_year else self.say("numbered_year", year=year)

    def name(self, name: str, own_title: str) -> str:
        return words.sentence(self.say.names.get(name) or shortened(own_title, _LONGEST_NAME))


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
