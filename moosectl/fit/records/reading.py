"""Files of records gathered into areas."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import isclose, isnan
from pathlib import Path
from statistics import median

from moosectl.errors import InputError, Place, refusal
from moosectl.fit.records.areas import Area, identity, years_lacking
from moosectl.fit.records.figures import Figures, added, total_shot
from moosectl.fit.records.grounds import Ground, refuse_totals
from moosectl.fit.records.headings import Table, tables_on
from moosectl.fit.records.index import join_indices
from moosectl.fit.records.known_layouts import layouts_for
from moosectl.fit.records.layouts import YEARLINGS, YEARLINGS_BY_SEX, shot_columns
from moosectl.fit.records.rates import read_rates
from moosectl.fit.records.remarks import Remarks, lines_text
from moosectl.fit.records.rows import Entry, entries_in
from moosectl.fit.records.sheets import Sheet, read_sheets
from moosectl.fit.species import MOOSE, Species

FIRST_YEAR, MOST_YEARS = 1800, 200


@dataclass(frozen=True)
class Records:
    species: Species
    areas: list[Area]
    remarks: Remarks


def read_records(paths: Sequence[Path], wanted: Species | None = None) -> Records:
    """Raises InputError with every fault found."""
    try:
        return _records(paths, wanted, hidden_too=True)
    except InputError:
        # A hidden sheet is often an old copy, and rows that nobody sees must not stop the fit.
        return _records(paths, wanted, hidden_too=False)


def _records(paths: Sequence[Path], wanted: Species | None, hidden_too: bool) -> Records:
    remarks = Remarks()
    tables = [
        table
        for path in dict.fromkeys(paths)
        for table in _tables(path, wanted or MOOSE, hidden_too, remarks)
    ]
    species = wanted or (tables[0].header.layout.species if tables else MOOSE)
    if not wanted:
        _doubt_species(tables, remarks)
    areas: dict[str, Area] = {}
    entries: dict[str, list[Entry]] = {}
    for table in tables:
        layout, source = table.header.layout, table.sheet.source
        if layout.species is not species:
            if wanted:
                remarks.warnings.append(f"{source}: {layout.title} is not used for {species.name}.")
            else:
                remarks.refuse(
                    Place(source),
                    f"is about {layout.species.name}, and {tables[0].sheet.source} about "
                    f"{species.name}. Give one species' files, or choose with --species.",
                )
            continue
        for entry in entries_in(table, remarks):
            # The mark keeps a name apart from an export's number, until `_join_by_name`.
            key = identity(entry.number) or (entry.name and f"={entry.name.casefold()}")
            if key not in areas:
                areas[key] = Area(entry.number, entry.name, species)
            areas[key].rules_changed |= layout.rules_changed
            areas[key].effort_unit = areas[key].effort_unit or layout.effort_unit
            entries.setdefault(key, []).append(entry)
    _join_by_name(areas, entries)
    if "" in areas:
        _place_unnamed(areas, entries, paths[0].stem, remarks)
    repeats: dict[str, list[int]] = {}
    for key, area in areas.items():
        _check_years(entries[key], remarks)
        _fill(area, entries[key], remarks, repeats)
    remarks.unused += (f"{s}: {lines_text(lines)} (repeated)" for s, lines in repeats.items())
    if remarks.problems:
        raise InputError(remarks.problems)
    shot = set(shot_columns(species))
    unhunted = [key for key, a in areas.items() if not any(shot & set(f) for f in a.years.values())]
    if len(unhunted) == len(areas):
        fault = "no animals shot could be read, and a fit needs them. Add that export, or a plain "
        fault += f"table with {', '.join(layouts_for(species)[-1].required)}."
        raise refusal(str(paths[0]), "\n".join([fault, *remarks.warnings]))
    remarks.warnings += (
        f'{entries[key][0].place}: no table has kills for "{areas[key].name}", so its rows are not '
        "used. Check the spelling, or write the area's number."
        for key in unhunted
        if not areas[key].number
    )
    return Records(species, list(areas.values()), remarks)


def _doubt_species(tables: list[Table], remarks: Remarks) -> None:
    """Yearlings by sex are the mark of red deer's plain table, but moose may have them too."""
    if all(table.header.layout.made_by_hand for table in tables):
        remarks.warnings += (
            f"{table.sheet.source}: this is read as moose, but has the headings of red deer too. "
            "Add --species red-deer or --species moose."
            for table in tables
            if table.columns.keys() & YEARLINGS_BY_SEX and YEARLINGS not in table.columns
        )


def _tables(path: Path, species: Species, hidden_too: bool, remarks: Remarks) -> list[Table]:
    try:
        sheets = _sheets(path, species, hidden_too, remarks)
    except InputError as error:
        remarks.problems += error.problems
        return []
    tables, faults, earlier_problems = [], [], len(remarks.problems)
    for sheet in sheets:
        found, near_misses = tables_on(sheet, layouts_for(species), remarks)
        tables += found
        faults += near_misses
        if not found and not near_misses and any(map(any, sheet.rows)):
            remarks.warnings.append(f"{sheet.source}: no layout that moosectl knows. Not used.")
    if not tables and len(remarks.problems) == earlier_problems:
        advice = (
            "Only moose and red deer can be fitted. A plain table needs "
            f"{', '.join(layouts_for(species)[-1].required)}."
        )
        remarks.refuse(
            Place(str(path)), " ".join(["no layout that moosectl knows.", *faults, advice])
        )
    remarks.warnings += (f"{fault} The table is not used." for fault in faults)
    return tables


