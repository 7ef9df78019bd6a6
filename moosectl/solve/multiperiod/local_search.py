"""From one local optimum of a path to a higher one.

Two kinds of move propose guesses: jumps of single rates, and then splices of years already solved.
The first guess that leads to a verified solution that earns more is taken, until none does.
"""

from collections.abc import Iterator
from itertools import chain

from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import TIE
from moosectl.solve.multiperiod.jumps import Jumps
from moosectl.solve.multiperiod.program import Solution, Style, solved
from moosectl.solve.multiperiod.splicing import Splicer
from moosectl.solve.multiperiod.task import Task

_ROUNDS = 16


def higher_peaks(
    system: System, task: Task, found: Solution, years: int | None = None, splicing: bool = True
) -> Iterator[Solution]:
    """Each above the last. Jumps are tried in the first `years`, or in all that matter."""
    if not system.jumpy:
        return
    splicer, tie = Splicer(system, task), TIE * task.years.herd * task.years.unit_value
    jumps = Jumps(system, task, years, splicer)
    for _ in range(_ROUNDS):
        for guess in chain(jumps.guesses(found), splicer.guesses(found) if splicing else ()):
            if (other := solved(system, task, guess, Style.NEAR)).verified:
                splicer.add(other, task.years.parameters)
                if other.value > found.value + tie:
                    break
        else:
            return
        yield (found := other)
