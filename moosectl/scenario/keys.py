"""The keys that a scenario for a model may hold, and their words."""

from dataclasses import replace
from functools import cache

from moosectl.modelling.declared import Declared
from moosectl.modelling.fields import Form
from moosectl.modelling.keys import Key, KeyPath, key_tree
from moosectl.modelling.trial import Trial
from moosectl.modelling.wildlife import SEEN_SEX_GOALS, has_sexes
from moosectl.registry import get_model
from moosectl.scenario.blocks import DENSITY_GOALS
from moosectl.scenario.schema import free_controls, settings_of

# Every other block holds numbers that the equations use.
STUDY_BLOCKS = ("trajectory", "plan", "uncertainty")
# The method of Chance that a model must call for the key to do anything.
_CHANCES = {
    "fertility_cv": "births",
    "predation_cv": "pressure",
    "mortality_cv": "survival",
    "severe_winter": "winter",
    "demographic": "some",
}


def keys_of(model_name: str) -> Key:
    return _keys_of(get_model(model_name))


def parameter_blocks(model_name: str) -> dict[str, Key]:
    return {n: key for n, key in keys_of(model_name).children.items() if n not in STUDY_BLOCKS}


@cache
def _keys_of(model: Declared) -> Key:
    trial = Trial(model)
    unused: list[KeyPath] = [
        ("uncertainty", name) for name, method in _CHANCES.items() if method not in trial.chances
    ]
    unused += (
        []
        if model.wild
        else [
            ("area_km2",),
            ("constraints", "density_after_hunt"),
            ("constraints", "winter_per_1000_ha"),
            ("constraints", "seen_per_effort"),
            ("today", "seen_per_effort"),
        ]
    )
    unused += (
        []
        if model.herd_classes[1:]
        else [("constraints", n) for n in ("uniform_harvest", "harvest_share")]
    )
    if not (model.wild and has_sexes(model.herd_classes)):
        unused += [("constraints", n) for n in SEEN_SEX_GOALS if n not in model.limits]
        unused += [
            ("today", "male_sightability"),
            ("plan", "yearlings"),
            ("plan", "yearling_males"),
        ]
    if model.wild and not model.herd_classes:
        unused += [("constraints", name) for name in DENSITY_GOALS]
    unused += [] if free_controls(model) else [("policy", "controls")]
    shared = key_tree(settings_of(model.name), model.classes)
    for path in unused:
        shared = _without(shared, path)
    # Single values come first, as in a file that one would write.
    keys = (trial.keys.children | shared.children).items()
    return replace(shared, children=dict(sorted(keys, key=lambda k: k[1].form is Form.GROUP)))


def _without(key: Key, path: KeyPath) -> Key:
    children = dict(key.children)
    if path[1:]:
        children[path[0]] = _without(children[path[0]], path[1:])
    else:
        del children[path[0]]
    key = replace(key, children=children)
    return key if key.optional else replace(key, default=key.opened())


def describe(model_name: str, dotted: str, currency: str) -> tuple[str, str]:
    """Words and a unit for a dotted key, for axes and tables."""
    model = get_model(model_name)
    root = key = keys_of(model_name)
    title, details, prefix = dotted, [], ""
    for name in dotted.split("."):
        if key.form is Form.OVERRIDES:
            key, prefix = root, f"{key.title}: "
        if key.form is Form.SCHEDULE or (key.form is not Form.NAMED and name not in key.children):
            break
        if key.form is not Form.GROUP and model.classes != (name,):
            details.append(model.labels.get(name, name.replace("_", " ")))
        key = key.child(name)
        title = key.title or title
    return ", ".join([prefix + title, *details]), key.unit.replace("¤", currency)
