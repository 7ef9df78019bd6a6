"""What a model declares. Its keys, columns, labels, colours, scales and rules follow from these.

A title left out is the name in words. In a unit, ¤ stands for the scenario's currency.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any

HERD = ""  # the population that `stock_total`, `herd_size` and `collapse` are about


@dataclass(frozen=True)
class Animals:
    """A state that counts animals at the start of the year."""

    name: str
    title: str = ""  # plural, as in "take 12 cows"
    _: KW_ONLY
    population: str = HERD
    ages: int | None = None  # makes it a vector, from age 0
    unit: str = ""  # where the stock is measured, as in tonnes, and not counted


@dataclass(frozen=True)
class Resource:
    """A state that is not animals, in any unit. It is never negative."""

    name: str
    title: str = ""
    unit: str = ""
    _: KW_ONLY
    with_herd: bool = False  # kept for the herd's sake, so it shrinks and goes with the herd


@dataclass(frozen=True)
class Harvest:
    """A control: the share of a class that is shot. A class named after a state is that state."""

    name: str
    title: str = ""
    _: KW_ONLY
    of: tuple[str, ...] = ()  # the states that a class of another name is made of
    population: str | None = None  # by default, that of its states
    colour: str | None = None
    warn_above: float | None = None  # a rate that few hunters would accept
    highest: Callable[[Any], Any] | None = None  # from `given`, where the rate may pass 1


@dataclass(frozen=True)
class Control:
    """Any other yearly choice, 0 or more. Without `highest`, the model gives it a typical size."""

    name: str
    title: str = ""
    unit: str = ""
    _: KW_ONLY
    highest: float | None = None
    # From `given`. Without it, a scenario with a fixed rule must set `policy.controls`.
    under_rule: Callable[[Any], Any] | None = None
    column: bool = True


class Kind(Enum):
    """What a flow is, which decides where summaries and figures put it."""

    INCOME = auto()
    COST = auto()
    BALANCE = auto()  # incomes less costs
    YIELD = auto()  # what the harvest gives, in kind
    COUNT = auto()  # animals, for the tables alone
    OTHER = auto()


@dataclass(frozen=True)
class Flow:
    """A column that the model works out each year. Money needs no unit."""

    name: str
    title: str = ""
    unit: str = ""
    _: KW_ONLY
    kind: Kind = Kind.OTHER
    after: str | None = None  # the flow that a summary shows it below, if not the one before it


@dataclass(frozen=True)
class Owner:
    """One who, under separate management, sets some controls to maximise a Flow."""

    name: str
    controls: Sequence[str]
    objective: str

    @property
    def column(self) -> str:
        return f"objective_{self.name}"


@dataclass(frozen=True)
class Outcome:
    """A year by name, as a limit sees it. `stock` and `harvest` are by class."""

    state: Mapping[str, Any]
    controls: Mapping[str, Any]
    stock: Mapping[str, Any]
    harvest: Mapping[str, Any]
    flows: Mapping[str, Any]
    herd: tuple[str, ...]  # the classes of the herd


@dataclass(frozen=True)
class Limit:
    """A key under `constraints`, which bounds `of`, or `of` / `per`."""

    name: str
    title: str
    unit: str = ""
    _: KW_ONLY
    of: Callable[[Outcome], Any]
    per: Callable[[Outcome], Any] | None = None
    goal: bool = False  # about the state, so a path or a plan gets until its last year
    animals: bool = False  # `of` counts animals of the herd
    share: bool = False  # the bound lies from 0 to 1
    cap: bool = False  # one number is a maximum, and not a fixed value
    default: float | None = None
    # Makes the key a switch for `of` ≤ 0. From `given`: whether it is on unless set.
    on_when: Callable[[Any], bool] | None = None
    step: tuple[str, float] = ("unit", 1)  # what a summary prices: its words, and its size
    detail: str = ""
