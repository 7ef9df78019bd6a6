"""The animals that must have been left after a hunt, for the kills of later years to happen."""

from functools import cache
from itertools import combinations

import numpy as np

from moosectl.fit.series import Array
from moosectl.fit.species import Species


@cache
def class_groups(species: Species) -> list[tuple[str, ...]]:
    """The sets of classes that some later kills can only have come from."""
    sources = {
        source
        for apart in (True, False)
        for name in species.classes
        for years_back in (1, 2)
        if (source := _ancestors(species, species.counted_as(name, apart), years_back))
    }
    unions = {
        frozenset().union(*some)
        for size in range(1, len(sources) + 1)
        for some in combinations(sources, size)
    }
    return sorted(tuple(name for name in species.classes if name in union) for union in unions)


def required(species: Species, kills: Array, yearlings_apart: Array) -> Array:
    """By year and group, even if nothing else ever died. `kills` is by year and class."""
    groups = class_groups(species)
    needed = np.zeros((len(kills), len(groups)))
    # Further ahead, an adult may have been born after the hunt in question.
    for years_back in (1, 2):
        for apart in (True, False):
            sources = [
                _ancestors(species, species.counted_as(name, apart), years_back)
                for name in species.classes
            ]
            within = [[bool(one) and one <= set(group) for group in groups] for one in sources]
            later = np.nan_to_num(kills) * (yearlings_apart == apart)[:, None]
            needed[:-years_back] += later[years_back:] @ np.array(within)
    return needed


def _ancestors(species: Species, names: tuple[str, ...], years_back: int) -> frozenset[str]:
    """The classes that these animals were in then. Empty if some may not have been born."""
    for _ in range(years_back):
        if species.newborn in names:
            return frozenset()
        names = tuple(origin for name in names for origin in species.origins[name])
    return frozenset(names)
