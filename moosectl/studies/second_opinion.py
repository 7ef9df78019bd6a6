"""Whether a verdict is borne out by long paths from a healthy herd: ours, and that of dynamic
programming where the model is small enough."""

from collections.abc import Iterator

import numpy as np

from moosectl.notes import Reason, Status
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.paths.optimal import optimal_path
from moosectl.solve.rules.rule import healthy_herd
from moosectl.solve.states import Steady
from moosectl.solve.steady.comparison import far_apart
from moosectl.studies import dynamic_programming

YEARS = 100
_LATE = 40  # the last years, which show where a path has gone
_FOLLOWED = 600  # years of the grid's policy
_BEATEN = 0.005  # the share by which another path must earn more


def contradictions(case: Case, steady: Steady) -> Iterator[str]:
    """For an optimal herd or a collapse that is no close call."""
    system, parameters = steady.variations.system, steady.variations.parameters[0]
    start, cycle = healthy_herd(system, parameters[None])[0], steady.cycles().get(0)
    path = optimal_path(case, steady, start, YEARS, cycle)
    pulsing, earned, other = Reason.PULSING in path.note, None, None
    if dynamic_programming.applies(system):
        other = dynamic_programming.followed(system, parameters, start, _FOLLOWED)
    if path.states is not None and path.controls is not None:
        earned = system.step(path.states, path.controls, parameters).objective
        # A herd can linger for centuries. The grid's longer path then shows where it goes next.
        alike = other and not far_apart(system, parameters, path.states[-1], other.states[YEARS])
        ways = [path.states, other.states] if other and alike else [path.states]
        if not any(_heads_for(steady, states, pulsing) for states in ways):
            yield f"the path from a healthy herd goes to {_where(system, path.states)}."
    elif Reason.PATH_UNSETTLED not in path.note:  # which says nothing of where it ends
        yield f"the path from a healthy herd is {path.status}: {path.note}."
    if not other:
        return

    if rate := parameters[system.discount]:
        weights = (1 + rate) ** -np.arange(_FOLLOWED) * rate / (1 + rate)
        theirs = weights @ other.earned + (1 - weights.sum()) * other.earned[-_LATE:].mean()
        ours = -np.inf if path.worth is None else path.worth * rate / (1 + rate)
        scale = weights @ abs(other.earned)
    else:
        rest = system.step(steady.answers.state[0], steady.answers.controls[0], parameters)
        ours = rest.objective + (cycle.gain if cycle else 0)
        if earned is not None and (pulsing or not steady.answers.has_herd[0]):
            ours = max(earned[-_LATE:].mean(), ours if pulsing else -np.inf)
        if (last_few := steady.findings[0].peak) and last_few.at_smallest:
            ours = max(ours, last_few.value)  # which a path may take centuries to get to
        theirs, scale = other.earned[_FOLLOWED // 2 :].mean(), abs(ours)
    least = _BEATEN * max(scale, _BEATEN * system.worth(start, parameters))
    if theirs > ours + least and not _heads_for(steady, other.states, pulsing):
        yield (
            f"dynamic programming goes to {_where(system, other.states)}, and earns "
            f"{theirs:,.6g} a year against {ours:,.6g}."
        )


def _heads_for(steady: Steady, states: Array, pulsing: bool) -> bool:
    """It is there, or still on its way."""
    system, parameters = steady.variations.system, steady.variations.parameters[0]
    rest, sizes = steady.answers.state[0], system.size(states)
    earlier, late = states[-2 * _LATE : -_LATE].mean(axis=0), states[-_LATE:].mean(axis=0)
    gone = sizes[-_LATE:].max() < _BEATEN * sizes[0]
    if steady.answers.status[0] == Status.COLLAPSE:
        return bool(gone or system.size(late) < 0.9 * system.size(earlier))
    nearing = abs(late - rest).sum() < 0.8 * abs(earlier - rest).sum()
    return bool(nearing or not far_apart(system, parameters, late, rest) or (pulsing and not gone))


def _where(system: System, states: Array) -> str:
    late = zip(system.model.states, states[-_LATE:].mean(axis=0), strict=True)
    return ", ".join(f"{name} {level:,.4g}" for name, level in late)
