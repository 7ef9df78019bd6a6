"""Layers of assignments applied, in order, to a model's defaults."""

from collections.abc import Iterable
from functools import cache, reduce
from operator import getitem
from typing import Any, cast

from moosectl.modelling.declared import Declared
from moosectl.modelling.fields import Cleared, Form, ZeroWith
from moosectl.modelling.keys import AUTO, Key, KeyPath, Tree, copied
from moosectl.modelling.wildlife import MIX_LIMITS, SEEN_SEX_GOALS, SEX_GOALS
from moosectl.registry import get_model
from moosectl.scenario.blocks import SIZE_GOALS, START_FORMS
from moosectl.scenario.keys import keys_of
from moosectl.scenario.reading import Assignment, Layer

_FITTED_LIMITS = ("plan", "placeholder_limits")


def merged(model: str, layers: Iterable[Layer]) -> Tree:
    """Every key with its value. Defaults that depend on other keys are still `auto`."""
    root = keys_of(model)
    tree = root.opened()
    for path, key in dependent_defaults(model):
        reduce(getitem, path[:-1], tree)[path[-1]] = dict.fromkeys(key.children, AUTO)
    fitted: set[KeyPath] = set()
    for layer in layers:
        _replace_policy(root, tree, layer)
        _replace_start(model, tree, layer)
        _replace_placeholders(tree, layer)
        _replace_fitted_limits(tree, layer, fitted)
        for assignment in layer:
            _assign(root, tree, assignment)
        paths = {assignment.path for assignment in layer}
        fitted = paths if _FITTED_LIMITS in paths else fitted - paths
    return tree


def with_defaults_settled(model: str, tree: Tree) -> Tree:
    tree = copied(tree)
    for path, key in dependent_defaults(model):
        block = reduce(getitem, path[:-1], tree)
        zero = block[key.mark(ZeroWith).name]
        block[path[-1]] = {
            name: (0.0 if zero else key.default[name]) if value == AUTO else value
            for name, value in block[path[-1]].items()
        }
    return tree


def dependent_defaults(model: str) -> list[tuple[KeyPath, Key]]:
    return _dependent_defaults(get_model(model))


@cache
def _dependent_defaults(model: Declared) -> list[tuple[KeyPath, Key]]:
    return [(path, key) for path, key in keys_of(model.name).walk() if key.mark(ZeroWith)]


def _replace_policy(root: Key, tree: Tree, layer: Layer) -> None:
    """A new kind of policy starts afresh. `assuming` counts as a kind of its own."""
    touched = {a.path[1]: a.value for a in layer if a.path[0] == "policy" and len(a.path) > 1}
    policy = tree["policy"]
    current = "assuming" if policy["assuming"] is not None else policy["kind"]
    assumes = any(a.path[:2] == ("policy", "assuming") and a.value is not None for a in layer)
    if ("assuming" if assumes else touched.get("kind", current)) != current:
        tree["policy"] = root.children["policy"].opened()


def _replace_start(model: str, tree: Tree, layer: Layer) -> None:
    """A new form of starting herd drops the keys of the other forms."""
    touched = {a.path[2] for a in layer if a.path[:2] == ("trajectory", "initial") and a.path[2:]}
    initial = (tree["trajectory"] or {}).get("initial")
    if not touched or not initial:
        return
    state = initial.keys() - START_FORMS | {"total"} & get_model(model).parts.keys()
    if "steady_state_of" in touched:
        kept = {"steady_state_of"}
    elif "settled_under" in touched:
        kept = {"total", "settled_under"}
    else:
        kept = state if touched <= state else set(START_FORMS)
        kept = kept | set(START_FORMS) if touched == {"total"} else kept
    initial.update(dict.fromkeys(initial.keys() - kept))


def _replace_placeholders(tree: Tree, layer: Layer) -> None:
    """A goal of the user's own takes the place of all placeholders for the herd's size."""
    goals = (a.path[1] for a in layer if a.path[0] == "constraints" and a.path[1:])
    if (tree["plan"] or {}).get("placeholder_goals") and any(g in SIZE_GOALS for g in goals):
        tree["plan"]["placeholder_goals"] = False
        tree["constraints"] |= dict.fromkeys(tree["constraints"].keys() & SIZE_GOALS)


def _replace_fitted_limits(tree: Tree, layer: Layer, fitted: set[KeyPath]) -> None:
    """A user's limit on a share, or least rate, takes the place of all the fit's on the mix. One on
    the sexes as seen takes that of the fit's on the sexes. Any other does where the two cross."""
    rules = tree["constraints"]
    for one in (one for one in layer if one.path[0] == "constraints" and one.path[1:]):
        forces_a_rate = one.path[1] == "harvest_rate" and one.path[-1] != "max"
        if (one.path[1] in MIX_LIMITS or forces_a_rate) and (tree["plan"] or {}).get(
            "placeholder_limits"
        ):
            tree["plan"]["placeholder_limits"] = False
            rules |= without_mix_limits(rules)
        if one.path[1] in SEEN_SEX_GOALS:
            rules |= {path[1]: None for path in fitted if path[1:2] and path[1] in SEX_GOALS}
            fitted -= {path for path in fitted if path[1:2] and path[1] in SEX_GOALS}
        *bound, side = one.path
        other = {"min": "max", "max": "min"}.get(side, "")
        if (*bound, other) in fitted and one.value is not None:
            sides = reduce(lambda block, name: (block or {}).get(name), bound, cast(Any, tree))
            if isinstance(sides, dict) and other in sides:
                crossed = {other: sides[other], side: one.value}
                if crossed["min"] >= crossed["max"]:
                    del sides[other]


def without_mix_limits(rules: Tree) -> Tree:
    return rules | {name: copied(off) for name, off in MIX_LIMITS.items() if name in rules}


def _assign(key: Key, tree: Tree, assignment: Assignment) -> None:
    *parents, last = assignment.path
    value = assignment.value
    for name in parents:
        if key.form is not Form.SCHEDULE:
            key = key.child(name)
        if not isinstance(tree.get(name), dict):
            tree[name] = key.opened()
        tree = tree[name]
    if key.form in (Form.OVERRIDES, Form.SCHEDULE):
        tree.pop(last, None)  # the order of overrides matters
        tree[last] = copied(value)
    elif value == {}:
        if not isinstance(tree.get(last), dict):
            tree[last] = key.child(last).opened()
    elif value is not None:
        tree[last] = value
    elif key.form is Form.GROUP:
        tree[last] = _cleared(key.child(last), tree[last], last)
    else:
        tree.pop(last, None)


def _cleared(key: Key, current: Tree, name: str) -> Tree | None:
    if mark := key.mark(Cleared):
        return current | {mark.name: mark.value}
    if key.optional:
        return None
    if name == "constraints":  # the model's own default limits go too
        return key.opened() | {
            child: _cleared(key.children[child], {}, child)
            for child in key.children
            if key.children[child].form is not Form.SWITCH
        }
    return key.opened()
