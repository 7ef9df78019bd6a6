"""The optimal steady state at many points, with or without each population beside the herd."""

from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import Reason, Status
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.rules.rule import healthy_herd
from moosectl.solve.steady.admissible import can_do_without
from moosectl.solve.steady.comparison import best_reached
from moosectl.solve.steady.continuation import Continuation
from moosectl.solve.steady.findings import Finding
from moosectl.solve.steady.screens import hamiltonian
from moosectl.solve.steady.verdicts import judge

Continuations = dict[frozenset[str], Continuation]  # by the populations that are absent


@dataclass(frozen=True)
class Optima:
    answers: Answers
    findings: dict[int, Finding]  # the full searches, by row
    continuations: Continuations


def optima(
    system: System,
    parameters: Array,
    cold: bool = False,
    hint: Guess | None = None,
    around: Continuations | None = None,
    fates: tuple[frozenset[str], frozenset[str]] = (frozenset(), frozenset()),
) -> Optima:
    """`hint` is a point to try as well, for the first row. `around` has solved points on both
    sides of these. `fates` has the populations that are known to die out, and those known to last.
    """
    lost, lasting = fates
    others = [name for name in system.populations if name not in (HERD, *lost, *lasting)]
    subsets = (combinations(others, count) for count in range(len(others) + 1))
    continuations = {
        a: Continuation(system, parameters, a) for a in map(lost.union, chain(*subsets))
    }
    for absent, continuation in continuations.items():
        if hint:
            continuation.search(0, hint)
        outer = around[absent] if around else None
        answers = continuation.cold() if cold and not outer else continuation.fast(outer)
        for row, finding in continuation.findings.items():
            answers.close_call[row] = finding.close
        for name in sorted(absent):
            answers.remark(
                np.flatnonzero(answers.has_herd), Reason.POPULATION_GONE(name.replace("_", " "))
            )
    first, *rivals = continuations.values()
    best, findings = first.answers, first.findings
    for rival in rivals:
        wins, close = _wins(system, parameters, rival.answers, best, rival.absent)
        best.put(np.flatnonzero(wins), rival.answers.take(np.flatnonzero(wins)))
        best.close_call[close] = True
        findings = {row: found for row, found in findings.items() if not wins[row]}
        findings |= {row: found for row, found in rival.findings.items() if wins[row]}
    judge(system, parameters, best)
    return Optima(best, findings, continuations)


def _wins(
    system: System, parameters: Array, without: Answers, best: Answers, absent: frozenset[str]
) -> tuple[Array, Array]:
    """The rows where doing without some populations is allowed and better than `best`, and those
    where that is a close call."""
    allowed = can_do_without(system, parameters, without, absent)
    close = np.zeros_like(allowed)
    ours, theirs = (hamiltonian(system, parameters, one, best.prices) for one in (best, without))
    gone = np.all([system.is_gone(best.state, parameters, name) for name in absent], axis=0)
    no_herd, none_without = (system.is_gone(one.state, parameters) for one in (best, without))
    answered = (best.status != Status.FAILED) | (best.note == Reason.LOSES_A_POPULATION())
    wins = allowed & np.where(best.has_herd, gone | (theirs > ours), answered)
    contested = wins & best.has_herd & ~(gone | no_herd | none_without)
    for row in np.flatnonzero(contested & (parameters[:, system.discount] > 0)).tolist():
        rests = [(Guess(a.state[row], a.controls[row]), a.prices[row]) for a in (best, without)]
        start = healthy_herd(system, parameters[[row]])[0]
        wins[row], close[row] = best_reached(system, parameters[row], start, rests)
    return wins, close
