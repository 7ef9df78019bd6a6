"""YAML text to nodes that remember their line.

Scalars stay text, so that the key decides what `NO`, `010` or `1:2` means, and not YAML.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import yaml

from moosectl.errors import InputError, Place, Problem, refusal
from moosectl.scenario import limits


@dataclass(frozen=True)
class Scalar:
    text: str
    place: Place
    quoted: bool = False

    @property
    def missing(self) -> bool:
        return not self.text and not self.quoted


@dataclass(frozen=True)
class Items:
    items: tuple["Node", ...]
    place: Place


@dataclass(frozen=True)
class Entry:
    name: str
    value: "Node"
    place: Place


@dataclass(frozen=True)
class Map:
    entries: tuple[Entry, ...]
    place: Place
    dotted: bool = False  # made from the rest of a dotted key


Node = Scalar | Items | Map

_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad]")
# To YAML these are one word and no key: regime:MY, regime=MY, and a schedule's 5:1.
_RUN_TOGETHER = re.compile(r"(?P<key>[^\W\d][\w.]*|\d+)(?P<sign>:(?=\S)| *= *)(?P<value>.*)")
_FREE_TEXT_KEYS = ("name", "description", "extends", "currency")
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")
}


def parse(text: str, source: str, problems: list[Problem], lines: bool = True) -> Node | None:
    """The document, or None where it is empty. Faults that leave it readable go to `problems`."""
    text = _tidy(text, source)
    try:
        return _Composer(text, source, problems, lines).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, source, lines) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise refusal(source, "this is not YAML text. Save the file as plain text.") from None


def parse_option(text: str, source: str, problems: list[Problem]) -> Node:
    """A value from the command line: a YAML map, list or quoted text, or else plain text."""
    text = _ODD_SPACES.sub(" ", text).strip()
    node = parse(text, source, problems, lines=False) if text[:1] in tuple("{['\"") else None
    return node or Scalar(_writable(text), Place(source))


def from_python(value: Any, place: Place) -> Node:
    if isinstance(value, Mapping):
        entries = (
            Entry(str(name), from_python(item, place), place) for name, item in value.items()
        )
        return Map(tuple(entries), place)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return Items(tuple(from_python(item, place) for item in value), place)
    return Scalar(str(value), place)


def _writable(text: str) -> str:
    """With ? for what is no letter in any encoding, as no file could hold it."""
    return text.encode(errors="replace").decode()


def _tidy(text: str, source: str) -> str:
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))
    lines = [line.rstrip(" \t") for line in text.split("\n")]
    tabbed = [
        Problem(
            Place(source, number), "", f"{line.strip()[:40]} is indented with a tab. Use spaces."
        )
        for number, line in enumerate(lines, 1)
        if line.lstrip(" ").startswith("\t") and not line.lstrip().startswith("#")
    ]
    if tabbed:
        raise InputError(tabbed)
    return "\n".join(lines).replace("\t", " ")


def _is_plain(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and not event.style


def _missing_space(text: str) -> str | None:
    if not (found := _RUN_TOGETHER.fullmatch(text)):
        return None
    fault = "lacks a space after the colon" if found["sign"] == ":" else "has = in place of a colon"
    mended = f"{found['key']}: {found['value']}"
    return f'"{text[:60]}" {fault}. Write "{mended[:61]}", with a colon and a space.'


def _syntax_error(error: yaml.MarkedYAMLError, text: str, source: str, lines: bool) -> InputError:
    unclosed = any(word in (error.context or "") for word in ("flow", "quoted", "simple key"))
    mark = error.context_mark if unclosed else error.problem_mark
    number = mark.line + 1 if mark else 1
    written = text.split("\n")
    # YAML notices `key:value` only on the line after it.
    for index in (number - 1, number - 2):
        line = written[index].strip() if 0 <= index < len(written) else ""
        if message := _missing_space(line):
            return refusal(source, message, index + 1 if lines else None)
    advice = (
        "Check that brackets and quotes are closed, and that each key has a colon."
        if unclosed
        else "Check the indentation, and put quotes around text that holds : [ { * or %."
    )
    shown = "".join(written[number - 1 : number]).strip()[:60]
    message = f'"{shown}" is not valid YAML ({error.problem}). {advice}'
    return refusal(source, message, number if lines else None)


class _Composer:
    def __init__(self, text: str, source: str, problems: list[Problem], lines: bool) -> None:
        self.text, self.source, self.problems, self.lines = text, source, problems, lines
        self.events: Iterator[Any] = yaml.parse(text, Loader=yaml.SafeLoader)
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.values = 0
        self.run_together: list[Problem] = []

    def document(self) -> Node | None:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(first := next(self.events), 0)
                self._expect_keys(first)
                if not (isinstance(node, Scalar) and node.missing):
                    documents.append(node)
        if self.run_together:
            raise InputError(self.run_together)
        if len(documents) > 1:
            self._refuse(documents[1].place, "a second document starts here. Remove the --- line.")
        return documents[0] if documents else None

    def _expect_keys(self, event: Any) -> None:
        """Notes each `key:value` in plain text that stands where keys belong."""
        if not _is_plain(event):
            return
        start, end = event.start_mark, event.end_mark
        for number, line in enumerate(self.text[start.index : end.index].split("\n"), start.line):
            if message := _missing_space(line.strip()):
                place = Place(self.source, number + 1 if self.lines else None)
                self.run_together.append(Problem(place, "", message))

    def _refuse(self, place: Place, message: str) -> None:
        raise InputError([Problem(place, "", message)])

    def _node(self, event: Any, depth: int) -> Node:
        place = Place(self.source, event.start_mark.line + 1 if self.lines else None)
        if depth > limits.NESTING:
            self._refuse(place, f"nested more than {limits.NESTING} levels deep, the limit.")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                self._refuse(place, f"*{event.anchor} has no &{event.anchor} that ends above it.")
            node, size = self.anchors[str(event.anchor)]
            self._count(size, place)
            return node
        if event.tag and event.tag not in _PLAIN_TAGS:
            self._refuse(place, f"the tag {event.tag} has no meaning here. Remove it, or quote it.")
        before = self.values
        self._count(1, place)
        if isinstance(event, yaml.ScalarEvent):
            node = Scalar(_writable(event.value), place, bool(event.style))
        else:
            node = self._collection(event, place, depth)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.values - before)
        return node

    def _count(self, values: int, place: Place) -> None:
        self.values += values
        if self.values > limits.VALUES:
            limit = f"more than {limits.VALUES:,} values with aliases expanded, the limit."
            self._refuse(place, f"{limit} Split the file.")

    def _collection(self, start: Any, place: Place, depth: int) -> Node:
        nodes: list[Node] = []
        events: list[Any] = []
        tight: list[int] = []  # nodes that follow a digit and a comma, and start with a digit
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            at = event.start_mark.index
            if start.flow_style and re.fullmatch(r"\d,\d", self.text[max(at - 2, 0) : at + 1]):
                tight.append(len(nodes))
            nodes.append(self._node(event, depth + 1))
            events.append(event)
        if isinstance(start, yaml.MappingStartEvent):
            for name, value in zip(events[::2], events[1::2], strict=True):
                self._check_spaces(name, value, bool(start.flow_style))
            return self._map(nodes, tight, place)
        # [0,1,2] is a list of three, but in [0,95, 0,9] the commas mean two things.
        if 0 < len(tight) < len(nodes) - 1:
            self._ambiguous_comma("", nodes[tight[0] - 1], nodes[tight[0]])
        return Items(tuple(nodes), place)

    def _check_spaces(self, name: Any, value: Any, in_brackets: bool) -> None:
        if not (_is_plain(name) and _is_plain(value)):
            return
        below = value.start_mark.line > name.end_mark.line
        if in_brackets and not value.value:  # {regime:MY}
            self._expect_keys(name)
        elif below and name.value.split(".")[-1] not in _FREE_TEXT_KEYS:
            self._expect_keys(value)

    def _ambiguous_comma(self, key: str, whole: Node, decimals: Node) -> None:
        left, right = (node.text if isinstance(node, Scalar) else "" for node in (whole, decimals))
        fix = f"{left}{right} or {left}.{right}" if len(right) == 3 else f"{left}.{right}"
        message = f"{left},{right} is ambiguous: in brackets a comma separates values. Write {fix}."
        self.problems.append(Problem(whole.place, key, message))

    def _map(self, nodes: list[Node], tight: list[int], place: Place) -> Map:
        own: list[Entry] = []
        inherited: dict[str, Entry] = {}
        for index in range(0, len(nodes), 2):
            name, value = nodes[index : index + 2]
            if not isinstance(name, Scalar):
                self._refuse(name.place, "a key must be plain text. Put it in quotes.")
            elif index in tight and own and isinstance(value, Scalar) and value.missing:
                self._ambiguous_comma(own[-1].name, own.pop().value, name)
            elif name.text == "<<" and not name.quoted:
                for parent in value.items if isinstance(value, Items) else (value,):
                    if not isinstance(parent, Map):
                        self._refuse(name.place, "<< takes a map, such as *base.")
                    else:
                        inherited = {entry.name: entry for entry in parent.entries} | inherited
            else:
                own.append(Entry(name.text.strip(), value, name.place))
        names = {entry.name for entry in own}
        return Map((*(e for e in inherited.values() if e.name not in names), *own), place)
