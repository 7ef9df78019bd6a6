"""A file, what it extends and the options given with it, to a Scenario."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from moosectl.errors import InputError, Place, Problem
from moosectl.registry import BUILT_IN, DEFAULT_MODEL, get_model, installed, known_names
from moosectl.scenario import limits
from moosectl.scenario.advice import FILE_KEYS
from moosectl.scenario.axes import Axis, option_entry, pair_entry, range_entry, read_axes
from moosectl.scenario.case import Case
from moosectl.scenario.files import File, read_chain
from moosectl.scenario.names import name_fault, name_warning
from moosectl.scenario.nodes import Entry, Map, Node, Scalar, from_python, parse_option
from moosectl.scenario.reading import Layer, Reader, choose, dotted, is_none
from moosectl.scenario.resolving import Resolver
from moosectl.scenario.scenario import FORMAT, Options, Scenario

_DEFAULT_GRID = {"predation.multiplier": {"from": 0, "to": 6, "points": 61}}
_NOT_INHERITED = ("name", "cases", "sweep")


def load_scenario(
    path: Path | File,
    overrides: Options = (),
    over: Options = (),
    needs_grid: bool = False,
    ranges: Options = (),
    changes: Sequence[Entry] = (),
) -> Scenario:
    """Raises InputError with every problem found. `over` replaces the file's own grid, and
    `changes` are further overrides, from options of their own."""
    problems: list[Problem] = []
    try:
        chain = tuple(read_chain(path, problems))
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    return _scenario(chain, problems, (overrides,), changes, over, needs_grid, ranges)


def scenario_from(keys: Mapping[str, Any], overrides: Options, source: str) -> Scenario:
    """From keys as a file would hold them. `source` stands for the file, in messages and names."""
    root = from_python(keys, Place(source))
    assert isinstance(root, Map)
    return load_scenario(File(Path(source), repr(keys).encode(), root), overrides)


def revised(
    scenario: Scenario,
    overrides: Options,
    over: Options = (),
    needs_grid: bool = False,
    ranges: Options = (),
    changes: Sequence[Entry] = (),
) -> Scenario:
    """A scenario from the Python API with further overrides. Its files are not read again."""
    layers = (*scenario.overrides, overrides) if overrides else scenario.overrides
    return _scenario(scenario.files, [], layers, changes, over, needs_grid, ranges)


def path_length(years: int | None, option: str) -> list[Entry]:
    """The change that `--years` stands for. Faults in it name that option."""
    place = Place(option)
    return [] if years is None else [Entry("trajectory.years", from_python(years, place), place)]


def _scenario(
    chain: tuple[File, ...],
    problems: list[Problem],
    overrides: tuple[Options, ...],
    changes: Sequence[Entry],
    over: Options,
    needs_grid: bool,
    ranges: Options,
) -> Scenario:
    warnings: list[Problem] = []
    *parents, file = chain
    path = file.path
    try:
        given = [_option_entries(layer, problems) for layer in overrides]
        given[-1] += changes
        # Of two equal keys the later wins, as with other options.
        options = [Map(tuple({e.name: e for e in one}.values()), Place("--set")) for one in given]
        maps = [*(_without(parent.root, _NOT_INHERITED) for parent in parents), file.root, *options]
        header = _Header(maps, problems)
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None

    reader = Reader(header.model, problems, warnings)
    base = tuple(reader.layer(_without(one, FILE_KEYS)) for one in maps)
    name = header.text("name") or path.stem
    named_at = header.place("name") or Place(str(path))
    if fault := name_fault(name):
        reader.refuse(named_at, "name", fault)
    elif warning := name_warning(name):
        warnings.append(Problem(named_at, "name", warning))
    variants = _read_cases(header.block("cases"), reader)
    axes = _read_grid(header.block("sweep"), over, needs_grid, reader, path)
    spans = (
        [pair_entry(key, ends, reader) for key, ends in ranges.items()]
        if isinstance(ranges, Mapping)
        else [range_entry(text, reader) for text in ranges]
    )
    range_axes = read_axes(Map(tuple(span for span in spans if span), Place("--range")), reader)

    conflicts: list[Problem] = []
    resolver = Resolver(header.model, conflicts, warnings)
    cases = tuple(resolver.case(case, (*base, layer)) for case, layer in variants.items())
    corners = (
        point for grid in (axes, range_axes) for point in _grid_corners(grid, len(variants), reader)
    )
    for case, point in product(variants, corners):
        resolver.case(case, (*base, variants[case], *point))
    # A value that was refused is missing from its block, which is no second fault.
    refused = {key.partition(".")[0] for key in reader.refused} & {"policy", "trajectory"}
    refused |= {"predation.predators"} if any("predators" in k for k in reader.refused) else set()
    problems += [fault for fault in conflicts if not fault.key.startswith(tuple(refused))]
    if problems:
        raise InputError(sorted(problems, key=lambda p: (p.place.source, p.place.line or 0)))

    overriding = sum(base[len(chain) :], ())
    warnings += _overridden(overriding, variants, axes if needs_grid else range_axes, cases)
    warnings += resolver.idle.warnings()
    code = [source.content] if (source := get_model(header.model).source) else []
    asked = repr((*overrides, over, *changes))
    inputs = b"\0".join([*code, *(one.content for one in chain), asked.encode()])
    return Scenario(
        name=name,
        description=header.text("description"),
        model=header.model,
        warnings=tuple(dict.fromkeys(map(str, warnings))),
        files=chain,
        overrides=overrides,
        input_hash=hashlib.sha256(inputs).hexdigest(),
        base=base,
        variants=variants,
        axes=axes,
        ranges=range_axes,
        cases=cases,
    )


def _without(node: Map, names: tuple[str, ...]) -> Map:
    kept = (entry for entry in node.entries if entry.name.partition(".")[0].strip() not in names)
    return Map(tuple(kept), node.place)


def _option_entries(options: Options, problems: list[Problem]) -> list[Entry]:
    if isinstance(options, Mapping):
        place = Place("overrides")
        return [Entry(key, from_python(value, place), place) for key, value in options.items()]
    place, entries = Place("--set"), []
    for option in options:
        key, equals, value = (part.strip() for part in option.partition("="))
        if not equals or key == "extends":
            fault = "belongs in a file." if equals else "write KEY=VALUE, such as regime=MY."
            problems.append(Problem(place, key, fault))
        else:
            entries.append(Entry(key, parse_option(value, place.source, problems), place))
    return entries


def _model_named(text: str) -> str:
    """A scenario file only names its model, so that opening one never runs unknown code."""
    if text in known_names():
        return text
    try:
        return text if text in installed() else choose(text, (*known_names(), *installed()))
    except ValueError as error:
        fix = "For a model of your own, give its Python file with --model-file."
        raise ValueError(f"{error} {fix}") from None


class _Header:
    """The keys about the file itself. They come first, as the model decides all other keys."""

    def __init__(self, maps: list[Map], problems: list[Problem]) -> None:
        self.problems = problems
        self.entries: dict[str, list[Entry]] = {name: [] for name in FILE_KEYS}
        for one in maps:
            first: dict[str, Entry] = {}
            for whole, entry in zip(one.entries, dotted(one.entries), strict=True):
                if entry.name in FILE_KEYS:
                    if first.setdefault(whole.name, whole) is not whole:
                        line = first[whole.name].place.line
                        self._fault(
                            entry, f"duplicate key, first on line {line}. Keep one of them."
                        )
                    self.entries[entry.name].append(entry)
        for entry in self.entries["format"]:
            if (given := self._text(entry)) not in ("", str(FORMAT), f"{FORMAT}.0"):
                fix = f"This moosectl reads format {FORMAT}: write that, or upgrade moosectl."
                raise InputError(
                    [Problem(entry.place, "format", f"{given[:40]} is unknown. {fix}")]
                )
        try:
            self.model = _model_named(self.text("model") or DEFAULT_MODEL)
        except ValueError as error:
            raise InputError(
                [Problem(self.entries["model"][-1].place, "model", str(error))]
            ) from None

    def _fault(self, entry: Entry, message: str) -> None:
        self.problems.append(Problem(entry.place, entry.name, message))

    def _text(self, entry: Entry) -> str:
        if not isinstance(entry.value, Scalar):
            self._fault(entry, "takes text, not a list or a map. Put it in quotes.")
            return ""
        if entry.value.missing:
            self._fault(entry, "has no value. Give one, or remove the line.")
        return entry.value.text.strip()

    def text(self, name: str) -> str:
        return ["", *(self._text(entry) for entry in self.entries[name])][-1]

    def place(self, name: str) -> Place | None:
        return self.entries[name][-1].place if self.entries[name] else None

    def block(self, name: str) -> list[Map]:
        """The maps given for `cases` or `sweep` since the last `none`."""
        maps: list[Map] = []
        for entry in self.entries[name]:
            if isinstance(entry.value, Map):
                maps.append(entry.value)
            elif is_none(entry.value):
                maps = []
            else:
                self._fault(entry, "takes names with values, indented below it and without dashes.")
        return maps


def _read_cases(maps: list[Map], reader: Reader) -> dict[str, Layer]:
    variants: dict[str, Layer] = {}
    for node in maps:
        if len(node.entries) > limits.CASES:
            message = f"{len(node.entries):,} cases; the limit is {limits.CASES}. Use a sweep."
            reader.refuse(node.place, "cases", message)
            continue
        entries = reader.distinct(node, ("cases",))
        # A case's name may hold a dot, except within a dotted key.
        for entry in dotted(entries) if node.dotted else entries:
            if not entry.name or not entry.name.isprintable():
                reader.refuse(entry.place, "cases", "a case needs a name of plain text.")
            layer = reader.layer(entry.value, f"cases.{entry.name}")
            variants[entry.name] = variants.get(entry.name, ()) + layer
    return variants or {"base": ()}


def _read_grid(
    maps: list[Map], over: Options, needs_grid: bool, reader: Reader, path: Path
) -> tuple[Axis, ...]:
    entries = {entry.name: entry for node in maps for entry in reader.distinct(node, ("sweep",))}
    if needs_grid and not over and not entries:
        if not _DEFAULT_GRID.keys() <= {".".join(path) for path, _ in reader.root.walk()}:
            example = "--over discount_rate=0:0.1:11"
            fix = f"Add a sweep block, or an option such as {example}."
            reader.refuse(Place(str(path)), "sweep", f"{reader.model} has no default grid. {fix}")
            return ()
        return read_axes(from_python(_DEFAULT_GRID, Place("the default grid")), reader)
    grid: Node = Map(tuple(entries.values()), Place(str(path)))
    axes = read_axes(grid, reader)
    if isinstance(over, Mapping):
        grid = from_python(over, Place("over"))
    else:
        given = (option_entry(option, reader) for option in over)
        grid = Map(tuple(entry for entry in given if entry), Place("--over"))
    return read_axes(grid, reader) if over else axes


def _grid_corners(
    axes: tuple[Axis, ...], cases: int, reader: Reader
) -> Iterator[tuple[Layer, ...]]:
    """Points that vouch for the whole grid. Each value was checked as it was read, and checks
    across keys are monotone, so the extremes of the numbers are enough."""
    if not axes:
        return
    place = axes[0].listed[0][0].place
    if (points := cases * prod(map(len, axes))) > limits.GRID_POINTS:
        message = f"{points:,} points; the limit is {limits.GRID_POINTS:,}. Use a coarser grid."
        reader.refuse(place, "sweep", message)
        return
    extremes = []
    for axis in axes:
        ends = {min(axis.values), max(axis.values)} if axis.numeric else set()
        if ends and reader.model in BUILT_IN and axis.key.startswith(("economics.", "discount_")):
            ends = {max(ends)}  # no check across keys involves these
        extremes.append(
            [axis.listed[axis.values.index(end)] for end in sorted(ends)] or axis.listed
        )
    if (corners := cases * prod(map(len, extremes))) > limits.GRID_VARIANTS:
        message = f"{corners:,} kinds of point; the limit is {limits.GRID_VARIANTS:,}."
        reader.refuse(place, "sweep", f"{message} Use fewer cases or keys.")
        return
    yield from product(*extremes)


def _overlap(path: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return all(map(str.__eq__, path, other))


def _overridden(
    options: Layer, variants: dict[str, Layer], axes: tuple[Axis, ...], cases: tuple[Case, ...]
) -> Iterator[Problem]:
    later = {f'case "{name}"': layer for name, layer in variants.items()}
    later |= {f"the sweep over {axis.key}": axis.listed[0] for axis in axes}
    for option in options:
        winners = [
            name
            for name, layer in later.items()
            if any(
                other.value != {}
                and _overlap(option.path, other.path)
                or (option.path[0] == "policy" and other.path == ("policy", "kind"))
                for other in layer
            )
        ]
        if winners:
            message = f"{', '.join(winners[:3])} sets this too, and overrides it."
            yield Problem(option.place, option.written, message)
    for axis, (name, layer) in product(axes, variants.items()):
        swept = axis.listed[0][0].path
        for own in (one for one in layer if one.value != {} and _overlap(one.path, swept)):
            message = (
                f'the sweep over {axis.key} replaces this, so the rows of case "{name}" are not '
                "what its name may suggest. To sweep without the cases, add --set cases=none."
            )
            yield Problem(own.place, own.written, message)
    for axis, case in product(axes, cases):
        if axis.key.startswith(("plan", "uncertainty")):
            message = "has no effect on a steady state or a path. Compare its values with cases."
            yield Problem(axis.listed[0][0].place, axis.key, message)
        if axis.listed[0][0].key in ((case.tree["trajectory"] or {}).get("schedule") or ()):
            message = "is also scheduled, and its last scheduled value decides the steady state."
            yield Problem(axis.listed[0][0].place, axis.key, message)
