"""One grid as `table` floats. What is too wide or too long for a page is split, not shrunk."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil

from moosectl.output.latex.text import escaped, number, width
from moosectl.output.summaries import Grid

# The page of LaTeX's `article` at 10 pt, in small type. Most journals' pages are larger.
_PAGE_WIDTH = 37.0  # em
_PAGE_LINES = 46
_LINE_LETTERS = 75
_GAP = 0.9  # em between columns
# Letters on a line. The narrower are for where they save a split.
_HEADING_LETTERS = (12, 8)
_TEXT_LETTERS = (36, 27, 20)
_NUMBER_LETTERS = 30
_LONGEST_WORD = 24  # a longer one is broken
_RULES = 2  # lines' worth of rules and space in a tabular
_SLACK = 4  # lines, for repeated headings and rows of several lines
_INDENT = "  "
_SIGNED = re.compile(r"-[\d.,]+%?")  # other headings may be the names of cases, such as 2020-24


@dataclass(frozen=True)
class _Cell:
    latex: str
    width: float
    lines: int = 1


_Row = list[_Cell]


def floats(grid: Grid, label: str, notes: Sequence[str]) -> str:
    below = [note for note in (grid.note, *notes) if note]
    room = _PAGE_LINES - sum(1 + len(text) // _LINE_LETTERS for text in (grid.title, *below))
    pages: list[list[str]] = []
    left = 0
    for tabular, lines in _tabulars(grid, max(room, _PAGE_LINES // 2)):
        if lines > left:
            pages.append([])
            left = room
        pages[-1].append(tabular)
        left -= lines

    title, out = escaped(grid.title), []
    for index, page in enumerate(pages):
        caption = (
            rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (continued)}}"
            if index
            else rf"\caption{{{title}}}\label{{{label}}}"
        )
        out += [r"\begin{table}[htbp]", caption]
        out.append(rf"\centering\small\setlength{{\tabcolsep}}{{{_GAP / 2}em}}\smallskip")
        out.append("\n\\par\\medskip\n".join(page))
        out += (rf"\par\smallskip{{\footnotesize\raggedright {escaped(n)}\par}}" for n in below)
        out.append(r"\end{table}")
    return "\n".join(out) + "\n"


def _tabulars(grid: Grid, room: int) -> Iterator[tuple[str, int]]:
    """Each with the lines that it takes."""
    text = grid.text_columns
    bodies = ([_row(row, text, letters) for row in grid.rows] for letters in _TEXT_LETTERS)
    header, *rows = min(
        ([_header(grid, letters), *rows] for rows in bodies for letters in _HEADING_LETTERS),
        key=lambda rows: _misfit(grid, rows),
    )
    for columns, _ in _side_by_side(grid, [header, *rows]):
        sides = "".join("l" if column < text else "r" for column in columns)
        top = [header[column] for column in columns]
        body = [row if len(row) == 1 else [row[column] for column in columns] for row in rows]
        for part in _one_below_another(body, room - _RULES - _height([top])):
            lines = [rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule"]
            lines += [_line(top, len(sides)), r"\midrule"]
            lines += (_line(row, len(sides)) for row in part)
            lines += [r"\bottomrule", r"\end{tabular}"]
            yield "\n".join(lines), _RULES + _height([top, *part])


def _header(grid: Grid, letters: int) -> _Row:
    # Above a column of words, a heading may be as wide as they are.
    full = [row for row in grid.rows if len(row) == len(grid.header)]
    widest = [max((len(row[at]) for row in full), default=0) for at in range(grid.text_columns)]
    return [
        _wrapped(heading, max(letters, min(widest[column], _TEXT_LETTERS[-1])), "b", "l")
        if column < grid.text_columns
        else _wrapped(heading, letters, "b", "r", number if _SIGNED.fullmatch(heading) else escaped)
        for column, heading in enumerate(grid.header)
    ]


def _row(cells: list[str], text: int, letters: int) -> _Row:
    if len(cells) == 1:
        return [_wrapped(cells[0], _LINE_LETTERS - 15, "t", "l")]
    return [
        _wrapped(cell, letters, "t", "l")
        if column < text
        else _wrapped(cell, _NUMBER_LETTERS, "t", "r", number)
        for column, cell in enumerate(cells)
    ]


def _wrapped(
    text: str, letters: int, anchor: str, side: str, written: Callable[[str], str] = escaped
) -> _Cell:
    letters = max([letters, *(min(len(word), _LONGEST_WORD) for word in text.split())])
    lines = textwrap.wrap(text.strip(), letters, break_on_hyphens=False) or [""]
    latex = r" \\ ".join(map(written, lines))
    if lines[1:]:
        latex = rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{latex}\end{{tabular}}"
    indented = side == "l" and text.startswith(_INDENT)
    return _Cell(r"\quad " * indented + latex, max(map(width, lines)) + indented, len(lines))


def _misfit(grid: Grid, rows: list[_Row]) -> tuple[float, int]:
    """By how much the table overruns the page, and into how many sets of columns it falls."""
    spans = [span for _, span in _side_by_side(grid, rows)]
    return max(*spans, _PAGE_WIDTH) - _PAGE_WIDTH, len(spans)


def _side_by_side(grid: Grid, rows: list[_Row]) -> Iterator[tuple[list[int], float]]:
    """The columns that fit across a page, and their width. Each set repeats those of text."""
    full = [row for row in rows if len(row) == len(grid.header)]
    widths = [max(cell.width for cell in column) + _GAP for column in zip(*full, strict=True)]

    def span(columns: list[int]) -> float:
        return sum(widths[column] for column in columns) - _GAP

    groups: list[list[int]] = []
    for column in range(grid.text_columns, len(widths)):
        if grid.header[column] == "change" and groups:  # it stays with its case
            groups[-1].append(column)
        elif grid.header[column]:  # one without a heading holds sparklines
            groups.append([column])
    page = text = list(range(grid.text_columns))
    for group in groups:
        if page != text and span(page + group) > _PAGE_WIDTH:
            yield page, span(page)
            page = text
        page = page + group
    yield page, span(page)


def _one_below_another(rows: list[_Row], room: int) -> Iterator[list[_Row]]:
    """The rows that fit down a page. Each set repeats the heading that it is under."""
    if (height := _height(rows)) > room:  # share the rows out, so that no last part is tiny
        room = min(room, height // ceil(height / room) + _SLACK)
    part: list[_Row] = []
    heading: list[_Row] = []
    for row in rows:
        is_heading = len(row) == 1
        if part and _height([*part, row]) + is_heading > room:
            yield part
            part = list(heading) if row[0].latex.startswith(r"\quad") else []
        heading = [row] if is_heading else heading
        part.append(row)
    yield part


def _height(rows: list[_Row]) -> int:
    return sum(max(cell.lines for cell in row) for row in rows)


def _line(row: _Row, columns: int) -> str:
    if len(row) == 1:
        return rf"\multicolumn{{{columns}}}{{@{{}}l}}{{\itshape {row[0].latex}}} \\"
    return " & ".join(cell.latex for cell in row) + r" \\"
