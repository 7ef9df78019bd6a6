"""Prints a summary. A table too wide for the screen is split, so that no number is cut."""

import io
from collections.abc import Iterator

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table

from moosectl.output.summaries import Grid, Summary, summary_of
from moosectl.output.terminal import console, literal
from moosectl.results import Result

_GAP = 2
_TEXT_WIDTH = 100
_WIDEST_HEADING = 15
_NARROWEST_TEXT = 24


def summary_text(result: Result) -> str:
    """What the command prints, with its warnings."""
    text = io.StringIO()
    screen = Console(file=text, color_system=None, force_jupyter=False, width=_TEXT_WIDTH)
    print_summary(summary_of(result), screen)
    for warning in result.warnings:
        screen.print(literal(f"warning: {warning}"))
    return text.getvalue().rstrip()


def print_summary(summary: Summary, screen: Console | None = None) -> None:
    screen = screen or console()
    screen.print(literal(summary.title, "bold"))
    for sentence in summary.answer:
        screen.print(literal(sentence))
    for grid in summary.grids:
        if grid.report_only:
            continue
        screen.print()
        screen.print(literal(grid.title, "bold"))
        for index, (columns, widths) in enumerate(_pages(grid, screen.width)):
            if index:
                screen.print()
            screen.print(_table(grid, columns, widths))
        if grid.note:
            screen.print(literal(grid.note, "dim"))
    if notes := [note for note in summary.notes if not note.report_only]:
        screen.print()
    for note in notes:
        screen.print(literal(note.text, "yellow" if note.is_warning else ""))


def _pages(grid: Grid, room: int) -> Iterator[tuple[list[int], list[int]]]:
    """The columns that fit side by side, and their widths."""
    widths = []
    for column, heading in enumerate(grid.header):
        cells = [cell_len(row[column]) for row in grid.rows if column < len(row)]
        words = min(cell_len(heading), max([_WIDEST_HEADING - 4, *map(cell_len, heading.split())]))
        widths.append(max([*cells, min(words, _WIDEST_HEADING), 1]))
    text = list(range(grid.text_columns))
    numbers = list(range(grid.text_columns, len(widths)))

    def width(columns: list[int]) -> int:
        return sum(widths[column] + _GAP for column in columns) - _GAP

    while width(text + numbers) > room and widths[
        widest := max(text, key=widths.__getitem__)
    ] > _NARROWEST_TEXT + 8 * (width(numbers) > room - 34):
        widths[widest] -= 1
    page = list(text)
    for column in numbers:
        # A change belongs with the column before it.
        pair = (
            [column, column + 1] if grid.header[column + 1 : column + 2] == ["change"] else [column]
        )
        if page != text and grid.header[column] != "change" and width(page + pair) > room:
            yield page, widths
            page = list(text)
        page.append(column)
    yield page, widths


def _table(grid: Grid, columns: list[int], widths: list[int]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column in columns:
        side: JustifyMethod = "left" if column < grid.text_columns else "right"
        table.add_column(
            literal(grid.header[column]), justify=side, width=widths[column], overflow="fold"
        )
    for row in grid.rows:
        if len(row) == 1:
            table.add_row(literal(row[0], "bold"))
        else:
            table.add_row(*(literal(row[column]) for column in columns))
    return table
