"""The one comparison: where the optimal path from a healthy herd goes.

The candidates are steady states, periodic orbits and extinction. Each function here depends on its
arguments alone, so a point has the same verdict in a sweep as on its own.

1. `destination` finds the steady states, and drops those that are not admissible. Without
   discounting the rest are ranked by what they earn in a year. With it, those that lie far apart
   are ranked by the present value of the path to each from the healthy herd.
2. `compared` then starts from that steady state, and takes the present values of staying, of ending
   the herd, and of pulsing if staying loses. By Bellman's principle of optimality, a path ends at a
   steady state only if nothing does better from there.

A margin within what these local searches can miss is a close call, and no more is spent on it.

optima.py takes step 1 with and without each further population. verdicts.py takes step 2 for the
rows that screens.py does not clear, and writes `collapse` where the herd is not kept.
"""

import logging
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from moosectl.notes import Reason, Status
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import GONE, NO_GAIN, TIE
from moosectl.solve.multiperiod.cycles import CycleSearch
from moosectl.solve.multiperiod.extinction import YEARS, Extinction
from moosectl.solve.multiperiod.pulsing import may_pulse
from moosectl.solve.multiperiod.reach import GRACE, THERE, Reach, way_out
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.multiperiod.turnpike import approaches
from moosectl.solve.rules.rule import earned_without_herd, healthy_herd
from moosectl.solve.steady.admissible import only_if_hunted, region_without, stays_gone
from moosectl.solve.steady.discounting import discounted
from moosectl.solve.steady.findings import Finding, Region
from moosectl.solve.steady.screens import start_matters
from moosectl.solve.steady.search import Search

_log = logging.getLogger(__name__)
# What a better search might add: to a cycle's yearly gain, as a share of the herd's worth, and to
# a path, as a share of what is at stake.
CYCLE_DOUBT, PATH_DOUBT = 0.03, 0.04
_FAR = 0.25  # a share of a state. Nearer steady states are ranked by their shadow prices


def destination(
    system: System,
    parameters: Array,
    absent: frozenset[str],
    hint: Guess | None = None,
    start: Array | None = None,
) -> Finding:
    """The steady state that a healthy herd, or else the `start`, is best taken to if it is kept.
    The `absent` populations are to be removed, and `hint` is a point to try as well."""
    start = healthy_herd(system, parameters[None])[0] if start is None else start

    def searched(region: Region) -> Finding:
        present = start * ~system.members(absent)
        found = Search(system, parameters, absent, present, region).run()
        discounting = parameters[system.discount] and found.status == Status.OPTIMAL
        return discounted(system, parameters, present, found) if discounting else found

    first = barred = found = searched(Region(hint=hint))
    for _ in range(len(start) + 1):  # each round rules out what the last one found
        if not (found.status == Status.OPTIMAL or Reason.NONE_PAYS in found.note):
            break
        if not (region := region_without(system, parameters, start, found, absent)):
            best = _best_from(system, parameters, start, found, absent)
            best = best if found is first else _in_place_of(system, first, best)
            remark = only_if_hunted(system, parameters, start, best)
            return replace(best, note=best.note + Reason.ONLY_IF_HUNTED()) if remark else best
        barred, found = found, searched(region)
    return first if found is first else _in_want_of_another(system, barred, found)


def _in_want_of_another(system: System, barred: Finding, last: Finding) -> Finding:
    """Where the best steady state is not admissible, and the search for another found none."""
    if last.region.persisting and last.status == Status.COLLAPSE:
        return last
    if last.region.persisting != barred.region.persisting:
        return Finding(Status.FAILED, Reason.NONE_ADMISSIBLE())
    # Goals can rule out every herd that is in reach. Otherwise the search may have missed one.
    return replace(barred, note=barred.note + Reason.NO_WAY_THERE(), close=not system.goals.any())


def _in_place_of(system: System, barred: Finding, found: Finding) -> Finding:
    """A barred herd stays a rival, as it may come within reach further along a sweep."""
    if found.has_herd and barred.has_herd and barred.peak:
        lacking = " and ".join(system.model.states[index] for index in found.region.persisting)
        note = Reason.BETTER_BARRED(lacking and f", with {lacking} at 0,")
        return replace(found, note=note, rivals=[*found.rivals, barred.peak])
    return replace(found, note=Reason.SMALL_ONE_COULD_END()) if found.has_herd else found


