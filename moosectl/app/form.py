"""What the user has typed, as text. The scenario's reader and the requests do the checking."""

import re
from dataclasses import dataclass, field

Values = dict[str, str]

PREDATORS, GROUNDS, AREA = "predators", "plan.grounds", "area_km2"
YEARS, GOAL_YEAR = "plan.years", "plan.goal_year"
FIT_FIELDS = (PREDATORS, "--from", "--until", "--harvest-rate", "--species", "--as-reported")
SHARED_FIELDS = (YEARS, GOAL_YEAR, AREA)
SIZE_GOALS = ("seen_per_effort", "herd_size", "winter_per_1000_ha")
CALF_SHARE = "harvest_share.calf"
GOALS = (*SIZE_GOALS, "seen_females_per_male", "seen_male_share", CALF_SHARE)
SIDES = ("min", "max")
QUOTA = re.compile(r"plan\.quotas\.(?P<year>[0-9]{1,4})\.[a-z_]+")


def goal_key(goal: str, side: str) -> str:
    return f"constraints.{goal}.{side}"


def is_of_an_option(key: str) -> bool:
    goals = (goal_key(goal, side) for goal in GOALS for side in SIDES)
    return key in goals or bool(QUOTA.fullmatch(key))


@dataclass
class Option:
    name: str
    values: Values = field(default_factory=dict)  # by scenario key


@dataclass
class Form:
    areas: list[str] = field(default_factory=list)
    fit: Values = field(default_factory=dict)
    shared: Values = field(default_factory=dict)  # by scenario key, for every option
    grounds: str = ""
    options: dict[int, Option] = field(default_factory=lambda: {0: Option("A")})
    shown: int = 0  # a key of `options`
    suggestion: Values | None = field(default_factory=dict)  # the goal that the page filled in
    # What a saved plan took over from its first fit, and the areas that it was made for.
    held: Values = field(default_factory=dict)
    saved_areas: list[str] = field(default_factory=list)

    @property
    def option(self) -> Option:
        return self.options[self.shown]

    @property
    def in_order(self) -> list[Option]:
        """The one shown comes first, as the handout is about the first."""
        return [self.option, *(one for one in self.options.values() if one is not self.option)]

    def suggest(self, goal: Values) -> None:
        """In place of the last suggestion, wherever that still stands. Saved work gets none."""
        if self.suggestion is not None:
            for option in self.options.values():
                if self._withdraw(option):
                    option.values |= goal
            self.suggestion = goal

    def set(self, option: Option, key: str, text: str) -> None:
        """The user's first goal for the herd's size takes the place of the suggested one."""
        sizes = {goal_key(goal, side) for goal in SIZE_GOALS for side in SIDES}
        others = sizes - (self.suggestion or {}).keys()
        if key in others and text.strip() and not any(map(option.values.get, others)):
            self._withdraw(option)
        option.values[key] = text

    def has_suggestion(self, option: Option) -> bool:
        return (self.suggestion or {}).items() <= option.values.items()

    def _withdraw(self, option: Option) -> bool:
        if untouched := self.has_suggestion(option):
            for key in self.suggestion or ():
                del option.values[key]
        return untouched

    @property
    def goes_on(self) -> bool:
        """Whether the area is still that of the saved plan."""
        return not (self.areas and self.saved_areas) or bool({*self.areas} & {*self.saved_areas})
