"""Yearlings that a plain table gives by sex, where the model has one class for both."""

from math import isnan

from moosectl.fit.records.figures import Figure, Figures, value_of
from moosectl.fit.records.layouts import YEARLING_FEMALES, YEARLING_MALES, YEARLINGS
from moosectl.fit.records.remarks import Remarks

_COLUMNS = (YEARLINGS, YEARLING_FEMALES, YEARLING_MALES)
_ROUNDING = 0.5  # animals


def join_sexes(figures: Figures, remarks: Remarks) -> None:
    """Leaves a row with its yearlings and the males among them, from any two of the three."""
    total, females, males = (value_of(figures, column) for column in _COLUMNS)
    given = [figures[column] for column in _COLUMNS if column in figures]
    place = given[0].place
    if len(given) < 2:
        other = YEARLING_MALES if YEARLING_FEMALES in figures else YEARLING_FEMALES
        remarks.refuse(place, f"is one sex only. Add {other}, with 0 for none.", given[0].heading)
    elif isnan(total):
        heading = " + ".join(figure.heading for figure in given[-2:])
        figures[YEARLINGS] = Figure(females + males, place, heading, typed=True)
    elif females > total or males > total or abs(females + males - total) > _ROUNDING:
        fault = f"{total:g} is not the sum of {YEARLING_FEMALES} and {YEARLING_MALES}."
        remarks.refuse(place, f"{fault} Correct one of them.", given[0].heading)
    elif isnan(males):
        figures[YEARLING_MALES] = given[-1]._replace(value=total - females)
    figures.pop(YEARLING_FEMALES, None)
