"""A CSV, xlsx or xls file as rows of text. The bytes decide which, since names mislead."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from moosectl.decoding import decode
from moosectl.errors import refusal

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATORS = "\t;|,"


@dataclass(frozen=True)
class Sheet:
    source: str
    rows: list[list[str]]


def read_sheets(path: Path) -> list[Sheet]:
    source = str(path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise refusal(source, f"cannot be read: {error.strerror}. Check the path.") from error
    try:
        if content.startswith(_WORKBOOK_MARKS):
            return _workbook(source, content)
        return [_delimited(source, decode(content))]
    except (CalamineError, UnicodeDecodeError, csv.Error) as error:
        raise refusal(source, "is damaged, or no table. Export it as CSV or xlsx.") from error


def _workbook(source: str, content: bytes) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for name in book.sheet_names:
        # Empty rows stay, so that messages give the row numbers that Excel shows.
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets.append(Sheet(f"{source} [{name}]", [[_text(cell) for cell in row] for row in rows]))
    return sheets


def _delimited(source: str, text: str) -> Sheet:
    def split(separator: str) -> list[list[str]]:
        return list(csv.reader(io.StringIO(text), delimiter=separator))

    def headings(rows: list[list[str]]) -> int:
        return max((sum(cell.strip()[:1].isalpha() for cell in row) for row in rows), default=0)

    # Counting separators would be misled by decimal commas; the header has none.
    rows = max(map(split, _SEPARATORS), key=headings)
    return Sheet(source, [[_text(cell) for cell in row] for row in rows])


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return " ".join(str(cell).split())
