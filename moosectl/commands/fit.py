"""The request for `fit`."""

from collections.abc import Sequence
from pathlib import Path

from moosectl.commands.checks import AreaName, AsGiven, File, Repeatable, Switch, Text, Year
from moosectl.commands.requests import Request
from moosectl.commands.sources import as_texts
from moosectl.errors import refusal
from moosectl.fit import study
from moosectl.fit.records.areas import Area
from moosectl.fit.records.reading import read_records
from moosectl.fit.series import Selection
from moosectl.fit.species import SPECIES, Species
from moosectl.results import Progress, Result
from moosectl.scenario.examples import find_records
from moosectl.scenario.numbers import parse_number

_LOWEST_RATE, _HIGHEST_RATE = 0.001, 0.5  # no deer herd bears more for long


class Fit(Request):
    files: Repeatable[File]
    area: Repeatable[AreaName]
    all_areas: Switch
    from_: Year | None
    until: Year | None
    harvest_rate: AsGiven[float | str | None]
    species: Text | None
    as_reported: Switch
    against: File | None

    def check_together(self) -> None:
        if not self.files:
            raise refusal("FILE", "there are none. Give at least one file of records.")
        if self.area and self.all_areas:
            raise refusal("--area", "does not go with --all-areas. Give one of them.")
        if self.against and self.all_areas:
            raise refusal("--against", "compares one area with its plan. Leave out --all-areas.")
        if self.from_ and self.until and self.from_ > self.until:
            message = f"{self.from_} is after --until {self.until}. Give an earlier year."
            raise refusal("--from", message)

    def _solve(self, progress: Progress) -> Result:
        asked = study.Request(
            [find_records(file) for file in self.files],
            self.area,
            self.all_areas,
            Selection(self.from_, self.until, self.as_reported),
            None if self.species is None else _species(self.species),
            None if self.harvest_rate is None else _rate(str(self.harvest_rate)),
            as_texts(self.overrides),
            self.against,
        )
        return study.run_fit(asked, progress)


def areas_in(files: Sequence[Path], species: str | None) -> list[Area]:
    """What `area` can choose from."""
    return read_records(files, None if species is None else _species(species)).areas


def _species(name: str) -> Species:
    if found := SPECIES.get(name.casefold().replace(" ", "-").replace("_", "-")):
        return found
    raise refusal("--species", f'"{name}" cannot be fitted. Write {" or ".join(SPECIES)}.')


def _rate(text: str) -> float:
    try:
        rate = parse_number(text, percent=True)
    except ValueError as error:
        raise refusal("--harvest-rate", str(error)) from None
    if not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        span = f"{_LOWEST_RATE:.1%} and {_HIGHEST_RATE:.0%}"
        raise refusal("--harvest-rate", f"{text} is not between {span}. Write 0.05 or 5%.")
    return rate
