"""An area's records, and the choice of one area or the pooling of several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import groupby

from moosectl.errors import refusal
from moosectl.fit.records.figures import Figures, added, index_of, total_shot, value_of
from moosectl.fit.records.layouts import CLOSED, simplified
from moosectl.fit.species import Species

_MOST_CANDIDATES = 12
_NEGLIGIBLE = 0.05  # of a pool's kills: less than they vary from year to year


@dataclass
class Area:
    number: str
    name: str
    species: Species
    years: dict[int, Figures] = field(default_factory=dict)
    rules_changed: bool = False
    effort_unit: str = ""
    # The years that lack the kills of one of its larger hunting grounds, by that ground.
    absent_grounds: dict[str, list[int]] = field(default_factory=dict)
    # For a pool, the years that lack one of its areas, with that area.
    lacking: dict[int, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.name} ({self.number})" if self.name and self.number else self.label

    @property
    def label(self) -> str:
        """What the `area` column holds."""
        return self.number or self.name

    def value(self, year: int, column: str) -> float:
        """NaN where there is none."""
        return value_of(self.years.get(year, {}), column)

    def index(self, year: int) -> float:
        """Sightings per effort, or NaN."""
        return index_of(self.years.get(year, {}))

    def is_closed(self, year: int) -> bool:
        """Whether the records say so in words."""
        return CLOSED in self.years.get(year, {}) and not self.shot(year)

    def shot(self, year: int) -> float:
        return total_shot(self.years.get(year, {}), self.species)


def identity(number: str) -> str:
    """Excel drops the leading zero of 0301."""
    return simplified(number).lstrip("0")


def choose_area(areas: list[Area], wanted: Sequence[str]) -> Area:
    if not wanted:
        return areas[0] if len(areas) == 1 else _named(areas, "")
    chosen = [_named(areas, name) for name in wanted]
    members = [area for area in areas if any(area is one for one in chosen)]
    return members[0] if len(members) == 1 else _pooled(members)


def _named(areas: list[Area], wanted: str) -> Area:
    key = simplified(wanted)
    found = [
        area
        for area in areas
        if key
        and (
            key == simplified(area.name) or (area.number and identity(key) == identity(area.number))
        )
    ]
    # Våler and Valer are alike once simplified.
    found = [area for area in found if area.name.casefold() == wanted.casefold()] or found
    if len(found) == 1:
        return found[0]
    if found:
        both = " ".join(f"--area {area.label}" for area in found)
        raise refusal(
            "--area",
            f'"{wanted}" could be {" or ".join(map(str, found))}. Give the number, or pool them '
            f"with {both}.",
        )
    close = get_close_matches(key, [simplified(area.name) for area in areas], 5)
    near = [
        area
        for area in areas
        if key and (key in simplified(area.name) or simplified(area.name) in close)
    ]
    lead, near = ("Candidates", near) if near else ("They are", areas)
    shown = ", ".join(map(str, near[:_MOST_CANDIDATES])) + ", ..." * (len(near) > _MOST_CANDIDATES)
    fault = f'"{wanted}" is not among' if wanted else "name one of"
    if len(areas) == 1:
        raise refusal("--area", f'"{wanted}" is not in these files, which hold only {shown}.')
    raise refusal("--area", f"{fault} the {len(areas)} areas in these files. {lead}: {shown}.")


def _pooled(members: list[Area]) -> Area:
    species = members[0].species
    pool = Area(
        "+".join(filter(None, (area.number for area in members))),
        " + ".join(dict.fromkeys(filter(None, (area.name for area in members)))),
        species,
        rules_changed=any(area.rules_changed for area in members),
        effort_unit=members[0].effort_unit,
        absent_grounds={g: years for a in members for g, years in a.absent_grounds.items()},
    )
    for year in sorted({year for area in members for year in area.years}):
        pool.years[year] = added([a.years[year] for a in members if year in a.years], species)
    for area in members:
        pool.lacking |= dict.fromkeys(years_lacking(pool, area), str(area))
    return pool


def years_lacking(pool: Area, member: Area) -> Iterator[int]:
    """Years without the member's kills, unless another took them over, as after a renumbering."""
    years = [year for year in pool.years if pool.shot(year) and not member.is_closed(year)]
    stretches = [list(run) for _, run in groupby(years, lambda year: member.shot(year) > 0)]
    for at, stretch in enumerate(stretches):
        if member.shot(stretch[0]):
            continue
        borders = [(before[-1], stretch[0]) for before in stretches[:at][-1:]]
        borders += [(after[0], stretch[-1]) for after in stretches[at + 1 :][:1]]
        if any(
            member.shot(within) > _NEGLIGIBLE * pool.shot(within)
            and (
                len(borders) == 2
                or pool.shot(without) < pool.shot(within) - member.shot(within) / 2
            )
            for within, without in borders
        ):
            yield from stretch
