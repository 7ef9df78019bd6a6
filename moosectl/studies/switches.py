"""Where along one key the kind of policy changes.

The search scans the range on points of its own, so a coarse grid does not coarsen it.
"""

import logging
from collections.abc import Iterator
from itertools import pairwise
from math import ceil, log
from sys import float_info
from typing import NamedTuple

import numpy as np

from moosectl.notes import Reason, Status
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.batch import Array
from moosectl.solve.states import Steady, steady_states
from moosectl.studies.grid import varied
from moosectl.studies.patterns import Pattern, change, patterns
from moosectl.tables import Table, from_rows

_log = logging.getLogger(__name__)
_NAMES = ("case", "key", "value", "change")
_PRECISION = 5e-6  # half a unit in the last of the five digits that are reported
_ON_THE_EDGE = 0.1  # of that, where the last digit could round either way
_FINEST, _AT_END = 1e-9, 1e-7  # as shares of the range, for a switch at or near 0
_VAGUE = 1e-4  # a wider bracket, left by failed points, is given in words
_ROUGH = 5e-3  # the bracket that is left between two close calls
_MANY, _FEW = 241, 25  # points in the scan; few where each may cost a multi-period program
_PARTS = 14  # at most, into which a narrowing cuts a bracket where points are quick


class _Sample(NamedTuple):
    value: float
    pattern: Pattern
    leads_on: bool  # to points nearby, with no search
    close_call: bool


Bracket = tuple[_Sample, _Sample]


class Switches(NamedTuple):
    table: Table
    warnings: list[str]


def switches(scenario: Scenario, case: str, solved: Steady | None = None) -> Switches:
    """`solved` has the axis's own points, evenly spread, from which the scan is followed."""
    _log.info("%s: finding the switch points", case)
    line, rows, warnings = _Line(scenario, case), [], []
    low, high = line.low, line.high
    for below, above in _merged(line.brackets(solved)) if low < high else ():
        value = _reported((below.value + above.value) / 2)
        text = change(below.pattern, above.pattern)
        if min(above.value - low, high - below.value) < _AT_END * (high - low):
            value = low if above.value - low < high - below.value else high
        elif line.width(below, above) > _VAGUE / _PRECISION and not _is_close_call(below, above):
            text += f" (somewhere from {below.value:.5g} to {above.value:.5g})"
        if _is_close_call(below, above):
            warnings.append(
                f"{case}: the switch at {value:g} is approximate. Whether the herd is worth "
                "keeping rests on the best way found to hunt it in pulses or to shoot it out."
            )
        rows.append(dict(zip(_NAMES, (case, line.axis.key, value, text), strict=True)))
    return Switches(from_rows(rows, _NAMES), warnings)


