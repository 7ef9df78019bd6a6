"""The JSON Schema of scenario files, for editors.

It is made from the key tree and not by Pydantic, whose schema would reject dotted keys, `5%`
and one number for all classes.
"""

from typing import Any

from moosectl.modelling.fields import Ages, Form
from moosectl.modelling.keys import ANY_NAME, Key
from moosectl.registry import BUILT_IN, DEFAULT_MODEL, installed, known_names
from moosectl.scenario.keys import keys_of
from moosectl.scenario.scenario import FORMAT

Schema = dict[str, Any]

FILE_KEYS: dict[str, Schema] = {
    "format": {"description": "The version of the file format", "const": FORMAT},
    "name": {"description": "Names the results folder. By default the file's stem"},
    "description": {"description": "A line about the scenario"},
    "extends": {
        "description": "A file, relative to this one, or a bundled example",
        "type": "string",
    },
    "model": {"description": "The model", "enum": list(BUILT_IN), "default": DEFAULT_MODEL},
    "cases": {
        "description": "Named variants, each with the keys it changes",
        "type": ["object", "string"],
    },
    "sweep": {
        "description": "Keys, each with a list or {from, to, points}",
        "type": ["object", "string"],
    },
}
_RANGES = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_NONE = {"enum": ["none", None]}


def json_schema() -> Schema:
    models = list(dict.fromkeys([*known_names(), *installed()]))
    blocks = {
        name: {"title": key.title}
        for model in models
        for name, key in keys_of(model).children.items()
    }
    by_model = []
    for model in models:
        keys = {"$ref": f"#/$defs/{model}"}
        chosen: Schema = {"properties": {"model": {"const": model}}, "required": ["model"]}
        if model == DEFAULT_MODEL:  # a file that extends another may inherit any model
            chosen = {
                "anyOf": [
                    chosen,
                    {"not": {"anyOf": [{"required": [n]} for n in ("model", "extends")]}},
                ]
            }
        by_model.append(
            {"if": chosen, "then": keys | {"properties": {"cases": {"additionalProperties": keys}}}}
        )
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "moosectl scenario",
        "type": "object",
        "properties": FILE_KEYS | {"model": FILE_KEYS["model"] | {"enum": models}} | blocks,
        "patternProperties": {r"\.": {}},
        "additionalProperties": False,
        "allOf": by_model,
        "$defs": {model: _map(keys_of(model), dict.fromkeys(FILE_KEYS, True)) for model in models},
    }


def ranges(key: Key) -> dict[str, float]:
    return {
        side: getattr(mark, side) for mark in key.marks for side in _RANGES if hasattr(mark, side)
    }


def _map(key: Key, more: Schema | None = None) -> Schema:
    return {
        "type": "object",
        "properties": {name: _described(child) for name, child in key.children.items()}
        | (more or {}),
        "patternProperties": {rf"^({'|'.join([*key.children, *(more or ())])})\.": {}},
        "additionalProperties": False,
    }


def _described(key: Key) -> Schema:
    text = ". ".join(filter(None, (key.title, key.unit.replace("¤", "currency"), key.detail)))
    default = {} if key.default is None or key.form is Form.GROUP else {"default": key.default}
    return {"description": text} | default | {"anyOf": _forms(key)}


def _forms(key: Key) -> list[Schema]:
    limits = {_RANGES[side]: limit for side, limit in ranges(key).items()}
    number: list[Schema] = [
        {"type": "integer" if key.whole else "number"} | limits,
        {"type": "string", "pattern": r"^[-+.,\d]|^auto$"},
    ]
    none = [_NONE] if key.optional else []
    match key.form:
        case Form.NUMBER:
            return number + none
        case Form.BOUND:
            return [*number, _map(key), _NONE]
        case Form.AGES:
            return [
                *number,
                {"type": "array", "items": {"anyOf": number}, "maxItems": key.mark(Ages).count},
                *none,
            ]
        case Form.SWITCH:
            return [{"type": "boolean"}, {"enum": [*key.choices, "yes", "no", "none"]}]
        case Form.CHOICE:
            return [{"enum": list(key.choices)}]
        case Form.TEXT:
            return [{"type": "string"}]
        case Form.GROUP:
            return [_map(key), _NONE]
        case Form.CLASSES:
            first = list(key.children.values())[:1]  # a model may have no classes
            return [_map(key), *(form for child in first for form in _forms(child))]
        case Form.NAMED:
            named = {
                "additionalProperties": _described(key.children[ANY_NAME]),
                "patternProperties": {r"\.": {}},
            }
            return [{"type": "object"} | named, _NONE]
    return [{"type": "object"}, _NONE]
