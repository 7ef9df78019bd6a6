"""From one peak of a path to a higher one.

Where predators kill a number, the last few of a class feed them whether or not one more is shot.
So in each year, shooting all of a class, some of it, or none can each be a local optimum. At the
path's own shadow prices we see which of those jumps could pay, try each on a few years around it,
and solve the whole path again from those that do.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from moosectl.solve.core.system import System
from moosectl.solve.multiperiod.program import Solution, Style, solved
from moosectl.solve.multiperiod.splicing import Splicer
from moosectl.solve.multiperiod.stage import Shape, Stage
from moosectl.solve.multiperiod.task import Guess, Task, TerminalValue

_BEFORE, _SPAN = 3, 9  # years before the jump, and in all, that are solved again for it
_BEYOND = 12  # years past those reported in which jumps still affect them
# As shares of the herd's worth in a year: the least promise that is tried, and the least gain kept.
_PROMISING, _GAINED = 5e-4, 2e-5
_TRIALS = 20_000  # divided by the square of a year's variables, as the time of each grows so
_ROUNDS = 10
_AT_END = 0.02  # of a control's range


@dataclass(frozen=True)
class _Jump:
    year: int
    control: int
    to: float


def climbed(
    system: System, task: Task, found: Solution, splicer: Splicer | None = None
) -> Solution:
    """`found`, or a verified solution that earns more."""
    *_, highest = found, *higher_peaks(system, task, found, None, splicer)
    return highest


def higher_peaks(
    system: System, task: Task, found: Solution, years: int | None, splicer: Splicer | None
) -> Iterator[Solution]:
    """One for each round of jumps that gains. They are tried in the first `years`, or else in all
    that affect the reported ones. With a `splicer`, their years are spliced too."""
    if not system.jumpy:
        return
    stage = system.built(Stage, Shape.of(task))
    trials = _TRIALS * max(len(task.years) // 35, 1) // stage.controls.stop**2
    last = min(years or (task.years.reported or len(task.years)) + _BEYOND, len(task.years) - 2)
    stale = wanted = np.arange(len(task.years)) < last  # years not tried since they last changed
    for _ in range(_ROUNDS):
        draft, drafts = found.years(slice(None)), []
        for jump in _jumps(stage, task, found, stale):
            if (trials := trials - 1) < 0:
                break
            if _tried(stage, task, found, draft, jump, splicer):
                drafts.append(draft.years(slice(None)))
        better = _confirmed(system, task, found, drafts)
        if better is found and splicer:
            better = splicer.best_from(found)
        if better is found:
            break
        moved = abs(better.controls - found.controls).max(axis=1) > _AT_END
        found, stale = better, wanted & (np.convolve(moved, np.ones(5), "same") > 0)
        yield found


def _confirmed(system: System, task: Task, found: Solution, drafts: list[Guess]) -> Solution:
    """Jumps that each pay on a few years can fail together, and then the earlier half is tried."""
    while drafts:
        better = solved(system, task, drafts[-1], Style.NEAR)
        if better.verified and better.value > found.value:
            return better
        drafts = drafts[: len(drafts) // 2]
    return found


def _jumps(stage: Stage, task: Task, found: Solution, stale: np.ndarray) -> Iterator[_Jump]:
    system, years = stage.system, task.years
    settings = stage.settings_for(task)

    def hamiltonians(variables: np.ndarray) -> np.ndarray:
        value, outputs = stage.worth(variables, settings)
        return value[:, 0] + (found.multipliers * outputs).sum(axis=1)

    low, high = system.control_range(years.parameters)
    level, promise = hamiltonians(found.variables), {}
    for control in np.flatnonzero(np.isfinite(system.highest_controls)).tolist():
        now, bottom, top = found.controls[:, control], low[:, control], high[:, control]
        near = _AT_END * (top - bottom)
        for end in (bottom, top):
            variables = found.variables.copy()
            variables[:, stage.controls.start + control] = end
            gain = (hamiltonians(variables) - level) / years.weights
            # From all of a class, the next peak is at some of it.
            to = np.where((now > top - near) & (end < now), (bottom + top) / 2, end)
            for year in np.flatnonzero(stale & (gain > _PROMISING) & (abs(now - end) > near)):
                promise[_Jump(int(year), control, float(to[year]))] = gain[year]
    yield from sorted(promise, key=lambda jump: (jump.year, -promise[jump]))


def _tried(
    stage: Stage, task: Task, found: Solution, draft: Guess, jump: _Jump, splicer: Splicer | None
) -> bool:
    """Puts the jump into the draft, with the years around it, if that earns more."""
    system, years = stage.system, task.years
    first = int(np.clip(jump.year - _BEFORE, 0, len(years) - _SPAN))
    span, end = slice(first, first + _SPAN), first + _SPAN
    terminal = (
        TerminalValue(found.states[end], found.prices[end]) if end < len(years) else task.terminal
    )
    if terminal and not system.size(terminal.state) > _GAINED * years.herd:
        terminal = None
    before = system.step(
        draft.states[first - 1], draft.controls[first - 1], years.parameters[first - 1]
    )
    part = task.part(span, draft.states[first], before.harvest, terminal)
    guess = draft.years(span)
    variables = found.variables[span].copy()
    variables[:, : stage.states] = guess.states / stage.units_for(part)
    variables[:, stage.controls] = guess.controls
    money = years.herd * years.unit_value
    level = stage.worth(variables, stage.settings_for(part))[0].sum() * money

    year = jump.year - first
    guess.controls[year, jump.control] = jump.to
    for later in range(year + 1, min(year + 3, _SPAN)):
        arguments = (
            guess.states[later - 1],
            guess.controls[later - 1],
            part.years.parameters[later - 1],
        )
        guess.states[later] = system.step(*arguments).next_state
    tried = solved(system, part, guess, Style.ROUGH)
    if splicer and tried.feasible:
        splicer.add(tried, part.years.parameters)
    if not tried.feasible or tried.value < level + _GAINED * money * years.weights[jump.year]:
        return False
    draft.states[span], draft.controls[span] = tried.states, tried.controls
    if end < len(years):
        arguments = tried.states[-1], tried.controls[-1], years.parameters[end - 1]
        draft.states[end] = system.step(*arguments).next_state
    return True
