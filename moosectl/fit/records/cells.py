"""What one cell says: a year, a number, or nothing."""

import re
from dataclasses import dataclass
from math import nan

from moosectl.fit.records.dates import Month, month_in
from moosectl.fit.records.layouts import CLOSED, simplified
from moosectl.scenario.numbers import parse_number

_TOTALS = ("total", "totalt", "totals", "sum", "summa", "ialt")
_GAPS = ("", "-", "–", "—", ".", "..", "...", "…", ":", "na", "n/a", "#n/a")
_YEAR = r"([12]\d{3})"
_SEASON = re.compile(rf"{_YEAR}(?:[.,]0+|\s*[/–-]\s*(\d\d|\d{{4}}))?")
_GROUPED_YEAR = re.compile(r"([12])[ ,.'](\d{3})")
_WINTER = re.compile(r"^[vw]inter\w* (?=\d{4}\s*[/–-])", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\s*([*†¹²³]+|\([^()]*\))$")
_DOT_AND_THREE = re.compile(r"[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class Season:
    year: int
    plain: bool  # not taken from a date, and with no footnote
    month: Month | None = None


def season_in(text: str) -> Season | None:
    """A season such as 2020/21 counts as its first year. 2010-2019 is no season."""
    bare = _FOOTNOTE.sub("", text)
    if season := _SEASON.fullmatch(_WINTER.sub("", bare)):
        year = int(season[1])
        follows = not season[2] or any(str(y).endswith(season[2]) for y in (year, year + 1))
        if follows:
            return Season(year, season[0] == text)
    if grouped := _GROUPED_YEAR.fullmatch(bare):
        return Season(int(grouped[1] + grouped[2]), plain=False)
    if month := month_in(bare):
        return Season(month.year, plain=False, month=month)
    return None


def is_total(text: str) -> bool:
    return simplified(text) in _TOTALS


def is_closed(text: str) -> bool:
    return text.casefold() == CLOSED


def is_gap(text: str) -> bool:
    return text.casefold() in _GAPS


def shows_decimal_point(text: str) -> bool:
    """Whether a dot in this cell can only be a decimal point."""
    return bool(re.fullmatch(r"\d+\.\d+", text)) and not _DOT_AND_THREE.fullmatch(text)


def amount_in(text: str, dot_is_decimal: bool) -> float:
    """NaN for a gap. Raises ValueError with a message for the user."""
    if text.isdecimal() and len(text) < 10:
        return float(text)
    if is_gap(text):
        return nan
    if not dot_is_decimal and _DOT_AND_THREE.fullmatch(text):
        whole = text.replace(".", "")
        raise ValueError(f"{text} is ambiguous. Write {whole}, or {text}0 if it has decimals.")
    if (value := parse_number(text, percent=False)) < 0:
        raise ValueError(f"{text} is below 0. Correct it, or leave the cell empty.")
    return value


def cv_in(text: str) -> float:
    """A standard error as a share of the count."""
    if is_gap(text):
        return nan
    if not 0 <= (value := parse_number(text, percent=True)) <= 1:
        raise ValueError(
            f"{text} is not between 0 and 1. Give the standard error over the count, such as "
            "0.15 or 15%."
        )
    return value
