"""What a study hands to the output layer."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from moosectl.notes import Note, Notes
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Table, stacked, worded

# Told how many steps are done, and of how many.
Progress = Callable[[int, int], None]


def no_progress(done: int, total: int) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Stream:
    """A table too long to hold: its column names, and a way to read it a part at a time."""

    names: list[str]
    parts: Callable[[], Iterable[Table]]


@dataclass
class Result:
    name: str  # of the folder under --out
    command: str
    tables: dict[str, Table | Stream]  # by file name, without the ending
    scenario: Scenario | None = None
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # plain data, for run.json and summaries
    texts: dict[str, str] = field(default_factory=dict)  # further files, by name
    notes: dict[str, Notes] = field(default_factory=dict)  # by case, where no table has them
    doubts: dict[Note, int] = field(default_factory=dict)  # in a Stream, and how often
    ok: bool = True  # if not, the command exits with 1

    def names(self, table: str) -> list[str]:
        found = self.tables[table]
        return found.names if isinstance(found, Stream) else list(found)

    def parts(self, table: str) -> Iterator[Table]:
        found = self.tables[table]
        yield from found.parts() if isinstance(found, Stream) else [found]

    def worded_parts(self, table: str) -> Iterator[Table]:
        return map(worded, self.parts(table))

    def table(self, table: str) -> Table:
        return stacked(list(self.parts(table)))
