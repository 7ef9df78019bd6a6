"""A table's rows as figures under the plain table's columns. Each row is read, named or refused."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isnan, nan

from moosectl.errors import Place
from moosectl.fit.records import cells, layouts
from moosectl.fit.records.figures import Figure, Figures
from moosectl.fit.records.headings import Table
from moosectl.fit.records.merges import unmerged
from moosectl.fit.records.remarks import Remarks, lines_text
from moosectl.fit.records.seasons import hunt_before
from moosectl.fit.records.yearlings import join_sexes

_ROUNDING = 2  # animals; Ontario's classes and totals are estimates, each rounded on its own


@dataclass(frozen=True)
class Entry:
    """One row."""

    place: Place
    year: int
    number: str
    name: str
    ground: tuple[str, ...]  # empty for a whole area
    figures: Figures


def entries_in(table: Table, remarks: Remarks) -> list[Entry]:
    table = unmerged(table, remarks)
    sheet, layout = table.sheet, table.header.layout
    rows = dict(_rows_of_records(table, remarks))
    reader = _Reader(table, [sheet.rows[at] for at in rows], remarks)
    entries = []
    for at, year in rows.items():
        row, place = sheet.rows[at], Place(sheet.source, sheet.lines[at])
        number, name, *ground = _labels(table, row)
        figures = reader.figures(row, place)
        entries.append(Entry(place, year, number, name, tuple(ground) * any(ground), figures))
    if entries:
        remarks.read.append(f"{sheet.source}: {layout.title}, {len(entries):,} rows")
    else:
        remarks.warnings.append(f"{sheet.source}: {layout.title}, but with no rows of records.")
    if reader.off_total:
        remarks.warnings.append(
            f"{sheet.source}: on {lines_text(reader.off_total)}, the classes do not add up to "
            f"{layout.shot_total}. The classes are used; check them."
        )
    if reader.off_sexes:
        remarks.warnings.append(
            f"{sheet.source}: on {lines_text(reader.off_sexes)}, {layouts.YEARLINGS} is not the "
            "sum of its sexes. It is used, and they are not; check them."
        )
    remarks.warnings += (
        f"{sheet.source}: {heading} is no plain number on {lines_text(lines)}, and is not used "
        "there. Write digits without a unit, such as 75 or 0.9."
        for heading, lines in reader.illegible.items()
    )
    return entries


def _cell(table: Table, row: list[str], heading: str) -> str:
    index = table.columns.get(heading, len(row))
    return row[index] if index < len(row) else ""


def _labels(table: Table, row: list[str]) -> list[str]:
    """The area's number and name, then what names the hunting ground."""
    layout = table.header.layout
    grounds = (heading for heading in layout.grounds if heading in table.columns)
    return [_cell(table, row, heading) for heading in (layout.number, layout.name, *grounds)]


def _rows_of_records(table: Table, remarks: Remarks) -> Iterator[tuple[int, int]]:
    """Each row that has a year and the right number of cells, with that year."""
    sheet, year_heading = table.sheet, table.header.layout.year
    filled = [at for at in table.rows if any(sheet.rows[at])]
    widths = _Widths(table, [sheet.rows[at] for at in filled])
    totals, texts, yearless, marked = [], [], [], []
    seasons = _seasons(table, filled)
    dated = [season for season in seasons.values() if season and season.month]
    for at, season in seasons.items():
        row, line = sheet.rows[at], sheet.lines[at]
        written = _cell(table, row, year_heading)
        if any(map(cells.is_total, [written, *_labels(table, row)])) or (
            not season and cells.is_total(row[0])
        ):
            totals.append(line)
        elif not season and sum(cell[:1].isdigit() for cell in row) < 2:
            texts.append(line)
        elif fault := widths.fault(row):
            remarks.refuse(Place(sheet.source, line), fault)
        elif not season:
            yearless.append((line, written))
        else:
            year = season.year
            if _is_survey(table, row):
                year = hunt_before(season, dated, Place(sheet.source, line), written, remarks)
            if not season.plain:
                marked.append((line, written, year))
            yield at, year
    for lines, what in ((totals, "totals"), (texts, "text")):
        if lines:
            remarks.unused.append(f"{sheet.source}: {lines_text(lines)} ({what})")
    if yearless:
        remarks.warnings.append(
            f'{Place(sheet.source, yearless[0][0])}: {year_heading}: "{yearless[0][1][:40]}" is '
            f"no year. Not used: {lines_text([line for line, _ in yearless])}. Write a year such "
            "as 2019 or 2019/20."
        )
    if marked:
        line, written, year = marked[0]
        cell = f'"{written}"' if written else "an empty cell"
        others = f", and likewise on {lines_text([m[0] for m in marked[1:]])}" * (len(marked) > 1)
        remarks.warnings.append(
            f"{Place(sheet.source, line)}: {year_heading}: {cell} is read as the hunt of "
            f"{year}{others}."
        )


