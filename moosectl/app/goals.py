"""The goals that the page offers, and what they start from."""

from moosectl.app.form import CALF_SHARE, SIDES, SIZE_GOALS, Values, goal_key
from moosectl.fit.goals_file import goals_today
from moosectl.modelling.wildlife import CALF
from moosectl.output.handout.language import Language
from moosectl.scenario.case import Case

_AS_TODAY = (0.85, 1.15)


def today_of(case: Case) -> dict[str, float]:
    last = case.plan.last_harvest or {}
    calves = {CALF_SHARE: last[CALF] / sum(last.values())} if any(last.values()) else {}
    return goals_today(case) | calves


def suggested(case: Case, say: Language) -> Values:
    """A range around today's herd, as hunters see it where they report that."""
    today = goals_today(case)
    goal = next(name for name in SIZE_GOALS if name in today)
    # Without the mark between thousands, which a reader could take for decimals.
    ends = (say.figure(today[goal] * share, 2) for share in _AS_TODAY)
    texts = (text.replace(say.marks["thousands"], "") for text in ends)
    return {goal_key(goal, side): text for side, text in zip(SIDES, texts, strict=True)}
