"""Parts that wildlife models may share: regimes and their accounts, and rules on sex and age."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal

import casadi as ca

from moosectl.modelling.fields import Aliases, key
from moosectl.modelling.model import Given
from moosectl.modelling.variables import Flow, Harvest, Kind, Limit

__all__ = [
    "HEAD_COUNT",
    "MEAT",
    "MONEY",
    "MONEY_WITH_RECREATION",
    "SEX_AND_AGE",
    "Regime",
    "extra_value",
    "fee",
    "head_count",
    "hunted",
    "hunting_value",
    "money",
    "regime",
]

Regime = Annotated[Literal["MY", "MEY", "LO", "LOF", "OM", "offtake"], Aliases((("MSY", "MY"),))]
OFFTAKE = "offtake"  # the one regime that counts animals and not money
OBJECTIVES = {
    "MY": "hunting income",
    "LO": "hunting income",
    "MEY": "landowner profit",
    "LOF": "landowner profit",
    "OM": "social surplus",
    OFFTAKE: "the number shot",
}

MEAT = Flow("meat_kg", "Meat", "kg", kind=Kind.YIELD)
MONEY_WITH_RECREATION = (
    Flow("hunting_value", "Hunting value", kind=Kind.INCOME),
    Flow("recreation_value", "Recreation value", kind=Kind.INCOME),
    Flow("browsing_cost", "Browsing cost", kind=Kind.COST),
    Flow("traffic_cost", "Traffic cost", kind=Kind.COST),
    Flow("landowner_profit", "Landowner profit", kind=Kind.BALANCE, after="browsing_cost"),
    Flow("social_surplus", "Social surplus", kind=Kind.BALANCE),
)
MONEY = tuple(flow for flow in MONEY_WITH_RECREATION if flow.name != "recreation_value")
HEAD_COUNT = tuple(Flow(name, kind=Kind.COUNT) for name in ("stock_before_calving", "born", "died"))

# For a model with classes named calf, female and male, and a regime.
SEX_AND_AGE = (
    Limit(
        "males_per_female",
        "Males per female before the hunt",
        of=lambda year: year.stock["male"],
        per=lambda year: year.stock["female"],
        goal=True,
        animals=True,
        step=("0.01", 0.01),
    ),
    Limit(
        "calf_share",
        "Calves' share of the harvest",
        "share",
        of=lambda year: year.harvest["calf"],
        per=lambda year: sum(year.harvest[name] for name in year.herd if name in year.harvest),
        animals=True,
        share=True,
        step=("percentage point", 0.01),
    ),
    Limit(
        "calf_female",
        "Calf-female rule",
        of=lambda year: year.harvest["female"] - year.harvest["calf"],
        animals=True,
        on_when=lambda given: given.regime in ("LO", "LOF", "OM"),
        step=("female shot", 1),
        detail="Cows shot ≤ calves shot. auto: on under LO, LOF and OM",
    ),
)

SEEN_SEX_GOALS = ("seen_females_per_male", "seen_male_share")
SEX_GOALS = ("males_per_female", *SEEN_SEX_GOALS)
# The constraints on the mix of the harvest, each with the value that lifts it.
MIX_LIMITS: dict[str, Any] = {"harvest_share": {}, "calf_share": None, "calf_female": False}

# For a model with classes named female and male: the yearlings that hunters see with each. They
# are classes of these names, or halves of one that holds both sexes.
CALF, FEMALE, MALE = "calf", "female", "male"
YEARLING_OF = {FEMALE: "yearling_female", MALE: "yearling_male"}
MIXED, FEMALE_SHARE_KEY = "yearling", "biology.female_share"

# Okabe and Ito's palette, which is safe for the colour-blind.
_COLOURS = {
    "calf": "#E69F00",
    "yearling": "#009E73",
    "yearling_female": "#CC79A7",
    "yearling_male": "#56B4E9",
    "female": "#D55E00",
    "male": "#0072B2",
}
_ALMOST_ALL = 0.9


def hunted(**titles: str) -> list[Harvest]:
    """A harvest rate for each class, in its usual colour, and a warning if the males all go."""
    warnings = {"male": _ALMOST_ALL}
    return [
        Harvest(name, title, colour=_COLOURS.get(name), warn_above=warnings.get(name))
        for name, title in titles.items()
    ]


def has_sexes(classes: Collection[str]) -> bool:
    return all(name in classes for name in YEARLING_OF)


def seen_sexes(stock: Mapping[str, Any], male_sightability: Any) -> tuple[Any, Any]:
    """Females and males, in the proportion that hunters see them in."""
    females, males = (
        stock[adult] + stock.get(young, 0) + stock.get(MIXED, 0) / 2
        for adult, young in YEARLING_OF.items()
    )
    return females, males * (1 if male_sightability is None else male_sightability)


def regime(default: str) -> Any:
    return key(
        default,
        "Regime",
        detail="What is maximised. MY and LO: hunting value. MEY and LOF: less browsing. "
        "OM: less browsing and traffic. offtake: animals shot",
    )


def fee(default: dict[str, float]) -> Any:
    return key(default, "Hunting fee", "¤ per animal shot", "Licence fees and costs of the hunt")


def extra_value(default: dict[str, float]) -> Any:
    return key(default, "Value beyond the meat", "¤ per animal shot", "Such as a trophy's")


def hunting_value(economics: Given, meat: ca.SX, shot: ca.SX) -> ca.SX:
    """For a block with `meat_price`, and with `extra_value` and `fee` in the classes of `shot`."""
    return economics.meat_price * meat + ca.dot(economics.extra_value - economics.fee, shot)


def money(
    regime: str,
    harvest: ca.SX,
    hunting: ca.SX,
    browsing: ca.SX,
    traffic: ca.SX,
    recreation: ca.SX | None = None,
    social_value: ca.SX | float = 0.0,
) -> tuple[ca.SX, dict[str, ca.SX]]:
    """What the regime maximises, and the flows of MONEY or MONEY_WITH_RECREATION."""
    income = hunting if recreation is None else hunting + recreation
    profit = income - browsing
    surplus = profit - traffic + social_value
    flows = {
        "hunting_value": hunting,
        **({} if recreation is None else {"recreation_value": recreation}),
        "browsing_cost": browsing,
        "traffic_cost": traffic,
        "landowner_profit": profit,
        "social_surplus": surplus,
    }
    objectives = {"MY": income, "LO": income, "MEY": profit, "LOF": profit, "OM": surplus}
    return (ca.sum1(harvest) if regime == OFFTAKE else objectives[regime]), flows


def head_count(before_calving: ca.SX, born: ca.SX, died: ca.SX) -> dict[str, ca.SX]:
    """The flows of HEAD_COUNT. From spring to spring, the herd changes by born - shot - killed -
    died."""
    counts = (before_calving, born, died)
    return {flow.name: ca.sum1(animals) for flow, animals in zip(HEAD_COUNT, counts, strict=True)}
