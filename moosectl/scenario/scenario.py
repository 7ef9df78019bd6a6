"""A validated scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from moosectl.errors import InputError, Problem
from moosectl.scenario.axes import Axis
from moosectl.scenario.case import Case
from moosectl.scenario.files import File
from moosectl.scenario.reading import Layer
from moosectl.scenario.resolving import Resolver

FORMAT = 1
# KEY=VALUE texts from the command line, or Python values by dotted key.
Options = Sequence[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Scenario:
    """What `load` returns. `name`, `description`, `model` and `warnings` are public."""

    name: str
    description: str
    model: str
    warnings: tuple[str, ...]
    files: tuple[File, ...] = field(repr=False)  # the most basic first
    overrides: tuple[Options, ...] = field(repr=False)  # each on top of those before
    input_hash: str = field(repr=False)
    base: tuple[Layer, ...] = field(repr=False)  # extends, the file and --set
    variants: dict[str, Layer] = field(repr=False)  # each case's own keys
    axes: tuple[Axis, ...] = field(repr=False)
    ranges: tuple[Axis, ...] = field(repr=False)  # --range
    cases: tuple[Case, ...] = field(repr=False)

    @property
    def source(self) -> str:
        return str(self.files[-1].path)

    @property
    def name_line(self) -> int | None:
        return next((e.place.line for e in self.files[-1].root.entries if e.name == "name"), None)

    def vary(self, case: str, *layers: Layer) -> Case:
        """A case with further keys set, such as a point of the sweep."""
        problems: list[Problem] = []
        stack = (*self.base, self.variants[case], *layers)
        varied = Resolver(self.model, problems, []).case(case, stack)
        if problems:
            raise InputError(problems)
        return varied
