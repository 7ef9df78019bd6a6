"""Predation by class: a share of each class, predators that kill a number, or both."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import casadi as ca

from moosectl.modelling.fields import (
    Aliases,
    Amount,
    Block,
    Classes,
    Cleared,
    Conflict,
    Factor,
    Idle,
    Share,
    ZeroWith,
    key,
)
from moosectl.modelling.model import TINY, Chance, Given

__all__ = [
    "NO_PREDATION",
    "ClassPredation",
    "Hunted",
    "Pressure",
    "Rates",
    "Seasons",
    "escaping",
    "rates",
]

MOST_PREDATORS = 20  # kinds
_WHOLE = 1e-6  # how far from 1 shares may add up, so that thirds can be written out
NO_PREDATION = Cleared("multiplier", 0.0)
_SEASONS = Aliases(
    tuple(
        (f"{when}{rest}", f"{when}_hunt")
        for when in ("before", "after")
        for rest in ("", " the hunt")
    )
)


class Pressure(Block):
    multiplier: Factor = key(1.0, "Predation pressure", "× baseline", "Scales all predation")

    @property
    def has_predators(self) -> bool:
        """Whether there is anything for the multiplier to scale."""
        raise NotImplementedError

    def idle(self) -> Iterator[Idle]:
        if self.multiplier == 0:
            message = "nothing is killed while predation.multiplier is 0. Set that to 1."
            others = (name for name, _ in self if name != "multiplier")
            yield from (Idle(name, "multiplier", message) for name in others)
        if not self.has_predators:
            yield Idle("multiplier", "multiplier", "there is no predation for it to scale.")

    def past_everything(self, name: str, rate: float) -> Iterator[Conflict]:
        if self.multiplier * rate > 1:
            yield Conflict(
                ("multiplier", name),
                f"multiplier {self.multiplier:g} takes predation.{name} ({rate:g}) past 1. "
                f"Lower the rate, or keep the multiplier at or below {int(1000 / rate) / 1000:g}.",
            )


class Predator(Block):
    count: Amount = key(1.0, "Predators", "packs or animals")
    kills: Amount | None = key(None, "Kills", "a year for each pack or animal", "Required")
    prey: Annotated[dict[str, Share] | None, Classes()] = key(
        None, "Share of the kills", "share", "Required. The shares add up to 1"
    )
    season: Annotated[Literal["before_hunt", "after_hunt"], _SEASONS] = key(
        "after_hunt", "Season of the kills"
    )

    def conflicts(self) -> Iterator[Conflict]:
        if self.kills is None:
            yield Conflict(("",), "a predator needs kills: animals a year for each one counted.")
        if self.prey is None:
            yield Conflict(("",), "a predator needs prey, such as {calf: 0.8, female: 0.2}.")
        elif abs((total := sum(self.prey.values())) - 1) > _WHOLE:
            yield Conflict(("prey",), f"the shares add up to {total:g}. Make them add up to 1.")

    def idle(self) -> Iterator[Idle]:
        if not self.count:
            yield Idle("kills", "count", "this predator's count is 0.")


Rates = Annotated[dict[str, Share | Literal["auto"]], Classes(), ZeroWith("predators")]


def rates(defaults: dict[str, float]) -> Any:
    detail = "Of the animals left after the hunt. auto: the default, or 0 if predators are listed"
    return key(defaults, "Predation rate", "share", detail)


class ClassPredation(Pressure):
    rates: dict[str, Any]
    predators: dict[str, Predator] = key(
        {}, "Predators in numbers", detail="Under names you choose"
    )

    @property
    def has_predators(self) -> bool:
        return any(self.rates.values()) or any(p.count and p.kills for p in self.predators.values())

    def conflicts(self) -> Iterator[Conflict]:
        highest = max(self.rates, key=self.rates.__getitem__)
        yield from self.past_everything(f"rates.{highest}", self.rates[highest])
        if len(self.predators) > MOST_PREDATORS:
            yield Conflict(("predators",), f"the limit is {MOST_PREDATORS} kinds of predator.")

    def doubts(self) -> Iterator[Conflict]:
        if self.predators and any(self.rates.values()):
            message = (
                "acts on top of the listed predators. If they are the same animals, set it to 0."
            )
            yield Conflict(("rates",), message)


def escaping(prey: ca.SX, kills: ca.SX) -> ca.SX:
    """The share of prey that escapes predators who would make `kills` if prey were plentiful."""
    return ca.exp(-kills / (prey + TINY))


class Hunted:
    """A herd by class, from calving through summer and the hunt, and the predators on its land."""

    def __init__(self, herd: ca.SX, rates: ca.SX, given: Given, chance: Chance) -> None:
        self._given, self._chance = given, chance
        self._pressure = chance.pressure(given.predation.multiplier)
        self.killed = self._killed_in_numbers(herd, herd, "before_hunt")
        self.stock = herd - self.killed
        self.harvest = rates * self.stock
        self.left = self.stock - self.harvest

    def _killed_in_numbers(self, animals: ca.SX, prey: ca.SX, season: str) -> ca.SX:
        kinds = self._given.predation.predators.values()
        if not (hunting := [kind for kind in kinds if kind.season == season]):
            return ca.SX.zeros(animals.shape)
        kills = self._pressure * sum(kind.count * kind.kills * kind.prey for kind in hunting)
        return self._chance.some(animals, 1 - escaping(prey, kills))

    def prey_on(self, animals: ca.SX, beside: ca.SX | float = 0) -> ca.SX:
        """The kills among animals that winter on this land, `beside` others that share the risk."""
        rates = self._pressure * self._given.predation.rates
        killed = self._chance.some(animals, rates)
        prey = animals - killed + beside * (1 - rates)
        return killed + self._killed_in_numbers(animals - killed, prey, "after_hunt")

    def winter(self, killed: ca.SX) -> None:
        """Ends the year, given the kills after the hunt."""
        survival = self._chance.survival(self._given.biology.survival)
        self.alive = self._chance.some(self.left - killed, survival)
        self.died = self.left - killed - self.alive
        self.killed = self.killed + killed


class Seasons(Hunted):
    """A herd that winters at home."""

    def __init__(self, herd: ca.SX, rates: ca.SX, given: Given, chance: Chance) -> None:
        super().__init__(herd, rates, given, chance)
        self.winter(self.prey_on(self.left))
