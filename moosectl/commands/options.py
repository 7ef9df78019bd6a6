"""Each option's default and what it may hold. This loads nothing heavy, as `--help` reads it."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from importlib.util import find_spec
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from moosectl.errors import InputError, Place, Problem, refusal

RUNS = 2000
SEED = 0
SAMPLES = 1024
CERTIFY_SECONDS = 20.0
OUT = Path("outputs")
FILE_FORMATS = ("csv", "csv-nordic", "xlsx", "latex")
FIGURE_FORMATS = ("png", "svg", "pdf")
LANGUAGES = ("en", "nb", "sv")  # of the handout; the first is the default

_LIMITS: dict[str, tuple[float, float | None]] = {
    "jobs": (1, 256),
    "runs": (1, 1_000_000),
    "seed": (0, None),
    "samples": (16, 16_384),
    "certify_seconds": (0.01, 1e6),
    "year": (1000, 2999),
    "port": (1, 65_535),
}
_FLAGS = {"overrides": "--set", "ranges": "--range", "paper": "PAPER", "files": "FILE"}

# Gives the value in its plain form, or raises ValueError with the fix.
Rule = Callable[[Any], Any]


def flag(keyword: str) -> str:
    return _FLAGS.get(keyword, "--" + keyword.rstrip("_").replace("_", "-"))


def limits(keyword: str) -> dict[str, Any]:
    """A number's limits as Typer takes them, so that `--help` shows them."""
    return dict(zip(("min", "max"), _LIMITS[keyword], strict=True))


def shown(value: Any) -> str:
    text = f'"{value}"' if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 60 else f"{text[:57]}..."


def _number(keyword: str, whole: bool = True) -> Rule:
    lowest, highest = _LIMITS[keyword]
    span = f"from {lowest} to {highest:.0f}" if highest else f"of {lowest} or more"

    def rule(value: Any) -> float:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if is_number and lowest <= value and (highest is None or value <= highest):
            if not whole:
                return float(value)
            if isinstance(value, Integral) or float(value).is_integer():
                return int(value)
        raise ValueError(f"{shown(value)} will not do. Give a {'whole ' * whole}number {span}.")

    return rule


def _samples(value: Any) -> int:
    if (samples := _number("samples")(value)).bit_count() != 1:
        raise ValueError(f"{samples} is no power of 2. Write {2 ** samples.bit_length()}.")
    return samples


def _switch(value: Any) -> bool:
    if isinstance(value, Iterable) or value not in (True, False, None):
        raise ValueError(f"{shown(value)} is no switch. Write True or False.")
    return bool(value)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{shown(value)} is no text. Put it in quotes.")
    return value


def _area(value: Any) -> str:
    """Its name or its number."""
    return str(value) if isinstance(value, Integral) else _text(value)


def _path(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise ValueError(f"{shown(value)} is no path. Give text or a Path.")
    return Path(value)


def _one_of(choices: tuple[str, ...]) -> Rule:
    def rule(value: Any) -> str:
        if not isinstance(value, str) or value.lower() not in choices:
            raise ValueError(f"{shown(value)} is unknown. Write one of {', '.join(choices)}.")
        return value.lower()

    return rule


def _optional(rule: Rule) -> Rule:
    return lambda value: None if value is None else rule(value)


def _repeatable(rule: Rule) -> Rule:
    """For an option that may be given several times: none, one value, or a list."""

    def each(value: Any) -> list[Any]:
        several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
        return [] if value is None else [rule(one) for one in (value if several else [value])]

    return each


# By keyword. Those that are read as a scenario's values are, such as `years`, are not here.
_RULES: dict[str, Rule] = {
    "jobs": _number("jobs"),
    "runs": _number("runs"),
    "seed": _number("seed"),
    "samples": _samples,
    "certify": _switch,
    "certify_seconds": _number("certify_seconds", whole=False),
    "paths": _switch,
    "cold": _switch,
    "scheduler": _optional(_text),
    "paper": _optional(_text),
    "files": _repeatable(_path),
    "area": _repeatable(_area),
    "all_areas": _switch,
    "from_": _optional(_number("year")),
    "until": _optional(_number("year")),
    "species": _optional(_text),
    "as_reported": _switch,
    "against": _optional(_path),
    "out": _path,
    "format": _one_of(FILE_FORMATS),
    "report": _switch,
    "lang": _optional(_one_of(LANGUAGES)),
    "figure_format": _repeatable(_one_of(FIGURE_FORMATS)),
}


@dataclass(kw_only=True)
class Checked:
    """Options, which are checked as it is made. All their faults are raised together."""

    def __post_init__(self) -> None:
        problems = []
        for name in (field.name for field in fields(self) if field.name in _RULES):
            try:
                setattr(self, name, _RULES[name](getattr(self, name)))
            except ValueError as error:
                problems.append(Problem(Place(flag(name)), "", str(error)))
        if problems:
            raise InputError(problems)
        self.check_together()

    def check_together(self) -> None:
        """For what no one option's rule can see."""


def require_extra(option: str, module: str, extra: str) -> None:
    if not find_spec(module):
        fix = (
            f'In your clone of moosectl, run: pipx install --force ".[{extra}]" '
            "(or the same with `uv tool` or `pip`, if you installed with that)."
        )
        raise refusal(option, f"needs the optional extra `{extra}`. {fix}")
