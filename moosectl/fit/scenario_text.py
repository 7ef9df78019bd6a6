"""A fit as a commented scenario file."""

import json
from collections.abc import Iterator

from moosectl.fit.fitting import Assumptions, Fit
from moosectl.fit.values import ASSUMED, GIVEN, Value, refitted_keys
from moosectl.scenario.scenario import FORMAT
from moosectl.scenario.writing import as_text

_RECENT = 3  # years of current practice
_ROOM_TO_GROW, _AMPLE_MALES = 1.15, 0.5  # placeholders for the goals


def scenario_text(name: str, fit: Fit, values: list[Value], assumptions: Assumptions) -> str:
    series, found = fit.series, fit.estimate
    rates = (found.shot / found.stock.middle)[-_RECENT:].mean(axis=0).round(3).tolist()
    policy = {
        "kind": "fixed_rates",
        "rates": dict(zip(series.area.species.classes, rates, strict=True)),
    }
    given = list(_given(fit, assumptions))
    ours = [
        value
        for value in (*values, *_placeholders(fit))
        if not any(_within(one.key, value.key) for one in given)
    ]
    return "\n".join(
        [
            f"# Fitted to the records of {series.years[0]}-{series.last}. Copy this file before "
            "you edit it.",
            f"format: {FORMAT}",
            f"name: {_written(name)}",
            f"model: {assumptions.scenario.model}",
            *(
                f"{one.key}: {_written(one.value)}" + f"   # {one.basis}" * bool(one.basis)
                for one in (*ours, *given)
            ),
            "cases:",
            f"  current practice:   # the harvest rates of the last {_RECENT} years",
            f"    policy: {as_text(policy)}",
            "  optimum: {}",
            "",
        ]
    )


def _placeholders(fit: Fit) -> list[Value]:
    species = fit.series.area.species
    stock = dict(zip(species.classes, fit.estimate.start_stock.tolist(), strict=True))
    largest = round(_ROOM_TO_GROW * sum(stock.values()))
    males = round(min(stock[species.males[-1]] / stock[species.females[-1]], _AMPLE_MALES), 2)
    return [
        Value("regime", "LOF", f"{ASSUMED}, as are all prices and costs"),
        Value(
            "constraints.herd_size.max",
            largest,
            "a goal to edit: near the herd that the records know",
        ),
        Value("constraints.males_per_female.min", males, "a goal to edit"),
        Value("constraints.calf_share.min", 0.25, "a rule to edit"),
        Value(
            "constraints.harvest_rate",
            {"max": 0.45},
            "a rule to edit: no class is hit hard in any one year",
        ),
        Value("trajectory.years", 20, ""),
        Value("plan.years", 5, ""),
        Value("plan.max_change", 0.25, ""),
        Value(
            "uncertainty.fertility_cv",
            0.08,
            f"{ASSUMED}, and without the error in the starting herd",
        ),
        Value("uncertainty.mortality_cv", 0.3, ASSUMED),
        Value("uncertainty.survey_cv", 0.15, ASSUMED),
    ]


def _given(fit: Fit, assumptions: Assumptions) -> Iterator[Value]:
    for one in assumptions.scenario.base[-1]:
        if one.key == "predation.multiplier" and one.value == 0:
            yield Value(one.key, one.value, "no predators; add them with --set when you fit")
        elif not any(_within(one.key, key) for key in refitted_keys(fit)):
            yield Value(one.key, one.value, GIVEN)


def _within(key: str, block: str) -> bool:
    return f"{key}.".startswith(f"{block}.")


def _written(value: object) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else as_text(value)
