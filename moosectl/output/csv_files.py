"""Tables as CSV, plain or for Nordic Excel."""

from collections.abc import Iterable
from dataclasses import dataclass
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
    """One format string does a whole row, which is several times quicker than the csv module."""
    fields, columns = [], []
    for name in names:
        column = table.get(name, np.array([None]))
        if (column == column[0]).all():
            fields.append(dialect.cell(column[:1].tolist()[0]).replace("%", "%%"))
        elif column.dtype == float and dialect.decimal == "." and not np.isnan(column).any():
            fields.append(_NUMBER)
            columns.append((column + 0.0).tolist())
        else:
            cells = column.tolist()
            texts = {cell: dialect.cell(cell) for cell in set(cells)}
            fields.append("%s")
            columns.append([texts[cell] for cell in cells])
    line = dialect.separator.join(fields) + "\n"
    rows = zip(*columns, strict=True) if columns else [()] * length(table)
    return "".join([line % row for row in rows])
