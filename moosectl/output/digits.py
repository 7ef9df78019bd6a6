"""Many numbers as text at once. The text is that of "%.10g", at a quarter of the time."""

from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]

_DIGITS = 10
FORMAT = f"%.{_DIGITS}g"
_LOWEST = -4  # power of ten; below it, and from _DIGITS on, the format writes an exponent
_LEAD = 2 - _LOWEST  # places for a sign, and for "0.000"
_NEAR_A_TIE = 0.4999  # where the scaling's own rounding could decide the last digit
_AT_A_TIME = 20_000  # numbers, which then stay in the cache


def number_lines(rows: Array, separator: str, decimal: str) -> list[str]:
    """Each row's numbers, with NaN as an empty cell and -0 as 0."""
    lines, step = [], max(_AT_A_TIME // rows.shape[1], 1)
    for part in (rows[first : first + step] for first in range(0, len(rows), step)):
        places = _places(part.T.ravel(), decimal).reshape(-1, *part.T.shape).swapaxes(0, 1)
        places[:-1, -1], places[-1, -1] = ord(separator), ord("\n")
        used = places[places.any(axis=2)]  # a column's numbers leave about half the places empty
        lines += used.T.tobytes().translate(None, b"\0").decode().splitlines()
    return lines


def _places(numbers: Array, decimal: str) -> Array:
    """A column of characters for each number, with 0 in the places that it does not use. After
    the lead, each digit has a place for the decimal mark behind it. The last place is left free."""
    with np.errstate(all="ignore"):
        sizes = abs(numbers)
        power = np.floor(np.log10(np.where(sizes > 0, sizes, 1.0)))
        power = power.clip(_LOWEST, _DIGITS - 1).astype(np.int8)
        scaled = sizes * (10.0 ** np.arange(_DIGITS - _LOWEST)).take(_DIGITS - 1 - power)
        whole = np.rint(scaled)
        plain = (scaled >= 10 ** (_DIGITS - 1)) & (whole < 10**_DIGITS)
        plain = plain & (abs(scaled - whole) < _NEAR_A_TIE) | (numbers == 0)
    places = np.zeros((_LEAD + 2 * _DIGITS, len(numbers)), dtype=np.uint8)

    def put(place: int, characters: Array | int, where: Array) -> None:
        np.multiply(where.view(np.uint8), characters, out=places[place])

    put(0, ord("-"), numbers < 0)
    for place, character in enumerate(f"0{decimal}{'0' * (-_LOWEST - 1)}", 1):
        put(place, ord(character), power < min(2 - place, 0))
    rest, more = np.where(plain, whole, 0).astype(np.uint64), np.zeros(len(numbers), dtype=bool)
    for digit in reversed(range(_DIGITS)):
        put(_LEAD + 2 * digit + 1, ord(decimal), more & (power == digit))
        value = (rest - 10 * (rest := rest // 10)).astype(np.uint8)
        rest = rest.astype(np.uint32, copy=False)  # it fits from here on, and divides quicker
        more |= value > 0
        put(_LEAD + 2 * digit, value + ord("0"), more | (power >= digit))

    places[:, np.flatnonzero(~plain)] = 0
    for index in np.flatnonzero(~plain & ~np.isnan(numbers)).tolist():
        text = (FORMAT % numbers[index]).replace(".", decimal).encode()
        places[: len(text), index] = list(text)
    return places
