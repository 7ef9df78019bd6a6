"""The handout's odds, its yearly corrections, and the assumptions that matter most."""

from dataclasses import dataclass, field

from moosectl.output.handout.facts import Facts, shortened
from moosectl.output.handout.goals import Goal
from moosectl.output.handout.language import Language
from moosectl.scenario.keys import describe
from moosectl.studies.trials import EQUAL_GOAL_BAND

FEWEST_RUNS = 400  # with fewer, a chance may be over 5 points off
_ASSUMPTIONS = 3


@dataclass(frozen=True)
class Odds:
    chances: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Corrections:
    year: str
    columns: list[tuple[str, str, str]]  # the count against the plan, the count, and the quota


def odds_of(facts: Facts, goals: list[Goal]) -> Odds:
    say, uncertainty, spread = facts.say, facts.case.settings.uncertainty, facts.spread
    if not uncertainty or not spread:
        return Odds(notes=[say("no_odds")])
    (risk,) = facts.rows("risk")
    if risk["runs"] < FEWEST_RUNS:
        return Odds(notes=[say("few_runs")])
    chances = [("odds_fixed", risk.get("all_goals_met_chance"))]
    if corrected := bool(facts.rows("adjustments")):
        chances.append(("odds_corrected", risk.get("all_goals_met_adjusted_chance")))
    low, high = (say.number(spread[-1][level]) for level in ("q10", "q90"))
    notes = [say("spread", low=low, high=high, year=facts.year(facts.last_year))]
    if risk["collapse_chance"] >= 0.01:
        notes.append(say("collapse", chance=_chance(say, risk["collapse_chance"])))
    if any(goal.is_one_number for goal in goals):
        notes.append(say("band", share=say.percent(EQUAL_GOAL_BAND)))
    if uncertainty.initial_cv and facts.case.settings.constraints.has_relative_goal:
        notes.append(say("true_start"))
    if not uncertainty.initial_cv:
        notes.append(say("exact_start"))
    if goals and corrected and not uncertainty.survey_cv:
        notes.append(say("exact_count"))
    return Odds([(say(name), _chance(say, c)) for name, c in chances if c is not None], notes)


def _chance(say: Language, share: float) -> str:
    if share < 0.01:
        return say("under", share=say.percent(0.01))
    return say("over", share=say.percent(0.99)) if share > 0.99 else say.percent(share)


def corrections_of(facts: Facts) -> Corrections | None:
    """For the plan's second year, which is the first with a new count."""
    say, year = facts.say, facts.case.first_year + 1
    rows = [row for row in facts.rows("adjustments") if row["year"] == year]
    if not rows or not (planned := facts.rows("quotas")[1])["quota_total"]:
        return None
    rows.append(planned | {"count_vs_plan": 0, "count": planned["stock_total"]})
    columns = [
        (
            say.percent(off, signed=True) if (off := row["count_vs_plan"]) else say("as_planned"),
            say.number(row["count"]),
            say.number(row["quota_total"]),
        )
        for row in sorted(rows, key=lambda row: row["count"])
    ]
    return Corrections(facts.year(year), columns)


def assumptions_of(facts: Facts) -> list[tuple[str, str]]:
    """What may be amiss, and the last year's herd if it is."""
    say, case, found = facts.say, facts.case, []
    today = say.number(facts.rows("quotas")[0]["stock_total"])
    for row in facts.rows("influences")[:_ASSUMPTIONS]:
        title = row["key"] and shortened(describe(case.model, row["key"], case.currency)[0], 48)
        share = say.percent(abs(row["error"]))
        text = say(f"if_{row['assumption']}", share=share, today=today, title=title)
        found.append((text, say.number(row["herd"])))
    return found
