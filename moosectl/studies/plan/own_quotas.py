"""`plan.quotas`, from the area's own categories to what the planner must keep."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from moosectl.errors import InputError, Problem
from moosectl.modelling.keys import copied
from moosectl.modelling.wildlife import FEMALE, FEMALE_SHARE_KEY, MALE, MIXED, YEARLING_OF
from moosectl.scenario.case import Case
from moosectl.scenario.categories import Categories
from moosectl.scenario.resolving import place_of
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.batch import Array
from moosectl.solve.plans.whole import Fixed

_FEMALES, _MALES = YEARLING_OF[FEMALE], YEARLING_OF[MALE]


class AboveTheHerd(Exception):
    """Each fault is a quota's key, and what is wrong with it."""

    def __init__(self, case: str, faults: list[tuple[str, str]]) -> None:
        super().__init__(case, faults)
        self.case, self.faults = case, faults

    def located(self, scenario: Scenario) -> InputError:
        layers = (*scenario.base, scenario.variants[self.case])
        return InputError(Problem(place_of(key, layers), key, text) for key, text in self.faults)


def categories_of(case: Case) -> Categories:
    return Categories.of(case.declared.classes, case.plan)


def given_by_year(case: Case) -> dict[int, Mapping[str, float]]:
    """Years count from the plan's first. Those that have been hunted are left out."""
    years = {int(year) - case.first_year: given for year, given in case.plan.quotas.items()}
    return {year: given for year, given in years.items() if year >= 0 and given}


def names_a_sex(case: Case) -> bool:
    """Of a class that holds both."""
    named = {name for given in given_by_year(case).values() for name in given}
    return categories_of(case).splits and bool(named & {_FEMALES, _MALES})


def with_both_sexes(case: Case, free: Array) -> Case:
    """Where one sex of the yearlings is given, the other stays as in the `free` quotas."""
    tree, categories = copied(case.tree), categories_of(case)
    for year, given in tree["plan"]["quotas"].items():
        if given.keys() & {_FEMALES, _MALES} and (at := int(year) - case.first_year) >= 0:
            parts = categories.parts(dict(zip(categories.classes, free[at].tolist(), strict=True)))
            given |= {name: int(given.get(name, parts[name])) for name in (_FEMALES, _MALES)}
    return replace(case, tree=tree)


def male_shares(case: Case) -> dict[int, float]:
    """Of the yearlings, in the years that give them by sex."""
    by_year = given_by_year(case) if categories_of(case).splits else {}
    return {
        year: given[_MALES] / max(given[_MALES] + given[_FEMALES], 1)
        for year, given in by_year.items()
        if given.keys() >= {_FEMALES, _MALES}
    }


def fixed_by_year(case: Case) -> dict[int, Fixed]:
    categories, fixed = categories_of(case), {}
    for year, written in given_by_year(case).items():
        given = dict(written)
        if categories.splits and _MALES in given:
            given[MIXED] = given.pop(_MALES) + given.pop(_FEMALES)
        rows = [categories.shares(name, given) for name in given]
        shares = [[row.get(name, 0.0) for name in categories.classes] for row in rows]
        fixed[year] = Fixed(tuple(given), np.array(shares), np.array(list(given.values()), float))
    return fixed


def with_sexes_left(case: Case, stock: Array) -> Case:
    """The model has one class of yearlings. So a year that gives them by sex gets its own share of
    females among those left, from equal numbers before the hunt. `stock` is by year and class."""
    categories, by_year = categories_of(case), given_by_year(case)
    stages = dict(case.stages)
    for year in sorted(male_shares(case)) if FEMALE_SHARE_KEY in case.parameters else ():
        usual, given = case.in_year(year), by_year[year]
        shot = given[_MALES] + given[_FEMALES]
        left = max(stock[year, categories.classes.index(MIXED)] - shot, 1.0)
        spared = given[_MALES] - shot / 2
        block, name = FEMALE_SHARE_KEY.split(".")
        tree = copied(usual.tree)
        tree[block][name] = float(np.clip(0.5 + spared / left, 0, 1))
        stages[year] = replace(usual, tree=tree, stages=())
        stages[year + 1] = replace(case.in_year(year + 1), stages=())
    return replace(case, stages=tuple(sorted(stages.items())))


def check_against_the_herd(case: Case, quotas: Array, stock: Array) -> None:
    """Both arrays are by year and class. Only the first year at fault is named, as the later ones
    follow from it."""
    for year, fixed in sorted(fixed_by_year(case).items()):
        if faults := list(_above(case, year, fixed, quotas[year], stock[year])):
            raise AboveTheHerd(case.name, faults)


def _above(
    case: Case, year: int, fixed: Fixed, quotas: Array, stock: Array
) -> Iterator[tuple[str, str]]:
    given, calendar = given_by_year(case)[year], case.first_year + year
    missed = dict(zip(fixed.names, fixed.misses(quotas) > 0, strict=True))
    there = dict(zip(fixed.names, fixed.shares @ stock, strict=True))
    for name, animals in given.items():
        by_sex = name not in there
        most = there[MIXED] / 2 if by_sex else there[name]
        if animals > most if by_sex else missed[name]:
            fault = f"{animals:,} is more than the {int(most):,} that there are in {calendar}"
            fix = "Lower it" + ", or an earlier year's" * any(y < year for y in given_by_year(case))
            yield f"plan.quotas.{calendar}.{name}", f"{fault}. {fix}."