class _Line:
    """One case, along the scenario's one axis."""

    def __init__(self, scenario: Scenario, case: str) -> None:
        self.scenario, self.case, (self.axis,) = scenario, case, scenario.axes
        self.low, self.high = min(self.axis.values), max(self.axis.values)
        self.finest = max(_FINEST * (self.high - self.low), float_info.min)
        ends = varied(scenario, case, [self.axis], [np.array([self.low, self.high])], 2)
        system, discounted = ends.system, ends.parameters[:, ends.system.discount].any()
        self.slow = system.scales(ends.parameters).rewards_rates.any() or (
            system.curved and (discounted or not system.with_herd.all())
        )

    def brackets(self, solved: Steady | None) -> Iterator[Bracket]:
        """A few points come first, unless the grid has shown that points are quick."""
        first, last = self.axis.values[0], self.axis.values[-1]
        grid = _samples(np.linspace(first, last, len(self.axis)), solved) if solved else []
        self.slow |= bool(solved and solved.costly)
        scanned: list[_Sample | None] = []
        for count in (_FEW, _MANY):
            if self.slow if count == _MANY else len(grid) >= _FEW:
                continue
            values = _undecided(np.linspace(self.low, self.high, count), [*scanned, *grid])
            more, solved = self._sampled(values, solved) if len(values) else ([], solved)
            scanned += more
        assert solved
        # What the sweep's own table shows must not be missed.
        samples = {round(one.value / self.finest): one for one in (*scanned, *grid) if one}
        return self._narrowed([samples[place] for place in sorted(samples)], solved)

    def _sampled(self, values: Array, around: Steady | None) -> tuple[list[_Sample | None], Steady]:
        variations = varied(self.scenario, self.case, [self.axis], [values], len(values))
        steady = steady_states(variations, around=around)
        self.slow |= steady.costly
        return _samples(values, steady), steady

    def _narrowed(self, samples: list[_Sample], around: Steady) -> Iterator[Bracket]:
        for below, above in pairwise(samples):
            if below.pattern == above.pattern:
                continue
            if self._is_wide(below, above):
                inner, steady = self._sampled(self._cuts(below, above), around)
                if not any(inner):  # there may be switches on either side of a failed point
                    inner, steady = self._sampled(_inside(below, above, 2), around)
                if found := list(filter(None, inner)):
                    yield from self._narrowed([below, *found, above], steady)
                    continue
            yield below, above

    def _cuts(self, below: _Sample, above: _Sample) -> Array:
        """Where each point costs a search, one that halves the bracket. A herd that does not pay
        costs one and a herd that cannot last costs none, so there a cut mostly meets the latter."""
        for quick, slow in ((below, above), (above, below)):
            lost = quick.leads_on and quick.pattern.without_herd and not _is_unpaid(quick)
            if lost and (_is_unpaid(slow) or not slow.leads_on):
                return _inside(quick, slow, _PARTS)[:1]
        followed = below.leads_on and above.leads_on and not (below.close_call or above.close_call)
        return _inside(below, above, self._inner(below, above) if followed else 1)

    def width(self, one: _Sample, other: _Sample) -> float:
        """Against the widest that gives the digits reported."""
        return abs(other.value - one.value) / max(_PRECISION * abs(other.value), self.finest)

    def _is_wide(self, one: _Sample, other: _Sample) -> bool:
        width = self.width(one, other)
        if _is_close_call(one, other):
            return width > _ROUGH / _PRECISION
        undecided = _reported(one.value) != _reported(other.value)
        return width > 1 or (undecided and width > _ON_THE_EDGE)

    def _inner(self, one: _Sample, other: _Sample) -> int:
        """The fewest points for the next narrowing that add no round."""
        width = self.width(one, other)
        width /= 1 if width > 1 else _ON_THE_EDGE
        return 1 if self.slow else int(width ** (1 / ceil(log(width, _PARTS))))


def _undecided(values: Array, samples: list[_Sample | None]) -> Array:
    """The values but for those between two herds that do not pay, as each takes a comparison."""
    known = sorted(filter(None, samples), key=lambda sample: sample.value)
    unpaid = np.array([False, *map(_is_unpaid, known), False])
    after = np.searchsorted([sample.value for sample in known], values)
    return values[~(unpaid[after] & unpaid[after + 1])]


def _is_unpaid(sample: _Sample) -> bool:
    return Reason.NONE_PAYS in sample.pattern.why


def _is_close_call(one: _Sample, other: _Sample) -> bool:
    """Whether a herd is kept at just one of them, and the verdict at both could be the other."""
    turns = bool(one.pattern.without_herd) != bool(other.pattern.without_herd)
    return turns and one.close_call and other.close_call


def _reported(value: float) -> float:
    return float(f"{value:.5g}")


def _samples(values: Array, steady: Steady) -> list[_Sample | None]:
    """None for a point that has failed."""
    facts = patterns(steady), steady.leads_on.tolist(), steady.answers.close_call.tolist()
    samples = map(_Sample, values.tolist(), *facts)
    return [None if s.pattern.without_herd == Status.FAILED else s for s in samples]


def _inside(one: _Sample, other: _Sample, count: int) -> Array:
    return np.linspace(one.value, other.value, count + 2)[1:-1]


def _merged(brackets: Iterator[Bracket]) -> list[Bracket]:
    """Changes that agree to the digits reported are one change."""
    merged: list[Bracket] = []
    for below, above in brackets:
        if merged and above.value - merged[-1][0].value < 4 * _PRECISION * abs(above.value):
            below = merged.pop()[0]
        merged.append((below, above))
    return [(below, above) for below, above in merged if below.pattern != above.pattern]
