"""A scenario as YAML again, with every default filled in."""

from typing import Any

import yaml

from moosectl.modelling.fields import ZeroWith
from moosectl.modelling.keys import Tree
from moosectl.scenario.axes import Axis
from moosectl.scenario.merging import dependent_defaults, merged, with_defaults_settled
from moosectl.scenario.reading import Layer
from moosectl.scenario.scenario import FORMAT, Scenario


def as_yaml(scenario: Scenario) -> str:
    tree = merged(scenario.model, scenario.base)
    layers = [*scenario.base, *scenario.variants.values()]
    layers += [layer for axis in scenario.axes for layer in axis.listed]
    # `auto` must stay so where some case may change what it depends on.
    causes = {key.mark(ZeroWith).name for _, key in dependent_defaults(scenario.model)}
    if not any(cause in one.key for cause in causes for layer in layers for one in layer):
        tree = with_defaults_settled(scenario.model, tree)
    # Limits that a model sets by default come back unless they are cleared by name.
    for name in merged(scenario.model, ())["constraints"]["harvest_rate"]:
        bound = tree["constraints"]["harvest_rate"].setdefault(name, None)
        if isinstance(bound, dict):
            bound.setdefault("max", None)
    tree["policy"] = {name: value for name, value in tree["policy"].items() if value is not None}
    if initial := (tree["trajectory"] or {}).get("initial"):
        tree["trajectory"]["initial"] = {n: v for n, v in initial.items() if v is not None}
    document = {"format": FORMAT, "name": scenario.name}
    if scenario.description:
        document["description"] = scenario.description
    document |= {"model": scenario.model} | tree
    if scenario.variants != {"base": ()}:
        document["cases"] = {name: _keys(layer) for name, layer in scenario.variants.items()}
    if scenario.axes:
        document["sweep"] = {axis.key: _spec(axis) for axis in scenario.axes}
    heading = "# The input with every default filled in. Running it gives the same tables.\n"
    return heading + yaml.safe_dump(_plain(document), sort_keys=False, allow_unicode=True)


def as_text(value: Any) -> str:
    """One value on one line, as it could stand in a file."""
    if isinstance(value, str):
        return value
    line = yaml.safe_dump([_plain(value)], default_flow_style=True, sort_keys=False, width=10**6)
    return line.strip()[1:-1]


def _keys(layer: Layer) -> Tree:
    return {assignment.key: assignment.value for assignment in layer}


def _spec(axis: Axis) -> Any:
    if axis.points:
        return {"from": axis.values[0], "to": axis.values[1], "points": axis.points}
    return list(axis.values)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return "none" if value is None else value
