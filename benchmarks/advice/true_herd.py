"""A moose herd and its hunters, to try advice on. It shares no code with moosectl, and differs from
its model on purpose: 18 ages of each sex, fertility by age, and weaker crowding.

The year runs: calving, hunt, wolves, winter. Only `records` may be shown to an adviser.
"""

from dataclasses import dataclass

import numpy as np

CLASSES = ("calf", "yearling", "female", "male")
AGES, HISTORY, FIRST_YEAR = 18, 15, 1995
_CALVES_BY_AGE = np.array([0, 0, 0.55, 0.95, *[1.2] * 8, 1.1, 1.0, 0.9, 0.7, 0.5, 0.3])
_DEATHS_BY_AGE = np.array([0.1, *[0.045] * 11, 0.07, 0.1, 0.15, 0.22, 0.3, 1.0])
_WOLVES_BY_AGE = np.array([2.4, 0.9, *[0.35] * 16])  # how much likelier than the average animal
_FEMALE_CALVES, _MOST_SHOT = 0.48, 0.8
_SETTLING = 25  # years before the records begin

Quota = np.ndarray  # by class


@dataclass(frozen=True)
class Truth:
    more_deaths: float = 0.0  # share a year
    fertility: float = 1.0
    fertility_trend: float = 0.0  # a year
    wolves: float = 0.0  # the share of the herd that they take in a year
    crowding: float = 1.8  # the model expects about 3
    like_the_model: bool = False  # no ageing, and sightings in proportion to the herd


TRUTHS = {
    "as assumed": Truth(),
    "lower survival": Truth(more_deaths=0.05),
    "unproductive": Truth(fertility=0.65, more_deaths=0.01),
    "undeclared wolves": Truth(wolves=0.1),
    "falling fertility": Truth(fertility=1.1, fertility_trend=-0.02),
}
CONTROLS = {
    "near copy": Truth(like_the_model=True, crowding=3.0),
    "higher survival": Truth(more_deaths=-0.02),
}
# Nothing holds this herd back or up, so any error in the quota grows fast.
HARDER = {"hardly crowded": Truth(crowding=0.3, fertility=0.85)}


@dataclass(frozen=True)
class Season:
    year: int
    herd: int  # before the hunt
    males_per_female: float  # adults, before the hunt
    shot: Quota
    yearling_males: int
    effort: int
    seen: tuple[int, int, int]  # males, females and calves

    @property
    def seen_per_effort(self) -> float:
        return sum(self.seen) / self.effort


