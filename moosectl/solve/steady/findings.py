"""Where a search for steady states looks, and what it finds."""

from dataclasses import dataclass, field

from moosectl.notes import NO_NOTES, Notes, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.multiperiod.reach import Way
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.steady.polish import Peak


@dataclass(frozen=True)
class Region:
    """The steady states that count: those in which the `persisting` states are not 0, and which
    lie behind none of the `barriers`. `hint` is a point to try as well."""

    persisting: tuple[int, ...] = ()
    barriers: tuple[Way, ...] = ()
    hint: Guess | None = None

    def holds(self, state: Array) -> bool:
        return not any(barrier.bars(state) for barrier in self.barriers)


@dataclass(frozen=True)
class Finding:
    """`peak` is the optimum, or else the evidence for the status, where there is any."""

    status: Status
    note: Notes = NO_NOTES
    peak: Peak | None = None
    rivals: list[Peak] = field(default_factory=list)  # the other local optima with a real herd
    messages: list[str] = field(default_factory=list)  # IPOPT's, one for each solve
    region: Region = Region()  # that was searched
    close: bool = False  # whether another verdict may be right

    @property
    def has_herd(self) -> bool:
        return bool(self.status == Status.OPTIMAL and self.peak and not self.peak.at_smallest)
