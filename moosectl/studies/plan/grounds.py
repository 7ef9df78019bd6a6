"""Each hunting ground's part of the quotas, in whole animals.

This is controlled rounding. What a ground has had up to each year is its exact share so far,
rounded down or up, so remainders carry over and a small ground gets its bull in turn. One integer
program chooses the roundings that add up in every year, take nothing back, and lie nearest.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.tolerances import EXACT
from moosectl.studies.plan.own_quotas import categories_of
from moosectl.tables import Row

_OFF_BY_ONE = 1e3  # what a sum of parts that is a whole animal off weighs, against mere rounding
_NEAR_ENOUGH = 0.02  # of the best rounding. Proving more takes long, and moves nobody's share


def ground_rows(case: Case, parts_by_year: Sequence[Mapping[str, float]]) -> Iterator[Row]:
    categories, names, grounds = categories_of(case), list(parts_by_year[0]), case.plan.grounds
    in_herd = [name for name in categories.classes if name in case.declared.populations[HERD]]
    total = [part for name in in_herd for part in categories.by_class[name]]
    sums = {*categories.by_class.values(), *categories.by_category.values(), tuple(total)}
    given = apportioned(
        np.array([list(parts.values()) for parts in parts_by_year]),
        np.array(list(grounds.values())) / sum(grounds.values()),
        np.array([np.isin(names, one) for one in sorted(sums) if one[1:]]).reshape(-1, len(names)),
    )
    for year, by_ground in enumerate(given, case.first_year):
        for ground, animals in zip(grounds, by_ground.tolist(), strict=True):
            parts = dict(zip(names, animals, strict=True))
            row: Row = {"case": case.name, "year": year, "ground": ground}
            row |= {
                f"quota_{n}": sum(parts[part] for part in own)
                for n, own in categories.by_class.items()
            }
            row["quota_total"] = sum(parts[part] for part in total)
            own_terms = categories.summed(parts) if categories.differ else {}
            yield row | {f"category_{name}": quota for name, quota in own_terms.items()}


def apportioned(quotas: Array, shares: Array, sums: Array) -> Array:
    """By year, ground and part, from `quotas` by year and part. Each row of `sums` marks parts
    whose sum is to stay within one animal of its share too, wherever whole numbers allow it."""
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    (years, parts), grounds = quotas.shape, len(shares)
    exact = quotas.cumsum(axis=0)[:, None] * shares[:, None]
    low, high = _roundings(exact)
    low_sums, high_sums = _roundings(exact @ sums.T)

    def across(by_year: Array, by_ground: Array, by_part: Array, misses: int = 0) -> Array:
        rows = sparse.kron(sparse.kron(by_year, by_ground), by_part)
        return sparse.hstack([rows, misses * sparse.eye(rows.shape[0], low_sums.size)])

    each_year, each_ground, each_part = np.eye(years), np.eye(grounds), np.eye(parts)
    so_far = quotas.cumsum(axis=0).ravel()
    rules = [
        LinearConstraint(across(each_year, np.ones((1, grounds)), each_part), so_far, so_far),
        LinearConstraint(across(each_year - np.eye(years, k=-1), each_ground, each_part), 0),
    ]
    if sums.size:
        rules += [
            LinearConstraint(across(each_year, each_ground, 1.0 * sums, 1), low_sums.ravel()),
            LinearConstraint(across(each_year, each_ground, 1.0 * sums, -1), ub=high_sums.ravel()),
        ]
    # The variables count up from `low`, so that the objective is the distance from the exact.
    start = np.append(low, np.zeros(low_sums.size))
    rules = [LinearConstraint(r.A, r.lb - r.A @ start, r.ub - r.A @ start) for r in rules]
    found = milp(
        np.append(1 - 2 * (exact - low), np.full(low_sums.size, _OFF_BY_ONE)),
        constraints=rules,
        integrality=np.arange(len(start)) < low.size,
        bounds=Bounds(0, np.append(high - low, np.full(low_sums.size, parts))),
        options={"mip_rel_gap": _NEAR_ENOUGH},
    )
    had = low + np.rint(found.x[: low.size]).reshape(low.shape)
    return np.diff(had, axis=0, prepend=0) + 0.0


def _roundings(exact: Array) -> tuple[Array, Array]:
    return np.floor(exact + EXACT), np.ceil(exact - EXACT)
