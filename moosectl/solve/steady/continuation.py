"""Numerical continuation: optima at many points, followed from neighbours by Newton steps.

A full search runs at a spread of audit points, and wherever no neighbour leads to a verified point.
Each optimum that a search finds is followed as far as it lasts, and takes the points where it is
the best. Where the best one ceases and no neighbour carries it on, a search decides.
"""

from collections.abc import Iterator

import numpy as np

from moosectl.notes import Status
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import PROBES, Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.steady.admissible import plainly_admissible
from moosectl.solve.steady.branches import Branch, Pattern, Verified
from moosectl.solve.steady.comparison import destination, far_apart
from moosectl.solve.steady.discounting import advantage
from moosectl.solve.steady.findings import Finding
from moosectl.solve.steady.places import Places
from moosectl.solve.steady.polish import Peak
from moosectl.solve.steady.programs import Program
from moosectl.solve.steady.search import MOSTLY_SHOT

_POINTS_PER_AUDIT = 1000
_FEWEST_AUDITS, _AUDITS_AMONG_RIVALS = 3, 5
_ENDS_SEARCHED = 5  # of each branch
_GUIDES = 150  # points followed first, to stand close to all the others
_GROWTH = 3  # points tried for each that the last step gained
_SAME_PEAK = 1e-6  # in its variables


