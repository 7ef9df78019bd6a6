"""Next year's quotas by this autumn's sightings: a table to use on paper between plans."""

from collections.abc import Iterator

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.rules.noisy import SightingsRule
from moosectl.studies.plan.drafts import Draft
from moosectl.studies.plan.own_quotas import categories_of, male_shares
from moosectl.tables import Row

# Sightings against those expected, and the change in next year's quotas. One autumn's sightings are
# about a tenth off by chance, so a stronger response would mostly follow the weather.
_SEEN = np.array([-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3])
_RESPONSE = 1.5


def sightings_rule(draft: Draft) -> SightingsRule | None:
    """None for an area without sightings."""
    per_animal = draft.case.settings.today.seen_per_animal
    if per_animal is None:
        return None
    plan, planner = draft.plan, draft.planner
    herd = planner.system.count(plan.states, planner.seasons.parameters[: planner.years])
    return SightingsRule(per_animal * herd, _SEEN, _RESPONSE * _SEEN)


def correction_rows(draft: Draft, rule: SightingsRule) -> Iterator[Row]:
    case = draft.case
    edges = np.array([np.nan, *rule.edges, np.nan])
    for year, expected in enumerate(rule.expected[:-1].tolist(), 1):
        for at, (off, change) in enumerate(zip(rule.seen, rule.changes, strict=True)):
            yield {
                "case": case.name,
                "year": case.first_year + year,
                "seen_in": case.first_year + year - 1,
                "seen_vs_plan": float(off),
                "seen_per_effort": float(expected * (1 + off)),
                "seen_from": float(expected * (1 + edges[at])),
                "seen_to": float(expected * (1 + edges[at + 1])),
                "quota_change": float(change),
            } | changed_quotas(draft, year, change)


def changed_quotas(draft: Draft, year: int, change: float) -> Row:
    system, quotas = draft.planner.system, draft.plan.quotas[year]
    in_herd = system.hunts[HERD][: len(quotas)]
    changed = np.rint(quotas * (1 + change * in_herd))
    by_class = dict(zip(system.model.classes, changed.tolist(), strict=True))
    row = {f"quota_{name}": quota for name, quota in by_class.items()}
    row["quota_total"] = float(changed[in_herd].sum())
    if (categories := categories_of(draft.case)).differ:
        parts = categories.parts(by_class, male_shares(draft.case).get(year))
        row |= {f"category_{name}": quota for name, quota in categories.summed(parts).items()}
    return row
