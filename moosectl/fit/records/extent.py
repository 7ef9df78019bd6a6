"""Limits on the size of a file of records, checked before a sheet is loaded."""

import io
import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree

from moosectl.errors import refusal

# A country's hunting grounds over forty years fit within each of these.
MOST_BYTES, MOST_UNPACKED_BYTES = 50_000_000, 250_000_000
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 500_000, 1_000, 5_000_000

_WORKBOOK = "xl/workbook.xml"
_MEASURED_WHEN_OPEN = ("content.xml", "xl/workbook.bin")  # ods and xlsb, as with old xls
# Rows and cells that hold something. One that is only formatted closes its own tag.
_FILLED = re.compile(rb"<(?:\w+:)?(row|c)(\s[^<>]*)?(?<!/)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]{0,7})\$?(\d{1,12})""")


def column_letters(number: int) -> str:
    """1 is A, and 27 is AA."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def check_extent(source: str, rows: int, columns: int, last_cell: str = "") -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise refusal(
            source,
            f"reaches to cell {last_cell or f'{column_letters(columns)}{rows}'}, past the limit of "
            f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells. Clear any "
            "stray cell there, or export fewer areas.",
        )


def check_xlsx(source: str, content: bytes, hidden_too: bool) -> None:
    """Calamine allocates the rectangle around a sheet's cells, and aborts the process if it
    cannot. The size that a sheet states for itself may be wrong, so we look at every cell."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            limit = f"{MOST_UNPACKED_BYTES // 10**6} MB"
            raise refusal(source, f"unpacks to more than the limit of {limit}. Export fewer areas.")
        if any(part in archive.namelist() for part in _MEASURED_WHEN_OPEN):
            return
        if _WORKBOOK not in archive.namelist():
            raise refusal(source, "is no xlsx workbook. Unpack it, or save it as xlsx or CSV.")
        names = _sheet_names(archive, hidden_too)
        for part in archive.namelist():
            if name := names.get(PurePosixPath(part).name.casefold()):
                _check_sheet(f"{source} [{name}]", archive.read(part))


def _sheet_names(archive: zipfile.ZipFile, hidden_too: bool) -> dict[str, str]:
    """By the name of the file that holds the sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    files = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    return {
        files[value].casefold(): sheet.get("name", "")
        for sheet in ElementTree.fromstring(archive.read(_WORKBOOK)).iterfind(".//{*}sheet")
        if hidden_too or sheet.get("state") not in ("hidden", "veryHidden")
        for attribute, value in sheet.items()
        if attribute.endswith("}id")
    }


def _check_sheet(source: str, xml: bytes) -> None:
    row = column = rows = columns = 0
    for tag in _FILLED.finditer(xml):
        address = _ADDRESS.search(tag[2] or b"")  # without one, it follows the one before
        if tag[1] == b"row":
            row, column = int(address[2]) if address else row + 1, 0
            continue
        if address:
            row, column = int(address[2]), 0
            for letter in address[1].upper():
                column = 26 * column + letter - ord("A") + 1
        else:
            column += 1
        if row > rows or column > columns:
            rows, columns = max(rows, row), max(columns, column)
            check_extent(source, rows, columns, f"{column_letters(max(column, 1))}{row}")
