"""Two areas, each with the herd, the prices and the predators of `moose`, and an owner.

Each herd calves and is hunted at home. A share of what is left then winters on the other's land,
where it browses, meets cars and is eaten. The survivors go home in spring.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Annotated, Any

import casadi as ca

from moosectl.modelling import (
    Animals,
    Block,
    Chance,
    Classes,
    Conflict,
    Flow,
    Given,
    Harvest,
    Limit,
    Model,
    Outcome,
    Owner,
    Share,
    Values,
    Year,
    block,
    key,
    wildlife,
)
from moosectl.modelling.predation import NO_PREDATION
from moosectl.models import moose

AREAS = ("east", "west")
_ONE = moose.Moose()
_BY_AREA = [flow for flow in wildlife.MONEY if flow.name.endswith(("_value", "_cost"))]
_HERD_SIZE = Limit(
    "herd_size",
    "Herd size before the hunt",
    "animals",
    of=lambda year: sum(year.stock.values()),
    goal=True,
    animals=True,
    step=("animal", 1),
)


class Area(Block):
    migration: Share = key(
        0.0, "Herd that winters next door", "share", "Of the animals left after the hunt"
    )
    biology: moose.Biology = block(moose.Biology, "Biology")
    predation: Annotated[moose.Predation, NO_PREDATION] = block(moose.Predation, "Predation")
    economics: moose.Economics = block(moose.Economics, "Prices and costs")


class Parameters(Block):
    regime: wildlife.Regime = wildlife.regime("MEY")
    east: Annotated[Area, Classes(moose.CLASSES)] = block(Area, "East")
    west: Annotated[Area, Classes(moose.CLASSES)] = block(Area, "West")

    def conflicts(self) -> Iterator[Conflict]:
        if self.east.economics.currency != self.west.economics.currency:
            keys = tuple(f"{area}.economics.currency" for area in AREAS)
            yield Conflict(keys, "the two areas' money is added up. Give both the same currency.")


def _given_in(area: str, given: Given) -> Given:
    return SimpleNamespace(regime=given.regime, **vars(getattr(given, area)))


def _part(area: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: values[f"{area}_{name}"] for name in moose.CLASSES if f"{area}_{name}" in values}


def _limit_in(area: str, limit: Limit) -> Limit:
    def seen_from_area(measure: Callable[[Outcome], Any]) -> Callable[[Outcome], Any]:
        def of(year: Outcome) -> Any:
            parts = (_part(area, v) for v in (year.state, year.controls, year.stock, year.harvest))
            state, controls, stock, harvest = parts
            return measure(Outcome(state, controls, stock, harvest, {}, moose.CLASSES))

        return of

    return replace(
        limit,
        name=f"{area}_{limit.name}",
        title=f"{limit.title}, {area}",
        of=seen_from_area(limit.of),
        per=limit.per and seen_from_area(limit.per),
    )


def _flows_in(area: str) -> list[Flow]:
    money = [Flow(f"{area}_{flow.name}", f"{flow.title}, {area}", "¤") for flow in _BY_AREA]
    return [*money, Flow(f"{area}_objective", f"Objective, {area}")]


class MooseNeighbours(Model):
    name = "moose-neighbours"
    summary = "Two moose herds that winter on each other's land, with an owner each"
    parameters = Parameters
    states = [Animals(f"{a}_{s.name}", f"{a} {s.title}") for a in AREAS for s in _ONE.states]
    controls = [
        Harvest(f"{area}_{one.name}", f"{area} {one.title}", warn_above=one.warn_above)
        for area in AREAS
        for one in _ONE.controls
    ]
    flows = [*_ONE.flows, *(flow for area in AREAS for flow in _flows_in(area))]
    limits = [_limit_in(area, limit) for area in AREAS for limit in (_HERD_SIZE, *_ONE.limits)]
    owners = [Owner(a, [f"{a}_{name}" for name in moose.CLASSES], f"{a}_objective") for a in AREAS]

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        herds, away, home = {}, {}, {}
        halves = (ca.vertsplit_n(values.vector, len(AREAS)) for values in (state, controls))
        for area, spring, rates in zip(AREAS, *halves, strict=True):
            herds[area] = herd = moose.Autumn(spring, rates, _given_in(area, given), chance)
            away[area] = chance.some(herd.left, getattr(given, area).migration)
            home[area] = herd.left - away[area]

        years: list[Year] = []
        flows: dict[str, ca.SX] = {}
        for area, other in (AREAS, AREAS[::-1]):
            killed = herds[area].prey_on(home[area], beside=away[other])
            killed += herds[other].prey_on(away[area], beside=home[other])
            years.append(year := herds[area].year(killed, wintering=home[area] + away[other]))
            flows |= {f"{area}_{flow.name}": year.flows[flow.name] for flow in _BY_AREA}
            flows[f"{area}_objective"] = year.objective
        east, west = years
        return Year(
            next_state=ca.vertcat(*east.next_state.values(), *west.next_state.values()),
            stock=ca.vertcat(east.stock, west.stock),
            harvest=ca.vertcat(east.harvest, west.harvest),
            predation=ca.vertcat(east.predation, west.predation),
            objective=east.objective + west.objective,
            flows=flows | {name: east.flows[name] + west.flows[name] for name in east.flows},
        )

    def typical(self, given: Given) -> ca.SX:
        return ca.vertcat(*(_ONE.typical(getattr(given, area)) for area in AREAS))
