"""A fit as a commented scenario file."""

import json
from collections.abc import Iterator, Sequence
from math import isfinite

from moosectl.fit import plan_values
from moosectl.fit.doubts import about_fit
from moosectl.fit.fitting import Assumptions, Fit
from moosectl.fit.values import ASSUMED, GIVEN, Value, refitted_keys
from moosectl.modelling.wildlife import MIX_LIMITS
from moosectl.scenario.blocks import SIZE_GOALS
from moosectl.scenario.loading import scenario_from
from moosectl.scenario.scenario import FORMAT
from moosectl.scenario.writing import as_text

STEADY = "steady"  # the name of the first case
_STRICTER = (
    Value("constraints.harvest_share", None, ""),
    Value("constraints.calf_share.min", 0.25, ""),
    Value("constraints.calf_female", "auto", ""),
    Value("constraints.harvest_rate", {"max": plan_values.HIGHEST_RATE}, ""),
    Value("plan.last_harvest", None, ""),
    Value("plan.max_change", 0.25, ""),
)


def scenario_text(
    name: str, fit: Fit, values: list[Value], assumptions: Assumptions, more: Sequence[Value] = ()
) -> str:
    series, model = fit.series, assumptions.scenario.model
    given = list(_given(fit, assumptions))
    herd = _starting_herd(fit, model, [*_not_given(values, given), *given])
    has_size_goal = any(_gives(given, f"constraints.{goal}") for goal in SIZE_GOALS)
    has_mix_limit = any(_gives(given, f"constraints.{limit}") for limit in MIX_LIMITS)
    ours = [
        *values,
        Value("regime", "LOF", f"{ASSUMED}, as are all prices and costs"),
        *plan_values.today(fit, herd),
        *([] if has_size_goal else plan_values.placeholder_size(herd)),
        *plan_values.rules(fit),
        Value("plan.placeholder_limits", not has_mix_limit, "they give way to limits of your own"),
        *([] if has_mix_limit else plan_values.mix_limits(fit)),
        *[Value("constraints.calf_female", False, "")] * has_mix_limit,
        Value("trajectory.years", 20, ""),
        Value("plan.years", 5, ""),
        *[Value("plan.doubtful_fit", True, "see the warnings in run.json")] * any(about_fit(fit)),
        *plan_values.seasons(fit),
        *plan_values.labels(fit),
        *more,
        *plan_values.uncertainty(fit),
    ]
    rates = plan_values.recent_rates(fit).round(3).tolist()
    policy = {
        "kind": "fixed_rates",
        "rates": dict(zip(series.area.species.classes, rates, strict=True)),
    }
    return "\n".join(
        [
            f"# Fitted to the records of {series.years[0]}-{series.last}. The next fit replaces "
            "this file, so keep your goals in",
            "# one of your own: moosectl init my-goals.yaml --from THIS_FOLDER",
            f"format: {FORMAT}",
            f"name: {written(name)}",
            f"model: {model}",
            *map(_line, (*_not_given(ours, given), *given)),
            "cases:",
            f"  {STEADY}:   # small and even changes from last season",
            "    plan.aim: steady",
            f"  current practice:   # the harvest rates of the last {plan_values.RECENT} years",
            f"    policy: {as_text(policy)}",
            "  optimum:   # earns the most, under general rules in place of the area's own mix",
            *(f"    {_line(one)}" for one in _not_given(_STRICTER, given)),
            "",
        ]
    )


def _starting_herd(fit: Fit, model: str, values: list[Value]) -> float:
    # Goals that were given with --set may need the very figure that is sought here.
    keys = {one.key: one.value for one in values if not _within(one.key, "constraints")}
    herd = plan_values.starting_herd(scenario_from({"model": model} | keys, (), "fit").cases[0])
    return herd if isfinite(herd) and herd >= 1 else max(float(fit.estimate.start_stock.sum()), 1)


def _given(fit: Fit, assumptions: Assumptions) -> Iterator[Value]:
    for one in assumptions.scenario.base[-1]:
        if one.key == "predation.multiplier" and one.value == 0:
            yield Value(one.key, one.value, "no predators; add them with --set when you fit")
        elif not any(_within(one.key, key) for key in refitted_keys(fit)):
            yield Value(one.key, one.value, GIVEN)


def _not_given(ours: Sequence[Value], given: list[Value]) -> list[Value]:
    return [value for value in ours if not _gives(given, value.key)]


def _gives(given: list[Value], block: str) -> bool:
    return any(_within(one.key, block) for one in given)


def _within(key: str, block: str) -> bool:
    return f"{key}.".startswith(f"{block}.")


def _line(one: Value) -> str:
    return f"{one.key}: {written(one.value)}" + f"   # {one.basis}" * bool(one.basis)


def written(value: object) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else as_text(value)
