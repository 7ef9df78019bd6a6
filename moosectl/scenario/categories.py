"""The categories that an area's records count its kills in, and its own quotas in those terms."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from moosectl.modelling import wildlife
from moosectl.modelling.fields import Conflict
from moosectl.modelling.wildlife import FEMALE, MALE, MIXED, YEARLING_OF
from moosectl.scenario.blocks import Plan


@dataclass(frozen=True)
class Categories:
    """*Parts* are the model's classes, with the yearlings split by sex. Each category is a sum of
    parts, so whole animals in the one give whole animals in the other."""

    classes: tuple[str, ...]
    counted: str  # `plan.yearlings`
    male_share: float  # of the yearlings shot

    @classmethod
    def of(cls, classes: tuple[str, ...], plan: Plan) -> "Categories":
        counted = plan.yearlings if wildlife.has_sexes(classes) else "apart"
        return cls(classes, counted, plan.yearling_males)

    @property
    def splits(self) -> bool:
        return self.counted != "apart" and MIXED in self.classes

    @cached_property
    def by_class(self) -> dict[str, tuple[str, ...]]:
        """The parts of each class."""
        halves = tuple(YEARLING_OF.values())
        return {n: halves if self.splits and n == MIXED else (n,) for n in self.classes}

    @cached_property
    def by_category(self) -> dict[str, tuple[str, ...]]:
        """The parts of each category."""
        parts = [part for own in self.by_class.values() for part in own]
        joined = {a: y for a, y in YEARLING_OF.items() if y in parts}
        joined = joined if self.counted == "with_adults" else {}
        return {
            part: (joined[part], part) if part in joined else (part,)
            for part in parts
            if part not in joined.values()
        }

    @property
    def differ(self) -> bool:
        """From the classes."""
        return tuple(self.by_category) != self.classes

    def parts(self, quotas: Mapping[str, float], males: float | None = None) -> dict[str, float]:
        """From quotas by class. `males` is their share of the yearlings, if not the usual one."""
        parts = dict(quotas)
        if self.splits:
            young = parts.pop(MIXED)
            bulls = float(round(young * (self.male_share if males is None else males)))
            parts |= {YEARLING_OF[FEMALE]: young - bulls, YEARLING_OF[MALE]: bulls}
        return parts

    def summed(self, parts: Mapping[str, float]) -> dict[str, float]:
        return {name: sum(parts[part] for part in own) for name, own in self.by_category.items()}

    def shares(self, name: str, given: Mapping[str, float]) -> dict[str, float]:
        """What one of a year's `given` quotas counts of each class. As in a table of records, the
        adults include the yearlings only where those are not given."""
        young = {MIXED, *YEARLING_OF.values()}
        if self.counted != "with_adults" or name not in YEARLING_OF or young & given.keys():
            return {name: 1.0}
        if not self.splits:
            return dict.fromkeys(self.by_category[name], 1.0)
        return {name: 1.0, MIXED: self.male_share if name == MALE else 1 - self.male_share}

    def conflicts(self, quotas: Mapping[str, Mapping[str, int]]) -> Iterator[Conflict]:
        known = dict.fromkeys([*self.by_category, *self.classes])
        for year, given in quotas.items():
            for name in (name for name in given if name not in known):
                fix = f"Choose from {', '.join(known)}."
                yield Conflict((f"plan.quotas.{year}.{name}",), f"is no category here. {fix}")
            sexes = [given[name] for name in YEARLING_OF.values() if name in given]
            if self.splits and MIXED in given and sexes:
                fix = f"Give {MIXED}, or the yearlings by sex, but not both."
                yield Conflict((f"plan.quotas.{year}.{MIXED}",), f"is given twice. {fix}")
