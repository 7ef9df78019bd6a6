"""Refuses what is not defined under separate management."""

from collections.abc import Sequence

from moosectl.errors import InputError, Problem
from moosectl.scenario.case import Case
from moosectl.scenario.resolving import place_of
from moosectl.scenario.scenario import Scenario

_KEY = "management"


def refuse_if_separate(
    scenario: Scenario,
    what: str,
    fix: str,
    cases: Sequence[Case] | None = None,
    swept: bool = False,
) -> None:
    """With `swept`, the sweep's values count in place of the cases' own."""
    axis = next((axis for axis in scenario.axes if swept and axis.key == _KEY), None)
    for case in scenario.cases if cases is None else cases:
        if case.declared.owners and ("separate" in axis.values if axis else case.separate):
            place = place_of(_KEY, (*scenario.base, scenario.variants[case.name]))
            message = (
                f"{what} is not defined under separate management, which gives a steady state of "
                f"several owners. {fix}, or set management to unified."
            )
            raise InputError([Problem(place, _KEY, message)])
