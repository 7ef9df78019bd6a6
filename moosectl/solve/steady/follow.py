"""Optima at many points, followed from their neighbours by Newton steps.

A full search runs at a spread of audit points, and wherever no neighbour leads to a verified
point. At a border between two patterns, both are tried. If any search shows rival optima,
following is not safe, and every point gets a search of its own.
"""

from dataclasses import dataclass

import numpy as np

from moosectl.notes import Notes, Status
from moosectl.solve.chains.task import Guess
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.steady.newton import converge
from moosectl.solve.steady.obstacles import NO_HELP
from moosectl.solve.steady.programs import Program
from moosectl.solve.steady.search import Finding, Search

_POINTS_PER_AUDIT = 1000
_FEWEST_AUDITS = 3
_GUIDES = 150  # points followed first, to stand close to all the others
_STEPS = 10
_DISTANCES = 4_000_000  # in memory at a time
_CLEAR_HELP = 100 * NO_HELP  # nearer to the border than this, a search decides


@dataclass(frozen=True)
class _Pattern:
    """What the points of one region share."""

    program: Program
    active: tuple[int, ...]
    status: Status
    note: Notes


class Follower:
    def __init__(self, system: System, parameters: Array, absent: frozenset[str]) -> None:
        self.system, self.parameters, self.absent = system, parameters, absent
        count = len(parameters)
        self.answers = Answers.blank(system, count)
        self.findings: dict[int, Finding] = {}
        self.patterns: list[_Pattern] = []
        self.variables: list[Array] = []  # for each pattern
        self.multipliers: list[Array] = []
        self.pattern_of = np.full(count, -1)
        self.solved = np.zeros(count, dtype=bool)
        self.rivals = False
        spread = np.ptp(parameters, axis=0)
        varying = spread > 0
        self.position = (parameters[:, varying] - parameters[0, varying]) / spread[varying]

    def cold(self) -> Answers:
        for point in range(len(self.parameters)):
            if point not in self.findings:
                self.search(point)
        return self.answers

    def fast(self) -> Answers:
        count = len(self.parameters)
        if count <= _FEWEST_AUDITS or self.system.scales(self.parameters).rewards_rates.any():
            return self.cold()
        spread = self._spread(min(count // 4, _GUIDES))
        for point in spread[: max(_FEWEST_AUDITS, count // _POINTS_PER_AUDIT)]:
            self.search(point)
        self._fill(np.array(spread))
        self._fill(np.arange(count))
        while not self.rivals and self._move_borders():
            pass
        return self.cold() if self.rivals else self.answers

    def _spread(self, count: int) -> list[int]:
        """Points that are each as far as can be from those before them."""
        points, distance = [0], np.full(len(self.position), np.inf)
        columns = np.ascontiguousarray(self.position.T)
        while len(points) < max(count, _FEWEST_AUDITS):
            distance = np.minimum(distance, ((columns - columns[:, points[-1:]]) ** 2).sum(axis=0))
            points.append(int(distance.argmax()))
        return list(dict.fromkeys(points))

    def search(self, point: int, hint: Guess | None = None, smallest: float = 0.0) -> None:
        search = Search(self.system, self.parameters[point], self.absent, smallest)
        self.findings[point] = finding = search.run(hint)
        self.rivals |= finding.rivals
        self.solved[point] = True
        if not (peak := finding.peak):
            self.pattern_of[point] = -1
            self.answers.end([point], finding.status, finding.note)
            self.answers.residuals[point] = np.nan
            return
        pattern = _Pattern(peak.program, peak.active, finding.status, finding.note)
        if pattern not in self.patterns:
            self.patterns.append(pattern)
            self.variables.append(np.empty((len(self.solved), len(peak.variables))))
            self.multipliers.append(np.empty((len(self.solved), len(peak.multipliers))))
        arrays = (array[None] for array in (peak.variables, peak.multipliers, peak.residuals))
        self._record(self.patterns.index(pattern), np.array([point]), *arrays)

    def _record(
        self, number: int, points: Array, variables: Array, multipliers: Array, residuals: Array
    ) -> None:
        pattern, answers = self.patterns[number], self.answers
        self.pattern_of[points], self.solved[points] = number, True
        self.variables[number][points], self.multipliers[number][points] = variables, multipliers
        answers.residuals[points] = residuals
        answers.end(points, pattern.status, pattern.note)
        if pattern.status == Status.OPTIMAL:
            found = pattern.program.outcome(variables, multipliers, self.parameters[points])
            answers.state[points], answers.controls[points] = found.state, found.controls
            answers.prices[points], answers.slack_prices[points] = found.prices, found.slack_prices

    def _fill(self, points: Array) -> None:
        tried: dict[int, Array] = {}  # by pattern: the neighbour each point last set out from
        while not self.rivals and len(left := points[~self.solved[points]]):
            if not self._follow(left, tried):
                middle = int(left[len(left) // 2])
                self.search(middle)
                if self.pattern_of[middle] < 0:  # nothing new to follow, so search on for a while
                    for point in set(left[:: max(len(left) // 8, 1)].tolist()) - {middle}:
                        self.search(point)

    def _follow(self, points: Array, tried: dict[int, Array]) -> bool:
        """Tries each point from its nearest solved neighbour in each pattern, the nearest
        pattern first. True if that solves any."""
        if not self.patterns:
            return False
        found = [self._nearest(points, number) for number in range(len(self.patterns))]
        neighbours, distances = (np.array(part) for part in zip(*found, strict=True))
        for choice in np.argsort(distances, axis=0, kind="stable"):
            for number in range(len(self.patterns)):
                last = tried.setdefault(number, np.full(len(self.solved), np.inf))
                # A second try is worth its cost only from much closer by.
                chosen = (
                    (choice == number)
                    & ~self.solved[points]
                    & (distances[number] < last[points] / 2)
                )
                if chosen.any():
                    last[points[chosen]] = distances[number, chosen]
                    self._record(
                        number, *self._step(number, neighbours[number, chosen], points[chosen])
                    )
        return bool(self.solved[points].any())

    def _nearest(self, points: Array, number: int) -> tuple[Array, Array]:
        known = np.flatnonzero(self.pattern_of == number)
        if not len(known):
            return points, np.full(len(points), np.inf)
        known = known[:: 1 + len(known) * len(points) // _DISTANCES]
        there, here = self.position[known], self.position[points]
        nearest = known[((there**2).sum(axis=1) / 2 - here @ there.T).argmin(axis=1)]
        return nearest, ((self.position[nearest] - here) ** 2).sum(axis=1)

    def _step(
        self, number: int, origins: Array, points: Array
    ) -> tuple[Array, Array, Array, Array]:
        """The points that verify in a pattern, and their variables, multipliers and residuals."""
        pattern = self.patterns[number]
        start = self.variables[number][origins], self.multipliers[number][origins]
        found = converge(
            pattern.program, *start, self.parameters[points], np.array(pattern.active), _STEPS
        )
        good = found.verified
        if pattern.status != Status.OPTIMAL:
            good &= found.variables[:, -1] > _CLEAR_HELP
            demands = self.system.scales(self.parameters).demands_herd
            good &= demands[points] == demands[origins]
        return points[good], found.variables[good], found.multipliers[good], found.residuals[good]

    def _move_borders(self) -> bool:
        """Close to a switch, both patterns can be local optima. Gives each point at a border
        the better one, and says whether that changed any."""
        moved = False
        for number, pattern in enumerate(self.patterns):
            inside = self.pattern_of == number
            border = np.flatnonzero(inside[1:] != inside[:-1])
            origins, points = border + inside[border + 1], border + inside[border]
            if pattern.status != Status.OPTIMAL or not len(points):
                continue
            points, *found = self._step(number, origins, points)
            answers, parameters = self.answers, self.parameters[points]
            value = pattern.program.outcome(found[0], found[1], parameters).value
            known = self.system.step(answers.state[points], answers.controls[points], parameters)
            # With discounting, a higher yearly value does not make a rest point the better one.
            better = value > known.objective + EXACT * abs(value)
            better &= (answers.status[points] == Status.OPTIMAL) & (
                parameters[:, self.system.discount] == 0
            )
            self._record(number, points[better], *(part[better] for part in found))
            moved |= bool(better.any())
        return moved
