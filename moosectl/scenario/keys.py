"""A model's Pydantic schema as a tree of keys, which is simpler to walk."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from annotated_types import BaseMetadata

from moosectl.models import get_model
from moosectl.scenario.fields import Ages, Block, Classes, Form

KeyPath = tuple[str, ...]
Tree = dict[str, Any]

ANY_NAME = "<name>"
AUTO = "auto"
# The blocks whose numbers the equations use.
PARAMETER_BLOCKS = (
    "regime",
    "discount_rate",
    "area_km2",
    "biology",
    "predation",
    "economics",
    "constraints",
    "policy",
)
_ORDER = (*PARAMETER_BLOCKS, "trajectory", "plan", "uncertainty")


@dataclass(frozen=True)
class Key:
    form: Form
    title: str = ""
    unit: str = ""
    detail: str = ""
    default: Any = None
    optional: bool = False
    children: dict[str, "Key"] = field(default_factory=dict)
    number: Any = None  # the annotation that checks a number's range
    whole: bool = False
    choices: tuple[str, ...] = ()
    marks: tuple[Any, ...] = ()

    def mark(self, kind: type) -> Any:
        return next((mark for mark in self.marks if isinstance(mark, kind)), None)

    def child(self, name: str) -> "Key":
        return self.children[ANY_NAME if self.form is Form.NAMED else name]

    def at(self, path: KeyPath) -> "Key":
        return self.child(path[0]).at(path[1:]) if path else self

    def opened(self) -> Tree:
        """The block as it is before the user sets anything in it."""
        if self.form is not Form.GROUP:
            return {}
        return {name: copied(child.default) for name, child in self.children.items()}

    def walk(self, path: KeyPath = ()) -> Iterator[tuple[KeyPath, "Key"]]:
        for name, child in self.children.items():
            yield (*path, name), child
            yield from child.walk((*path, name))


def copied(value: Any) -> Any:
    return (
        {name: copied(item) for name, item in value.items()} if isinstance(value, dict) else value
    )


def flattened(tree: Tree, prefix: str = "") -> Tree:
    """The leaves under their dotted names."""
    flat: Tree = {}
    for name, value in tree.items():
        if isinstance(value, dict):
            flat |= flattened(value, f"{prefix}{name}.")
        else:
            flat[prefix + name] = value
    return flat


@cache
def keys_of(model_name: str) -> Key:
    model = get_model(model_name)
    root = _key(model.settings, (), model.classes)
    return replace(root, children={n: root.children[n] for n in _ORDER if n in root.children})


def describe(model_name: str, dotted: str, currency: str) -> tuple[str, str]:
    """Words and a unit for a dotted key, for axes and tables."""
    labels = get_model(model_name).labels
    root = key = keys_of(model_name)
    title, details, prefix = dotted, [], ""
    for name in dotted.split("."):
        if key.form is Form.OVERRIDES:
            key, prefix = root, f"{key.title}: "
        if key.form is Form.SCHEDULE or (key.form is not Form.NAMED and name not in key.children):
            break
        if key.form is not Form.GROUP:
            details.append(labels.get(name, name.replace("_", " ")))
        key = key.child(name)
        title = key.title or title
    details = [detail for detail in details if detail != labels.get("total")]
    return ", ".join([prefix + title, *details]), key.unit.replace("¤", currency)


def _unwrap(annotation: Any) -> tuple[list[Any], list[Any]]:
    """The types in a union, and the marks on it."""
    if get_origin(annotation) is Annotated:
        types, marks = _unwrap(annotation.__origin__)
        return types, [*marks, *annotation.__metadata__]
    if get_origin(annotation) in (Union, UnionType):
        parts = [_unwrap(part) for part in get_args(annotation)]
        return [t for types, _ in parts for t in types], [m for _, marks in parts for m in marks]
    return [annotation], []


def _key(annotation: Any, outer: tuple[Any, ...], classes: tuple[str, ...], **text: Any) -> Key:
    types, inner = _unwrap(annotation)
    marks = (*inner, *outer)
    main = types[0]
    choices = tuple(c for t in types if get_origin(t) is Literal for c in get_args(t))
    key = Key(Form.TEXT, optional=NoneType in types, choices=choices, marks=marks, **text)
    form = key.mark(Form)
    if form in (Form.OVERRIDES, Form.SCHEDULE):
        return replace(key, form=form)
    if main in (float, int):
        ranges = [mark for mark in marks if isinstance(mark, BaseMetadata)]
        number = Annotated[main, *ranges] if ranges else main
        key = replace(key, form=Form.NUMBER, number=number, whole=main is int)
        if form is Form.BOUND:
            return replace(key, form=form, children={"min": key, "max": key})
        return key
    if isinstance(main, type) and issubclass(main, Block):
        key = replace(key, form=Form.GROUP, children=_fields(main, classes))
        return key if key.optional else replace(key, default=key.opened())
    if get_origin(main) in (dict, list):
        item = _key(get_args(main)[-1], (), classes, title=key.title, unit=key.unit)
        if key.mark(Ages):
            return replace(
                item, form=Form.AGES, optional=key.optional, **text, marks=(*item.marks, *marks)
            )
        if by_class := key.mark(Classes):
            item = replace(item, optional=item.optional or key.optional)
            children = dict.fromkeys(by_class.names or classes, item)
            return replace(key, form=Form.CLASSES, children=children)
        return replace(key, form=Form.NAMED, children={ANY_NAME: replace(item, optional=True)})
    if main is bool:
        return replace(key, form=Form.SWITCH)
    return replace(key, form=Form.CHOICE) if choices else key


def _fields(schema: type[Block], classes: tuple[str, ...]) -> dict[str, Key]:
    children = {}
    for name, info in schema.model_fields.items():
        extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        children[name] = _key(
            info.annotation,
            tuple(info.metadata),
            classes,
            title=info.title,
            unit=extra.get("unit", ""),
            detail=info.description or "",
            default=None if info.default_factory else info.default,
        )
    return children
