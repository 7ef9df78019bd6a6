"""Writes scenario-reference.md from the models' schemas. Run it with `make docs`."""

from collections.abc import Iterator
from pathlib import Path

from moosectl.modelling.fields import Form
from moosectl.modelling.keys import Key
from moosectl.registry import BUILT_IN, get_model
from moosectl.scenario.json_schema import FILE_KEYS, ranges
from moosectl.scenario.keys import keys_of
from moosectl.scenario.writing import as_text

_SIGNS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_FORMS = {
    Form.SWITCH: "true, false",
    Form.TEXT: "text",
    Form.BOUND: "a number or {min, max}",
    Form.AGES: "a list from age 0",
    Form.OVERRIDES: "scenario keys",
}


def _takes(key: Key) -> str:
    if key.form is Form.CLASSES:
        return f"by class ({', '.join(key.children)}): {_takes(next(iter(key.children.values())))}"
    limits = (f"{_SIGNS[side]} {limit:g}" for side, limit in ranges(key).items())
    return ", ".join(filter(None, (_FORMS.get(key.form), *limits, *key.choices)))


def _rows(key: Key, name: str) -> Iterator[str]:
    holds_keys = key.form in (Form.GROUP, Form.NAMED)
    if name and (not holds_keys or key.detail):
        unit = f" ({key.unit.replace('¤', 'currency')})" if key.unit else ""
        meaning = ". ".join(filter(None, (key.title + unit, key.detail)))
        default = "" if holds_keys or key.default in (None, {}) else f"`{as_text(key.default)}`"
        yield f"| `{name}` | {meaning} | {_takes(key)} | {default} |"
    for child_name, child in key.children.items() if holds_keys else ():
        yield from _rows(child, f"{name}.{child_name}".lstrip("."))


def page() -> str:
    lines = ["# Scenario reference", "", "Generated from the schemas by `make docs`."]
    lines += ["[Scenario files](scenario-files.md) says how the keys combine.", ""]
    lines += ["| Key | Meaning |", "|---|---|"]
    lines += [f"| `{name}` | {key['description']} |" for name, key in FILE_KEYS.items()]
    for model in BUILT_IN:
        lines += ["", f"## {model}", "", f"{get_model(model).summary}.", ""]
        lines += ["| Key | Meaning | Takes | Default |", "|---|---|---|---|"]
        lines += _rows(keys_of(model), "")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("scenario-reference.md").write_text(page(), encoding="utf-8")
