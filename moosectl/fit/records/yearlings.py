"""Yearlings that a plain table gives by sex, where the model has one class for both."""

from math import isnan, nan

from moosectl.fit.records.figures import Figure, Figures, value_of
from moosectl.fit.records.layouts import YEARLING_FEMALES, YEARLING_MALES, YEARLINGS

_COLUMNS = (YEARLINGS, YEARLING_FEMALES, YEARLING_MALES)
_ROUNDING = 0.5  # animals


def join_sexes(figures: Figures) -> bool:
    """Leaves a row with its yearlings and the males among them, from any two of the three.
    Returns whether they add up. If not, only the total is left."""
    total, females, males = (value_of(figures, column) for column in _COLUMNS)
    given = [figures[column] for column in _COLUMNS if column in figures]
    figures.pop(YEARLING_FEMALES, None)
    if isnan(total):
        heading = " + ".join(figure.heading for figure in given[-2:])
        figures[YEARLINGS] = Figure(females + males, given[0].place, heading, typed=True)
    elif females > total or males > total or abs(females + males - total) > _ROUNDING:
        figures[YEARLING_MALES] = given[-1]._replace(value=nan)
        return False
    elif isnan(males):
        figures[YEARLING_MALES] = given[-1]._replace(value=total - females)
    return True
