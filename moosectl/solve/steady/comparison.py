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
from moosectl.solve.multiperiod.turnpike import approach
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

    first = found = searched(Region(hint=hint))
    for _ in range(len(start) + 1):  # each round rules out what the last one found
        if not (found.status == Status.OPTIMAL or Reason.NONE_PAYS in found.note):
            break
        if not (region := region_without(system, parameters, start, found, absent)):
            best = _best_from(system, parameters, start, found, absent)
            best = best if found is first else _in_place_of(system, first, best)
            remark = only_if_hunted(system, parameters, start, best)
            return replace(best, note=best.note + Reason.ONLY_IF_HUNTED()) if remark else best
        found = searched(region)
    return first if found is first else _in_want_of_another(system, first, found)


def _in_want_of_another(system: System, barred: Finding, last: Finding) -> Finding:
    """Where the best steady state is not admissible, and the search for another found none."""
    if last.region.persisting:
        lost = last.status == Status.COLLAPSE
        return last if lost else Finding(Status.FAILED, Reason.NONE_ADMISSIBLE())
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
    return (gaps / units).max(axis=-1) > GONE


def best_reached(
    system: System, parameters: Array, start: Array, rests: list[tuple[Guess, Array]]
) -> tuple[int, bool]:
    """Of some discounted steady states with their shadow prices: the one with the best path from
    `start`, and whether that is a close call."""
    states = np.array([rest.states for rest, _ in rests])
    values = np.full(len(rests), -np.inf)
    for number, rest in enumerate(rests):
        # A path that stays nearer to another one, and only turns to this at the end, is that one's.
        value, middle = approach(system, parameters, start, *rest)
        if (abs(states - middle) / (states.max(axis=0) + TIE)).sum(axis=1).argmin() == number:
            values[number] = value
    _log.debug("present values of the paths to each steady state: %s", values)
    second, best = np.sort(values)[-2:]
    doubt = PATH_DOUBT * system.worth(states[values.argmax()], parameters)
    return int(values.argmax()), not best - doubt > second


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
    state, scales = steady.state[0], system.scales(parameters)
    earned = system.step(state, steady.controls[0], parameters).objective
    staying = float(earned - earned_without_herd(system, parameters))
    # A herd that earns just nothing is left alone if hunting has a cost, and ended otherwise.
    tie = float(NO_GAIN * scales.size * scales.unit_value) * (-1 if scales.hunt_costs else 1)
    # Where rates pay whatever the stock, the formula would pay for hunting an empty forest.
    discounting = parameters[system.discount] and not scales.rewards_rates

    if (reach := way_out(system, parameters, state, GRACE).reach) is not Reach.ARRIVES:
        return Comparison(staying, -np.inf, path_doubt=np.inf if reach is Reach.UNKNOWN else 0)
    if discounting:
        found = _against_ending(system, parameters, state, staying, tie)
    else:
        # Holding the last few down for ever is a steady state too, which this one has beaten.
        free = stays_gone(system, parameters[None])[0]
        found = Comparison(staying, tie if free else staying - abs(tie))
    if not found.keeps and may_pulse(system, parameters[None], steady)[0]:
        doubt = CYCLE_DOUBT * float(system.worth(state, parameters))
        pulses = CycleSearch(system, parameters, steady).gain
        found = replace(found, pulses=pulses, cycle_doubt=doubt)
    if found.keeps and discounting and start_matters(system, parameters):
        return _from_healthy_herd(system, parameters, steady, found)
    return found


def _against_ending(
    system: System, parameters: Array, state: Array, staying: float, tie: float
) -> Comparison:
    ways = Extinction(system, np.tile(parameters, (YEARS, 1)), state)
    if ways.first == -np.inf:  # it takes longer than any path looks ahead
        guess = -np.inf if system.scales(parameters).hunt_costs else tie
        return Comparison(staying, guess, path_doubt=np.inf if staying < 0 else 0)
    ending = _yearly(system, parameters, ways.first)
    missed = ending > staying and ways.settles  # at a steady state that no search found
    doubt = np.inf if missed else PATH_DOUBT * abs(ending) * system.curved
    return Comparison(staying, ending + tie, path_doubt=doubt)


def _from_healthy_herd(
    system: System, parameters: Array, steady: Answers, found: Comparison
) -> Comparison:
    """A herd that is kept once it is at the steady state may not be worth taking there."""
    start, rest = (
        healthy_herd(system, parameters[None])[0],
        Guess(steady.state[0], steady.controls[0]),
    )
    kept, middle = approach(system, parameters, start, rest, steady.prices[0])
    if kept == -np.inf:  # which is no evidence against the herd
        return replace(found, path_doubt=np.inf)
    size = system.size(rest.states)
    ended = Extinction(system, np.tile(parameters, (YEARS, 1)), start, GRACE, size).first
    ended = max(ended, kept) if system.size(middle) < THERE * size else ended  # it ends anyway
    doubt = PATH_DOUBT * parameters[system.discount] * system.worth(rest.states, parameters)
    kept, ended = (_yearly(system, parameters, value) for value in (kept, ended))
    other = Comparison(kept, ended, path_doubt=float(doubt))
    return other if other.close or not other.keeps else found


def _yearly(system: System, parameters: Array, present_value: float) -> float:
    rate = parameters[system.discount]
    return float(present_value * rate / (1 + rate) - earned_without_herd(system, parameters))
