"""What a result holds about one of its cases, and the words to say it in."""

from dataclasses import dataclass

from moosectl.output.handout.language import Language
from moosectl.output.summaries import words
from moosectl.output.summaries.categories import quota_columns
from moosectl.results import Result
from moosectl.scenario.blocks import Past
from moosectl.scenario.case import Case
from moosectl.tables import Row, selected, to_rows

FEWEST_RUNS = 400  # with fewer, a chance may be over 5 points off
_LONGEST_NAME, _PAST_YEARS = 48, 15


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

    @property
    def has_odds(self) -> bool:
        return bool(self.spread) and self.rows("risk")[0]["runs"] >= FEWEST_RUNS

    def ranges(self, quantity: str, corrected: bool) -> list[Row]:
        rows = self.rows("ranges") if self.spread else []
        return [r for r in rows if (r["quantity"], r["corrected"]) == (quantity, corrected)]

    def past(self, name: str) -> dict[int, float]:
        """Calendar years have no place beside a plan that counts from 0."""
        by_year, start = getattr(self.case.plan.past or Past(), name), self.case.first_year
        return {y: by_year[str(y)] for y in range(start - _PAST_YEARS, start) if str(y) in by_year}

    @property
    def categories(self) -> dict[str, str]:
        """The title of each column that has quotas in the area's own terms."""
        return {
            column: self.name(key, title)
            for column, (key, title) in quota_columns(self.case).items()
        }

    @property
    def seen_title(self) -> str:
        return self.say(f"seen_per_{self.case.plan.effort}")

    def seen(self, value: float) -> str:
        return self.say.decimals(value, (self.case.settings.today.seen_per_effort or value) / 2)

    def year(self, year: int) -> str:
        """For a sentence, where a bare 4 would not read as one."""
        return str(year) if self.case.first_year else self.say("numbered_year", year=year)

    def name(self, name: str, own_title: str) -> str:
        return words.sentence(self.say.names.get(name) or shortened(own_title, _LONGEST_NAME))


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
