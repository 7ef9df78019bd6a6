"""The herd year by year."""

from dataclasses import dataclass

from moosectl.notes import NO_NOTES, Notes, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.multiperiod.program import Solution
from moosectl.solve.multiperiod.task import Guess


@dataclass(frozen=True)
class Path:
    """Arrays have a row for each year, and are None where there is no path."""

    status: Status
    note: Notes = NO_NOTES
    states: Array | None = None
    controls: Array | None = None
    prices: Array | None = None
    residuals: Array | None = None  # the largest of each kind
    horizon: int | None = None  # the last year solved for
    message: str = ""  # IPOPT's
    worth: float | None = None  # the present value of all years to come, with discounting
    warm_start: Solution | None = None  # its first program, where a case nearby can start from it
    onward: Guess | None = None  # the years solved beyond those reported, where they pulse


class Unanswered(Exception):
    """There is no start, rule or plan, for this reason."""

    def __init__(self, note: Notes) -> None:
        super().__init__(note)
        self.note = note
