"""A scenario's constraints as expressions in one year's flows."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal

import casadi as ca

from moosectl.modelling.declared import Declared, Flows
from moosectl.modelling.model import Given
from moosectl.modelling.variables import Limit
from moosectl.modelling.wildlife import SEEN_SEX_GOALS, seen_sexes
from moosectl.scenario.blocks import DENSITY_GOALS

Side = Literal["min", "max", "equal"]


class Measure(Enum):
    """What a bound's amount is counted in, which decides its scale."""

    ANIMALS = auto()  # of the herd
    RATE = auto()
    OWN = auto()


@dataclass(frozen=True)
class Bound:
    """amount / per, compared with level. It is multiplied out, so `per` may be 0."""

    key: str  # under `constraints`
    side: Side
    amount: ca.SX
    level: ca.SX | float
    per: ca.SX | float = 1.0
    measure: Measure = Measure.ANIMALS
    goal: bool = False  # about the state, so a path gets time to reach it
    offset: float = 0.0  # by which `level` is above the key's own value
    control: int | None = None  # set where the amount is this control alone

    @property
    def slack(self) -> ca.SX:
        """0 or more where the bound holds; exactly 0 for `equal`."""
        excess = self.amount - self.level * self.per
        return -excess if self.side == "max" else excess


def herd_count(year: Flows) -> ca.SX:
    """`stock_total`."""
    return sum(year.named.stock[name] for name in year.named.herd if name not in year.repeats)


def left_after_hunt(model: Declared, year: Flows) -> ca.SX:
    """`stock_after_hunt`."""
    counted = ca.vertcat(ca.SX(0, 1), *(year.named.stock[name] for name in model.classes))
    most = counted if year.huntable is None else year.huntable
    left = dict(zip(model.classes, ca.vertsplit(most - year.harvest), strict=True))
    left |= {name: -year.named.harvest[name] for name in year.repeats}
    return sum(left.get(name, year.named.stock[name]) for name in year.named.herd)


def bounds_of(model: Declared, year: Flows, given: Given) -> list[Bound]:
    rules, rates = vars(given.constraints), year.named.controls
    bounds: list[Bound] = []
    for index, name in enumerate(model.classes):
        sides = rules["harvest_rate"].get(name)
        key = f"harvest_rate.{name}"
        bounds += _sides(key, sides, rates[name], measure=Measure.RATE, control=index)
    bounds += _sides("herd_size", rules["herd_size"], herd_count(year), goal=True)
    for key, km2 in DENSITY_GOALS.items():
        if sides := rules.get(key):
            left = left_after_hunt(model, year)
            bounds += _sides(key, sides, left, per=given.area_km2 / km2, goal=True)
    if sides := rules["herd_change"]:
        factors = {side: 1 + change for side, change in sides.items()}
        bounds += _sides(
            "herd_change", factors, herd_count(year), per=given.today.herd, offset=1.0, goal=True
        )
    if sides := rules.get("seen_per_effort"):
        per = given.today.herd / given.today.seen_per_effort
        bounds += _sides("seen_per_effort", sides, herd_count(year), per=per, goal=True)
    if hasattr(given.today, "male_sightability"):
        females, males = seen_sexes(year.named.stock, given.today.male_sightability)
        for key, (of, per) in zip(
            SEEN_SEX_GOALS, ((females, males), (males, females + males)), strict=True
        ):
            bounds += _sides(key, rules[key], of, per=per, goal=True)
    total = sum(year.named.harvest[name] for name in model.herd_classes)
    for name, sides in rules.get("harvest_share", {}).items():
        bounds += _sides(f"harvest_share.{name}", sides, year.named.harvest[name], per=total)
    with model.blamed():
        for limit in model.limits.values():
            bounds += _own(limit, rules[limit.name], year, given)
    if rules.get("uniform_harvest"):
        first, *others = (rates[name] for name in model.herd_classes)
        bounds += (
            Bound("uniform_harvest", "equal", rate - first, 0.0, measure=Measure.RATE)
            for rate in others
        )
    return bounds


def _own(limit: Limit, setting: Any, year: Flows, given: Given) -> Iterator[Bound]:
    amount = ca.SX(limit.of(year.named))
    traits: dict[str, Any] = {
        "per": limit.per(year.named) if limit.per else 1.0,
        "measure": Measure.ANIMALS if limit.animals else Measure.OWN,
        "goal": limit.goal,
    }
    if limit.on_when:
        if limit.on_when(given) if setting == "auto" else setting:
            yield Bound(limit.name, "max", amount, 0.0, **traits)
    elif not limit.cap:
        yield from _sides(limit.name, setting, amount, **traits)
    elif setting is not None:
        yield Bound(limit.name, "max", amount, setting, **traits)


def _sides(
    key: str, sides: dict[Side, ca.SX] | None, amount: ca.SX, **traits: Any
) -> Iterator[Bound]:
    for side, level in (sides or {}).items():
        yield Bound(key if side == "equal" else f"{key}.{side}", side, amount, level, **traits)