def _best_from(
    system: System, parameters: Array, start: Array, found: Finding, absent: frozenset[str]
) -> Finding:
    if not (parameters[system.discount] and found.peak):
        return found
    apart = [found.peak]
    for rival in found.rivals:
        new = all(far_apart(system, parameters, rival.state, one.state) for one in apart)
        other = replace(found, peak=rival)
        if new and not region_without(system, parameters, start, other, absent):
            apart.append(rival)
    if not apart[1:]:
        return found
    points = [(Guess(peak.state, peak.controls), peak.prices) for peak in apart]
    winner, close = best_reached(system, parameters, start, points)
    rivals = [peak for peak in (found.peak, *found.rivals) if peak is not apart[winner]]
    note = Reason.DEPENDS_ON_START()
    return replace(found, peak=apart[winner], rivals=rivals, note=note, close=close)


def far_apart(system: System, parameters: Array, one: Array, other: Array) -> Array:
    units = system.units(np.maximum(system.size(one), system.size(other)), parameters)
    gaps = abs(one - other) - _FAR * np.where(system.with_herd, units, one + other)
    return (gaps - GONE * units).max(axis=-1) > 0


def best_reached(
    system: System, parameters: Array, start: Array, rests: list[tuple[Guess, Array]]
) -> tuple[int, bool]:
    """Of some discounted steady states with their shadow prices: the one with the best path from
    `start`, and whether that is a close call."""
    states = np.array([rest.states for rest, _ in rests])
    values, strayed = np.full(len(rests), -np.inf), -np.inf
    for number, rest in enumerate(rests):
        for value, middle in approaches(system, parameters, start, *rest):
            if (abs(states - middle) / (states.max(axis=0) + TIE)).sum(axis=1).argmin() == number:
                values[number] = value
                break
            # It stays nearer to another one, and owes part of its value to a turn at the end.
            strayed = max(strayed, value)
    _log.debug("present values of the paths to each steady state: %s %s", values, strayed)
    second, best = np.sort(values)[-2:]
    doubt = PATH_DOUBT * system.worth(states[values.argmax()], parameters)
    return int(values.argmax()), not (best - doubt > second and best + doubt > strayed)


@dataclass(frozen=True)
class Comparison:
    """Present values from one start, each as an even yearly sum above what having no herd earns.
    Without discounting they are long-run averages."""

    staying: float
    extinction: float  # -inf where the herd cannot be ended
    pulses: float = 0.0  # what they add to staying, where that is not enough
    cycle_doubt: float = 0.0
    path_doubt: float = 0.0

    @property
    def margin(self) -> float:
        """By how much keeping the herd wins."""
        return self.staying + self.pulses - self.extinction

    @property
    def doubt(self) -> float:
        """What the searches behind the margin may have missed."""
        return self.cycle_doubt + self.path_doubt

    @property
    def keeps(self) -> bool:
        return self.margin > 0

    @property
    def close(self) -> bool:
        return self.doubt > 0 and abs(self.margin) <= self.doubt


def compared(system: System, parameters: Array, steady: Answers) -> Comparison:
    """For the one row of `steady`. Each step searches only if that could change the verdict."""
    values = _Values(system, parameters, steady)
    if (reach := way_out(system, parameters, steady.state[0], GRACE).reach) is not Reach.ARRIVES:
        doubt = np.inf if reach is Reach.UNKNOWN else 0
        found = Comparison(values.staying, -np.inf, path_doubt=doubt)
    elif values.discounted:
        found = values.with_pulses(values.against(values.ways.first))
        found = values.with_pulses(values.with_a_better_ending(found))
    else:
        found = values.with_pulses(values.in_the_long_run())
    return values.from_healthy_herd(found) if values.discounted else found


