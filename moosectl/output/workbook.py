"""All of a result's tables as one Excel workbook."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from moosectl.output.assumptions import assumptions
from moosectl.results import Result
from moosectl.tables import Table, to_rows

SHEET_ROWS = 1_048_576  # Excel's limit. A longer table goes on in further sheets.
_WIDEST = 70


def write_workbook(path: Path, result: Result) -> None:
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            styles = {
                "heading": book.add_format({"bold": True, "bottom": 1}),
                "large": book.add_format({"num_format": "#,##0"}),
                "medium": book.add_format({"num_format": "#,##0.0"}),
                "small": book.add_format({"num_format": "0.0000"}),
            }
            for name in result.tables:
                _add_table(book, styles, name, result.names(name), result.worded_parts(name))
            if result.scenario:
                table = assumptions(result.scenario)
                _add_table(book, styles, "assumptions", list(table), [table])
    except FileCreateError as error:
        raise error.args[0] from None


def _add_table(
    book: Any, styles: dict[str, Any], title: str, names: list[str], parts: Iterable[Table]
) -> None:
    widths = [max(len(name), 10) for name in names]
    sheets: list[Any] = []

    def new_sheet() -> None:
        sheets.append(book.add_worksheet(f"{title} {len(sheets) + 1}" if sheets else title))
        sheets[-1].freeze_panes(1, 1)
        for column, name in enumerate(names):
            sheets[-1].write_string(0, column, name, styles["heading"])

    new_sheet()
    line = 0
    for row in (row for part in parts for row in to_rows(part)):
        if (line := line + 1) == SHEET_ROWS:
            new_sheet()
            line = 1
        for column, value in enumerate(map(row.get, names)):
            if isinstance(value, bool):
                sheets[-1].write_boolean(line, column, value)
            elif isinstance(value, str):  # never `write`, which would make a formula of "=1+1"
                sheets[-1].write_string(line, column, value)
                widths[column] = max(widths[column], len(value))
            elif value is not None:
                sheets[-1].write_number(line, column, value, styles.get(_size(value)))
                widths[column] = max(widths[column], 15 if abs(value) > 1e7 else 0)
    for sheet in sheets:
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, _WIDEST) + 2)


def _size(value: float) -> str:
    """Which number format shows the value well. Only the display is rounded."""
    if abs(value) >= 10_000:
        return "large"
    if value == int(value) or abs(value) < 0.001:
        return "as it is"
    return "medium" if abs(value) >= 10 else "small"
