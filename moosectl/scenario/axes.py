"""The axes of a sweep, from a `sweep` block or from `--over`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from moosectl.errors import Place
from moosectl.modelling.fields import Form
from moosectl.modelling.keys import Key
from moosectl.scenario import limits
from moosectl.scenario.nodes import Entry, Items, Map, Node, Scalar, from_python
from moosectl.scenario.reading import Layer, Reader, dotted

_RANGE = ("from", "to", "points")
_POINTS = Key(Form.NUMBER, number=int, whole=True)


@dataclass(frozen=True)
class Axis:
    """The listed values of one key, or `points` even steps between the two that are listed."""

    key: str
    listed: tuple[Layer, ...]
    values: tuple[Any, ...]
    points: int | None = None

    def __len__(self) -> int:
        return self.points or len(self.values)

    @property
    def numeric(self) -> bool:
        return all(isinstance(value, float) for value in self.values)

    def set_to(self, number: float) -> Layer:
        """For a numeric axis: any value, on the grid or between its points."""
        first = self.listed[0]
        return tuple(
            replace(a, value=[number] if isinstance(a.value, list) else number) for a in first
        )


def range_entry(text: str, reader: Reader) -> Entry | None:
    """`KEY=LOW:HIGH`, as a sweep over its two ends."""
    place = Place("--range")
    key, _, spec = (part.strip() for part in text.partition("="))
    if spec.count(":") == 1:
        return _stepped_entry(key, f"{spec}:2", place)
    reader.refuse(place, key, f'"{text[:60]}" is no range. Write KEY=LOW:HIGH.')
    return None


def pair_entry(key: str, ends: Any, reader: Reader) -> Entry | None:
    """The same from Python's `(low, high)`."""
    place = Place("ranges")
    pair = from_python(ends, place)
    if isinstance(pair, Items) and len(pair.items) == 2:
        spec = zip(_RANGE, (*pair.items, Scalar("2", place)), strict=True)
        return Entry(str(key), Map(tuple(Entry(*part, place) for part in spec), place), place)
    reader.refuse(place, str(key), f"{str(ends)[:60]} is no range. Write (low, high).")
    return None


def _stepped_entry(key: str, spec: str, place: Place) -> Entry:
    parts = zip(_RANGE, spec.split(":"), strict=True)
    ends = tuple(Entry(name, Scalar(part.strip(), place), place) for name, part in parts)
    return Entry(key, Map(ends, place), place)


def option_entry(text: str, reader: Reader) -> Entry | None:
    """`KEY=FROM:TO:POINTS` or `KEY=A,B,C`, as it would stand in a sweep block."""
    place = Place("--over")
    key, equals, spec = (part.strip() for part in text.partition("="))
    if equals and ":" not in spec:
        values = tuple(Scalar(value.strip(), place) for value in spec.split(","))
        return Entry(key, Items(values, place), place)
    if spec.count(":") == 2 and "," not in spec:
        return _stepped_entry(key, spec, place)
    fix = "Write KEY=FROM:TO:POINTS or KEY=A,B,C, with a point for decimals."
    reader.refuse(place, key, f'"{text[:60]}" is no grid. {fix}')
    return None


def read_axes(node: Node, reader: Reader) -> tuple[Axis, ...]:
    if not isinstance(node, Map):
        reader.refuse(node.place, "sweep", "takes keys, each with a list or {from, to, points}.")
        return ()
    specs: dict[str, list[Entry]] = {}
    for key, entry in _specs(node, "", reader):
        specs.setdefault(key, []).append(entry)
    axes = (_axis(key, entries, reader) for key, entries in specs.items())
    return tuple(axis for axis in axes if axis is not None)


def _specs(node: Map, prefix: str, reader: Reader) -> Iterator[tuple[str, Entry]]:
    for entry in dotted(reader.distinct(node, ("sweep",))):
        if prefix and entry.name in _RANGE:
            yield prefix[:-1], entry
        elif isinstance(entry.value, Map) and entry.value.entries:
            yield from _specs(entry.value, f"{prefix}{entry.name}.", reader)
        else:
            yield prefix + entry.name, replace(entry, name="")


def _axis(key: str, entries: list[Entry], reader: Reader) -> Axis | None:
    place, given = entries[0].place, {entry.name: entry.value for entry in entries}
    if len(given) < len(entries):
        reader.duplicate(f"sweep.{key}", place, entries[-1].place)
        return None
    if set(given) == {""}:
        nodes = given[""].items if isinstance(given[""], Items) else (given[""],)
    elif set(given) == set(_RANGE):
        nodes = (given["from"], given["to"])
    else:
        reader.refuse(place, f"sweep.{key}", "a range needs all of from, to and points.")
        return None
    if not nodes:
        reader.refuse(place, f"sweep.{key}", "the list is empty. Give values, or remove the line.")
    listed = tuple(reader.layer(Map((Entry(key, node, node.place),), place)) for node in nodes)
    if not listed or not all(listed):
        return None
    axis = Axis(key, listed, tuple(_value(key, layer) for layer in listed))
    return _stepped(axis, given["points"], reader) if "points" in given else axis


def _stepped(axis: Axis, node: Node, reader: Reader) -> Axis | None:
    name = f"sweep.{axis.key}"
    try:
        points = int(reader.number(_POINTS, node, name))
        if not (2 if axis.values[0] != axis.values[1] else 1) <= points <= limits.GRID_POINTS:
            raise ValueError(
                f"{points:,} points. Give from 2 to {limits.GRID_POINTS:,}, the limit."
            )
        if not axis.numeric:
            raise ValueError("cannot be stepped through evenly. List its values instead.")
    except ValueError as error:
        reader.refuse(node.place, name, str(error))
        return None
    return replace(axis, points=points)


def _value(key: str, layer: Layer) -> Any:
    """What the swept column shows: the one value that the layer sets, or a map of them."""
    if any(assignment.written != key for assignment in layer):
        return {a.written.removeprefix(f"{key}."): a.value for a in layer}
    value = layer[0].value
    return value[0] if isinstance(value, list) and len(value) == 1 else value
