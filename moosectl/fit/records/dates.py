"""Dates as people write them, as far as the month."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_YEAR, _DAY = r"(?P<year>[12]\d{3})", r"\d\d?(?:st|nd|rd|th)?"
_TIME = r"(?:[ t]\d\d?:[\d:.]+(?: ?[ap]m|z|[+-][\d:]+)?)?"
_NAME, _GAP = r"(?P<name>[^\W\d_]+)", r"[ ./,-]*"
_FORMS = [
    re.compile(form + _TIME)
    for form in (
        rf"{_YEAR}[./-](?P<month>\d\d?)(?:[./-]\d\d?)?",
        rf"{_YEAR}(?P<month>[01]\d)[0-3]\d",
        rf"(?:\d\d?\. ?)?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"(?:(?P<other>\d\d?)[./-])?(?P<month>\d\d?)[./-]{_YEAR}",
        rf"(?:{_DAY}{_GAP})?{_NAME}{_GAP}(?:{_DAY}[ ,]+)?{_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    )
]
# In English, Norwegian and Swedish. A season of the year stands for a month within it.
_MONTHS = (
    "january januar januari",
    "february februar februari winter vinter vinteren vintern",
    "march mars",
    "april spring vår våren",
    "may mai maj",
    "june juni",
    "july juli",
    "august augusti",
    "september",
    "october oktober autumn fall høst høsten höst hösten",
    "november",
    "december desember",
)
_BY_NAME = {
    name[:letters]: month
    for month, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for letters in (3, 4, None)
}


class Month(NamedTuple):
    year: int
    if_day_first: int  # 0 if it cannot be read so
    if_month_first: int


def month_in(text: str) -> Month | None:
    for form in _FORMS:
        if found := form.fullmatch(text.casefold()):
            parts = found.groupdict()
            month = _BY_NAME.get(parts["name"], 0) if "name" in parts else int(parts["month"])
            readings = [n * (n <= len(_MONTHS)) for n in (month, int(parts.get("other") or month))]
            if any(readings):
                return Month(int(parts["year"]), *readings)
    return None


def readings_of(month: Month, column: Iterable[Month]) -> set[int]:
    """03/11/2021 is in March or November, unless another date in the column settles the order."""
    own = month[1:]
    orders = zip(own, zip(*(other[1:] for other in column), strict=True), strict=True)
    return {one for one, others in orders if all(others)} or set(filter(None, own))