class Continuation:
    def __init__(self, system: System, parameters: Array, absent: frozenset[str]) -> None:
        self.system, self.parameters, self.absent = system, parameters, absent
        count = len(parameters)
        self.answers = Answers.blank(system, count)
        self.findings: dict[int, Finding] = {}
        self.branches: list[Branch] = []
        self.branch_of = np.full(count, -1)
        self.solved = np.zeros(count, dtype=bool)
        self.rugged = False  # whether some search has found several optima
        self.barred = False  # whether some search has found one that is out of reach
        self.around: Continuation | None = None
        self.screened = np.full(count, -1)  # the branch on which each point has passed the screen
        self.costly = False  # whether points that could be followed needed a search all the same
        self.places = Places(parameters)

    def cold(self) -> Answers:
        for point in range(len(self.parameters)):
            if point not in self.findings:
                self.search(point)
        return self.answers

    def fast(self, around: "Continuation | None" = None) -> Answers:
        """`around` has solved points on both sides of these, and stands in for the audits."""
        count = len(self.parameters)
        spread = self.places.spread(max(min(count // 4, _GUIDES), _AUDITS_AMONG_RIVALS))
        if around:
            self._take_over(around)
        elif count <= _FEWEST_AUDITS:
            return self.cold()
        else:
            for point in spread[: max(_FEWEST_AUDITS, count // _POINTS_PER_AUDIT)]:
                self.search(point)
        self._fill(np.array(spread))
        self._fill(np.arange(count))
        for point in spread[:_AUDITS_AMONG_RIVALS] if self.rugged and not around else ():
            if point not in self.findings:
                self.search(point)
        if self.system.curved and (not around or count > PROBES):
            self._try_other_ends(np.array(self.places.spread(PROBES)))
        while self._extend() or self._search_ends() or self._search_doubtful():
            pass
        return self.answers

    def search(self, point: int, hint: Guess | None = None) -> None:
        finding = destination(self.system, self.parameters[point], self.absent, hint)
        self.findings[point] = finding
        self.solved[point] = True
        if finding.region.barriers and not self.barred:
            self.barred, self.screened[:] = True, -1
        if not (peak := finding.peak):
            self.branch_of[point] = -1
            self.answers.end([point], finding.status, finding.note)
            self.answers.residuals[point] = np.nan
            return
        self.rugged |= bool(finding.rivals)
        pattern = Pattern(peak.program, peak.active, finding.status, finding.note)
        self._record(self._assign(point, peak, pattern), Verified.of(point, peak))
        for rival in finding.rivals:
            if self._holder(point, rival.program, rival.variables) is None:
                number = self._assign(point, rival, Pattern(rival.program, rival.active))
                self.branches[number].add(Verified.of(point, rival))

    def _assign(self, point: int, peak: Peak, pattern: Pattern) -> int:
        """The branch that has this peak, or a new one. One pattern can have several peaks, so a
        branch is taken to go on here only while no search has found more than one."""
        holder = self._holder(point, peak.program, peak.variables)
        alike = [n for n, branch in enumerate(self.branches) if branch.pattern == pattern]
        free = (n for n in alike if not (self.rugged or self.branches[n].known[point]))
        number = holder if holder in alike else next(free, None)
        return self._new(pattern) if number is None else number

    def _new(self, pattern: Pattern, origin: Branch | None = None) -> int:
        self.branches.append(Branch(pattern, len(self.solved), origin))
        return len(self.branches) - 1

    def _holder(self, point: int, program: Program, variables: Array) -> int | None:
        """The branch that already has this peak."""
        for number, branch in enumerate(self.branches):
            known = branch.known[point] and branch.pattern.program is program
            if known and abs(branch.variables[point] - variables).max() < _SAME_PEAK:
                return number
        return None

    def _record(self, number: int, found: Verified) -> None:
        branch, answers, points = self.branches[number], self.answers, found.points
        branch.add(found)
        self.branch_of[points], self.solved[points] = number, True
        answers.residuals[points] = found.residuals
        answers.end(points, branch.pattern.status, branch.pattern.note)
        if branch.pattern.status == Status.OPTIMAL:
            best = branch.pattern.program.outcome(
                found.variables, found.multipliers, self.parameters[points]
            )
            answers.state[points], answers.controls[points] = best.state, best.controls
            answers.prices[points], answers.slack_prices[points] = best.prices, best.slack_prices

    def _take_over(self, around: "Continuation") -> None:
        """Follows every branch that is known at the solved point on either side of each."""
        self.around, self.rugged, self.barred = around, around.rugged, around.barred
        numbers: dict[Branch, int] = {}
        tried: dict[Branch, Array] = {}
        for outer, points, origins in around._beside(self.parameters):
            for branch in outer.branches:
                done = tried.setdefault(branch.origin, np.zeros_like(self.solved))
                if not (chosen := branch.known[origins] & ~done[points]).any():
                    continue
                starts, done[points[chosen]] = origins[chosen], True
                start = branch.variables[starts], branch.multipliers[starts]
                found = branch.pattern.verified(
                    self.parameters, *start, points[chosen], outer.parameters[starts]
                )
                if branch.origin not in numbers:
                    numbers[branch.origin] = self._new(branch.pattern, branch.origin)
                fresh = ~self.solved[found.points]
                self._contest(numbers[branch.origin], found.where(~fresh))
                self._record(numbers[branch.origin], found.where(fresh))

    def _beside(self, parameters: Array) -> Iterator[tuple["Continuation", Array, Array]]:
        """For rows in which one number varies: the nearest solved point to each, and then the one
        on its other side. As a continuation, some of the rows, and its points beside them."""
        outers = [self]
        while outers[-1].around:
            outers.append(outers[-1].around)
        owners = np.concatenate([np.full(one.solved.sum(), n) for n, one in enumerate(outers)])
        points = np.concatenate([np.flatnonzero(one.solved) for one in outers])
        # Less one row, or large parameters would swamp small differences.
        places = (np.vstack([one.parameters[one.solved] for one in outers]) - parameters[0]).sum(1)
        order, here = places.argsort(), (parameters - parameters[0]).sum(axis=1)
        after = np.searchsorted(places[order], here)
        below, above = order[np.clip([after - 1, after], 0, len(order) - 1)]
        nearer = here - places[below] < places[above] - here
        for side in (np.where(nearer, below, above), np.where(nearer, above, below)):
            for number in sorted(set(owners[side].tolist())):
                rows = np.flatnonzero(owners[side] == number)
                yield outers[number], rows, points[side[rows]]

    def _fill(self, points: Array) -> None:
        while len(left := points[~self.solved[points]]):
            if not self._follow(left):
                middle = int(left[len(left) // 2])
                self.search(middle)
                if self.branch_of[middle] < 0:  # nothing new to follow, so search on for a while
                    for point in set(left[:: max(len(left) // 8, 1)].tolist()) - {middle}:
                        self.search(point)

    def _follow(self, points: Array) -> bool:
        """Tries each point from its nearest neighbour on each branch, the nearest branch first.
        True if that solves any."""
        if not self.branches:
            return False
        found = [
            self.places.nearest(points, self.branch_of == n) for n in range(len(self.branches))
        ]
        neighbours, distances = (np.array(part) for part in zip(*found, strict=True))
        for choice in np.argsort(distances, axis=0, kind="stable"):
            for number in sorted(set(choice.tolist())):
                chosen = (choice == number) & ~self.solved[points]
                arguments = (
                    array[chosen] for array in (points, neighbours[number], distances[number])
                )
                if (verified := self._step(number, *arguments)) is not None:
                    self._record(number, verified)
        return bool(self.solved[points].any())

    def _step(
        self, number: int, points: Array, origins: Array, distances: Array
    ) -> Verified | None:
        """The points that verify on a branch; None if none is worth trying."""
        branch = self.branches[number]
        if not (closer := branch.worth_trying(points, distances)).any():
            return None
        points, origins = points[closer], origins[closer]
        branch.tried_from[points] = distances[closer]
        start = np.hstack([branch.variables, branch.multipliers])
        start = start[origins] + self.places.fitted_change(start, branch.known, origins, points)
        variables, multipliers = np.hsplit(start, [branch.variables.shape[1]])
        return branch.pattern.verified(
            self.parameters, variables, multipliers, points, self.parameters[origins]
        )

    def _contest(self, number: int, found: Verified) -> None:
        """Gives the branch the points where it is the better optimum."""
        branch, answers, system = self.branches[number], self.answers, self.system
        branch.add(found)
        points, parameters, pattern = found.points, self.parameters[found.points], branch.pattern
        # A herd disproves that none can last, and the plainest reason for none is the one given.
        better = ~answers.has_herd[points] & (not pattern.program.relaxed)
        if pattern.status == Status.OPTIMAL:
            own = pattern.program.outcome(found.variables, found.multipliers, parameters)
            state, prices = answers.state[points], answers.prices[points]
            earned = system.step(state, answers.controls[points], parameters).objective
            held = own._replace(state=state, value=earned, prices=prices)
            rate = parameters[:, system.discount]
            better |= advantage(own, held, rate) > EXACT * abs(own.value)
            # A herd at its lower bound is weighed by a search alone.
            real = found.variables[:, 0] > pattern.program.lowest[0] + EXACT
            better &= real | ((rate == 0) & ~system.scales(parameters).rewards_rates)
        self._record(number, found.where(better & ~np.isin(points, list(self.findings))))

    def _extend(self) -> bool:
        """Follows each branch on from its edges. True if any got further."""
        further = False
        for number, branch in enumerate(self.branches):
            points, origins = branch.edges()
            distances = self.places.distances(points, origins)
            while (found := self._step(number, points, origins, distances)) and len(found.points):
                self._contest(number, found)
                further, left = True, np.flatnonzero(~branch.known)
                origins, distances = self.places.nearest(left, branch.known)
                fresh = np.flatnonzero(branch.worth_trying(left, distances))
                near = fresh[distances[fresh].argsort(kind="stable")][: _GROWTH * len(found.points)]
                points, origins, distances = left[near], origins[near], distances[near]
        return further

    def _search_ends(self) -> bool:
        """A best branch that ceases may go on in another pattern, which only a search can find.
        True if a search was made."""
        for number, branch in enumerate(self.branches):
            for point, last in zip(*(side.tolist() for side in branch.edges()), strict=True):
                ceases = self.branch_of[last] == number and self.branch_of[point] >= 0
                spent = point in self.findings or branch.ends_searched >= _ENDS_SEARCHED
                if ceases and not spent and not self._is_sequel(point, last):
                    branch.ends_searched += 1
                    self.search(point)
                    return True
        return False

    def _is_sequel(self, point: int, last: int) -> bool:
        """Whether the answer at a point carries on the one beside it, which has ceased. It does not
        if it was a beaten rival there, lies far off or is infeasible."""
        if self.branches[self.branch_of[point]].known[last]:
            return False
        system, pair = self.system, [point, last]
        answers = self.answers.take(pair)
        kept, was_kept = answers.has_herd & ~system.is_gone(answers.state, self.parameters[pair])
        far = kept and was_kept and far_apart(system, self.parameters[point], *answers.state)
        return not (far or (was_kept and answers.status[0] == Status.INFEASIBLE))

    def _search_doubtful(self) -> bool:
        """Following shows that a point is a local optimum, and not that a path leads there. True
        if any needed a search to tell."""
        system, answers, parameters = self.system, self.answers, self.parameters
        followed, doubt = answers.has_herd, np.zeros_like(self.solved)
        followed[list(self.findings)] = False
        if len(rows := np.flatnonzero(followed & (self.screened != self.branch_of))):
            values, steady = parameters[rows], answers.take(rows)
            doubt[rows] = ~plainly_admissible(system, values, steady, self.absent, self.barred)
            # A cost of hunting can make a steady state that no neighbour has.
            dear = system.scales(values).hunt_costs & (values[:, system.discount] > 0)
            doubt[rows] |= dear & system.is_gone(steady.state, values)
            self.screened[rows] = self.branch_of[rows]
        followed &= parameters[:, system.discount] > 0
        for number, branch in enumerate(self.branches):
            rows = np.flatnonzero(followed & branch.known & (self.branch_of != number))
            if branch.pattern.status == Status.OPTIMAL and len(rows):
                point = branch.variables[rows], branch.multipliers[rows], parameters[rows]
                rival = branch.pattern.program.outcome(*point).state
                far = far_apart(system, parameters[rows], rival, answers.state[rows])
                doubt[rows] |= far & ~system.is_gone(rival, parameters[rows])
        for row in np.flatnonzero(doubt).tolist():
            self.search(row)
        self.costly |= bool(doubt.any())
        return bool(doubt.any())

    def _try_other_ends(self, points: Array) -> None:
        """Where predators kill a number, shooting all of a class is a peak of its own, which may
        exist only between two audits. A point where one is newly seen gets a search."""
        for number, branch in list(enumerate(self.branches)):
            own, pattern = points[self.branch_of[points] == number], branch.pattern
            program = pattern.program
            for row, (index, top, sign) in enumerate(program.bounds, program.first_bound):
                at = own[branch.variables[own, index] > MOSTLY_SHOT]
                if (top, sign) != (1, -1) or pattern.status != Status.OPTIMAL or not len(at):
                    continue
                other = Pattern(program, tuple(sorted(set(pattern.active) ^ {row})))
                start = branch.variables[at]
                start[:, index] = MOSTLY_SHOT if row in pattern.active else top
                found = other.verified(
                    self.parameters, start, branch.multipliers[at], at, self.parameters[at]
                )
                for point, variables in zip(found.points.tolist(), found.variables, strict=True):
                    new = self._holder(point, program, variables) is None
                    if new and point not in self.findings:
                        self.search(point)
                        self._extend()