class _Values:
    """The terms of a `Comparison`, for one steady state."""

    def __init__(self, system: System, parameters: Array, steady: Answers) -> None:
        self.system, self.parameters, self.steady = system, parameters, steady
        self.rest = Guess(steady.state[0], steady.controls[0])
        self.scales = system.scales(parameters)
        self.rate, self.idle = parameters[system.discount], earned_without_herd(system, parameters)
        earned = system.step(self.rest.states, self.rest.controls, parameters).objective
        self.staying = float(earned - self.idle)
        self.worth = float(system.worth(self.rest.states, parameters))
        self.healthy = healthy_herd(system, parameters[None])[0]
        # A herd that earns just nothing is ended, unless that has a cost or nobody hunts it.
        unhunted = system.size(self.rest.states) > (1 - THERE) * system.size(self.healthy)
        sign = -1 if self.scales.hunt_costs or unhunted else 1
        self.tie = float(sign * NO_GAIN * self.scales.size * self.scales.unit_value)
        # Where rates pay whatever the stock, the formula would pay for hunting an empty forest.
        self.discounted = bool(self.rate) and not self.scales.rewards_rates
        self.ways = Extinction(system, np.tile(parameters, (YEARS, 1)), self.rest.states)

    def _yearly(self, present_value: float) -> float:
        return float(present_value * self.rate / (1 + self.rate) - self.idle)

    def in_the_long_run(self) -> Comparison:
        """Holding the last few down for ever is a steady state too, which this one has beaten."""
        free = stays_gone(self.system, self.parameters[None])[0]
        return Comparison(self.staying, self.tie if free else self.staying - abs(self.tie))

    def against(self, ending: float) -> Comparison:
        """Staying, against a way to end the herd that has this present value."""
        yearly = self._yearly(ending)
        if ending == -np.inf:  # it takes longer than any path looks ahead
            guess = -np.inf if self.scales.hunt_costs else self.tie
            return Comparison(self.staying, guess, path_doubt=np.inf if self.staying < 0 else 0)
        doubt = PATH_DOUBT * abs(yearly) * self.system.curved
        missed = yearly > self.staying and self.ways.settles  # at a steady state that none found
        return Comparison(self.staying, yearly + self.tie, path_doubt=np.inf if missed else doubt)

    def with_pulses(self, found: Comparison) -> Comparison:
        if found.keeps or self._pulses is None:
            return found
        return replace(found, pulses=self._pulses, cycle_doubt=CYCLE_DOUBT * self.worth)

    @cached_property
    def _pulses(self) -> float | None:
        may = may_pulse(self.system, self.parameters[None], self.steady)[0]
        return CycleSearch(self.system, self.parameters, self.steady).gain if may else None

    def with_a_better_ending(self, found: Comparison) -> Comparison:
        """A local search is taken not to double the value of the first."""
        if not 0 < found.margin < abs(found.extinction) < np.inf:
            return found
        enough = (found.staying + found.pulses + self.idle) * (1 + self.rate) / self.rate
        better = self.against(self.ways.best(enough))
        return replace(better, pulses=found.pulses, cycle_doubt=found.cycle_doubt)

    def from_healthy_herd(self, found: Comparison) -> Comparison:
        """A herd that is kept once it is at the steady state may not be worth taking there."""
        system, parameters, rest = self.system, self.parameters, self.rest
        if not (found.keeps and start_matters(system, parameters)):
            return found
        start, prices = self.healthy, self.steady.prices[0]
        ways = Extinction(system, self.ways.parameters, start, GRACE, system.size(rest.states))
        paths = approaches(system, parameters, start, rest, prices)
        kept, middle = next(paths, (-np.inf, start))
        while kept <= ways.first and (other_path := next(paths, None)):
            kept, middle = other_path if other_path.value > kept else (kept, middle)
        if kept == -np.inf:  # which is no evidence against the herd
            return replace(found, path_doubt=np.inf)
        ends_anyway = system.size(middle) < THERE * system.size(rest.states)
        ended = max(ways.first, kept) if ends_anyway else ways.best(kept)
        doubt = np.inf if ended > kept and ways.settles else PATH_DOUBT * self.rate * self.worth
        other = Comparison(self._yearly(kept), self._yearly(ended), path_doubt=doubt)
        return other if other.close or not other.keeps else found
