"""The wording of input errors: what is wrong, and how to mend it."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from pydantic import ValidationError

from moosectl.modelling.fields import Form
from moosectl.modelling.keys import Key, KeyPath
from moosectl.registry import known_names
from moosectl.scenario.keys import keys_of
from moosectl.scenario.nodes import Entry, Items, Map, Node, Scalar

FILE_KEYS = ("format", "name", "description", "extends", "model", "cases", "sweep")


def simplified(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()


def closest(text: str, options: Iterable[str]) -> str | None:
    spellings = {simplified(option): option for option in options}
    matches = get_close_matches(simplified(text[:100]), spellings, n=1, cutoff=0.7)
    return spellings[matches[0]] if matches else None


def full_name(entry: Entry) -> str:
    if isinstance(entry.value, Map) and entry.value.dotted:
        return f"{entry.name}.{full_name(entry.value.entries[0])}"
    return entry.name[:80]


def unknown_choice(text: str, choices: tuple[str, ...]) -> str:
    guess = closest(text, choices)
    hint = f' Did you mean "{guess}"?' if guess else ""
    return f'"{text[:40]}" is unknown.{hint} Choose from {", ".join(choices)}.'


def unknown_key(model: str, path: KeyPath, entry: Entry) -> str:
    name, root = entry.name, keys_of(model)
    parent = root.at(path)
    available = f"Keys here: {', '.join(parent.children)}."
    if name in FILE_KEYS:
        return "belongs at the top of a file, unindented, and cannot vary within a scenario."
    owners = [other for other in known_names() if (*path, name) in dict(keys_of(other).walk())]
    if owners:
        return f"is a key of {' and '.join(owners)}, not of the {model} model. {available}"
    everywhere = [found for found, _ in root.walk()]
    homes = [found for found in everywhere if found[-1] == name]
    siblings = [*parent.children, *(() if path else FILE_KEYS)]
    if not homes and (guess := closest(name, siblings)):
        return f'unknown key. Did you mean "{guess}"?'
    if not homes and (guess := closest(name, (found[-1] for found in everywhere))):
        homes = [found for found in everywhere if found[-1] == guess]
    if homes and parent.form is not Form.CLASSES:
        homes.sort(key=lambda found: (found[:1] != path[:1], len(found)))
        guesses = " or ".join(f'"{".".join(found)}"' for found in homes[:3])
        return f"unknown key here. Did you mean {guesses}? Check the indentation."
    if ":" in name or "=" in name:
        return 'unknown key. Write "key: value", with a colon and a space.'
    return f"unknown key. {available}"


def no_value(key: Key) -> str:
    if key.form in (Form.GROUP, Form.CLASSES):
        return "has no value. Indent its keys below it, or remove the line."
    return "has no value. Give one, or remove the line."


def wrong_form(key: Key, node: Node) -> str:
    found = "a list" if isinstance(node, Items) else "a map"
    if isinstance(node, Scalar):
        found = f'"{node.text[:40]}"'
    if key.form is Form.GROUP:
        return f"takes keys ({', '.join(key.children)}), not {found}. Write key: value below it."
    if key.form in (Form.OVERRIDES, Form.SCHEDULE, Form.NAMED):
        return f"takes keys with values, not {found}. Write key: value below it."
    if key.form is Form.BOUND:
        return f"takes a number or {{min: ..., max: ...}}, not {found}."
    if key.form is Form.TEXT:
        return f"takes text, not {found}. Put it in quotes."
    hint = (
        "To try several, use sweep or cases."
        if isinstance(node, Items)
        else "Check the indentation."
    )
    return f"takes one value, not {found}. {hint}"


def out_of_range(text: str, number: float, percent: bool, error: ValidationError) -> str:
    detail = error.errors()[0]
    if "ctx" not in detail:
        return f"{text} is not a whole number. Write {round(number)}."
    ((side, limit),) = detail["ctx"].items()
    if side in ("le", "lt") and percent and "%" not in text and number / 100 <= limit:
        relation = "above" if number > limit else "not below"
        return f"{text} is {relation} {limit:g}. Write {number / 100:g} or {number:g}%."
    return {
        "le": f"{text} is above {limit:g}, the limit. Write {limit:g} or less.",
        "lt": f"{text} is too high. Write a number below {limit:g}.",
        "ge": f"{text} is below {limit:g}. Write {limit:g} or more.",
        "gt": f"{text} is too low. Write a number above {limit:g}.",
    }[side]
