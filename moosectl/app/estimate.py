"""The first step's work: `fit`, with the form's choices."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from moosectl.app.form import PREDATORS, Form
from moosectl.commands.destination import Destination
from moosectl.commands.fit import Fit
from moosectl.commands.sources import scenario_of
from moosectl.errors import InputError
from moosectl.fit.goals_file import FITTED
from moosectl.modelling.wildlife import CALF, FEMALE
from moosectl.results import Result, no_progress
from moosectl.scenario.case import Case

PREY = {CALF: 0.8, FEMALE: 0.2}


@dataclass(frozen=True)
class Estimate:
    result: Result
    folder: Path
    case: Case | None  # where there is a herd
    against: Path | None


def estimated(files: list[Path], form: Form, plans: list[Path], out: Path) -> Estimate:
    """Compared with the first of `plans` that can be. The others' faults become remarks."""
    started, faults = time.perf_counter(), []
    for against in (*plans, None):
        request = _request(files, form, against)
        try:
            result = request.solve(no_progress)
            break
        except InputError as error:
            if not against:
                raise
            faults.append(str(error))
    destination = Destination(out=out, format="csv", report=False, figure_format=())
    destination.write(result, time.perf_counter() - started)
    result.warnings += faults
    folder = destination.folder(result)
    case = scenario_of(folder / FITTED, ()).cases[0] if FITTED in result.texts else None
    return Estimate(result, folder, case, against)


def _request(files: list[Path], form: Form, against: Path | None) -> Fit:
    def given(name: str) -> str | None:
        return form.fit.get(name, "").strip() or None

    def year(name: str) -> Any:
        """Text that is no year is left for the request to refuse."""
        text = given(name)
        return int(text) if text and text.isdecimal() and len(text) < 10 else text

    kills = given(PREDATORS)
    wolves = {"predation.predators.wolves": {"kills": kills, "prey": PREY}}
    return Fit(
        files=files,
        area=form.areas,
        all_areas=False,
        from_=year("--from"),
        until=year("--until"),
        harvest_rate=given("--harvest-rate"),
        species=given("--species"),
        as_reported=bool(given("--as-reported")),
        against=against,
        overrides={} if kills in (None, "0") else wolves,
        jobs=1,
    )
