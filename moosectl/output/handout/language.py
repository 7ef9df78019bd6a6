"""A language's words and number format. Each is a file under languages/."""

from dataclasses import dataclass
from math import floor, log10
from pathlib import Path

import yaml

from moosectl.modelling.declared import Declared

_FOLDER = Path(__file__).with_name("languages")


@dataclass(frozen=True)
class Language:
    code: str
    marks: dict[str, str]
    phrases: dict[str, str]
    names: dict[str, str]  # of classes and goals

    @classmethod
    def of(cls, code: str, model: Declared) -> "Language":
        data = yaml.safe_load((_FOLDER / f"{code}.yaml").read_text(encoding="utf-8"))
        phrases = data["phrases"] | ({} if model.wild else data["livestock"])
        return cls(code, data["marks"], phrases, data["models"].get(model.name, {}))

    def __call__(self, phrase: str, **facts: object) -> str:
        return self.phrases[phrase].format(**facts)

    def number(self, value: float, decimals: int = 0, signed: bool = False) -> str:
        sign = "+" if signed and round(value, decimals) else ""
        marks = {",": self.marks["thousands"], ".": self.marks["decimal"], "-": "−"}
        return "".join(marks.get(c, c) for c in f"{value:{sign}z,.{decimals}f}")

    def figure(self, value: float, digits: int, signed: bool = False) -> str:
        """So many significant digits, but every whole one, and no zeros at the end."""
        decimals = max(digits - 1 - floor(log10(abs(value))), 0) if abs(value) > 1e-9 else 0
        decimals = len(f"{value:.{decimals}f}".partition(".")[2].rstrip("0"))
        return self.number(value, decimals, signed)

    def percent(self, share: float, signed: bool = False) -> str:
        return self.number(100 * share, 0, signed) + self.marks["percent"]
