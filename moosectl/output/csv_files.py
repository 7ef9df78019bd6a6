"""Tables as CSV, plain or for Nordic Excel."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from moosectl.tables import Table, length

_NUMBER = "%.10g"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: str
    encoding: str

    def cell(self, value: Any) -> str:
        if value is None or value != value:
            return ""
        if isinstance(value, bool):
            return str(value).lower()
        if not isinstance(value, str):
            return (_NUMBER % (value + 0)).replace(".", self.decimal)
        # A spreadsheet would run such text as a formula.
        text = "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
        # Both separators are quoted, as Excel splits on the one its locale has.
        return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"\r\n') else text


PLAIN = Dialect(",", ".", "utf-8")
NORDIC = Dialect(";", ",", "utf-8-sig")


def write_csv(path: Path, names: list[str], parts: Iterable[Table], dialect: Dialect) -> None:
    with path.open("w", encoding=dialect.encoding, newline="") as stream:
        stream.write(dialect.separator.join(map(dialect.cell, names)) + "\n")
        for part in parts:
            if length(part):
                stream.write(_lines(part, names, dialect))


def _lines(table: Table, names: list[str], dialect: Dialect) -> str:
    """Neighbouring columns of numbers are written as one block, many times quicker than by cell."""
    blocks = []
    columns = (table.get(name, np.full(length(table), np.nan)) for name in names)
    for numeric, run in groupby(columns, lambda column: column.dtype == float):
        if numeric:
            numbers = np.stack(list(run), axis=1) + 0  # which turns -0 into 0
            line = dialect.separator.join([_NUMBER] * numbers.shape[1]) + "\n"
            text = line * len(numbers) % tuple(numbers.ravel().tolist())
            blocks.append(text.replace("nan", "").replace(".", dialect.decimal).splitlines())
            continue
        for cells in (column.tolist() for column in run):
            texts = {cell: dialect.cell(cell) for cell in set(cells)}
            blocks.append([texts[cell] for cell in cells])
    return "\n".join(map(dialect.separator.join, zip(*blocks, strict=True))) + "\n"
