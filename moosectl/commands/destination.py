"""Where a result is saved, and in which forms."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from moosectl.commands.options import Checked
from moosectl.output.saving import folder_of, save
from moosectl.results import Result

_FIGURES_OF_A_REPORT = ("png", "svg")


@dataclass(kw_only=True)
class Destination(Checked):
    out: Path
    format: str
    report: bool
    figure_format: Sequence[str]

    def folder(self, result: Result) -> Path:
        return folder_of(self.out, result.name, result.command)

    def write(self, result: Result, seconds: float) -> list[Path]:
        """The caller holds the folder's lock."""
        figures = self.figure_format or (_FIGURES_OF_A_REPORT if self.report else ())
        return save(result, self.folder(result), self.format, self.report, figures, seconds)
