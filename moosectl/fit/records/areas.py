"""Files of records gathered into areas."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from moosectl.errors import InputError, Place, Problem, refusal
from moosectl.fit.records.layouts import LAYOUTS, WEIGHT_HEADING, Layout, simplified
from moosectl.fit.records.sheets import Sheet, read_sheets
from moosectl.scenario.numbers import parse_number

_HEADER_WITHIN = 30  # rows
_TOTALS = ("total", "totalt", "sum", "summa", "ialt")
_GAPS = ("", "-", "–", "..", ":", "na", "n/a")


@dataclass
class Area:
    number: str
    name: str
    years: dict[int, dict[str, float]] = field(default_factory=dict)  # the plain table's columns
    rules_changed: bool = False

    def __str__(self) -> str:
        return (
            f"{self.name} ({self.number})"
            if self.name and self.number
            else self.name or self.number
        )


def read_areas(paths: Sequence[Path]) -> tuple[list[Area], list[str]]:
    """The areas, and a line on each table that was read."""
    areas: dict[str, Area] = {}
    read: list[str] = []
    problems: list[Problem] = []
    for path in dict.fromkeys(paths):
        try:
            for sheet, layout, header in _tables(path):
                rows = _add_rows(sheet, layout, header, areas, problems)
                read.append(f"{sheet.source}: {layout.title}, {rows:,} rows")
        except InputError as error:
            problems += error.problems
    if unnamed := areas.pop("", None):  # a table without areas belongs to the only one there is
        if len(areas) > 1:
            raise refusal(
                str(paths[0]),
                "one table names no area, and the others name several. Add a column for it.",
            )
        only = areas.setdefault(next(iter(areas), ""), Area("", paths[0].stem))
        for year, values in unnamed.years.items():
            only.years.setdefault(year, {}).update(values)
    if problems:
        raise InputError(problems)
    if not any("shot_male" in values for area in areas.values() for values in area.years.values()):
        raise refusal(
            str(paths[0]), "these files hold no animals shot, which a fit needs. Add that export."
        )
    return list(areas.values()), read


def choose_area(areas: list[Area], wanted: str | None) -> Area:
    if wanted is None and len(areas) == 1:
        return areas[0]
    key = simplified(wanted or "")
    found = [
        a
        for a in areas
        if key and (_identity(key) == _identity(a.number) or key == simplified(a.name))
    ]
    if len(found) == 1:
        return found[0]
    if found:
        raise refusal(
            "--area", f'"{wanted}" could be {" or ".join(map(str, found))}. Give the number.'
        )
    close = get_close_matches(key, [simplified(area.name) for area in areas], 5)
    near = [
        area
        for area in areas
        if key and (key in simplified(area.name) or simplified(area.name) in close)
    ]
    shown = ", ".join(map(str, (near or areas)[:12])) + ", ..." * (len(near or areas) > 12)
    fault = f'"{wanted}" is not among' if wanted else "name one of"
    raise refusal("--area", f"{fault} the {len(areas)} areas in these files. Candidates: {shown}.")


def _identity(text: str) -> str:
    """Excel drops the leading zero of 0301."""
    return simplified(text).lstrip("0")


def _tables(path: Path) -> list[tuple[Sheet, Layout, int]]:
    found, nearest = [], (0.0, "")
    for sheet in read_sheets(path):
        for index, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
            headings = set(map(simplified, row))
            weighed = WEIGHT_HEADING in "".join(
                cell for below in sheet.rows[index + 1 : index + 2] for cell in below
            )
            for layout in (layout for layout in LAYOUTS if bool(layout.means) == weighed):
                if not (missing := [h for h in layout.required if simplified(h) not in headings]):
                    found.append((sheet, layout, index))
                elif (share := 1 - len(missing) / len(layout.required)) > nearest[0]:
                    nearest = (
                        share,
                        f" The nearest is {layout.title}, which also needs: {', '.join(missing)}.",
                    )
            if found and found[-1][0] is sheet:
                break
    if not found:
        fix = (
            "Only moose can be fitted. A plain table needs year, shot_calf, shot_female and "
            "shot_male."
        )
        raise refusal(str(path), f"no layout that moosectl knows.{nearest[1]} {fix}")
    return found


def _add_rows(
    sheet: Sheet, layout: Layout, header: int, areas: dict[str, Area], problems: list[Problem]
) -> int:
    column_of = {
        simplified(heading): index
        for index, heading in reversed(list(enumerate(sheet.rows[header])))
    }
    wanted = [
        layout.year,
        layout.number,
        layout.name,
        *layout.required,
        *(h for p in layout.optional.values() for h in p),
    ]
    at = {
        heading: column_of[simplified(heading)]
        for heading in wanted
        if heading and simplified(heading) in column_of
    }
    count, width = 0, len(sheet.rows[header]) + 1
    for line, cells in enumerate(sheet.rows[header + 1 :], header + 2):
        cells = cells + [""] * (width - len(cells))
        number, name = (
            cells[at[heading]] if heading in at else "" for heading in (layout.number, layout.name)
        )
        season = re.fullmatch(r"([12]\d{3})(\.0+|\s*[/–-]\s*\d{2,4})?", cells[at[layout.year]])
        if not season or number.casefold() in _TOTALS or name.casefold() in _TOTALS:
            continue
        place = Place(sheet.source, line)
        try:
            values = dict(_values(layout, at, cells))
        except ValueError as error:
            problems.append(Problem(place, "", str(error)))
            continue
        area = areas.setdefault(_identity(number) or name.casefold(), Area(number, name))
        area.rules_changed |= layout.rules_changed
        known = area.years.setdefault(int(season[1]), {})
        if any(known.get(column, value) != value for column, value in values.items()):
            problems.append(
                Problem(
                    place,
                    "",
                    f"{season[1]} is given twice for {area}, with other figures. Keep one row.",
                )
            )
        known |= values
        count += 1
    return count


def _values(layout: Layout, at: dict[str, int], cells: list[str]) -> Iterator[tuple[str, float]]:
    def number(heading: str, shift: int = 0) -> float | None:
        if heading not in at or (text := cells[at[heading] + shift]).casefold() in _GAPS:
            return None
        try:
            value = (
                float(text)
                if text.isdecimal() and len(text) < 10
                else parse_number(text, percent=False)
            )
        except ValueError as error:
            raise ValueError(f"{heading}: {error}") from None
        if value < 0:
            raise ValueError(f"{heading}: {text} is below 0. Correct it, or leave the cell empty.")
        return value

    for column, headings in (layout.sums | layout.optional).items():
        if parts := [value for value in map(number, headings) if value is not None]:
            yield column, sum(parts)
    for column, headings in layout.means.items():
        pairs = [
            (mean, weighed) for h in headings if (mean := number(h)) and (weighed := number(h, 1))
        ]
        if total := sum(weighed for _, weighed in pairs):
            yield column, sum(mean * weighed for mean, weighed in pairs) / total
            yield f"{column}_count", total
