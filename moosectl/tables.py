"""Tables as columns: float arrays for numbers (NaN where none), object arrays for the rest."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from moosectl.notes import Notes, Status

Table = dict[str, np.ndarray[Any, Any]]
Row = dict[str, Any]


def length(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def repeated(value: Any, count: int) -> np.ndarray[Any, Any]:
    return np.full(count, value, dtype=float if isinstance(value, float) else object)


def labelled(table: Table, **labels: Any) -> Table:
    """The table behind columns that each hold one value."""
    return {name: repeated(value, length(table)) for name, value in labels.items()} | table


def selected(table: Table, rows: Any) -> Table:
    return {name: column[rows] for name, column in table.items()}


def all_names(tables: Iterable[Sequence[str] | Table]) -> list[str]:
    """The columns of all tables. One that only some have stays behind its neighbour."""
    names: list[str] = []
    for table in tables:
        at = 0
        for name in table:
            if name not in names:
                names.insert(at, name)
            at = names.index(name) + 1
    return names


def stacked(tables: Sequence[Table]) -> Table:
    return {
        name: np.concatenate(
            [t[name] if name in t else repeated(np.nan, length(t)) for t in tables]
        )
        for name in all_names(tables)
    }


def from_rows(rows: Sequence[Row], names: Sequence[str] = ()) -> Table:
    table = {}
    for name in names or all_names([list(row) for row in rows]):
        values = [row.get(name) for row in rows]
        numeric = all(value is None or isinstance(value, float) for value in values)
        table[name] = np.array(values, dtype=float if numeric else object)
    return table


def to_rows(table: Table) -> list[Row]:
    """Plain Python values, with None where there is none."""
    columns = ([None if v != v else v for v in column.tolist()] for column in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def worded(table: Table) -> Table:
    """With its statuses and notes as plain text, which is how they leave the program."""

    def text(column: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
        cells = column.tolist()
        words = {c: str(c) if isinstance(c, Notes | Status) else c for c in set(cells)}
        return np.array([words[cell] for cell in cells], dtype=object)

    return table | {
        n: text(table[n]) for n in ("status", "note") if n in table and table[n].dtype == object
    }


def grouped(rows: Iterable[Row], name: str) -> dict[Any, list[Row]]:
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[name], []).append(row)
    return groups


def split(table: Table, name: str) -> dict[Any, Table]:
    """The table's parts, one for each value of a column."""
    return {value: selected(table, table[name] == value) for value in dict.fromkeys(table[name])}