def _sheets(path: Path, species: Species, hidden_too: bool, remarks: Remarks) -> list[Sheet]:
    """Hidden sheets with a table are read if asked for, or where the others hold none."""

    def has_table(sheet: Sheet) -> bool:
        return any(tables_on(sheet, layouts_for(species), Remarks()))

    sheets = read_sheets(path, hidden_too)
    if not hidden_too and any(s.hidden for s in sheets) and not any(map(has_table, sheets)):
        sheets = read_sheets(path, hidden_too=True)
    remarks.warnings += (sheet.doubt for sheet in sheets if sheet.doubt)
    used = []
    for sheet in sheets:
        if sheet.hidden and not has_table(sheet):
            remarks.unused.append(f"{sheet.source}: the whole sheet, which is hidden")
            continue
        if sheet.hidden:
            remarks.warnings.append(
                f"{sheet.source} is hidden, but read, as it has records. Delete it if they are "
                "out of date."
            )
        used.append(sheet)
    return used


def _join_by_name(areas: dict[str, Area], entries: dict[str, list[Entry]]) -> None:
    """A plain table's `area` may be the name or the number of an export's area."""
    numbered = {key: area for key, area in areas.items() if area.number}
    for key, area in list(areas.items()):
        if area.name and not area.number:
            same = [
                other_key
                for other_key, other in numbered.items()
                if identity(area.name) == other_key or area.name.casefold() == other.name.casefold()
            ]
            if len(same) == 1:
                entries[same[0]] += entries.pop(key)
                del areas[key]


def _place_unnamed(
    areas: dict[str, Area], entries: dict[str, list[Entry]], name: str, remarks: Remarks
) -> None:
    """Rows that name no area belong to the only one there is."""
    if len(areas) == 1:
        areas[""].name = name
        return
    unnamed, rows = areas.pop(""), entries.pop("")
    if len(areas) > 1:
        remarks.refuse(
            rows[0].place, "this row names no area, and others name several. Add its area."
        )
        return
    ((key, only),) = areas.items()
    only.rules_changed |= unnamed.rules_changed
    only.effort_unit = only.effort_unit or unnamed.effort_unit
    entries[key] += rows
    sources = dict.fromkeys(row.place.source for row in rows)
    remarks.read += (f"{source}: rows that name no area, as those of {only}" for source in sources)


def _check_years(entries: list[Entry], remarks: Remarks) -> None:
    years = {entry.year for entry in entries}
    # Made-up records may run on into the future, but do not leap there.
    latest = date.today().year + 1
    while latest in years and latest + 1 in years:
        latest += 1
    for entry in entries:
        if entry.year > latest and min(years) <= latest:
            remarks.refuse(entry.place, f"{entry.year} is in the future. Correct the year.")
        elif entry.year < FIRST_YEAR:
            remarks.refuse(entry.place, f"{entry.year} is before {FIRST_YEAR}. Correct the year.")
        elif entry.year >= max(min(years), FIRST_YEAR) + MOST_YEARS and min(years) >= FIRST_YEAR:
            remarks.refuse(
                entry.place,
                f"{entry.year} is past the limit of {MOST_YEARS} years from the first. Correct "
                "the year, or remove the oldest rows.",
            )


def _fill(
    area: Area, entries: list[Entry], remarks: Remarks, repeats: dict[str, list[int]]
) -> None:
    """Tables add columns to a year, and hunting grounds add up. No figure replaces another."""
    by_year: dict[int, dict[Ground, Figures]] = {}
    for entry in entries:
        known = by_year.setdefault(entry.year, {}).setdefault(entry.ground, {})
        if entry.figures and entry.figures.keys() <= known.keys():
            repeats.setdefault(entry.place.source, []).append(entry.place.line or 0)
        _merge(known, entry.figures, f"{entry.year} is given twice for {area}", remarks)
    _read_rates(by_year, area.species, remarks)
    for year, grounds in sorted(by_year.items()):
        area.years[year] = grounds.pop((), {})
        if grounds:
            fault = f"{year} is given for all of {area} and by hunting ground"
            _merge(area.years[year], added(list(grounds.values()), area.species), fault, remarks)
    join_indices(area, remarks)
    members: dict[Ground, Area] = {}
    for year, grounds in by_year.items():
        for ground, figures in grounds.items():
            members.setdefault(ground, Area("", " ".join(filter(None, ground)), area.species))
            members[ground].years[year] = figures
    refuse_totals(area, members, remarks)
    for member in members.values():
        if years := list(years_lacking(area, member)):
            area.absent_grounds[member.name] = years


def _read_rates(
    by_year: dict[int, dict[Ground, Figures]], species: Species, remarks: Remarks
) -> None:
    """Before the hunting grounds are added up, as rates do not add."""
    own: dict[Ground, dict[int, Figures]] = {}
    kills: dict[Ground, Counter[int]] = defaultdict(Counter)
    for year, grounds in by_year.items():
        for ground, figures in grounds.items():
            own.setdefault(ground, {})[year] = figures
            for within in {ground, ()}:
                kills[within][year] += round(total_shot(figures, species))
    for ground, years in own.items():
        read_rates(years, median([*filter(None, kills[ground].values())] or [0]), remarks)


def _merge(known: Figures, new: Figures, fault: str, remarks: Remarks) -> None:
    for column, figure in new.items():
        earlier = known.get(column)
        # Only a typed 0 can be a closed season, so it replaces a register's.
        if (
            earlier is None
            or isnan(earlier.value)
            or (figure.typed and figure.value == earlier.value == 0)
        ):
            known[column] = figure
        elif not isnan(figure.value) and not isclose(figure.value, earlier.value):
            remarks.refuse(
                figure.place,
                f"{fault}: {figure.heading} is {figure.value:g} here and {earlier.value:g} at "
                f"{earlier.place}. Keep one row, or name each row's area or hunting ground.",
            )
            return
