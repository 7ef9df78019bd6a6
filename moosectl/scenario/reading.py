"""Nodes to assignments: one for each value, checked against its key and tied to its place."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from moosectl.errors import Place, Problem
from moosectl.modelling.fields import Ages, Aliases, Cleared, Form, Trait
from moosectl.modelling.keys import AUTO, Key, KeyPath
from moosectl.scenario import advice
from moosectl.scenario.keys import STUDY_BLOCKS, keys_of
from moosectl.scenario.nodes import Entry, Items, Map, Node, Scalar
from moosectl.scenario.numbers import (
    check_not_thousands,
    may_mean_thousands,
    parse_number,
    unquoted,
)

_NONE = ("none", "null", "~")
_SWITCH = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
_YEAR = Key(Form.NUMBER, number=int, whole=True)


@dataclass(frozen=True)
class Assignment:
    """A value of None clears the key; an empty dict opens a block with its defaults."""

    path: KeyPath
    value: Any
    place: Place
    written: str  # the key in the user's words, which may cover several classes

    @property
    def key(self) -> str:
        return ".".join(self.path)


Layer = tuple[Assignment, ...]


def is_none(node: Node) -> bool:
    return isinstance(node, Scalar) and unquoted(node.text).lower() in _NONE


def dotted(entries: tuple[Entry, ...]) -> Iterator[Entry]:
    """The entries with `a.b: v` turned into `a: {b: v}`."""
    for entry in entries:
        first, dot, rest = entry.name.partition(".")
        inner = Map((Entry(rest, entry.value, entry.place),), entry.place, dotted=True)
        yield Entry(first.strip(), inner, entry.place) if dot else entry


def choose(text: str, choices: tuple[str, ...], aliases: Aliases | None = None) -> str:
    """The choice that the text spells, whatever its capitals, dashes and spaces."""
    spellings = [*((choice, choice) for choice in choices), *(aliases.pairs if aliases else ())]
    for spelling, choice in spellings:
        if advice.simplified(spelling) == advice.simplified(text):
            return choice
    raise ValueError(advice.unknown_choice(text, choices))


class Reader:
    """Reads on past a fault, so that all of them are reported in one go."""

    def __init__(self, model: str, problems: list[Problem], warnings: list[Problem]) -> None:
        self.model, self.problems, self.warnings = model, problems, warnings
        self.root = keys_of(model)
        self.refused: set[str] = set()

    def layer(self, node: Node, within: str = "") -> Layer:
        """Reads a map of scenario keys."""
        if not isinstance(node, Map):
            fix = "Write keys below it, or {} for no change."
            self.refuse(node.place, within, f"takes scenario keys with values. {fix}")
            return ()
        found: dict[tuple[KeyPath, str], Assignment] = {}
        for assignment in self._read(self.root, node, (), node.place):
            earlier = found.setdefault((assignment.path, assignment.written), assignment)
            if earlier is not assignment:
                self.duplicate(assignment.written, earlier.place, assignment.place)
        # One number for all classes comes first, so that a named class overrides it.
        return tuple(sorted(found.values(), key=self._depth))

    def _depth(self, assignment: Assignment) -> int:
        """Of the key as it was written. A dot in a name of the user's own adds none."""
        *parents, name = assignment.path
        with suppress(KeyError):
            if _names_numbers(self.root.at(tuple(parents))):
                return assignment.written.count(".") - name.count(".")
        return assignment.written.count(".")

    def refuse(self, place: Place, key: str, message: str) -> None:
        self.problems.append(Problem(place, key, message))
        self.refused.add(key)

    def duplicate(self, key: str, first: Place, second: Place) -> None:
        where = f", first on line {first.line}" if first.line else ""
        self.refuse(second, key, f"duplicate key{where}. Keep one of them.")

    def distinct(self, node: Map, path: KeyPath) -> tuple[Entry, ...]:
        first: dict[str, Entry] = {}
        for entry in node.entries:
            if first.setdefault(entry.name, entry) is not entry:
                self.duplicate(".".join((*path, entry.name)), first[entry.name].place, entry.place)
        return tuple(first.values())

    def number(self, key: Key, node: Node, name: str) -> float:
        if not isinstance(node, Scalar):
            raise ValueError("takes one number, not a list or a map.")
        percent = Trait.PERCENT in key.marks
        number = parse_number(node.text, percent)
        if name.startswith("plan.grounds."):
            check_not_thousands(node.text)
        if not percent and may_mean_thousands(node.text):
            message = f"{node.text} is read as {number:g}. For thousands, leave out the point."
            self.warnings.append(Problem(node.place, name, message))
        try:
            return _range_check(key.number).validate_python(number)
        except ValidationError as error:
            raise ValueError(advice.out_of_range(node.text, number, percent, error)) from None

    def _read(self, key: Key, node: Node, path: KeyPath, place: Place) -> list[Assignment]:
        name = ".".join(path)
        try:
            if isinstance(node, Scalar) and node.missing:
                raise ValueError(advice.no_value(key))
            if is_none(node) and key.form not in (Form.TEXT, Form.CHOICE):
                return [Assignment(path, _cleared(key, path), place, name)]
            if isinstance(node, Map) and (key.children or key.form in _NESTED):
                return self._map(key, node, path, place)
            if key.form is Form.CLASSES:
                return self._every_class(key, node, path, place)
            if path == ("policy",) and isinstance(node, Scalar):
                return self._read(key.children["kind"], node, (*path, "kind"), place)
            return [Assignment(path, self._value(key, node, name), place, name)]
        except ValueError as error:
            self.refuse(place, name, str(error))
            return []

    def _map(self, key: Key, node: Map, path: KeyPath, place: Place) -> list[Assignment]:
        if not node.entries:
            return [Assignment(path, {}, place, ".".join(path))] if path else []
        if key.form is Form.OVERRIDES:
            return [_nested(path, inner) for inner in self._overrides(node, path)]
        if key.form is Form.SCHEDULE:
            return [_nested(path, *change) for change in self._schedule(node, ())]
        assignments = []
        entries = self.distinct(node, path)
        for entry in entries if _names_numbers(key) else dotted(entries):
            if entry.name in key.children or (key.form is Form.NAMED and entry.name):
                child = key.child(entry.name)
                assignments += self._read(child, entry.value, (*path, entry.name), entry.place)
            elif key.form is Form.CLASSES and any(
                entry.name in child.children for child in key.children.values()
            ):
                assignments += self._every_class(key, Map((entry,), place), path, entry.place)
            else:
                message = advice.unknown_key(self.model, path, entry)
                self.refuse(entry.place, ".".join((*path, advice.full_name(entry))), message)
        return assignments

    def _every_class(self, key: Key, node: Node, path: KeyPath, place: Place) -> list[Assignment]:
        if not (names := list(key.children)):
            if isinstance(node, Map) and not node.entries:
                return [Assignment(path, {}, place, ".".join(path))]
            raise ValueError("this model has no Harvest, and so no classes. Write {}.")
        if isinstance(node, Items) or (Trait.COUNTS in key.marks and len(names) > 1):
            example = ", ".join(f"{name}: ..." for name in names)
            raise ValueError(f"takes a value for each class by name. Write {{{example}}}.")
        return [
            replace(one, path=(*path, name, *one.path[len(path) :]))
            for one in self._read(key.children[names[0]], node, path, place)
            for name in names
        ]

    def _overrides(self, node: Map, path: KeyPath) -> Iterator[Assignment]:
        barred = ("trajectory", "policy") if path[0] == "policy" else ("trajectory",)
        entries = []
        for entry in node.entries:
            if (block := entry.name.partition(".")[0].strip()) in barred:
                self.refuse(entry.place, ".".join(path), f"{block} has no meaning here. Remove it.")
            else:
                entries.append(entry)
        yield from self.layer(Map(tuple(entries), node.place))

    def _schedule(self, node: Map, target: KeyPath) -> Iterator[tuple[Assignment, str]]:
        for entry in dotted(self.distinct(node, ("trajectory", "schedule", *target))):
            name = ".".join(("trajectory", "schedule", *target, entry.name))
            if not target and entry.name in STUDY_BLOCKS:
                self.refuse(entry.place, name, "only the model's numbers can change over time.")
            elif target and entry.name.lstrip("-").isdecimal():
                try:
                    year = self.number(_YEAR, Scalar(entry.name, entry.place), name)
                except ValueError as error:
                    self.refuse(entry.place, name, str(error))
                    continue
                change = Map((Entry(".".join(target), entry.value, entry.place),), entry.place)
                for assignment in self.layer(change):
                    yield assignment, str(year)
            elif isinstance(entry.value, Map):
                yield from self._schedule(entry.value, (*target, entry.name))
            else:
                self.refuse(entry.place, name, "takes values by year, such as {0: 0, 5: 1}.")

    def _value(self, key: Key, node: Node, name: str) -> Any:
        if key.form is Form.AGES:
            items = node.items if isinstance(node, Items) else (node,)
            if not 0 < len(items) <= (ages := key.mark(Ages).count):
                raise ValueError(f"has {len(items)} values. Give from 1 to {ages}, from age 0.")
            return [self.number(key, item, name) for item in items]
        if not isinstance(node, Scalar) or key.form in _NESTED or key.form is Form.GROUP:
            raise ValueError(advice.wrong_form(key, node))
        word = unquoted(node.text).lower()
        if word == AUTO and AUTO in key.choices:
            return AUTO
        if key.form is Form.SWITCH:
            if word not in _SWITCH:
                raise ValueError(f'"{node.text[:40]}" is not a switch. Write true or false.')
            return _SWITCH[word]
        if key.form is Form.CHOICE:
            return choose(node.text, key.choices, key.mark(Aliases))
        return node.text if key.form is Form.TEXT else self.number(key, node, name)


_NESTED = (Form.OVERRIDES, Form.SCHEDULE, Form.NAMED)


def _names_numbers(key: Key) -> bool:
    """Such names may hold a dot, as in "St. Olav"."""
    return key.form is Form.NAMED and key.child("").form is Form.NUMBER


@cache
def _range_check(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


def _cleared(key: Key, path: KeyPath) -> Any:
    if key.form is Form.SWITCH:
        return False
    clearable = key.optional or key.form is Form.NAMED or key.mark(Cleared)
    if clearable or path[0] == "constraints" or path == ("policy",):
        return None
    raise ValueError("none is not allowed here. Give a value, or leave the key out.")


def _nested(path: KeyPath, inner: Assignment, *year: str) -> Assignment:
    """A scenario key inside another key is one step of the path, dots and all."""
    written = ".".join((*path, inner.written, *year))
    return Assignment((*path, inner.key, *year), inner.value, inner.place, written)
