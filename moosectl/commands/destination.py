"""Where a result is saved, and in which forms."""

from pathlib import Path

from moosectl.commands.checks import (
    Checked,
    FigureFormat,
    File,
    FileFormat,
    Language,
    Repeatable,
    Switch,
)
from moosectl.commands.options import LANGUAGES
from moosectl.errors import refusal
from moosectl.output.saving import folder_of, save
from moosectl.results import Result
from moosectl.turns import in_turn

_FIGURES_OF_A_REPORT = ("png", "svg")


class Destination(Checked):
    out: File
    format: FileFormat
    report: Switch
    figure_format: Repeatable[FigureFormat]
    lang: Language | None = None

    def check_together(self) -> None:
        if self.lang and not self.report:
            raise refusal(
                "--lang", "is for the handout, which comes with the report. Ask for both."
            )

    def folder(self, result: Result) -> Path:
        return folder_of(self.out, result.name, result.command)

    @in_turn()
    def write(self, result: Result, seconds: float) -> list[Path]:
        """The caller holds the folder's lock."""
        figures = self.figure_format or (_FIGURES_OF_A_REPORT if self.report else ())
        folder, language = self.folder(result), self.lang or LANGUAGES[0]
        return save(result, folder, self.format, self.report, figures, language, seconds)
