"""The faults a user can mend, as opposed to bugs."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A file and line, or the option that a value came from."""

    source: str
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


@dataclass(frozen=True)
class Problem:
    place: Place
    key: str
    message: str

    def __str__(self) -> str:
        return ": ".join(part for part in (str(self.place), self.key, self.message) if part)


class InputError(Exception):
    """Bad input. The message has one line for each problem, with its place and its fix."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class OutputError(Exception):
    """A result that cannot be written."""


DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def system_reason(error: OSError) -> str:
    if error.errno in DISK_FULL:
        return "the disk is full"
    return (error.strerror or str(error)).lower()


def own_fault(error: BaseException) -> str:
    return f"moosectl hit a fault of its own ({type(error).__name__}: {error})."


def refusal(source: str, message: str, line: int | None = None, key: str = "") -> InputError:
    return InputError([Problem(Place(source, line), key, message)])
