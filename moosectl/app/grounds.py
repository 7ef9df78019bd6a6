"""Hunting grounds as they are pasted from a spreadsheet."""

import re
from collections.abc import Iterator

from moosectl.app.form import GROUNDS
from moosectl.errors import refusal
from moosectl.fit.records.cells import is_total


def grounds_in(text: str) -> Iterator[tuple[str, str]]:
    """Each one's name and size, without a heading or a total."""
    lines = [(at, line) for at, line in enumerate(text.splitlines(), 1) if line.strip()]
    for at, line in lines:
        cells = [cell.strip() for cell in re.split("\t" if "\t" in line else ";", line.strip())]
        if len(cells) != 2:
            fix = "Paste two columns, or write North; 1200."
            raise refusal("", f"line {at} is not a name and an area. {fix}", key=GROUNDS)
        # The 2 in km2 is no figure.
        is_heading = at == lines[0][0] and not re.search(r"(?<![^\W\d])\d", cells[1])
        is_sum = is_total(cells[0]) or (at == lines[-1][0] and _names_a_sum(cells[0]))
        if not is_heading and not is_sum:
            yield cells[0], cells[1]


def _names_a_sum(name: str) -> bool:
    """Such as Grand Total or Totalsumma. Taken for a ground, it would get half of every quota."""
    return any(is_total(word) or word.startswith("total") for word in name.casefold().split())
