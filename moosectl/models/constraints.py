"""A scenario's constraints as expressions in one year's flows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import casadi as ca

from moosectl.models.base import Given, Model, Year

Side = Literal["min", "max", "equal"]
REGIMES_WITH_CALF_FEMALE_RULE = ("LO", "LOF", "OM")


@dataclass(frozen=True)
class Limit:
    """amount / per, compared with bound. It is multiplied out, so `per` may be 0."""

    key: str  # under `constraints`
    side: Side
    amount: ca.SX
    bound: ca.SX | float
    per: ca.SX | float = 1.0
    counted: bool = True  # amount grows with the herd
    goal: bool = False  # about the herd itself, so a path gets time to reach it
    demands_herd: bool = False  # a positive bound rules out an empty forest
    control: int | None = None  # set where the amount is this control alone

    @property
    def slack(self) -> ca.SX:
        """0 or more where the limit holds; exactly 0 for `equal`."""
        excess = self.amount - self.bound * self.per
        return -excess if self.side == "max" else excess


def limits_of(model: Model, year: Year, controls: ca.SX, given: Given) -> list[Limit]:
    rules = vars(given.constraints)
    stock = dict(zip(model.classes, ca.vertsplit(year.stock), strict=True))
    shot = dict(zip(model.classes, ca.vertsplit(year.harvest), strict=True))
    limits: list[Limit] = []

    def add(key: str, amount: ca.SX, **traits: Any) -> None:
        limits.extend(_bounded(key, rules[key], amount, **traits))

    for index, name in enumerate(model.classes):
        bound = rules["harvest_rate"].get(name)
        key = f"harvest_rate.{name}"
        limits += _bounded(key, bound, controls[index], counted=False, control=index)
    add("herd_size", ca.sum1(year.stock), goal=True, demands_herd=True)
    if rules.get("density_after_hunt"):
        left = year.columns["stock_after_hunt"]
        add("density_after_hunt", left, per=given.area_km2, goal=True, demands_herd=True)
    if "calf_female" in rules:
        add("males_per_female", stock["male"], per=stock["female"], goal=True)
        add("calf_share", shot["calf"], per=ca.sum1(year.harvest))
        rule = rules["calf_female"]
        if given.regime in REGIMES_WITH_CALF_FEMALE_RULE if rule == "auto" else rule:
            limits.append(Limit("calf_female", "max", shot["female"] - shot["calf"], 0.0))
    if rules.get("uniform_harvest"):
        limits += [
            Limit("uniform_harvest", "equal", controls[index] - controls[0], 0.0, counted=False)
            for index in range(1, len(model.classes))
        ]
    for key, column in model.caps.items():
        if rules[key] is not None:
            limits.append(Limit(key, "max", year.columns[column], rules[key]))
    return limits


def _bounded(
    key: str, sides: dict[Side, ca.SX] | None, amount: ca.SX, **traits: Any
) -> Iterator[Limit]:
    for side, bound in (sides or {}).items():
        yield Limit(key if side == "equal" else f"{key}.{side}", side, amount, bound, **traits)
