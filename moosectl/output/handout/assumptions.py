"""What the handout says that the plan assumes: about predators, and what else matters most."""

from moosectl.output.handout.facts import Facts, shortened
from moosectl.scenario.keys import describe

_MOST = 3


def predators_of(facts: Facts) -> str:
    say, rows = facts.say, facts.rows("quotas")
    if rows[0].get("predation_total") is None:
        return ""
    taken = sum(row["predation_total"] for row in rows) / len(rows)
    text = say("predators", taken=say.number(taken)) if taken >= 0.5 else say("no_predators")
    lost = facts.case.plan.unexplained_loss
    return f"{text} {say('unexplained_loss', lost=say.number(lost))}" if lost else text


def assumptions_of(facts: Facts) -> list[tuple[str, str]]:
    """What may be amiss, and the last year's herd if it is."""
    say, case, found = facts.say, facts.case, []
    today = say.number(facts.rows("quotas")[0]["stock_total"])
    for row in facts.rows("influences")[:_MOST]:
        title = row["key"] and shortened(describe(case.model, row["key"], case.currency)[0], 48)
        share = say.percent(abs(row["error"]))
        text = say(f"if_{row['assumption']}", share=share, today=today, title=title)
        found.append((text, say.number(row["herd"])))
    return found
