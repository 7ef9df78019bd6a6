"""From the optima of a program to verdicts: a herd to keep, a loss to bear, or a collapse."""

import logging

import casadi as ca
import numpy as np

from moosectl.notes import Reason, Status
from moosectl.solve.chains.cycles import best_gain
from moosectl.solve.chains.pulsing import may_pulse
from moosectl.solve.chains.run_down import safe_margin
from moosectl.solve.chains.steering import GRACE, Reach, gone_at_fixed_rates, steered
from moosectl.solve.chains.task import Guess
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY, SMALLEST_HERD, TIE
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import earned_without_herd, healthy_herd
from moosectl.solve.steady.alternatives import Alternatives
from moosectl.solve.steady.follow import Follower
from moosectl.solve.steady.programs import LARGEST_CONTROL, LOG_SIZES

_log = logging.getLogger(__name__)
_NO_RATE = 1e-11  # what Newton steps leave of a rate of 0
_NO_GAIN = 1e-8  # of the typical herd's worth
_AT_LARGEST = 0.99
# What a better search might add: to pulses as a share of the herd's worth (the most seen is 0.013),
# and to shooting out as a share of itself (the most seen is 0.037).
_PULSES_MAY_ADD, _SHOOTING_MAY_ADD = 0.015, 0.04
_SAME_BRANCH = 0.7  # of the smallest herd in reach. Other proportions can make one a little smaller


def judge(follower: Follower, cold: bool) -> None:
    """Gives each of the follower's answers its verdict, and its stability."""
    judgement = _Judgement(follower, cold)
    judgement.end_unpaid()
    judgement.end_unruly_declines()
    judgement.end_unbounded()
    judgement.describe()


def _held_fixed(system: System) -> Batched:
    jacobian = ca.jacobian(system.year.next_state, system.state)
    return Batched([system.state, system.controls, system.parameters], [], [jacobian])


