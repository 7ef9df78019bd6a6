"""Merged cells. A name or a year holds for each of its rows, and a number for all together."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from moosectl.errors import Place
from moosectl.fit.records import cells, layouts
from moosectl.fit.records.headings import Table
from moosectl.fit.records.remarks import Remarks, lines_text

_FIX = "Unmerge it, and give each its own figure."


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
    lost: list[tuple[list[str], Place, str]] = []
    doubts: dict[tuple[str, str], list[tuple[Place, str]]] = defaultdict(list)
    for headings, column, within in spans:
        (heading, *others), first = headings, rows[within[0]]
        text, place = first[column], Place(sheet.source, lines[within[0]])
        if column in keys or heading in layout.grounds or _is_no_record(table, first):
            continue
        key = tuple(first[key] for key in keys)
        one_hunt = not others and set(within) <= set(by_key[key])
        over = " and ".join(others) or lines_text([lines[at] for at in within])
        fault = f"{text} is merged over {over}"
        if text == "0" or cells.is_closed(text):  # the same for each as for all together
            for at, name in product(within, headings):
                rows[at][table.columns[name]] = text
        elif not text[0].isdigit() or (not others and len(within) == 1):
            continue
        elif one_hunt and by_key[key] == within:
            row = whole.setdefault(within[0], [c * (at in keys) for at, c in enumerate(first)])
            row[column] = text
            for at in within:
                rows[at][column] = ""
        elif not others and heading in {*copied, layouts.KM2, layouts.INDEX}:
            continue
        elif heading == layouts.COUNT and _is_one_winter([rows[at] for at in within], keys):
            doubts[heading, "is read for the first alone"].append((place, fault))
        elif one_hunt and text.isdecimal() and heading != layouts.COUNT:
            # The grounds are added up again, so any split will do.
            for part, at in enumerate(within):
                rows[at][column] = str((int(text) + part) // len(within))
            doubts[heading, "is taken for their sum"].append((place, fault))
        else:
            for at in within:
                rows[at][column] = ""
            lost.append((headings, place, fault))
    records = [rows[at] for at in table.rows if not _is_no_record(table, rows[at])]
    for headings, place, fault in lost:
        # An empty column would be read as 0, where a gap has the years around it.
        needed = [table.columns[heading] for heading in headings if heading in layout.required]
        if any(all(cells.is_gap(row[at]) for row in [*records, *whole.values()]) for at in needed):
            remarks.refuse(place, f"{fault}. {_FIX}", headings[0])
        else:
            doubts[headings[0], "is not used"].append((place, fault))
    for (heading, outcome), ((place, fault), *more) in doubts.items():
        likewise = f", as on {lines_text([one.line or 0 for one, _ in more])}" * bool(more)
        remarks.warnings.append(f"{place}: {heading}: {fault}, and {outcome}{likewise}. {_FIX}")
    sheet = replace(sheet, rows=[*rows, *whole.values()], lines=lines + [lines[a] for a in whole])
    return replace(table, sheet=sheet, rows=range(table.rows.start, len(sheet.rows)))


def _is_no_record(table: Table, row: list[str]) -> bool:
    """A total or a note, whose cells may be merged in any way."""
    layout = table.header.layout
    year = row[table.columns[layout.year]]
    labels = [table.columns.get(h, 0) for h in (layout.number, layout.name, *layout.grounds)]
    return bool(year and not cells.season_in(year)) or any(cells.is_total(row[at]) for at in labels)


def _is_one_winter(rows: list[list[str]], keys: list[int]) -> bool:
    """Of one area. A winter lies between two years, and its count belongs to the first."""
    year, *area = keys
    return len({row[year] for row in rows}) <= 2 and all(
        row[at] == rows[0][at] for row in rows for at in area
    )


def _spans(table: Table) -> Iterator[tuple[list[str], int, list[int]]]:
    """The headings, the first column, and the rows with content of each merged cell in use."""
    rows, names = table.sheet.rows, {index: name for name, index in table.columns.items()}
    for (top, left), (bottom, right) in sorted(table.sheet.merged):
        if top in table.rows and left in names and rows[top][left]:
            within = [at for at in range(top, min(bottom + 1, table.rows.stop)) if any(rows[at])]
            yield [names[at] for at in sorted(names) if left <= at <= right], left, within