def _seasons(table: Table, filled: list[int]) -> dict[int, cells.Season | None]:
    """A year that was merged over several places leaves empty cells in CSV and ods."""
    seasons: dict[int, cells.Season | None] = {}
    above = None
    places: set[tuple[str, ...]] = set()
    for at in filled:
        row = table.sheet.rows[at]
        written, place = _cell(table, row, table.header.layout.year), tuple(_labels(table, row))
        has_figures = sum(cell[:1].isdigit() for cell in row) > 1
        if above and not written and any(place) and place not in places and has_figures:
            seasons[at] = replace(above, plain=False)
        else:
            seasons[at] = above = cells.season_in(written)
            places = set()
        places.add(place)
    for at in _strays(table, seasons):
        seasons[at] = None
    return seasons


def _strays(table: Table, seasons: dict[int, cells.Season | None]) -> list[int]:
    """Rows that only seem to share the year above: one such as "Mean", whose place is in no other
    year, and one whose place has that year already."""
    rows, heading = table.sheet.rows, table.header.layout.year
    years: dict[tuple[str, ...], Counter[int]] = defaultdict(Counter)
    unwritten = []
    for at, season in seasons.items():
        if season:
            own = years[tuple(_labels(table, rows[at]))]
            own[season.year] += 1
            if not _cell(table, rows[at], heading):
                unwritten.append((at, season.year, own))
    return [at for at, year, own in unwritten if len(own) == 1 or own[year] > 1]


def _is_survey(table: Table, row: list[str]) -> bool:
    """A row with a count and no kills. Its date is the survey's, and not the hunt's."""
    shot = layouts.shot_columns(table.header.layout.species)
    return not cells.is_gap(_cell(table, row, layouts.COUNT)) and all(
        cells.is_gap(_cell(table, row, heading)) for heading in shot
    )


class _Widths:
    """A lost or added separator moves every cell after it under the wrong heading."""

    def __init__(self, table: Table, rows: list[list[str]]) -> None:
        headings = table.header.headings
        self.named = max(index for index, heading in enumerate(headings) if heading) + 1
        self.headings = len(headings)
        self.usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
        # Otherwise a separator too many at the end of a row can have moved nothing.
        self.may_end_empty = any(row[self.named - 1 : self.named] == [""] for row in rows)

    def fault(self, row: list[str]) -> str | None:
        overlong = len(row) > max(self.headings, self.usual) and self.may_end_empty
        if len(row) < self.named or any(row[self.headings :]) or overlong:
            fix = (
                "Add the missing cell, empty if it is not known."
                if len(row) < self.named
                else "Remove the extra cell, or a separator within a number."
            )
            return f"this row has {len(row)} cells under {self.named} headings. {fix}"
        return None


