"""The optimal steady state at many points, with or without each population beside the herd."""

from dataclasses import dataclass
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Reason, Status
from moosectl.solve.chains.task import Guess
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import SMALLEST_HERD, TIE
from moosectl.solve.rules.rule import Rule
from moosectl.solve.steady.follow import Follower
from moosectl.solve.steady.search import Finding
from moosectl.solve.steady.verdicts import judge

_YEARS_TO_GO = 1000


Followers = dict[frozenset[str], Follower]  # by the populations that are absent


class Around(NamedTuple):
    """Solved points on both sides of some new ones, where one number varies."""

    followers: Followers
    searching: bool = True  # if not, a point that these do not lead to is left as failed


@dataclass(frozen=True)
class Optima:
    answers: Answers
    findings: dict[int, Finding]  # the full searches, by row
    followers: Followers


def optima(
    system: System,
    parameters: Array,
    cold: bool = False,
    hint: Guess | None = None,
    around: Around | None = None,
) -> Optima:
    """`hint` is a point to try as well, for the first row."""
    others = [name for name in system.populations if name != HERD]
    subsets = (combinations(others, count) for count in range(len(others) + 1))
    followers = {a: Follower(system, parameters, a) for a in map(frozenset, chain(*subsets))}
    for absent, follower in followers.items():
        if hint:
            follower.search(0, hint)
        if around:
            answers = follower.fast(around.followers[absent], around.searching)
        else:
            answers = follower.cold() if cold else follower.fast()
        judge(follower, cold)
        for name in sorted(absent):
            answers.remark(
                np.flatnonzero(answers.has_herd), Reason.POPULATION_GONE(name.replace("_", " "))
            )
    first, *rivals = followers.values()
    best, findings = first.answers, first.findings
    for rival in rivals:
        wins = _wins(system, parameters, rival.answers, best, rival.absent)
        best.put(np.flatnonzero(wins), rival.answers.take(np.flatnonzero(wins)))
        findings = {row: found for row, found in findings.items() if not wins[row]}
        findings |= {row: found for row, found in rival.findings.items() if wins[row]}
    unsolved = ~np.all([follower.solved for follower in followers.values()], axis=0)
    best.end(np.flatnonzero(unsolved), Status.FAILED, NO_NOTES)
    return Optima(best, findings, followers)


def _wins(
    system: System, parameters: Array, without: Answers, best: Answers, absent: frozenset[str]
) -> Array:
    """The rows where doing without some populations is allowed, and better than `best`."""
    scales = system.scales(parameters)
    members = np.any([system.populations[name] for name in absent], axis=0)
    hunts = np.any([system.hunts[name] for name in absent], axis=0)
    # They must stay away once gone, and go under the hardest hunting that the rules allow.
    rest = system.step(without.state, without.controls, parameters)
    allowed = without.has_herd & (rest.next_state / scales.typical < TIE)[:, members].all(axis=1)
    amounts = np.where(hunts, system.control_range(parameters).high, without.controls)
    start = np.where(members, scales.typical, without.state)
    later = system.built(Rule, "fixed_rates").advance(
        start, amounts * scales.control_units, parameters, _YEARS_TO_GO
    )
    allowed &= (later / scales.typical < SMALLEST_HERD)[:, members].all(axis=1)

    rate = parameters[:, system.discount]
    interest = rate / (1 + rate) * np.nansum(best.prices * (best.state - without.state), axis=1)
    ahead = system.step(best.state, best.controls, parameters).objective - interest - rest.objective
    vanishing = (best.state / scales.typical < 2 * SMALLEST_HERD)[:, members].all(axis=1)
    return allowed & np.where(best.has_herd, vanishing | (ahead < 0), best.status != Status.FAILED)
