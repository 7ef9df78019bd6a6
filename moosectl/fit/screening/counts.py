"""Surveys that cannot be of the same herd as the others. They are too few for a median, which
one slip would move, so the longest chain of counts that agree is the standard."""

from collections.abc import Iterator
from math import log, sqrt

_FAR = log(3)
# Counts far apart may differ more, but never by what a slipped digit makes of a falling herd.
_YEARLY, _FARTHEST = 0.15, log(5)
_BEYOND_CHANCE = 3.0  # between square roots


def odd_counts(counts: dict[int, float]) -> Iterator[tuple[int, float]]:
    """Each odd count's year, with the nearest count that is trusted."""

    def change(one: int, other: int) -> float:
        return abs(log(counts[one] / counts[other]))

    def agree(one: int, other: int) -> bool:
        most = max(_FAR, min(_YEARLY * abs(one - other), _FARTHEST))
        by_chance = abs(sqrt(counts[one]) - sqrt(counts[other])) <= _BEYOND_CHANCE
        return by_chance or change(one, other) <= most

    def merit(chain: list[int]) -> tuple[int, float]:
        return len(chain), -sum(map(change, chain, chain[1:]))

    chains: list[list[int]] = []
    for year in counts:
        fitting = (chain for chain in chains if agree(chain[-1], year))
        chains.append([*max(fitting, key=merit, default=[]), year])
    trusted = max(chains, key=merit, default=[])
    if len(trusted) < 2:
        return
    # Several in a row at either end are a lasting change, which is for the fit to judge.
    ends = [y for y in counts if y < trusted[0]], [y for y in counts if y > trusted[-1]]
    lasting = [y for end in ends if len(end) > 1 and all(map(agree, end, end[1:])) for y in end]
    for year in counts:
        if year not in trusted and year not in lasting:
            yield year, counts[min(trusted, key=lambda other: abs(other - year))]