class _Reader:
    def __init__(self, table: Table, rows: list[list[str]], remarks: Remarks) -> None:
        self.table, self.layout, self.remarks = table, table.header.layout, remarks
        self.off_total: list[int] = []
        self.off_sexes: list[int] = []
        self.illegible: dict[str, list[int]] = {}
        by_heading = {h: [row[index] for row in rows] for h, index in table.columns.items()}
        self.filled = {h for h, column in by_heading.items() if not all(map(cells.is_gap, column))}
        # No carcass weighs thousands, and one plain decimal settles a column.
        weights = {mean for pairs in self.layout.means.values() for mean, _ in pairs}
        weights |= set(map(layouts.weight_column, self.layout.species.classes))
        self.decimal = weights | {
            heading
            for heading, column in by_heading.items()
            if any("." in cell and cells.shows_decimal_point(cell) for cell in column)
        }
        # An index is seldom in the thousands, unless its column has hundreds too.
        index = by_heading.get(layouts.INDEX, [])
        self.small_index = not any(cell.isdecimal() and len(cell) > 2 for cell in index)
        self.sums = {
            column: [heading for heading in headings if heading in self.filled]
            for column, headings in (self.layout.sums | self.layout.optional).items()
            if column in self.layout.sums or self.filled.intersection(headings)
        }
        sexes_and_calves = list(layouts.SEEN[1:])
        if layouts.SEEN_TOTAL not in self.sums and self.filled.issuperset(sexes_and_calves):
            self.sums[layouts.SEEN_TOTAL] = sexes_and_calves
        self.by_sex = self.filled.intersection(layouts.sexed_columns(self.layout.species))
        if len(self.by_sex) == 1 and layouts.YEARLINGS not in self.filled:
            del self.sums[lone := self.by_sex.pop()]
            remarks.warnings.append(
                f"{table.sheet.source}: {lone} is one sex only, and is not used, so its animals do "
                f"not count as shot. Give both {' and '.join(layouts.YEARLINGS_BY_SEX)}, with 0 "
                "for none."
            )
        self.summed = dict.fromkeys(heading for part in self.sums.values() for heading in part)
        self.shot = layouts.shot_columns(self.layout.species)
        self.kills = (*self.shot, *layouts.sexed_columns(self.layout.species))
        source = table.sheet.source
        parts = (self.layout.sums | self.layout.optional).values()
        for heading in dict.fromkeys(heading for part in parts for heading in part):
            if rows and heading in table.columns and heading not in self.filled:
                if heading in self.layout.required:
                    remarks.warnings.append(f"{source}: {heading} is empty, and is read as 0.")
                else:
                    remarks.unused.append(f"{source}: the column {heading}, which is empty")

    def figures(self, row: list[str], place: Place) -> Figures:
        figures = {}
        cell = {heading: self._number(row, heading, place) for heading in self.summed}
        for column, headings in self.sums.items():
            value, typed = sum(cell[h] for h in headings), self.layout.made_by_hand
            figures[column] = Figure(value, place, " + ".join(headings), typed)
        kills = [column for column in self.kills if column in figures]
        if any(cells.is_closed(_cell(self.table, row, column)) for column in kills) and not any(
            figures[column].value > 0 for column in kills
        ):
            figures |= {column: figures[column]._replace(value=0.0) for column in kills}
            figures[layouts.CLOSED] = Figure(1.0, place, layouts.CLOSED, typed=True)
        if self.by_sex and not join_sexes(figures):
            self.off_sexes.append(place.line or 0)
        for name, pairs in self.layout.means.items():
            numbers = [[self._number(row, heading, place) for heading in pair] for pair in pairs]
            known = [(mean, weighed) for mean, weighed in numbers if mean > 0 and weighed > 0]
            if total := sum(weighed for _, weighed in known):
                mean = sum(mean * weighed for mean, weighed in known) / total
                figures[layouts.weight_column(name)] = Figure(mean, place, pairs[0][0])
                figures[layouts.weighed_column(name)] = Figure(total, place, pairs[0][1])
        if self.layout.shot_total in self.filled:
            try:
                stated = cells.amount_in(_cell(self.table, row, self.layout.shot_total), True)
            except ValueError:
                stated = nan  # only a check on the others, so it need not be legible
            difference = stated - sum(figures[c].value for c in self.shot if c in figures)
            if not isnan(difference) and abs(difference) > _ROUNDING:
                self.off_total.append(place.line or 0)
        return figures

    def _number(self, row: list[str], heading: str, place: Place) -> float:
        text = row[self.table.columns[heading]]
        try:
            if heading == layouts.COUNT_CV:
                return cells.cv_in(text)
            if heading in self.kills and cells.is_closed(text):
                return 0.0
            if heading == layouts.INDEX and self.small_index:
                return cells.amount_in(text.replace(",", "."), dot_is_decimal=True)
            return cells.amount_in(text, heading in self.decimal)
        except ValueError as error:
            # Files that were stored when these columns were not read must still open.
            if heading == layouts.INDEX or heading in self.by_sex:
                self.illegible.setdefault(heading, []).append(place.line or 0)
            else:
                self.remarks.refuse(place, str(error), heading)
            return nan
