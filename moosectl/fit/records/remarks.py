"""What reading has to tell: faults that stop it, and all that it did not use."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from moosectl.errors import Place, Problem

_MOST_LISTED = 8


@dataclass
class Remarks:
    problems: list[Problem] = field(default_factory=list)  # the files are refused
    warnings: list[str] = field(default_factory=list)  # records may have been lost
    unused: list[str] = field(default_factory=list)  # such as titles and total rows
    read: list[str] = field(default_factory=list)

    def refuse(self, place: Place, message: str, heading: str = "") -> None:
        self.problems.append(Problem(place, heading, message))


def runs(numbers: Sequence[int]) -> str:
    """Such as "1-3, 7"."""
    ordered = sorted(members := set(numbers))
    starts = [n for n in ordered if n - 1 not in members]
    ends = [n for n in ordered if n + 1 not in members]
    parts = [f"{a}" if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True)]
    more = len(parts) - _MOST_LISTED
    return ", ".join(parts[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0)


def lines_text(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {runs(lines)}"
