"""What a reader of the handout must know before trusting it."""

from moosectl.notes import Reason, Status
from moosectl.output.handout.facts import Facts
from moosectl.studies.trials import COLLAPSE_SHARE

_MOST = 3
# The gravest first.
_PHRASES = {
    Reason.PLAN_BREAKS: "breaks_rules",
    Reason.RULE_BREAKS: "breaks_rules",
    Reason.TOO_ABRUPT: "breaks_rules",
    Reason.NO_WHOLE_NUMBERS: "breaks_rules",
    Reason.HERD_LOST: "herd_lost",
    Reason.DOOMED: "herd_lost",
    Reason.DOOMED_BY_RULES: "herd_lost",
    Reason.DIES_UNDER_RULE: "herd_lost",
    Reason.GOALS_CANNOT_LAST: "does_not_last",
    Reason.OUTLOOK_FAILS: "does_not_last",
    Reason.GOALS_LATE: "goals_late",
    Reason.CHANCE_SHORT: "chance_short",
    Reason.TINY_HERD: "tiny_herd",
    Reason.ALMOST_ALL_SHOT: "almost_all_shot",
    Reason.JUMPS: "jumps",
    Reason.STEADY_JUMPS: "jumps",
    Reason.OWN_JUMPS: "jumps",
}


def verdicts_of(facts: Facts, shared: bool = True) -> list[str]:
    """Reasons not to adopt the plan as it stands. Without `shared`: those that set a case apart."""
    say, found = facts.say, []
    rows, goals = facts.rows("quotas"), facts.rows("goals")
    if not facts.has_plan:
        return [say("no_plan_infeasible" if rows[0]["status"] == Status.INFEASIBLE else "no_plan")]
    if shared and facts.case.plan.placeholder_goals:
        found.append(say("placeholders"))
    if shared and facts.case.plan.doubtful_fit:
        found.append(say("doubtful_fit"))
    if missed := [goal for goal in goals if not goal["met"]]:
        found.append(say("not_met", year=facts.year(facts.last_year)))
        if (year := missed[0]["first_reachable_year"]) is not None:
            found[-1] += " " + say("first_met", year=facts.year(year))
    if not shared and any(
        _PHRASES.get(n.reason) == "breaks_rules" for r in rows for n in r["note"]
    ):
        found.append(say("breaks_rules"))
    if rows[-1]["stock_total"] <= COLLAPSE_SHARE * rows[0]["stock_total"]:
        found.append(say("wiped_out"))
    return found


def cautions_of(facts: Facts) -> list[str]:
    if not facts.has_plan:
        return []
    rows = facts.rows("quotas")
    notes = [note for row in rows for note in row["note"]]
    reasons = {note.reason for note in notes}
    names = list(dict.fromkeys(name for reason, name in _PHRASES.items() if reason in reasons))
    later = (note for row in facts.rows("outlook") for note in row["note"])
    untold = {n.reason for n in (*notes, *later) if n.is_warning} - {
        Reason.PLACEHOLDERS,
        Reason.DOUBTFUL_FIT,
    }
    untold -= {reason for reason, name in _PHRASES.items() if name in names[:_MOST]}
    more = ["more_warnings"] if untold or names[_MOST:] or facts.result.warnings else []
    ruled = ["fixed_rule"] if rows[0]["status"] == Status.EQUILIBRIUM else []
    return [
        facts.say(name, year=facts.case.plan.goal_year) for name in (*ruled, *names[:_MOST], *more)
    ]
