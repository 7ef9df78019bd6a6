"""What scenario schemas are made of. A field's annotation and text also drive the reader,
the JSON Schema and the reference page."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, Literal

from annotated_types import Ge, Gt, Le, Lt
from pydantic import BaseModel, ConfigDict, Field


class Form(Enum):
    """How a key's value is written."""

    NUMBER = auto()
    SWITCH = auto()
    CHOICE = auto()
    TEXT = auto()
    BOUND = auto()  # a number, or {min, max}
    AGES = auto()  # a list from age 0
    GROUP = auto()
    CLASSES = auto()  # a map by class, or one value for all
    NAMED = auto()  # a map with names that the user chooses
    OVERRIDES = auto()  # scenario keys
    SCHEDULE = auto()  # scenario keys, each with values by year


class Trait(Enum):
    PERCENT = auto()  # may be written as 5%
    COUNTS = auto()  # one number for several classes could be a total, so it is refused
    CURRENCY = auto()  # the text that ¤ stands for in units


@dataclass(frozen=True)
class ZeroWith:
    """Marks a map by class whose default is 0 where the named key beside it has entries."""

    name: str


@dataclass(frozen=True)
class Classes:
    """Marks a map by class. Without names it has those that mark a block around it, or else the
    model's own classes."""

    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Ages:
    count: int


@dataclass(frozen=True)
class Aliases:
    """Other spellings of a choice, as (spelling, choice)."""

    pairs: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Cleared:
    """What `none` sets in a block that cannot be absent."""

    name: str
    value: float


@dataclass(frozen=True)
class Conflict:
    """Values that are each in range but do not go together. Keys are relative to their block."""

    keys: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class Idle:
    """A key that has no effect, given the value of `cause`. Both are relative to their block."""

    key: str
    cause: str
    message: str


class Block(BaseModel):
    """A group of keys in a scenario file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def conflicts(self) -> Iterator[Conflict]:
        """Checks across keys. Each must be monotone in every number, because a sweep is
        checked at the corners of its grid."""
        return iter(())

    def doubts(self) -> Iterator[Conflict]:
        """Values that are allowed, but probably not meant."""
        return iter(())

    def idle(self) -> Iterator[Idle]:
        """Keys that other values leave without effect. Whoever sets one is warned."""
        return iter(())


def key(default: Any, title: str, unit: str = "", detail: str = "") -> Any:
    """A field. In `unit`, ¤ stands for the scenario's currency."""
    return Field(default, title=title, description=detail, json_schema_extra={"unit": unit})


def block(schema: type[Block], title: str, detail: str = "") -> Any:
    return Field(default_factory=schema, title=title, description=detail)


def currency(default: str) -> Any:
    return key(default, "Currency", detail="A label; nothing is converted")


def by_class(names: tuple[str, ...], *values: Any) -> dict[str, Any]:
    return dict(zip(names, values, strict=True))


Currency = Annotated[str, Trait.CURRENCY]
Amount = Annotated[float, Ge(0)]
Positive = Annotated[float, Gt(0)]
Factor = Annotated[float, Ge(0), Trait.PERCENT]
Share = Annotated[float, Ge(0), Le(1), Trait.PERCENT]
PositiveShare = Annotated[float, Gt(0), Le(1), Trait.PERCENT]
InnerShare = Annotated[float, Gt(0), Lt(1), Trait.PERCENT]
Growth = Annotated[float, Gt(0), Le(4), Trait.PERCENT]
Litter = Annotated[float, Ge(0), Le(5), Trait.PERCENT]
Shape = Annotated[float, Gt(0), Le(20)]
Herd = Annotated[float, Ge(1)]
Side = Literal["min", "max"]
AmountBound = Annotated[Amount | dict[Side, Amount] | None, Form.BOUND]
FactorBound = Annotated[Factor | dict[Side, Factor] | None, Form.BOUND]
ShareBound = Annotated[Share | dict[Side, Share] | None, Form.BOUND]
Overrides = Annotated[dict[str, Any] | None, Form.OVERRIDES]
