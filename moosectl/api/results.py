"""What a call returns."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any, cast

from moosectl.api.keywords import naming_keywords
from moosectl.commands.options import OUT
from moosectl.commands.requests import Request
from moosectl.errors import refusal
from moosectl.results import Result, no_progress
from moosectl.scenario.files import File
from moosectl.scenario.loading import load_scenario
from moosectl.scenario.nodes import Map, parse
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Row, to_rows, worded
from moosectl.turns import in_turn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FITTED = "scenario.yaml"


@dataclass(frozen=True)
class _Origin:
    result: Result
    seconds: float


@dataclass(frozen=True)
class Results:
    """Each table is a list of rows with the columns of its CSV file, and empty if not made."""

    ok: bool
    warnings: list[str]
    steady_state: list[Row] = field(default_factory=list)
    trajectory: list[Row] = field(default_factory=list)
    constraints: list[Row] = field(default_factory=list)
    age_structure: list[Row] = field(default_factory=list)
    sweep: list[Row] = field(default_factory=list)
    switches: list[Row] = field(default_factory=list)
    _: KW_ONLY
    cycle: list[Row] = field(default_factory=list)
    elasticities: list[Row] = field(default_factory=list)
    sobol: list[Row] = field(default_factory=list)
    patterns: list[Row] = field(default_factory=list)
    quotas: list[Row] = field(default_factory=list)
    goals: list[Row] = field(default_factory=list)
    outlook: list[Row] = field(default_factory=list)
    adjustments: list[Row] = field(default_factory=list)
    corrections: list[Row] = field(default_factory=list)
    ranges: list[Row] = field(default_factory=list)
    grounds: list[Row] = field(default_factory=list)
    cost: list[Row] = field(default_factory=list)
    influences: list[Row] = field(default_factory=list)
    risk: list[Row] = field(default_factory=list)
    quantiles: list[Row] = field(default_factory=list)
    harvest: list[Row] = field(default_factory=list)
    herd: list[Row] = field(default_factory=list)
    forecast: list[Row] = field(default_factory=list)
    areas: list[Row] = field(default_factory=list)
    against: list[Row] = field(default_factory=list)
    reproduce: list[Row] = field(default_factory=list)

    # No field, so `==` and `asdict` see only the tables, and `replace` cannot keep a stale one.
    _origin = cast(_Origin | None, None)

    @in_turn()
    def figures(self) -> dict[str, "Figure"]:
        """The figures of `--report`, drawn anew, by the names of their files."""
        from moosectl.output.figures import charts_of
        from moosectl.output.figures.style import drawing

        with drawing():
            return {chart.name: chart.figure for chart in charts_of(self._solved().result)}

    @naming_keywords
    def save(
        self,
        out: str | os.PathLike[str] = OUT,
        *,
        format: str = "csv",
        report: bool = False,
        figure_format: str | Sequence[str] | None = None,
        lang: str | None = None,
    ) -> list[Path]:
        """Writes the files of the command, in the same folder under `out`. Returns their paths."""
        from moosectl.commands.destination import Destination
        from moosectl.output.lock import locked

        asked: dict[str, Any] = {"out": out, "figure_format": figure_format, "lang": lang}
        destination, origin = Destination(format=format, report=report, **asked), self._solved()
        if lang and origin.result.command != "plan":
            raise refusal("lang", "is for the handout, which only a plan has. Leave it out.")
        result = replace(origin.result, warnings=list(origin.result.warnings))
        folder = destination.folder(result)
        waiting = f"{folder} is in use by another moosectl command. Waiting for it to finish."
        with locked(folder, lambda: warnings.warn(waiting, stacklevel=1)):
            files = destination.write(result, origin.seconds)
        for about_files in result.warnings[len(origin.result.warnings) :]:
            warnings.warn(about_files, stacklevel=3)
        return files

    @in_turn()
    def fitted_scenario(self) -> Scenario:
        """The scenario.yaml of a `fit`, ready for `plan` or `run`."""
        if not (text := self._solved().result.texts.get(_FITTED)):
            raise refusal("Results", "no scenario was fitted. That takes a good fit of one area.")
        root = parse(text, _FITTED, [])
        assert isinstance(root, Map)
        return load_scenario(File(Path(_FITTED), text.encode(), root))

    def _solved(self) -> _Origin:
        if not self._origin:
            fix = "Use the Results that a call such as moosectl.run returned."
            raise refusal("Results", f"these were put together from tables alone. {fix}")
        return self._origin

    @in_turn()
    def _repr_html_(self) -> str | None:
        from moosectl.output.report import notebook_summary

        return notebook_summary(self._origin.result) if self._origin else None

    @in_turn()
    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """For IPython's console. A notebook stores this too, in place of every row."""
        from moosectl.output.printing import summary_text

        printer.text(summary_text(self._origin.result) if self._origin else repr(self))


def results_of(request: Request) -> Results:
    started = perf_counter()
    try:
        result = request.solve(no_progress)
    except (RuntimeError, SystemError) as error:
        # CasADi turns Ctrl-C into these, which a caller's loop would take for a failed case.
        if "KeyboardInterrupt" in f"{error} {error.__cause__!r}":
            raise KeyboardInterrupt from None
        raise
    # Whole tables, unlike streams, can be pickled with the Results.
    whole = {name: result.table(name) for name in result.tables}
    rows = {name: to_rows(worded(table)) for name, table in whole.items()}
    results = Results(result.ok, list(result.warnings), **rows)
    origin = _Origin(replace(result, tables={**whole}), perf_counter() - started)
    object.__setattr__(results, "_origin", origin)
    return results
