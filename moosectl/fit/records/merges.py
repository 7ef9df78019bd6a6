"""Merged cells. A name or a year holds for each of its rows, and a number for all together."""

from collections.abc import Iterator
from dataclasses import replace

from moosectl.errors import Place
from moosectl.fit.records import layouts
from moosectl.fit.records.headings import Table
from moosectl.fit.records.remarks import Remarks, lines_text


def unmerged(table: Table, remarks: Remarks) -> Table:
    """A number that spans all of an area's hunting grounds moves to a row that names none."""
    sheet, layout = table.sheet, table.header.layout
    spans = list(_spans(table))
    if not spans:
        return table
    rows = [list(row) for row in sheet.rows[: table.rows.stop]]
    lines = sheet.lines[: table.rows.stop]
    keys = [
        table.columns[h] for h in (layout.year, layout.number, layout.name) if h in table.columns
    ]
    # These are no sums, so each row has the same.
    copied = {layout.year, layout.number, layout.name, *layout.grounds, layouts.COUNT_CV}
    copied |= set(map(layouts.weight_column, layout.species.classes))
    for headings, column, within in spans:
        for at in within[1:] if headings[0] in copied else ():
            rows[at][column] = rows[within[0]][column]
    by_key: dict[tuple[str, ...], list[int]] = {}
    for at in table.rows:
        if any(rows[at]):
            by_key.setdefault(tuple(rows[at][key] for key in keys), []).append(at)
    whole: dict[int, list[str]] = {}
    for (heading, *others), column, within in spans:
        first = rows[within[0]]
        key = tuple(first[key] for key in keys)
        if column in keys or heading in layout.grounds or not first[column][0].isdigit():
            continue
        if not others and len(within) > 1 and by_key[key] == within:
            row = whole.setdefault(within[0], [c * (at in keys) for at, c in enumerate(first)])
            row[column] = first[column]
            for at in within:
                rows[at][column] = ""
        elif others or (len(within) > 1 and heading not in {*copied, layouts.KM2, layouts.INDEX}):
            over = " and ".join(others) or lines_text([lines[at] for at in within])
            remarks.refuse(
                Place(sheet.source, lines[within[0]]),
                f"{first[column]} is merged over {over}. Unmerge it, and give each its own figure.",
                heading,
            )
    sheet = replace(sheet, rows=[*rows, *whole.values()], lines=lines + [lines[a] for a in whole])
    return replace(table, sheet=sheet, rows=range(table.rows.start, len(sheet.rows)))


def _spans(table: Table) -> Iterator[tuple[list[str], int, list[int]]]:
    """The headings, the first column, and the rows with content of each merged cell in use."""
    rows, names = table.sheet.rows, {index: name for name, index in table.columns.items()}
    for (top, left), (bottom, right) in table.sheet.merged:
        if top in table.rows and left in names and rows[top][left]:
            within = [at for at in range(top, min(bottom + 1, table.rows.stop)) if any(rows[at])]
            yield [names[at] for at in sorted(names) if left <= at <= right], left, within
