"""A Pydantic schema as a tree of keys, which is simpler to walk."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import NoneType, SimpleNamespace, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import casadi as ca
from annotated_types import BaseMetadata

from moosectl.modelling.fields import Ages, Block, Classes, Form

KeyPath = tuple[str, ...]
Tree = dict[str, Any]

ANY_NAME = "<name>"
AUTO = "auto"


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


def by_age(key: Key, values: list[float]) -> list[float]:
    """A shorter list repeats its last value."""
    return values + values[-1:] * (key.mark(Ages).count - len(values))


def leaves(key: Key, value: Any, name: str) -> Iterator[tuple[str, Any]]:
    """What the equations can depend on, by dotted key. A list has a key for each age."""
    if key.form in (Form.OVERRIDES, Form.TEXT):
        return
    if isinstance(value, dict):
        for child in value if key.form is Form.NAMED else key.children:
            yield from leaves(key.child(child), value.get(child), f"{name}.{child}")
    elif isinstance(value, list):
        yield from ((f"{name}.{age}", item) for age, item in enumerate(by_age(key, value)))
    else:
        yield name, value


def mirrored(key: Key, value: Any, name: str, symbols: Mapping[str, ca.SX]) -> Any:
    """The value as a model is given it, with `symbols` in place of its numbers."""
    if value is None or key.form is Form.OVERRIDES:
        return None
    if key.form is Form.AGES:
        return ca.vertcat(*(symbols[f"{name}.{age}"] for age in range(key.mark(Ages).count)))
    if not isinstance(value, dict):
        symbol = symbols.get(name, value)
        return {"equal": symbol} if key.form is Form.BOUND else symbol
    names = value if key.form is Form.NAMED else [n for n in key.children if n in value]
    parts = {n: mirrored(key.child(n), value[n], f"{name}.{n}", symbols) for n in names}
    if key.form is Form.CLASSES and any(c.form is Form.NUMBER for c in key.children.values()):
        return ca.SX(ca.vertcat(*(parts.get(child, 0) for child in key.children)))
    return SimpleNamespace(**parts) if key.form is Form.GROUP else parts


def key_tree(schema: type[Block], classes: tuple[str, ...]) -> Key:
    """`classes` are the keys of a map by class that names none of its own."""
    return _key(schema, (), classes)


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
        own = key.mark(Classes) or Classes()
        key = replace(key, form=Form.GROUP, children=_fields(main, own.names or classes))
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
            title=info.title or name.replace("_", " ").capitalize(),
            unit=extra.get("unit", ""),
            detail=info.description or "",
            default=None if info.default_factory or info.is_required() else info.default,
        )
        if not children[name].whole and children[name].form is not Form.GROUP:
            children[name] = replace(children[name], default=_as_floats(children[name].default))
    return children


def _as_floats(value: Any) -> Any:
    """Only floats are parameters, and a model's author may well write a default as 3500."""
    if isinstance(value, dict):
        return {name: _as_floats(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_floats(item) for item in value]
    return float(value) if type(value) is int else value
