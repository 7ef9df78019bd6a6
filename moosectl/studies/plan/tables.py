"""A plan as tables."""

from collections.abc import Iterator
from dataclasses import replace

import casadi as ca
import numpy as np

from moosectl.modelling.keys import copied
from moosectl.modelling.model import TINY
from moosectl.modelling.wildlife import seen_sexes
from moosectl.notes import NO_NOTES, Notes, Reason
from moosectl.scenario.blocks import DENSITY_GOALS
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.paths.path import Path
from moosectl.studies.columns import path_columns, with_remarks
from moosectl.studies.plan.drafts import Draft, NoPlan, drafted
from moosectl.studies.plan.odds import with_margins
from moosectl.studies.plan.own_quotas import categories_of, male_shares
from moosectl.tables import Row, Table, from_rows, labelled


def quota_table(case: Case, path: Path, quotas: Array, remarks: dict[Notes, Array]) -> Table:
    model = case.declared
    path = replace(
        path, note=path.note + (Reason.PLACEHOLDERS() if case.plan.placeholder_goals else NO_NOTES)
    )
    path = replace(
        path, note=path.note + (Reason.DOUBTFUL_FIT() if case.plan.doubtful_fit else NO_NOTES)
    )
    # The plan's own remarks allow for whole animals, so the path's are not wanted.
    usual = path_columns(case, path, len(quotas), judged=False)
    usual["note"] = with_remarks(usual["note"], remarks)
    table = {"year": usual.pop("year")}
    licences = np.ceil(quotas / case.plan.fill_rate - EXACT) + 0.0
    for prefix, counts in (("quota", quotas), ("licences", licences)):
        table |= {f"{prefix}_{name}": counts[:, index] for index, name in enumerate(model.classes)}
        table[f"{prefix}_total"] = np.sum(
            [table[f"{prefix}_{n}"] for n in model.herd_classes], axis=0
        )
    if (categories := categories_of(case)).differ and not np.isnan(quotas).any():
        own_terms = from_rows([categories.summed(parts) for parts in parts_by_year(case, quotas)])
        table |= {f"category_{name}": column for name, column in own_terms.items()}
    today = case.settings.today
    if today.seen_per_animal:
        table["seen_per_effort"] = today.seen_per_animal * usual["stock_total"]
    if today.male_sightability:
        stock = {name: usual[f"stock_{name}"] for name in model.classes}
        females, males = seen_sexes(stock, today.male_sightability)
        table["seen_females_per_male"] = females / np.where(males > 0, males, np.nan)
    usual = {name: column for name, column in usual.items() if not name.startswith("shadow_price")}
    return labelled(table | usual, case=case.name)


def parts_by_year(case: Case, quotas: Array) -> list[dict[str, float]]:
    categories, males = categories_of(case), male_shares(case)
    by_class = (dict(zip(categories.classes, row, strict=True)) for row in quotas.tolist())
    return [categories.parts(row, males.get(year)) for year, row in enumerate(by_class)]


def goal_rows(draft: Draft, first_reachable: int | None, chances: dict[str, Row]) -> Iterator[Row]:
    planner, plan, case = draft.planner, draft.plan, draft.case
    last = plan.states[-1], plan.controls[-1], planner.seasons.parameters[planner.years - 1]
    first = plan.states[0], planner.usual_rates(), planner.seasons.parameters[0]
    for bound, breach in zip(planner.system.bounds, plan.breaches[-1], strict=True):
        if bound.goal:
            both = ca.vertcat(bound.level, bound.amount / (bound.per + TINY))
            measured = planner.system.batched(both)
            target, reached = (measured.one(*last)[0] - bound.offset).tolist()
            today, name = measured.one(*first)[0][1] - bound.offset, bound.key.partition(".")[0]
            if name in DENSITY_GOALS and case.last_winter_herd and case.settings.area_km2:
                today = DENSITY_GOALS[name] * case.last_winter_herd / case.settings.area_km2
            yield {
                "case": case.name,
                "goal": f"constraints.{bound.key}",
                "year": case.first_year + planner.years - 1,
                "target": target,
                "today": float(today),
                "reached": reached,
                "shortfall": abs(reached - target) if breach else 0.0,
                "met": not breach,
                "first_reachable_year": first_reachable if breach else None,
                "placeholder": case.plan.placeholder_goals,
            } | chances.get(name, {})


def cost_rows(case: Case, steady: Draft) -> Iterator[Row]:
    """A steady plan against the one that `plan.aim: earnings` gives, if both meet the goals."""
    if not steady.holds:
        return
    planner = steady.planner
    tree = copied(case.tree)
    tree["plan"]["aim"] = "earnings"
    try:
        rival = with_margins(drafted(replace(case, tree=tree), planner.start))
    except NoPlan:
        return
    if not rival.holds:
        return
    parameters = planner.seasons.parameters[: planner.years]
    weights = planner.system.discount_factors(np.vstack([parameters, parameters[-1]]))
    own, other = (
        planner.system.step(d.plan.states, d.plan.controls, parameters) for d in (steady, rival)
    )
    earned, forgone = (float(weights[:-1] @ step.objective) for step in (own, other))
    prices = np.nan_to_num(planner.final.answers.prices[0])
    left = float(weights[-1] * prices @ (own.next_state[-1] - other.next_state[-1]))
    yield {
        "case": case.name,
        "earned": earned,
        "earned_for_earnings": forgone,
        "further_herd_value": left,
        "cost": forgone - earned - left,
    }
