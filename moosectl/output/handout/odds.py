"""How sure the handout is: the likely ranges, and the chance of meeting all goals."""

from dataclasses import dataclass, field

from moosectl.output.handout.facts import Facts
from moosectl.output.handout.goals import Goal
from moosectl.studies.trials import EQUAL_GOAL_BAND

_RULES = {True: "corrected", False: "uncorrected"}


@dataclass(frozen=True)
class Odds:
    columns: list[str] = field(default_factory=list)
    ranges: list[tuple[str, list[str]]] = field(default_factory=list)
    all_goals: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def odds_of(facts: Facts, goals: list[Goal]) -> Odds:
    say, uncertainty = facts.say, facts.case.settings.uncertainty
    if not uncertainty or not facts.spread:
        return Odds(notes=[say("no_odds")])
    if not facts.has_odds:
        return Odds(notes=[say("few_runs")])
    rules = [corrected for corrected in _RULES if facts.ranges("stock_total", corrected)]
    titles = {"stock_total": say("herd"), "seen_per_effort": facts.seen_title}
    ranges = [
        (title, [range_in(facts, quantity, corrected, facts.last_year) for corrected in rules])
        for quantity, title in titles.items()
        if facts.ranges(quantity, False)
    ]
    (risk,), notes = facts.rows("risk"), []
    by_sightings = bool(facts.rows("corrections"))
    columns = {True: "_corrected" if by_sightings else "_adjusted", False: ""}
    chances = [risk.get(f"all_goals_met{columns[corrected]}_chance") for corrected in rules]
    if risk["collapse_chance"] >= 0.01:
        notes.append(say("collapse", chance=say.chance(risk["collapse_chance"])))
    if any(goal.is_one_number for goal in goals):
        notes.append(say("band", share=say.percent(EQUAL_GOAL_BAND)))
    if uncertainty.initial_cv and any(goal.name == "herd_change" for goal in goals):
        notes.append(say("true_start"))
    if not (uncertainty.initial_cv or uncertainty.level_cv):
        notes.append(say("exact_start"))
    exact = not (uncertainty.has_sightings if by_sightings else uncertainty.survey_cv)
    if goals and True in rules and exact:
        notes.append(say("exact_sightings" if by_sightings else "exact_count"))
    all_goals = [say.chance(share) for share in chances if share is not None and goals[1:]]
    return Odds([say(_RULES[corrected]) for corrected in rules], ranges, all_goals, notes)


def range_in(facts: Facts, quantity: str, corrected: bool, year: int) -> str:
    if not (
        last := next((r for r in facts.ranges(quantity, corrected) if r["year"] == year), None)
    ):
        return ""
    if quantity == "seen_per_effort":
        return f"{facts.seen(last['low'])}–{facts.seen(last['high'])}"
    return "–".join(facts.say.number(float(f"{last[end]:.3g}")) for end in ("low", "high"))
