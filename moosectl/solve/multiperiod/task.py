"""What a multi-period program is asked. Arrays have a row a year, in the model's own units."""

from dataclasses import dataclass, field, replace

import numpy as np

from moosectl.solve.core.batch import Array


@dataclass(frozen=True)
class Years:
    parameters: Array
    weights: Array  # discount factors. All 0 where the objective is not what counts
    herd: float  # a typical size, for scaling
    unit_value: float
    # Later years need only be feasible: they weigh little, and go unreported.
    reported: int | None = None

    def __len__(self) -> int:
        return len(self.weights)


@dataclass(frozen=True)
class TerminalValue:
    """The state after the last year is worth `prices`, and is drawn towards `state`."""

    state: Array
    prices: Array


@dataclass(frozen=True)
class StateBounds:
    """How small the herd may get."""

    smallest: float | None = None
    dwindling: bool = False  # it may be shot out
    largest_at_end: float | None = None  # in the last year, where it is to be ended
    last_hunt: int | None = None  # a year after which the herd is `empty`, as none may be left
    empty: Array | None = None  # by year and state: where no animal can be, whatever is done


@dataclass(frozen=True)
class Goals:
    due: int = 0  # the first year in which they bind
    # They may be missed by up to `allowance`, scaled, at `penalty` for each year.
    allowance: Array | float = 0.0
    penalty: Array | float = 0.0
    rules_too: bool = False  # so may the rules that tie classes together, in any year
    margin: Array | float = 0.0  # animals by which a one-sided goal is to be cleared, by bound
    leeway: Array | None = None  # by bound, scaled: how near is near enough to one number


@dataclass(frozen=True)
class MoveLimits:
    """How the harvest may change from year to year."""

    max_change: Array  # of the herd's total, as a share, in years where it is not NaN
    last_harvest: Array  # by class
    margin: float = 0.0  # animals
    # What a year's squared changes by class cost, with both in units of the year's harvest.
    unevenness: Array | None = None


@dataclass(frozen=True)
class Task:
    years: Years
    start: Array | None  # None closes the program into a cycle
    terminal: TerminalValue | None = None
    rent: Array | None = None  # charged on each year's state
    limits: StateBounds = field(default_factory=StateBounds)
    goals: Goals = field(default_factory=Goals)
    moves: MoveLimits | None = None

    def part(
        self, span: slice, start: Array, last_harvest: Array, terminal: TerminalValue | None
    ) -> "Task":
        """Some of the years, as a task of their own. It may have no misses or unevenness."""
        years, empty, moves = self.years, self.limits.empty, self.moves
        if moves:
            before = last_harvest if span.start else moves.last_harvest
            moves = replace(moves, max_change=moves.max_change[span], last_harvest=before)
        return replace(
            self,
            years=Years(years.parameters[span], years.weights[span], years.herd, years.unit_value),
            start=start,
            terminal=terminal,
            limits=replace(
                self.limits,
                largest_at_end=None,
                last_hunt=None,
                empty=None if empty is None else empty[span],
            ),
            goals=replace(self.goals, due=max(self.goals.due - span.start, 0)),
            moves=moves,
        )


@dataclass(frozen=True)
class Guess:
    """Each may be one row for all years."""

    states: Array
    controls: Array

    def years(self, picked: Array | slice) -> "Guess":
        return Guess(np.array(self.states[picked]), np.array(self.controls[picked]))
