"""The species that can be fitted: each one's model, and how hunters see that model's classes."""

from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True, eq=False)
class Species:
    key: str  # for --species
    name: str
    model: str
    # Each class, in the model's order, with the classes that it was a year earlier.
    origins: dict[str, tuple[str, ...]]
    # What hunters see as one sex, the adults last. A class in both is of mixed sex.
    females: tuple[str, ...]
    males: tuple[str, ...]
    female_word: str
    male_word: str
    usual_rate: float  # the share of the herd that is shot in a year, where nothing else is known
    usual_shares: tuple[float, ...]  # of the classes in a hunted herd
    most_calves: float  # that hunters see per female, yearlings included, in the best of herds

    @cached_property
    def classes(self) -> tuple[str, ...]:
        return tuple(self.origins)

    @cached_property
    def newborn(self) -> str:
        return next(name for name, origins in self.origins.items() if not origins)

    @cached_property
    def yearlings(self) -> tuple[str, ...]:
        """The classes that some records count among the adults of their sex."""
        return tuple(dict.fromkeys(self.females[:-1] + self.males[:-1]))

    def counted_as(self, name: str, yearlings_apart: bool) -> tuple[str, ...]:
        """The classes whose kills stand in the column of the class `name`."""
        if yearlings_apart or name == self.newborn:
            return (name,)
        return next((sex for sex in (self.females, self.males) if sex[-1] == name), ())


MOOSE = Species(
    "moose",
    "moose",
    "moose",
    {
        "calf": (),
        "yearling": ("calf",),
        "female": ("yearling", "female"),
        "male": ("yearling", "male"),
    },
    females=("yearling", "female"),
    males=("yearling", "male"),
    female_word="cow",
    male_word="bull",
    usual_rate=0.23,  # what holds a herd level at Nordic calving rates and the default survival
    usual_shares=(0.28, 0.18, 0.37, 0.17),
    most_calves=1.2,
)
RED_DEER = Species(
    "red-deer",
    "red deer",
    "red-deer",
    {
        "calf": (),
        "yearling_female": ("calf",),
        "yearling_male": ("calf",),
        "female": ("yearling_female", "female"),
        "male": ("yearling_male", "male"),
    },
    females=("yearling_female", "female"),
    males=("yearling_male", "male"),
    female_word="hind",
    male_word="stag",
    usual_rate=0.18,  # likewise: hinds bear no twins, and more calves die
    usual_shares=(0.26, 0.08, 0.08, 0.40, 0.18),
    most_calves=1.0,
)
SPECIES = {species.key: species for species in (MOOSE, RED_DEER)}
