"""Finds the tables on a sheet by their headings, and names the columns that are not used."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from moosectl.errors import Place
from moosectl.fit.records.extent import column_letters
from moosectl.fit.records.layouts import Layout, sexed_columns, shot_columns, simplified
from moosectl.fit.records.remarks import Remarks, lines_text
from moosectl.fit.records.sheets import Sheet

_NEAR_MISS = 0.5  # of a layout's headings; a row with fewer is not an attempt at it
_RESEMBLES, _SAME_WORD = 0.75, 0.92  # likeness of two headings; the second allows one slip


@dataclass(frozen=True)
class Header:
    """A row of headings, read as the layout that it comes nearest to."""

    layout: Layout
    row: int
    height: int
    headings: list[str]  # one for each column
    missing: list[str]


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Header
    rows: range
    columns: dict[str, int]  # by the layout's own spelling


def tables_on(
    sheet: Sheet, layouts: Sequence[Layout], remarks: Remarks
) -> tuple[list[Table], list[str]]:
    """The tables, and what is wrong with each row of headings that fits no layout."""
    known = {simplified(heading) for layout in layouts for heading in layout.required}
    headers: list[Header] = []
    for index, row in enumerate(sheet.rows):
        if headers and index < headers[-1].row + headers[-1].height:
            continue
        if any(simplified(cell) in known for cell in row if not cell[:1].isdigit()):
            nearest = max((_as_header(sheet, index, layout) for layout in layouts), key=_share)
            if _share(nearest) >= _NEAR_MISS:
                headers.append(nearest)
    starts = [header.row for header in headers] + [len(sheet.rows)]
    above = [sheet.lines[at] for at in range(starts[0]) if any(sheet.rows[at])]
    if above and headers:
        remarks.unused.append(f"{sheet.source}: {lines_text(above)}, above the headings")
    tables, faults = [], []
    for header, end in zip(headers, starts[1:], strict=True):
        rows = range(header.row + header.height, end)
        _refuse_repeats(sheet, header, remarks)
        if header.missing:
            faults.append(f"{Place(sheet.source, sheet.lines[header.row])}: {_near_miss(header)}")
        else:
            tables.append(Table(sheet, header, rows, _columns(sheet, header, rows, remarks)))
    return tables, faults


def _share(header: Header) -> float:
    return 1 - len(header.missing) / len(header.layout.required)


def _as_header(sheet: Sheet, index: int, layout: Layout) -> Header:
    headings, height = sheet.rows[index], 1
    below = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else []
    two_rows = layout.groups and not any(cell[:1].isdigit() for cell in below)
    if two_rows and (spread := _spread(headings, below, layout)):
        headings, height = spread, 2
    present = set(map(simplified, headings))
    if layout.made_by_hand and _adds_to_kills(present, layout):
        layout = replace(layout, title=f"{layout.title}, without kills", sums={})
    missing = [heading for heading in layout.required if simplified(heading) not in present]
    return Header(layout, index, height, headings, missing)


def _adds_to_kills(present: set[str], layout: Layout) -> bool:
    """Counts or sightings may have a table of their own, beside an export of the kills."""
    has_kills = any(heading.startswith("shot") for heading in present)
    others = present.intersection(map(simplified, layout.optional))
    return simplified(layout.year) in present and bool(others) and not has_kills


def _spread(top: list[str], below: list[str], layout: Layout) -> list[str] | None:
    """Two heading rows as one. The second need not be aligned with the first, so it is read in
    order, and must be just what the layout expects."""
    headings: list[str] = []
    waiting = [cell for cell in below if cell]
    group, spanned = "", 0
    for cell in top:
        if spanned and cell in ("", group):
            spanned -= 1
            continue
        starts = (
            start for start in layout.groups if simplified(cell).startswith(simplified(start))
        )
        parts = layout.groups.get(next(starts, ""), ())
        for part in parts:
            if not waiting or not simplified(waiting.pop(0)).startswith(simplified(part)):
                return None
        headings += [f"{cell}: {part}" for part in parts] or [cell]
        group, spanned = cell, max(len(parts) - 1, 0)
    return None if waiting or not any(below) else headings


def _unknown(header: Header) -> list[str]:
    known = set(map(simplified, header.layout.known))
    return [heading for heading in header.headings if heading and simplified(heading) not in known]


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, simplified(one), simplified(other)).ratio()


def _near_miss(header: Header) -> str:
    text = f"this is nearest to {header.layout.title}, which also needs: "
    text += f"{', '.join(header.missing)}."
    if unknown := _unknown(header):
        suspect = max(unknown, key=lambda heading: _likeness(heading, header.missing[0]))
        text += f' Check the heading "{suspect}".'
    return text


def _holds_numbers(sheet: Sheet, rows: range, column: int) -> bool:
    return any(cell[:1].isdigit() for at in rows for cell in sheet.rows[at][column : column + 1])


def _refuse_repeats(sheet: Sheet, header: Header, remarks: Remarks) -> None:
    known, written = set(map(simplified, header.layout.known)), [*map(simplified, header.headings)]
    for index, heading in enumerate(written):
        if heading in known and (first := written.index(heading)) < index:
            both = f"{column_letters(first + 1)} and {column_letters(index + 1)}"
            remarks.refuse(
                Place(sheet.source, sheet.lines[header.row]),
                f"heads two columns, {both}. Rename or remove one.",
                header.headings[index],
            )


def _columns(sheet: Sheet, header: Header, rows: range, remarks: Remarks) -> dict[str, int]:
    """The columns to be read. Names each of the others."""
    layout, place = header.layout, Place(sheet.source, sheet.lines[header.row])
    written = {simplified(heading): index for index, heading in enumerate(header.headings)}
    columns = {h: written[simplified(h)] for h in layout.known if simplified(h) in written}
    kills = (*shot_columns(layout.species), *sexed_columns(layout.species))
    unused = []
    for heading in _unknown(header):
        absent = [name for name in layout.known if name not in columns]
        nearest = max(absent, key=lambda name: _likeness(name, heading), default="")
        likeness = _likeness(nearest, heading) if nearest else 0
        # Kills that are left out shrink the herd, so a slip of one letter is read as meant.
        if likeness >= _SAME_WORD and nearest in kills:
            columns[nearest] = header.headings.index(heading)
            remarks.warnings.append(
                f'{place}: the column "{heading}" is read as {nearest}, which it resembles. '
                "Rename it."
            )
        elif likeness >= _RESEMBLES and nearest not in layout.grounds:
            remarks.warnings.append(
                f'{place}: the column "{heading}" is not used. If it means {nearest}, rename it.'
            )
        elif simplified(heading).startswith("shot"):
            remarks.warnings.append(
                f'{place}: the column "{heading}" is not used, so its animals do not count as '
                f"shot. Add them to one of {', '.join(shot_columns(layout.species))}."
            )
        elif layout.made_by_hand and _holds_numbers(sheet, rows, header.headings.index(heading)):
            remarks.warnings.append(
                f'{place}: the column "{heading}" is not used, as the plain table has no such '
                "heading."
            )
        else:
            unused.append(heading)
    for index, heading in enumerate(header.headings):
        if not heading and any(any(sheet.rows[at][index : index + 1]) for at in rows):
            remarks.warnings.append(
                f"{place}: column {column_letters(index + 1)} has no heading, and is not used."
            )
    if unused:
        remarks.unused.append(
            f"{sheet.source}: the column{'s' * (len(unused) > 1)} {'; '.join(unused)}"
        )
    return columns
