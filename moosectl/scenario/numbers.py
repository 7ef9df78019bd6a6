"""Numbers as people write them: 2.4e-4, 80_000, 80 000, 0,95 and 5 %."""

import re
from decimal import Decimal

from moosectl.scenario import limits

_GROUPED = re.compile(r"[+-]?\d{1,3}([ ']\d{3})+([.,]\d+)?")
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}((,\d{3})+(\.\d+)?|(\.\d{3})+(,\d+)?)")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
# Nordic spreadsheets put hard spaces between the thousands.
_TYPESET = str.maketrans("\u2212\u2013\u00a0\u202f", "--  ")


def unquoted(text: str) -> str:
    """Without the curly quotes that Word puts in, which YAML does not know."""
    return text.strip().strip("\u201c\u201d\u2018\u2019\u00ab\u00bb").strip()


def parse_number(written: str, percent: bool) -> float:
    """Raises ValueError with a message for the user."""
    text = unquoted(written).translate(_TYPESET)
    shown = written[:40]
    in_percent = text.endswith("%")
    if in_percent and not percent:
        raise ValueError(f"{shown} is a percentage, but this is no share or rate. Write a number.")
    text = re.sub(r"(?<=\d)_(?=\d)", "", text.removesuffix("%").strip())
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        whole, decimal = text.replace(",", ""), float(text.replace(",", "."))
        raise ValueError(f"{shown} is ambiguous. Write {whole} or {decimal}.")
    plain = (re.sub("[ ']", "", text) if _GROUPED.fullmatch(text) else text).replace(",", ".")
    if len(plain) > 100 or not _PLAIN.fullmatch(plain):
        raise ValueError(_why_not(text, shown))
    # Decimal keeps 10.3% and 0.103 the same float.
    number = float(Decimal(plain) / 100 if in_percent else plain) + 0.0
    if abs(number) > limits.MAGNITUDE:
        raise ValueError(f"{shown} is above the limit of {limits.MAGNITUDE:.0e}. Check the unit.")
    return number


def _why_not(text: str, shown: str) -> str:
    if text.lower().lstrip("+-.") in ("nan", "inf", "infinity"):
        return f"{shown} is not a finite number. Write an ordinary number."
    if _COMMA_GROUPS.fullmatch(text):
        return f"{shown} is ambiguous. Leave out the marks between the thousands."
    return f'"{shown}" is not a number. Write digits without a unit, such as 75 or 0.9.'


def check_not_thousands(written: str) -> None:
    """For a size in any unit, where nothing else would show the slip."""
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text := written.strip()):
        raise ValueError(f"{text} is ambiguous. Write {text.replace('.', '')}, or fewer decimals.")


def may_mean_thousands(written: str) -> bool:
    """80.000 is eighty to YAML and eighty thousand to many Europeans."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}\.\d00", written.strip()))
