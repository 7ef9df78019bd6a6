"""Jumps of single rates, as moves of the local search over paths.

Where predators kill a number, the last few of a class feed them whether or not one more is shot.
So in each year, shooting all of a class, some of it, or none can each be a local optimum. At the
path's own shadow prices we see which of those jumps could pay, and try each on a few years around.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import Step, System
from moosectl.solve.multiperiod.program import Solution, Style, feasible
from moosectl.solve.multiperiod.splicing import Splicer
from moosectl.solve.multiperiod.stage import Shape, Stage
from moosectl.solve.multiperiod.task import Guess, Task, TerminalValue

_BEFORE, _SPAN = 3, 9  # years before the jump, and in all, that are solved again for it
_BEYOND = 12  # years past those reported in which jumps still affect them
# As shares of the herd's worth in a year: the least promise that is tried, and the least gain kept.
_PROMISING, _GAINED = 5e-4, 2e-5
_TRIALS = 20_000  # divided by the square of a year's variables, as the time of each grows so
_AT_END = 0.02  # of a control's range


class _Jump(NamedTuple):
    year: int
    control: int
    to: float


class Jumps:
    """The years that it solves on the way go to the `splicer`."""

    def __init__(self, system: System, task: Task, years: int | None, splicer: Splicer) -> None:
        self.system, self.task, self.splicer = system, task, splicer
        self.stage, horizon = system.built(Stage, Shape.of(task)), len(task.years)
        self.trials = _TRIALS * max(horizon // 35, 1) // self.stage.controls.stop**2
        last = min(years or (task.years.reported or horizon) + _BEYOND, horizon - 2)
        self.wanted = np.arange(horizon) < last
        self.tried_at: Array | float = np.inf  # the controls of the last round

    def guesses(self, found: Solution) -> Iterator[Guess]:
        """With all jumps that pay. They can fail together, so then with the earlier half."""
        moved = abs(found.controls - self.tried_at).max(axis=1) > _AT_END
        self.tried_at, stale = found.controls, np.convolve(moved, np.ones(5), "same") > 0
        draft, drafts = found.years(slice(None)), []
        for jump in self._promising(found, self.wanted & stale)[: self.trials]:
            self.trials -= 1
            if self._try(jump, found, draft):
                drafts.append(draft.years(slice(None)))
        while drafts:
            yield drafts[-1]
            drafts = drafts[: len(drafts) // 2]

    def _promising(self, found: Solution, among: Array) -> list[_Jump]:
        stage, years = self.stage, self.task.years
        settings = stage.settings_for(self.task)

        def hamiltonians(variables: Array) -> Array:
            value, outputs = stage.worth(variables, settings)
            return value[:, 0] + (found.multipliers * outputs).sum(axis=1)

        low, high = self.system.control_range(years.parameters)
        level, promise = hamiltonians(found.variables), {}
        for control in np.flatnonzero(np.isfinite(self.system.highest_controls)).tolist():
            now, bottom, top = found.controls[:, control], low[:, control], high[:, control]
            near = _AT_END * (top - bottom)
            for end in (bottom, top):
                variables = found.variables.copy()
                variables[:, stage.controls.start + control] = end
                gain = (hamiltonians(variables) - level) / years.weights
                # From all of a class, the next peak is at some of it.
                to = np.where((now > top - near) & (end < now), (bottom + top) / 2, end)
                for year in np.flatnonzero(among & (gain > _PROMISING) & (abs(now - end) > near)):
                    promise[_Jump(int(year), control, float(to[year]))] = gain[year]
        return sorted(promise, key=lambda jump: (jump.year, -promise[jump]))

    def _try(self, jump: _Jump, found: Solution, draft: Guess) -> bool:
        """Puts the jump and the years around it into the draft, if that earns more."""
        system, stage, task, years = self.system, self.stage, self.task, self.task.years
        first = int(np.clip(jump.year - _BEFORE, 0, len(years) - _SPAN))
        span, end, terminal = slice(first, first + _SPAN), first + _SPAN, task.terminal
        if end < len(years):
            terminal = TerminalValue(found.states[end], found.prices[end])
        if terminal and not system.size(terminal.state) > _GAINED * years.herd:
            terminal = None

        def step(path: Guess, year: int, offset: int = 0) -> Step:
            parameters = years.parameters[year + offset]
            return system.step(path.states[year], path.controls[year], parameters)

        part = task.part(span, draft.states[first], step(draft, first - 1).harvest, terminal)
        guess, variables = draft.years(span), found.variables[span].copy()
        variables[:, : stage.states] = guess.states / stage.units_for(part)
        variables[:, stage.controls] = guess.controls
        money = years.herd * years.unit_value
        level = stage.worth(variables, stage.settings_for(part))[0].sum() * money

        guess.controls[jump.year - first, jump.control] = jump.to
        for year in range(jump.year - first, _SPAN - 1)[:2]:
            guess.states[year + 1] = step(guess, year, first).next_state
        if not (tried := feasible(system, part, (guess, Style.ROUGH))):
            return False
        self.splicer.add(tried, part.years.parameters)
        if tried.value < level + _GAINED * money * years.weights[jump.year]:
            return False
        draft.states[span], draft.controls[span] = tried.states, tried.controls
        if end < len(years):
            draft.states[end] = step(draft, end - 1).next_state
        return True
