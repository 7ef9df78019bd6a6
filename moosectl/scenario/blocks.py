"""The blocks of a scenario file that all models share."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from annotated_types import Ge, Le, Lt

from moosectl.scenario import limits
from moosectl.scenario.fields import (
    Aliases,
    Amount,
    AmountBound,
    Block,
    Classes,
    Conflict,
    FactorBound,
    Form,
    Overrides,
    Positive,
    PositiveShare,
    Share,
    ShareBound,
    Trait,
    block,
    key,
)

Regime = Annotated[Literal["MY", "MEY", "LO", "LOF", "OM", "offtake"], Aliases((("MSY", "MY"),))]
DiscountRate = Annotated[float, Ge(0), Lt(1), Trait.PERCENT]
Spread = Annotated[float, Ge(0), Le(2), Trait.PERCENT]
Counts = Annotated[dict[str, Amount] | None, Classes(), Trait.COUNTS]

RULE_AMOUNTS = {"fixed_rates": "rates", "fixed_quota": "quota", "threshold": "leave"}


def regime(default: str) -> Any:
    return key(
        default,
        "Regime",
        detail="What is maximised. MY and LO: hunting value. MEY and LOF: less browsing. "
        "OM: less browsing and traffic. offtake: animals shot",
    )


def discount_rate(default: float) -> Any:
    return key(default, "Discount rate", "a year")


class Policy(Block):
    kind: Literal["optimal", "fixed_rates", "fixed_quota", "threshold"] = key(
        "optimal", "Kind of policy", detail="A new kind replaces the whole policy"
    )
    assuming: Overrides = key(
        None, "Assumed values", detail="Hold fixed the rates that are optimal under these keys"
    )
    rates: Annotated[dict[str, Share] | None, Classes()] = key(
        None, "Fixed harvest rate", "share", "For fixed_rates. A class left out is not hunted"
    )
    quota: Counts = key(None, "Fixed quota", "animals a year", "For fixed_quota")
    leave: Counts = key(None, "Animals left", "animals", "For threshold. The rest are shot")

    def conflicts(self) -> Iterator[Conflict]:
        for kind, amounts in (*RULE_AMOUNTS.items(), ("optimal", "assuming")):
            given = getattr(self, amounts) is not None
            if given and kind != self.kind:
                fix = f"Set policy.kind to {kind}, or remove it."
                yield Conflict((amounts,), f"has no effect when kind is {self.kind}. {fix}")
            elif not given and kind == self.kind != "optimal":
                yield Conflict(("kind",), f"{kind} needs policy.{amounts}. Add it.")


class Constraints(Block):
    harvest_rate: Annotated[dict[str, ShareBound], Classes()] = key({}, "Harvest rate", "share")
    herd_size: AmountBound = key(None, "Herd size before the hunt", "animals")

    def conflicts(self) -> Iterator[Conflict]:
        rates = {f"harvest_rate.{name}": bound for name, bound in self.harvest_rate.items()}
        for name, bound in (dict(self) | rates).items():
            if isinstance(bound, dict) and bound.get("min", 0) > bound.get("max", float("inf")):
                message = f"min {bound['min']:g} is above max {bound['max']:g}. Change one of them."
                yield Conflict((f"{name}.min", f"{name}.max"), message)


class WildlifeConstraints(Constraints):
    density_after_hunt: AmountBound = key(
        None, "Density after the hunt", "animals per km²", "Needs area_km2"
    )


class ClassConstraints(WildlifeConstraints):
    calf_female: bool | Literal["auto"] = key(
        "auto", "Calf-female rule", detail="Cows shot ≤ calves shot. auto: on under LO, LOF and OM"
    )
    uniform_harvest: bool = key(False, "One rate for all classes")
    males_per_female: FactorBound = key(None, "Males per female before the hunt")
    calf_share: ShareBound = key(None, "Calves' share of the harvest", "share")


class Initial(Block):
    """A model adds one field for each part of its state, and lists them in STATE."""

    STATE: ClassVar[tuple[str, ...]]

    total: Positive | None = key(
        None, "Starting herd", "animals", "Before the hunt, in the steady state's proportions"
    )
    steady_state_of: Overrides = key(
        None, "Starting steady state", detail="Start from the steady state under these keys"
    )
    settled_under: Overrides = key(
        None,
        "Starting proportions",
        detail="With total: the proportions that a herd held at that size takes under these keys",
    )

    def conflicts(self) -> Iterator[Conflict]:
        given = [name for name, value in self if value is not None]
        state = [name for name in given if name in self.STATE and name != "total"]
        if state and (others := [name for name in given if name not in self.STATE]):
            yield Conflict(tuple(given), f"give either the state or {others[0]}, not both.")
        elif state and (missing := [name for name in self.STATE if name not in given]):
            message = f"the starting state lacks {', '.join(missing)}. Add it; 0 is allowed."
            yield Conflict(tuple(state), message)
        elif self.settled_under is not None and given != ["total", "settled_under"]:
            yield Conflict(("settled_under",), "goes with total, and with nothing else.")


class Trajectory(Block):
    years: Annotated[int, Ge(1), Le(limits.YEARS)] = key(30, "Years reported", "years")
    first_year: Annotated[int, Ge(1), Le(9999)] | None = key(
        None, "First calendar year", detail="Without it, years count from 0"
    )
    initial: Initial | None
    schedule: Annotated[dict[str, dict[str, Any]] | None, Form.SCHEDULE] = key(
        None, "Changes over time", detail="{KEY: {YEAR: VALUE}}. A value holds from its year on"
    )


def initial() -> Any:
    return key(None, "Starting herd", detail="Without it, half the steady state")


def trajectory() -> Any:
    return key(None, "Path over time", detail="With this block, `run` also writes a path")


class Plan(Block):
    years: Annotated[int, Ge(1), Le(limits.PLAN_YEARS)] = key(5, "Years in the plan", "years")
    max_change: Share | None = key(
        None, "Largest yearly change in the total quota", "share of the year before"
    )
    fill_rate: PositiveShare = key(1.0, "Licences filled", "share")


class Uncertainty(Block):
    fertility_cv: Spread = key(0.0, "Yearly variation in fertility", "CV")
    survey_cv: Spread = key(0.0, "Survey error", "CV")
    harvest_cv: Spread = key(0.0, "Uneven filling of quotas", "CV")


class WildlifeUncertainty(Uncertainty):
    predation_cv: Spread = key(0.0, "Yearly variation in predation", "CV")


class SevereWinter(Block):
    chance: Share = key(0.0, "Chance of a severe winter", "a year")
    mortality_factor: Annotated[float, Ge(1), Le(100)] = key(
        2.0, "Mortality in a severe winter", "× normal"
    )


class ClassUncertainty(WildlifeUncertainty):
    mortality_cv: Spread = key(0.0, "Yearly variation in natural mortality", "CV")
    severe_winter: SevereWinter | None = key(None, "Severe winters")
    demographic: bool = key(False, "Chance in single births and deaths")


def uncertainty() -> Any:
    return key(None, "Uncertainty", detail="For `risk` and `plan`. CV: standard deviation / mean")


class Settings(Block):
    """One case of a scenario. A model's schema extends this."""

    discount_rate: DiscountRate = discount_rate(0.0)
    policy: Policy = block(Policy, "Harvest policy")
    plan: Plan | None = key(None, "Quota plan", detail="For `plan`")


class WildlifeSettings(Settings):
    regime: Regime = regime("MEY")
    area_km2: Positive | None = key(None, "Area", "km²", "Adds densities to the tables")
    constraints: WildlifeConstraints = block(WildlifeConstraints, "Rules and goals")

    def conflicts(self) -> Iterator[Conflict]:
        if self.constraints.density_after_hunt not in (None, {}) and self.area_km2 is None:
            yield Conflict(("constraints.density_after_hunt",), "needs an area. Add area_km2.")


class ClassSettings(WildlifeSettings):
    constraints: ClassConstraints = block(ClassConstraints, "Rules and goals")
    uncertainty: ClassUncertainty | None = uncertainty()
