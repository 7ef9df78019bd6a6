"""The handout's goals: each on one line, whether it has one limit or two."""

from dataclasses import dataclass

from moosectl.output.handout.facts import Facts, shortened
from moosectl.tables import Row

_DIGITS = range(3, 10)


@dataclass(frozen=True)
class Goal:
    name: str
    title: str
    today: str
    wanted: str
    reached: str
    met: bool
    is_one_number: bool
    chances: list[str]  # with yearly corrections, if there are any, and without


def goals_of(facts: Facts) -> list[Goal]:
    """Those that are missed come first."""
    by_name: dict[str, dict[str, Row]] = {}
    for row in facts.rows("goals"):
        name, _, side = row["goal"].removeprefix("constraints.").partition(".")
        by_name.setdefault(name, {})[side] = row
    return sorted((_goal(facts, *pair) for pair in by_name.items()), key=lambda goal: goal.met)


def _goal(facts: Facts, name: str, sides: dict[str, Row]) -> Goal:
    say, limit = facts.say, facts.case.declared.limits.get(name)
    is_change = name == "herd_change"

    def shown(value: float, digits: int) -> str:
        if not (is_change or name == "seen_male_share" or (limit and limit.share)):
            return say.figure(value, digits)
        return say.figure(round(100 * value, digits - 2), 12, is_change) + say.marks["percent"]

    def tells_apart(digits: int) -> bool:
        """A near miss must not look like a hit."""
        missed = (row for row in sides.values() if not row["met"])
        return all(shown(r["target"], digits) != shown(r["reached"], digits) for r in missed)

    digits = next(filter(tells_apart, _DIGITS), _DIGITS[0])
    targets = {side or "equal": shown(row["target"], digits) for side, row in sides.items()}
    if limit:
        title = facts.name(name, limit.title)
        unit = "" if limit.share else limit.unit.replace("¤", facts.case.currency)
        title += f" ({shortened(unit, 20)})" if unit else ""
        targets = {"max": targets["equal"]} if limit.cap else targets
    else:
        herd = facts.case.in_year(facts.case.plan.years - 1).settings.today.herd
        is_seen = name == "seen_per_effort"
        title = facts.seen_title if is_seen else say(f"goal_{name}", today=say.number(herd or 0))
    wanted = say(f"wanted_{'_'.join(sorted(targets))}", **targets)
    row = next(iter(sides.values()))
    today, reached = (
        ("" if is_change else shown(row["today"], _DIGITS[0])),
        shown(row["reached"], digits),
    )
    chances = (row.get(column) for column in ("chance_corrected", "chance") if facts.has_odds)
    met = all(row["met"] for row in sides.values())
    return Goal(
        name,
        title,
        today,
        wanted,
        reached,
        met,
        "equal" in targets,
        [say.chance(share) for share in chances if share is not None],
    )
