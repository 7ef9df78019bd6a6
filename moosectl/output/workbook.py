"""All of a result's tables as one Excel workbook."""

import re
from collections.abc import Iterable
from itertools import takewhile
from math import ceil
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from moosectl.output.assumptions import assumptions
from moosectl.output.summaries import Summary, summary_of
from moosectl.results import Result
from moosectl.tables import Table, to_rows

SHEET_ROWS = 1_048_576  # Excel's limit. A longer table goes on in further sheets.
_WIDEST = 70
_LABELS = ("case", "rule", "year")  # where these lead, every printed page repeats them
_LABEL_WIDTH, _FIGURE_WIDTH, _SUMMARY_COLUMNS = 38, 14, 6
_NUMBER = re.compile(r"-?[0-9][0-9,]*(\.[0-9]+)?")
_A4, _PAGE_WIDTH = 9, 210  # Excel's code, and the characters across it at about 7 points


def write_workbook(path: Path, result: Result) -> None:
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            styles = {
                "heading": book.add_format({"bold": True, "bottom": 1}),
                "title": book.add_format({"bold": True, "font_size": 13}),
                "paragraph": book.add_format({"text_wrap": True, "valign": "top"}),
                "column": book.add_format(
                    {"bold": True, "bottom": 1, "align": "right", "text_wrap": True}
                ),
                "right": book.add_format({"align": "right"}),
                "long": book.add_format({"text_wrap": True}),
                "large": book.add_format({"num_format": "#,##0"}),
                "medium": book.add_format({"num_format": "#,##0.0"}),
                "small": book.add_format({"num_format": "0.0000"}),
            }
            for name in result.tables:
                _add_table(book, styles, name, result.names(name), result.worded_parts(name))
            if result.scenario:
                table = assumptions(result.scenario)
                _add_table(book, styles, "assumptions", list(table), [table])
            if result.command in ("fit", "plan"):
                _add_summary(book, styles, summary_of(result), result.warnings)
    except FileCreateError as error:
        raise error.args[0] from None


def _add_table(
    book: Any, styles: dict[str, Any], title: str, names: list[str], parts: Iterable[Table]
) -> None:
    widths = [max(len(name), 8) for name in names]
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
                style = styles["long"] if len(value) > _WIDEST else None
                sheets[-1].write_string(line, column, value, style)
                widths[column] = max(widths[column], len(value))
            elif value is not None:
                sheets[-1].write_number(line, column, value, styles.get(_size(value)))
                widths[column] = max(widths[column], len(f"{value:,.0f}"))
    widths = [min(width, _WIDEST) + 2 for width in widths]
    for sheet in sheets:
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        _set_up_printing(sheet, names, widths)


def _add_summary(book: Any, styles: dict[str, Any], summary: Summary, warnings: list[str]) -> None:
    """The workbook opens on this sheet. It is the last, so that the tables keep their places."""
    sheet, line = book.add_worksheet("summary"), 0
    sheet.activate()
    sheet.set_column(0, 0, _LABEL_WIDTH)
    sheet.set_column(1, _SUMMARY_COLUMNS, _FIGURE_WIDTH)
    sheet.hide_gridlines(2)
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, summary.title, styles["title"])
    notes = [note.text for note in summary.notes if not note.report_only] + warnings
    for line, text in enumerate([*summary.answer, *notes], 1):
        sheet.set_row(
            line, 15 * ceil(len(text) / (_LABEL_WIDTH + _SUMMARY_COLUMNS * _FIGURE_WIDTH))
        )
        sheet.merge_range(line, 0, line, _SUMMARY_COLUMNS, "", styles["paragraph"])
        sheet.write_string(line, 0, text, styles["paragraph"])
    for grid in summary.grids:
        sheet.write_string(line := line + 2, 0, grid.title, styles["title"])
        for row in (grid.header, *grid.rows):
            line += 1
            for column, text in enumerate(row):
                is_text = column < grid.text_columns
                if row is grid.header:
                    sheet.write_string(
                        line, column, text, styles["heading" if is_text else "column"]
                    )
                elif not is_text and _NUMBER.fullmatch(text):
                    number = float(text.replace(",", ""))
                    sheet.write_number(
                        line, column, number, styles["large"] if number > 999 else None
                    )
                else:
                    sheet.write_string(line, column, text, styles["long" if is_text else "right"])


def _set_up_printing(sheet: Any, names: list[str], widths: list[int]) -> None:
    labels = max(len(list(takewhile(_LABELS.__contains__, names))), 1)
    room = _PAGE_WIDTH - sum(widths[:labels])
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.hide_gridlines(0)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0, labels - 1)
    sheet.fit_to_pages(max(ceil(sum(widths[labels:]) / room), 1), 0)


def _size(value: float) -> str:
    """Which number format shows the value well. Only the display is rounded."""
    if abs(value) >= 10_000:
        return "large"
    if value == int(value) or abs(value) < 0.001:
        return "as it is"
    return "medium" if abs(value) >= 10 else "small"