class _Judgement:
    def __init__(self, follower: Follower, cold: bool) -> None:
        self.follower, self.system, self.cold = follower, follower.system, cold
        self.answers, self.parameters = follower.answers, follower.parameters
        self.scales = self.system.scales(self.parameters)
        self.idle = earned_without_herd(self.system, self.parameters)
        self.interest = np.full(len(self.parameters), np.nan)  # on what shooting out brings

    @property
    def optimal(self) -> Array:
        return self.answers.status == Status.OPTIMAL

    def _surplus(self) -> Array:
        """What each herd earns in a year, above what having none does."""
        step = self.system.step(self.answers.state, self.answers.controls, self.parameters)
        return step.objective - self.idle

    def end_unpaid(self) -> None:
        """A herd that does not pay is given up, but only where the rules allow that."""
        system, answers, scales = self.system, self.answers, self.scales
        unverified = [
            row for row, found in self.follower.findings.items() if Reason.NONE_PAYS in found.note
        ]
        at_smallest = system.size(answers.state) < SMALLEST_HERD * (1 + TIE) * scales.size
        smallest = np.flatnonzero(self.optimal & at_smallest)
        answers.end(smallest, Status.COLLAPSE, Reason.NONE_PAYS())
        # Rates that hold the smallest herd still bring a larger one down. But rules that tie the
        # classes together may allow those rates for a small herd alone.
        if any(bound.control is None for bound in system.bounds):
            unverified += smallest.tolist()
        losing, nearly_saved = self._losing()
        rows = np.array(sorted({*losing, *unverified}), dtype=int)
        if not len(rows):
            return
        # A herd that pays is one that somebody would keep, so that is the one to be shot out.
        pays = (self.optimal & (self._surplus() > 0))[rows, None]
        healthy = np.where(pays, answers.state[rows], healthy_herd(system, self.parameters[rows]))
        gone = gone_at_fixed_rates(system, self.parameters[rows], healthy, answers.controls[rows])
        for at in np.flatnonzero(~gone):
            gone[at] = self._can_be_shot_out(int(rows[at]), healthy[at])
        answers.end(rows[gone], Status.COLLAPSE, Reason.NONE_PAYS())
        answers.remark(np.intersect1d(rows[gone], nearly_saved), Reason.NEARLY_SAVED())

    def _losing(self) -> tuple[list[int], Array]:
        """The herds that are not worth keeping, steadily or in pulses, and those of them that a
        better cycle could save."""
        system, answers, scales, surplus = self.system, self.answers, self.scales, self._surplus()
        free = self.optimal & ~scales.demands_herd
        lacking = np.where(free, _NO_GAIN * scales.size * scales.unit_value - surplus, np.nan)
        suspect = self._may_be_better_sold(free & ~scales.rewards_rates, surplus)
        for row in np.flatnonzero(suspect & (lacking < 0)).tolist():
            lacking[row] = max(lacking[row], self._interest(row, surplus[row]) - surplus[row])

        rows = np.flatnonzero(lacking >= 0)
        pulsing = rows[may_pulse(system, self.parameters[rows], answers.take(rows))]
        herd_worth = system.worth(answers.state[pulsing], self.parameters[pulsing])
        for row in pulsing[(lacking[pulsing] / herd_worth).argsort(kind="stable")].tolist():
            lacking[row] = self._lacking_in_pulses(row, lacking[row], surplus[row], suspect[row])
        answers.remark(pulsing[lacking[pulsing] < 0], Reason.PAYS_IN_PULSES())
        if system.curved:
            close = (lacking < 0) & (-lacking < _SHOOTING_MAY_ADD * self.interest)
            answers.remark(np.flatnonzero(close), Reason.NEARLY_SHOT_OUT())
        answers.lacking[:] = lacking
        shares = lacking[pulsing] / herd_worth
        nearly_saved = pulsing[(shares >= 0) & (shares < _PULSES_MAY_ADD)]
        return np.flatnonzero(lacking >= 0).tolist(), nearly_saved

    def _may_be_better_sold(self, among: Array, surplus: Array) -> Array:
        """The herds that earn little or no more than the interest on their own worth."""
        system, suspect = self.system, among & (self.parameters[:, self.system.discount] > 0)
        if len(rows := np.flatnonzero(suspect)):
            parameters, herds = self.parameters[rows], self.answers.take(rows)
            rate = parameters[:, system.discount]
            worth = (herds.prices * herds.state)[:, system.with_herd].sum(axis=1)
            margin = surplus[rows] - rate / (1 + rate) * worth
            suspect[rows] = margin < safe_margin(system, parameters, herds)
        return suspect

    def _lacking_in_pulses(self, row: int, bar: float, surplus: float, suspect: bool) -> float:
        """What the best cycle must gain, which is at least `bar`, less what it does gain."""
        point = self.parameters[row], self.answers.take([row])
        # Each search is only as exact as the other asks, so they may take turns to outbid.
        while (gain := best_gain(cycles := self._alternatives().pulses(*point, bar))) > bar:
            if suspect:
                bar = max(bar, self._interest(row, surplus + gain) - surplus)
            if bar < gain:
                self.answers.saved_by[row] = cycles[0]
                break
        return bar - gain

    def _alternatives(self) -> Alternatives:
        return Alternatives(self.system) if self.cold else self.follower.alternatives

    def _interest(self, row: int, earned: float) -> float:
        point = self.parameters[row], self.answers.state[row], self.idle[row]
        self.interest[row] = yearly = self._alternatives().interest_on_cash(*point, earned)
        _log.debug("keeping the herd earns %.6g a year, shooting it out %.6g", earned, yearly)
        return yearly

    def _can_be_shot_out(self, row: int, healthy: Array) -> bool:
        """If not, the row is left with the best herd that the rules lead to."""
        system, answers, parameters = self.system, self.answers, self.parameters[row]
        self.follower.costly = True
        floor = steered(system, parameters, healthy, 0.0, GRACE)
        if floor.reach is Reach.UNKNOWN and self.optimal[row]:  # as where it is above a goal
            floor = steered(system, parameters, answers.state[row], 0.0, 0)
        if floor.reach is Reach.UNKNOWN and not self.optimal[row]:
            floor = steered(system, parameters, healthy, 0.0, None)
        _log.debug(
            "shooting the herd out: %s at %.4g", floor.reach.name.lower(), system.size(floor.state)
        )
        if floor.reach is Reach.GONE:
            return True
        smallest = _SAME_BRANCH * system.size(floor.state)
        if floor.reach is Reach.STALLS and not system.size(answers.state[row]) >= smallest:
            # Predators can hold a small herd still that no hunting could bring a large one down to.
            small = answers.state[row].copy()
            self.follower.search(row, Guess(floor.state, floor.controls), smallest)
            if not self.optimal[row]:  # so no large herd keeps the goals
                return (
                    not small.any()
                    or steered(system, parameters, small, 0.0, 0).reach is Reach.GONE
                )
            answers.remark([row], Reason.SMALL_ONE_COULD_END())
        if answers.status[row] == Status.COLLAPSE:
            answers.end([row], Status.FAILED, Reason.COLLAPSE_UNVERIFIED())
        return False

    def end_unruly_declines(self) -> None:
        """A herd that the rules force down collapses only if it can keep the others on the way."""
        system, answers = self.system, self.answers
        if all(bound.control is not None for bound in system.bounds):
            return
        rows = np.flatnonzero(answers.note == Reason.NONE_AT_FORCED_RATES())
        healthy = healthy_herd(system, self.parameters[rows])
        gone = gone_at_fixed_rates(system, self.parameters[rows], healthy, answers.controls[rows])
        for row, start in zip(rows[~gone], healthy[~gone], strict=True):
            self.follower.costly = True
            if steered(system, self.parameters[row], start, 0.0, GRACE).reach is Reach.UNKNOWN:
                answers.end([row], Status.INFEASIBLE, Reason.RULES_FAIL_IN_DECLINE())

    def end_unbounded(self) -> None:
        system, answers = self.system, self.answers
        for index, name in enumerate(system.model.others, len(system.model.classes)):
            rows = np.flatnonzero(answers.controls[:, index] > _AT_LARGEST * LARGEST_CONTROL)
            answers.end(rows, Status.FAILED, Reason.CONTROL_UNBOUNDED(name))
        for name in system.populations:
            size = system.size(answers.state, name) / system.size(self.scales.typical, name)
            note = Reason.CONTROL_UNBOUNDED(f"the {name}") if name else Reason.UNBOUNDED()
            answers.end(
                np.flatnonzero(size > _AT_LARGEST * np.exp(LOG_SIZES[1])), Status.FAILED, note
            )

    def describe(self) -> None:
        system, answers, scales = self.system, self.answers, self.scales
        answers.controls[answers.controls < _NO_RATE] = 0
        rows, surplus = np.flatnonzero(self.optimal), self._surplus()
        state, parameters = answers.state[rows], self.parameters[rows]
        (jacobians,) = system.built(_held_fixed)(state, answers.controls[rows], parameters)
        for name in self.follower.absent:  # none come back
            jacobians[:, :, system.populations[name]] = 0
        answers.eigenvalue[rows] = dominant_eigenvalue(jacobians)
        losing = np.flatnonzero(
            self.optimal & (surplus < -_NO_GAIN * scales.size * scales.unit_value)
        )
        bound = [row for row in losing.tolist() if Reason.PAYS_IN_PULSES not in answers.note[row]]
        answers.remark(bound, Reason.KEPT_AT_A_LOSS())
        if scales.rewards_rates.any():
            hardest = system.control_range(parameters).high
            empty = system.step(system.resized(state, EMPTY), hardest, parameters).objective
            tempting = scales.rewards_rates[rows] & (empty > (surplus + self.idle)[rows])
            answers.remark(rows[tempting], Reason.EMPTY_FOREST())
