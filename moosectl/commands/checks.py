"""What each option may hold, as types that Pydantic checks."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetPydanticSchema,
    StrictStr,
    ValidationError,
    WrapValidator,
)

from moosectl.commands.options import FIGURE_FORMATS, FILE_FORMATS, LANGUAGES, flag, limits, shown
from moosectl.errors import InputError, Place, Problem


class Checked(BaseModel):
    """Options, which are checked as it is made. All their faults are raised together."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    def __init__(self, **options: Any) -> None:
        try:
            super().__init__(**options)
        except ValidationError as error:
            faults = ((str(one["loc"][0]), str(one["ctx"]["error"])) for one in error.errors())
            raise InputError(
                [Problem(Place(flag(name)), "", why) for name, why in faults]
            ) from None
        self.check_together()

    def check_together(self) -> None:
        """For what no one option's type can see."""


def _or_else(fault: str, holds: Callable[[Any], bool] = lambda _: True) -> WrapValidator:
    """Our words, with the fix, in place of Pydantic's. The value as given must also `hold`."""

    def validate(value: Any, convert: Callable[[Any], Any]) -> Any:
        with suppress(ValidationError):
            if holds(value):
                return convert(value)
        raise ValueError(f"{shown(value)} {fault}".encode(errors="replace").decode())

    return WrapValidator(validate)


def _within(keyword: str, kind: str = "whole number") -> WrapValidator:
    low, high = limits(keyword).values()
    span = f"from {low} to {high:.0f}" if high else f"of {low} or more"
    return _or_else(
        f"will not do. Give a {kind} {span}.",
        lambda n: isinstance(n, Real) and not isinstance(n, bool) and low <= n <= (high or n),
    )


def _one_of(choices: Sequence[str]) -> WrapValidator:
    fault = f"is unknown. Write one of {', '.join(choices)}."
    return _or_else(fault, lambda value: isinstance(value, str) and value.lower() in choices)


def _power_of_2(samples: int) -> int:
    if samples.bit_count() != 1:
        raise ValueError(f"{samples} is no power of 2. Write {2 ** samples.bit_length()}.")
    return samples


def _listed(value: Any) -> list[Any]:
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return [] if value is None else list(value) if several else [value]


_Value = TypeVar("_Value")
# For what is read as a scenario's values are, which gives its faults a place.
AsGiven = Annotated[_Value, GetPydanticSchema(lambda _, schema_of: schema_of(Any))]
Repeatable = Annotated[Sequence[_Value], BeforeValidator(_listed)]  # none, one value, or a list
Jobs = Annotated[int, _within("jobs")]
Runs = Annotated[int, _within("runs")]
Seed = Annotated[int, BeforeValidator(lambda n: int(n) if n % 1 == 0 else n), _within("seed")]
Year = Annotated[int, _within("year")]
Samples = Annotated[int, _within("samples"), AfterValidator(_power_of_2)]
Seconds = Annotated[float, _within("certify_seconds", "number")]
Switch = Annotated[
    bool,
    BeforeValidator(lambda value: value or False),
    _or_else("is no switch. Write True or False.", lambda value: not isinstance(value, Iterable)),
]
Text = Annotated[StrictStr, _or_else("is no text. Put it in quotes.")]
AreaName = Annotated[Text, BeforeValidator(lambda n: str(n) if isinstance(n, Integral) else n)]
File = Annotated[
    Path,
    BeforeValidator(lambda p: os.fspath(p) if isinstance(p, os.PathLike) else p),
    _or_else("is no path. Give text or a Path.", lambda p: "\0" not in str(p)),
]
FileFormat = Annotated[str, AfterValidator(str.lower), _one_of(FILE_FORMATS)]
FigureFormat = Annotated[str, AfterValidator(str.lower), _one_of(FIGURE_FORMATS)]
Language = Annotated[str, AfterValidator(str.lower), _one_of(LANGUAGES)]
