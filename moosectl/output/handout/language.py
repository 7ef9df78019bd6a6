"""A language's words and number format. Each is a file under languages/."""

from dataclasses import dataclass
from functools import cache
from math import floor, log10
from pathlib import Path
from typing import Any

import yaml

from moosectl.modelling.declared import Declared

_FOLDER = Path(__file__).with_name("languages")


@cache
def _read(code: str) -> dict[str, Any]:
    return yaml.safe_load((_FOLDER / f"{code}.yaml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Language:
    code: str
    marks: dict[str, str]
    phrases: dict[str, str]
    names: dict[str, str]  # of classes and goals

    @classmethod
    def of(cls, code: str, model: Declared) -> "Language":
        data = _read(code)
        phrases = data["phrases"] | ({} if model.wild else data["livestock"])
        return cls(code, data["marks"], phrases, data["models"].get(model.name, {}))

    def __call__(self, phrase: str, **facts: object) -> str:
        """A model may have words of its own for a phrase."""
        return self.names.get(f"phrase_{phrase}", self.phrases[phrase]).format(**facts)

    def season(self, year: int) -> str:
        """For a column's heading. Small numbers count a plan's years, and are no seasons."""
        return self.marks["season"].format(year, (year + 1) % 100) if year > 999 else str(year)

    def number(self, value: float, decimals: int = 0, signed: bool = False) -> str:
        sign = "+" if signed and round(value, decimals) else ""
        marks = {",": self.marks["thousands"], ".": self.marks["decimal"], "-": "−"}
        return "".join(marks.get(c, c) for c in f"{value:{sign}z,.{decimals}f}")

    def figure(self, value: float, digits: int, signed: bool = False) -> str:
        """So many significant digits, but every whole one, and no zeros at the end."""
        decimals = max(digits - 1 - floor(log10(abs(value))), 0) if abs(value) > 1e-9 else 0
        decimals = len(f"{value:.{decimals}f}".partition(".")[2].rstrip("0"))
        return self.number(value, decimals, signed)

    def decimals(self, value: float, like: float) -> str:
        """With the decimals that show `like` to two digits, so that a row's figures line up."""
        return self.number(value, max(1 - floor(log10(like)), 0) if like > 0 else 0)

    def chance(self, share: float) -> str:
        if share < 0.01:
            return self("under", share=self.percent(0.01))
        return self("over", share=self.percent(0.99)) if share > 0.99 else self.percent(share)

    def percent(self, share: float, signed: bool = False) -> str:
        return self.number(100 * share, 0, signed) + self.marks["percent"]
