"""What each command has to say, in a form that both the terminal and the report can show.

Each command has a module of its name here, with `summarise(result) -> Summary`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module

from moosectl.results import Result


@dataclass(frozen=True)
class Grid:
    """A table of text. A row of one cell is a heading for the rows below it."""

    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # these lead and may wrap; the rest hold numbers
    note: str = ""
    report_only: bool = False

    def in_parts(self, most: int) -> Iterator["Grid"]:
        """Grids of at most `most` columns of numbers, which fit a printed page."""
        text, start = self.text_columns, self.text_columns
        while True:
            stop = start + most
            stop -= self.header[stop : stop + 1] == ["change"]  # it stays with its case
            rows = [row[:text] + row[start:stop] for row in (self.header, *self.rows)]
            yield replace(self, header=rows[0], rows=rows[1:])
            if (start := stop) >= len(self.header):
                return


@dataclass(frozen=True)
class Remark:
    text: str
    is_warning: bool = False  # shown even with --quiet
    report_only: bool = False


@dataclass
class Summary:
    title: str
    answer: list[str] = field(default_factory=list)  # a few plain sentences
    grids: list[Grid] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    details: list[str] = field(default_factory=list)  # further sentences, for the report alone

    def reworded(self, words: Callable[[str], str]) -> "Summary":
        def each(texts: list[str]) -> list[str]:
            return [words(text) for text in texts]

        grids = [
            replace(g, header=each(g.header), rows=list(map(each, g.rows)), note=words(g.note))
            for g in self.grids
        ]
        notes = [replace(note, text=words(note.text)) for note in self.notes]
        return Summary(self.title, each(self.answer), grids, notes, each(self.details))


def summary_of(result: Result) -> Summary:
    from moosectl.output.summaries.words import in_own_words

    summary: Summary = import_module(f"{__name__}.{result.command}").summarise(result)
    if not result.scenario:
        return summary
    return summary.reworded(partial(in_own_words, result.scenario.cases[0].declared))
