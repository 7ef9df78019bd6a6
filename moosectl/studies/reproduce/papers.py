"""The papers, and how close a computed figure must come to a printed one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Paper:
    """A figure agrees if it is within any tolerance that applies to it."""

    citation: str
    reason: str
    relative: float = 0.0
    rates: float = 0.0  # absolute; rates have no other tolerance
    animals: float = 0.0
    maximised: float | None = None  # takes the place of `relative` for an undiscounted optimum

    @property
    def tolerance(self) -> str:
        parts = [f"maximised values within {self.maximised:.1%}"] if self.maximised else []
        parts += [f"rates within {self.rates:g}"] if self.rates else []
        rest = f"{'the rest' if parts else 'all'} within {self.relative:.1%}"
        parts += [rest + " or one animal" * bool(self.animals)] if self.relative else ["equal"]
        return f"{', '.join(parts)}, because {self.reason}"


# Each name is also that of a bundled scenario.
PAPERS = {
    "skonhoft-friberg-2021": Paper(
        "Skonhoft & Friberg (2021)",
        "the optimum is flat: the paper's own Tables 3 and 7 differ by 2% on one case",
        relative=0.05,
        rates=0.02,
        animals=1,
        maximised=0.002,
    ),
    "olaussen-skonhoft-2011": Paper(
        "Olaussen & Skonhoft (2011)",
        "rates have two decimals, and the paper's solver left rounding errors of this size",
        relative=0.003,
        rates=0.005,
    ),
    "skonhoft-wolf-costs": Paper(
        "Skonhoft, draft on the cost of wolves",
        "it prints whole animals and whole thousands",
        relative=0.004,
        animals=1,
    ),
    "gauteplass-2013-red-deer": Paper(
        "Gauteplass (2013), chapter 3",
        "it prints two decimals, whole animals and whole thousands",
        relative=0.001,
        rates=0.005,
    ),
    "gauteplass-2013-sheep": Paper(
        "Gauteplass (2013), chapter 2", "it computes money from rounded stocks", relative=0.01
    ),
    "nilsen-2005": Paper(
        "Nilsen et al. (2005)",
        "each cell is stable (1) or not (0). We chose our reading of the model to fit this table, "
        "so agreement here is no independent check",
    ),
}
