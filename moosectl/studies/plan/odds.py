"""Better odds for a plan: a margin on each goal, and quotas corrected by each year's count."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from moosectl.modelling.keys import copied
from moosectl.notes import Reason
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.bounds import Bound
from moosectl.solve.core.system import vector_of
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.rules.noisy import CountRule
from moosectl.studies.plan.corrections import changed_quotas
from moosectl.studies.plan.drafts import Draft, NoPlan, drafted
from moosectl.studies.plan.own_quotas import AboveTheHerd
from moosectl.studies.trials import goal_misses, goals_met, last_year
from moosectl.tables import Row

COUNTS = (-0.2, -0.1, 0.1, 0.2)  # against the plan
# Choices are made on futures of their own, so that the odds reported are not flattered by them.
_RUNS, _SEED = 8000, 2**32
_TRIES = 7
_SURE, _TOO_SURE = 0.01, 0.04  # above the wanted chance: room for sampling error, and waste
_SETTLED = 0.002  # a relative change in a goal that is not worth another plan
_NARROWEST = 0.02  # the band that a goal's two sides leave between them, as a share
# Percent of the quota for each percent of the count. 1 keeps the share of the herd that is shot.
# Above 2, survey error alone would make the quotas lurch.
_RESPONSES = (0.5, 1.0, 1.5, 2.0)
_AS_GOOD = 0.01  # a gentler response is taken if it costs less chance than this


def with_margins(draft: Draft) -> Draft:
    """The plan for goals made just strict enough that it meets the real ones at `plan.chance`."""
    case, wanted = draft.case, draft.case.plan.chance
    goals = [bound for bound in draft.planner.system.bounds if bound.goal]
    if not wanted or not draft.is_chosen or not draft.holds:
        return draft
    if not goals:
        return replace(draft, note=draft.note + Reason.CHANCE_IDLE())
    aim, tried = min(wanted + _SURE, 1 - 1 / _RUNS), []
    allowed, margins, held = 1 - aim, np.zeros(len(goals)), np.zeros(len(goals))
    current: Draft | None = draft
    asked = [case]
    for _ in range(_TRIES):
        if current:
            last = last_year(current.trial(), _RUNS, _SEED)
            chance = float((~np.any(list(goal_misses(case, last).values()), axis=0)).mean())
            tried.append((chance, current))
            if aim <= chance <= aim + _TOO_SURE or (chance >= aim and not margins.any()):
                break
            # The goals share the chance of a miss that is allowed.
            each = (last.goal_slack < 0).mean(axis=0).max()
            allowed = (1 - aim - _SURE / 2) * np.clip(
                each / max(1 - chance, EXACT), 1 / len(goals), 1
            )
            lacking = -np.quantile(last.goal_slack, max(allowed, 1 / _RUNS), axis=0)
            held, margins = (
                margins,
                np.where(lacking > 0, np.maximum(margins, _slacks(current, goals)), margins)
                + lacking,
            )
            margins = margins.clip(min=0) * [goal.side != "equal" for goal in goals]
        else:  # those margins were out of reach
            margins = (held + margins) / 2
        stricter = _stricter(case, {goal.key: m for goal, m in zip(goals, margins, strict=True)})
        # Nothing more is to be had once the goals no longer move, as when a band has closed.
        if any(np.allclose(vector_of(stricter), vector_of(one), rtol=_SETTLED) for one in asked):
            break
        asked.append(stricter)
        current = _for_stricter_goals(draft, stricter)
    if enough := [pair for pair in tried if pair[0] >= wanted]:
        return min(enough, key=lambda pair: (pair[0] < aim, abs(pair[0] - aim)))[1]
    best = max(tried, key=lambda pair: pair[0])[1]
    return replace(best, note=best.note + Reason.CHANCE_SHORT(wanted))


def _slacks(draft: Draft, goals: list[Bound]) -> Array:
    """The margins that the plan has in average years, as shares of the goals."""
    plan, system = draft.plan, draft.planner.system
    shares = system.batched(*(goal.slack / (goal.level * goal.per + EXACT) for goal in goals))
    point = (
        plan.states[-1],
        plan.controls[-1],
        draft.planner.seasons.parameters[len(plan.states) - 1],
    )
    return np.concatenate(shares.one(*point))


def _for_stricter_goals(draft: Draft, stricter: Case) -> Draft | None:
    """None if no plan keeps the real rules and goals that way."""
    try:
        strict = drafted(stricter, draft.planner.start)
    except (NoPlan, AboveTheHerd):
        return None
    found = replace(draft, all_years=draft.planner.seasons.judged(strict.all_years))
    return found if strict.holds and found.holds else None


def _stricter(case: Case, margins: dict[str, float]) -> Case:
    tree = copied(case.tree)
    for name in {key.partition(".")[0] for key, margin in margins.items() if margin}:
        sides, offset = tree["constraints"][name], float(name == "herd_change")
        if not isinstance(sides, dict):  # a cap
            tree["constraints"][name] = sides * max(1 - margins[name], 0)
            continue
        signs = {"min": 1, "max": -1}
        real = {side: level + offset for side, level in sides.items()}
        strict = {
            s: level * max(1 + signs[s] * margins[f"{name}.{s}"], _NARROWEST)
            for s, level in real.items()
        }
        if len(real) == 2 and strict["min"] * (1 + _NARROWEST) > strict["max"]:
            middle = np.clip(sum(strict.values()) / 2, *sorted(real.values()))
            strict = {
                s: float(np.clip(middle * (1 - signs[s] * _NARROWEST / 2), *sorted(real.values())))
                for s in real
            }
        sides |= {side: float(level - offset) for side, level in strict.items()}
    stages = tuple((year, _stricter(stage, margins)) for year, stage in case.stages)
    return replace(case, tree=tree, stages=stages)


def count_rule(draft: Draft) -> CountRule:
    """The first year's quota is set before any new count."""
    plan, system, trial = draft.plan, draft.planner.system, draft.trial()
    planned = system.count(plan.states, draft.planner.seasons.parameters[: len(plan.states)])
    later = (np.arange(len(planned)) > 0) & (planned > 0)
    options = [
        CountRule(np.where(later, planned, 1.0), response * later) for response in _RESPONSES
    ]
    if not draft.case.settings.uncertainty or not system.goals.any():
        return options[_RESPONSES.index(1.0)]
    chances = np.array([goals_met(trial, _RUNS // 2, _SEED, option).mean() for option in options])
    return options[int((chances >= chances.max() - _AS_GOOD).argmax())]


def adjustment_rows(draft: Draft, correction: CountRule) -> Iterator[Row]:
    case = draft.case
    for year in np.flatnonzero(correction.response).tolist():
        for off in COUNTS:
            share = float(correction.response[year] * off)
            yield (
                {"case": case.name, "year": case.first_year + year, "count_vs_plan": off}
                | {"count": float(correction.planned[year] * (1 + off)), "quota_change": share}
                | changed_quotas(draft, year, share)
            )