class TrueHerd:
    """Each year has random numbers of its own, so all advisers meet the same weather."""

    def __init__(self, truth: Truth, seed: int) -> None:
        self.truth, self.seed, area = truth, seed, np.random.default_rng([seed, 0])
        self.usual_size = area.uniform(600, 2000)
        self.fertility = truth.fertility * area.uniform(0.9, 1.05)
        self.power = 1.0 if truth.like_the_model else area.uniform(0.8, 1)
        self.sightability, self.male_bias = area.uniform(0.4, 0.8), area.uniform(0.9, 1.3)
        self.usual_fill, self.yearling_males = area.uniform(0.85, 0.95), area.uniform(0.5, 0.63)
        self.calf_share, self.bulls_wanted = area.uniform(0.22, 0.42), area.uniform(0.4, 0.7)
        self.wolves_from = FIRST_YEAR + int(area.integers(-HISTORY, HISTORY))
        self.yearlings_by_sex = bool(seed % 2)  # as Norway's records have them
        self.allows_for_fill = bool(seed // 2 % 2)  # whether the manager issues spare licences
        self.seasons: list[Season] = []
        self.year = FIRST_YEAR - _SETTLING
        ages = 0.75 ** np.arange(AGES) * (np.arange(AGES) > 0)
        self.animals = np.rint(0.7 * self.usual_size * np.outer([0.6, 0.4], ages / ages.sum()))
        self.animals = self.animals.astype(int)  # females and males, by age
        self._calve()
        self._live_through_history(area)

    @property
    def size(self) -> int:
        return int(self.animals.sum())

    def usually_seen(self, size: float) -> float:
        """The sightings per effort that a herd of this size would give today, in usual weather."""
        return self.sightability * (size / self.usual_size) ** self.power

    def hunt(self, licences: Quota) -> Season:
        """Hunters fill 80% to 100% of the licences. Then the herd lives on to the next autumn."""
        weather, fate = self._random(1), self._random(2)
        fill = self.usual_fill + weather.uniform(-0.05, 0.05)
        shot = self._shot(fate.binomial(np.rint(licences).astype(int), fill), fate)
        self.sightability *= weather.lognormal(0, 0.02)
        effort = round(2.5 * self.usual_size)
        per_day = self.usually_seen(self.size)
        females, males = self.animals[:, 1:].sum(axis=1)
        kinds = np.array([self.male_bias * males, females, self.animals[:, 0].sum()]) + 1e-9
        kinds *= weather.lognormal(0, [0.05, 0.02, 0.03])
        seen = fate.poisson(effort * per_day * weather.lognormal(0, 0.1) * kinds / kinds.sum())
        cows, bulls = self.animals[:, 2:].sum(axis=1)
        by_class = np.array([*shot[:, :2].sum(axis=0), *shot[:, 2:].sum(axis=1)])
        season = Season(
            self.year, self.size, bulls / max(cows, 1), by_class, shot[1, 1], effort, tuple(seen)
        )
        self.seasons.append(season)
        self.animals -= shot
        self._winter(weather, fate)
        self.year += 1
        self._calve()
        return season

    def records(self) -> str:
        """As a plain table."""
        yearlings = "_female,shot_yearling_male" if self.yearlings_by_sex else ""
        lines = [
            f"year,shot_calf,shot_yearling{yearlings},shot_female,shot_male,"
            "effort,seen_male,seen_female,seen_calf"
        ]
        for one in self.seasons:
            calves, young, cows, bulls = one.shot
            split = [young - one.yearling_males, one.yearling_males] if yearlings else [young]
            row = [one.year, calves, *split, cows, bulls, one.effort, *one.seen]
            lines.append(",".join(map(str, row)))
        return "\n".join([*lines, ""])

    def _random(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.year, purpose])

    def _live_through_history(self, area: np.random.Generator) -> None:
        """Earlier managers steer by a rough feel for the herd, towards a size that wanders."""
        wander, total = 0.0, 0.2 * self.size
        while self.year < FIRST_YEAR + HISTORY:
            wander = 0.85 * wander + area.normal(0, 0.06)
            off = np.log(self.size / self.usual_size) - wander + area.normal(0, 0.1)
            surplus = self.animals[:, 0].sum() / self.size - 0.065 - self.truth.more_deaths
            surplus -= 0.75 * self._wolves()
            wanted = self.size * max(surplus + 0.2 * off, 0.03) / self.usual_fill
            total += 0.4 * (wanted - total)
            cows, bulls = self.animals[:, 2:].sum(axis=1)
            male_share = np.clip(0.55 + 0.8 * (bulls / max(cows, 1) - self.bulls_wanted), 0.3, 0.8)
            rest = (1 - self.calf_share) * np.array([0.4, 0.6 - 0.6 * male_share, 0.6 * male_share])
            self.hunt(total * np.array([self.calf_share, *rest]))
        del self.seasons[:-HISTORY]

    def _shot(self, wanted: Quota, fate: np.random.Generator) -> np.ndarray:
        shot, most = np.zeros_like(self.animals), (_MOST_SHOT * self.animals).astype(int)
        for age, males in enumerate((1 - _FEMALE_CALVES, self.yearling_males)):
            bulls = fate.binomial(wanted[age], males)
            shot[:, age] = np.minimum([wanted[age] - bulls, bulls], most[:, age])
        for sex, adults in enumerate(self.animals[:, 2:]):
            number = min(wanted[2 + sex], int(_MOST_SHOT * adults.sum()))
            shot[sex, 2:] = fate.multivariate_hypergeometric(adults, number)
        return shot

    def _wolves(self) -> float:
        return self.truth.wolves * (self.year >= self.wolves_from)

    def _winter(self, weather: np.random.Generator, fate: np.random.Generator) -> None:
        ageless = self.truth.like_the_model
        usual = np.where(np.arange(AGES), 0.05, 0.1) if ageless else _DEATHS_BY_AGE
        dying = ((usual + self.truth.more_deaths) * weather.lognormal(-0.058, 0.34)).clip(0, 1)
        exposed = (self.animals * _WOLVES_BY_AGE).sum() / max(self.size, 1)
        killed = (self._wolves() * _WOLVES_BY_AGE / max(exposed, 0.1)).clip(0, 1)
        alive = fate.binomial(self.animals, (1 - dying) * (1 - killed))
        self.animals[:, 0], self.animals[:, 1:] = 0, alive[:, :-1]
        self.animals[:, -1] += ageless * alive[:, -1]

    def _calve(self) -> None:
        fate = self._random(3)
        summer = fate.lognormal(-0.005, 0.1)
        cows, bulls = self.animals[:, 2:].sum(axis=1)
        by_age = 1.3 * (np.arange(AGES) > 1) if self.truth.like_the_model else _CALVES_BY_AGE
        calves = (
            self.animals[0] @ by_age / (1 + self.truth.crowding * (cows / self.usual_size) ** 2)
        )
        trend = np.exp(self.truth.fertility_trend * max(self.year - FIRST_YEAR, 0))
        mated = 1 - np.exp(-12 * bulls / max(cows, 1))
        born = fate.poisson(calves * self.fertility * trend * mated * summer)
        self.animals[0, 0] = fate.binomial(born, _FEMALE_CALVES)
        self.animals[1, 0] = born - self.animals[0, 0]
