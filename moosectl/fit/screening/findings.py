"""What screening finds. Each finding can say what it is, and what was done about it."""

from dataclasses import dataclass
from enum import StrEnum

from moosectl.fit.records.figures import Figure
from moosectl.fit.records.layouts import INDEX
from moosectl.fit.records.remarks import runs


class SetAside(StrEnum):
    NO_KILLS = "no kills reported"
    EARLY = "early and partial"
    INCOMPLETE = "incomplete: far fewer kills, and less effort, than in the years around"
    OPEN = "the last season seems to be open, or not yet fully reported"
    OUT_OF_LINE = "its kills are far above those of the years around"
    CUT_OFF = "cut off from the other years by a long gap"
    BEFORE_STEP = "before a step in reporting"
    OUTGROWN = "kills and effort have since outgrown the sightings, as when teams join one by one"
    PART_OF_POOL = "one of the pooled areas has no kills"


@dataclass(frozen=True)
class Gap:
    year: int  # the first of them
    years: list[int]
    figure: Figure
    stand_in: bool

    def __str__(self) -> str:
        done = "The years around stand in." if self.stand_in else "The fit does without it."
        return f"{self.figure.place}: {self.figure.heading}: a gap in {runs(self.years)}. {done}"


@dataclass(frozen=True)
class OutOfLine:
    year: int
    column: str
    figure: Figure
    usual: float
    used: bool
    by_neighbours: bool = True  # or against the model

    def __str__(self) -> str:
        done = "It is used as it stands" if self.used else "It is not used"
        usual = f"{self.usual:.3g}" if self.column == INDEX else f"{self.usual:.0f}"
        return (
            f"{self.figure.place}: {self.figure.heading}: {self.figure.value:.10g} in {self.year} "
            f"is far out of line, as about {usual} is usual. {done}. Check the cell"
            + (
                "."
                if self.used or not self.by_neighbours
                else "; if it is right, add --as-reported."
            )
        )


@dataclass(frozen=True)
class Step:
    year: int  # the first at the new level
    factor: float
    starts_here: bool = False

    def __str__(self) -> str:
        cause = "joined" if self.factor > 1 else "stopped reporting"
        done = "The fit starts there" if self.starts_here else "Earlier years are scaled to match"
        return (
            f"Kills and effort step to {self.factor:.2g} times their level in {self.year}, as when "
            f"teams or areas {cause}. {done}, and the herd is that of the ground reported on since "
            f"{self.year}. If only the quota changed, add --as-reported."
        )


@dataclass(frozen=True)
class UnitChange:
    year: int
    factor: float

    def __str__(self) -> str:
        return (
            f"Sightings per effort step to {self.factor:.2g} times their level in {self.year} "
            "while the kills do not, as when the unit of effort or the way of counting changes. "
            "That is not read as a change in the herd. If it was one, add --as-reported."
        )


@dataclass(frozen=True)
class PartsOverTotal:
    year: int
    figure: Figure

    def __str__(self) -> str:
        return (
            f"{self.figure.place}: {self.figure.heading}: {self.figure.value:.10g} in {self.year} "
            "is less than the males, females and calves seen. Check the row."
        )


@dataclass(frozen=True)
class YearlingsAsAdults:
    year: int  # the first of them
    years: list[int]
    figure: Figure

    def __str__(self) -> str:
        return (
            f"{self.figure.place}: {self.figure.heading}: none in {runs(self.years)}, so those "
            "years' yearlings are taken to be among the adults shot. If they are not, add "
            "--as-reported."
        )


@dataclass(frozen=True)
class NearlyClosed:
    year: int  # the first of them
    years: list[int]

    def __str__(self) -> str:
        return (
            f"Very few were shot in {runs(self.years)}, and no fall in the reporting explains it, "
            "so that is taken for a cut in the quota. If reports are missing, leave those kills "
            "empty."
        )


@dataclass(frozen=True)
class StepInKills:
    year: int
    factor: float

    def __str__(self) -> str:
        return (
            f"The kills step to {self.factor:.2g} times their level in {self.year}, which is taken "
            "for a change in the quota. Without the effort, it cannot be told from teams or areas "
            f"that joined or left. If they did, add --from {self.year}."
        )


Finding = (
    Gap
    | OutOfLine
    | Step
    | UnitChange
    | PartsOverTotal
    | YearlingsAsAdults
    | NearlyClosed
    | StepInKills
)
