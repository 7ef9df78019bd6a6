"""The plain table's columns, and a layout as a translation into them."""

import re
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

from moosectl.fit.species import Species

EFFORT, TEAMS, COUNT, COUNT_CV = "effort", "teams", "count", "count_cv"
SEEN = SEEN_TOTAL, SEEN_MALES, SEEN_FEMALES, SEEN_CALVES = (
    "seen_total",
    "seen_male",
    "seen_female",
    "seen_calf",
)
INDEX = "seen_per_effort"
CLOSED = "closed"  # written for the kills of a season without a hunt
PART_COUNT = "part_count"  # of only some of the grounds or areas that were added up
YEARLINGS = "shot_yearling"  # a class of both sexes, which records may give apart as well
YEARLINGS_BY_SEX = YEARLING_FEMALES, YEARLING_MALES = "shot_yearling_female", "shot_yearling_male"
KM2, HECTARES = "area_km2", "hectares"
Sums = dict[str, tuple[str, ...]]


def shot_column(name: str) -> str:
    return f"shot_{name}"


def weight_column(name: str) -> str:
    return f"weight_{name}"


def weighed_column(name: str) -> str:
    return f"weighed_{name}"


@cache
def shot_columns(species: Species) -> tuple[str, ...]:
    return tuple(shot_column(name) for name in species.classes)


def sexed_columns(species: Species) -> tuple[str, ...]:
    """The parts of a class of both sexes. Red deer's yearlings are two classes already."""
    return YEARLINGS_BY_SEX if YEARLINGS in shot_columns(species) else ()


@dataclass(frozen=True)
class Layout:
    """A column of ours is the sum of the headings listed for it."""

    title: str
    species: Species
    year: str
    sums: Sums = field(default_factory=dict)
    optional: Sums = field(default_factory=dict)
    # By class, the headings of a mean weight and of the number weighed.
    means: dict[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)
    # Headings, by how they start, that span several columns of a second heading row.
    groups: Sums = field(default_factory=dict)
    number: str = ""
    name: str = ""
    grounds: tuple[str, ...] = ()  # headings that tell an area's hunting grounds apart
    shot_total: str = ""  # checked against the classes
    made_by_hand: bool = False  # so an unknown heading may be one of ours, misnamed
    effort_unit: str = ""  # a choice of `plan.effort`
    rules_changed: bool = False  # how sightings are counted, in 2018-2020

    @cached_property
    def required(self) -> list[str]:
        pairs = (pair for pairs in self.means.values() for pair in pairs)
        parts = (*self.sums.values(), *pairs)
        return list(dict.fromkeys([self.year, *(heading for part in parts for heading in part)]))

    @cached_property
    def known(self) -> list[str]:
        optional = (heading for part in self.optional.values() for heading in part)
        others = (self.number, self.name, *self.grounds, self.shot_total)
        return list(dict.fromkeys(filter(None, [*self.required, *optional, *others])))


@lru_cache(maxsize=4096)
def simplified(heading: str) -> str:
    plain = heading.casefold().replace("1/2", "½").translate(str.maketrans("åäöø", "aaoo"))
    return re.sub(r"[\W_]", "", plain)
