"""A CSV, xlsx or xls file as rows of text. The bytes decide which, since names mislead."""

import csv
import io
import unicodedata
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from moosectl.errors import InputError, refusal
from moosectl.fit.records.code_pages import text_of
from moosectl.fit.records.extent import MOST_BYTES, check_extent, check_xlsx
from moosectl.fit.records.passwords import has_password

_XLSX_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;|,"
_SEPARATOR_WITHIN = 100  # lines
_DAMAGED = "is damaged, or no table. Export it as CSV or xlsx."
_LOCKED = "is protected by a password. Open it, and save a copy without one."

Cell = tuple[int, int]  # row and column, from 0


@dataclass(frozen=True)
class Sheet:
    source: str
    rows: list[list[str]]
    lines: list[int]  # where each row starts, as an editor or Excel shows it
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)  # first and last
    hidden: bool = False
    doubt: str = ""  # about its encoding


def read_sheets(path: Path, hidden_too: bool = False) -> list[Sheet]:
    """A hidden sheet has no rows, unless they are asked for."""
    source = str(path)
    try:
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise refusal(source, f"cannot be read: {error.strerror}. Check the path.") from error
    if len(content) > MOST_BYTES:
        limit = f"{MOST_BYTES // 10**6} MB"
        raise refusal(source, f"is larger than the limit of {limit}. Export fewer areas.")
    if not content.startswith((_XLSX_MARK, _XLS_MARK)):
        try:
            return [_delimited(source, *text_of(source, content))]
        except (UnicodeDecodeError, csv.Error) as error:
            raise refusal(source, _DAMAGED) from error
    try:
        if has_password(content):
            raise refusal(source, _LOCKED)
        return _workbook(source, content, hidden_too)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise refusal(source, _DAMAGED) from error


def _workbook(source: str, content: bytes, hidden_too: bool) -> list[Sheet]:
    if content.startswith(_XLSX_MARK):
        check_xlsx(source, content, hidden_too)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        place, hidden = f"{source} [{about.name}]", about.visible != SheetVisibleEnum.Visible
        if hidden and not hidden_too:
            sheets.append(Sheet(place, [], [], hidden=True))
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end:
            check_extent(place, sheet.end[0] + 1, sheet.end[1] + 1)
        # Empty rows stay, so that messages give the row numbers that Excel shows.
        rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        lines = list(range(1, len(rows) + 1))
        sheets.append(Sheet(place, rows, lines, sheet.merged_cell_ranges or [], hidden))
    return sheets


def _delimited(source: str, text: str, doubt: str) -> Sheet:
    def headings(separator: str) -> int:
        rows = islice(csv.reader(io.StringIO(text), delimiter=separator), _SEPARATOR_WITHIN)
        return max((sum(cell.strip()[:1].isalpha() for cell in row) for row in rows), default=0)

    # Counting separators would be misled by decimal commas; the header has none.
    separator = max((one for one in _SEPARATORS if one in text), key=headings, default=",")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    sheet, line, columns = Sheet(source, [], [], doubt=doubt), 1, 1
    for row in reader:
        columns = max(columns, len(row))
        check_extent(source, len(sheet.rows) + 1, columns)
        # A quotation mark that is never closed swallows the rows below it.
        if any(part.count(separator) > 2 for cell in row for part in cell.split("\n")[1:]):
            raise refusal(source, "a quotation mark opens here and runs on. Remove it.", line)
        sheet.rows.append([_text(cell) for cell in row])
        sheet.lines.append(line)
        line = reader.line_num + 1
    return sheet


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = " ".join(str(cell).split())
    # A Mac may write å as two characters.
    return text if text.isascii() else unicodedata.normalize("NFC", text)
