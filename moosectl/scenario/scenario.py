"""A validated scenario."""

from dataclasses import dataclass, field

from moosectl.errors import InputError, Problem
from moosectl.scenario.axes import Axis
from moosectl.scenario.case import Case, Resolver
from moosectl.scenario.reading import Layer

FORMAT = 1


@dataclass(frozen=True)
class Scenario:
    """What `load` returns. `name`, `description`, `model` and `warnings` are public."""

    name: str
    description: str
    model: str
    warnings: tuple[str, ...]
    source: str = field(repr=False)
    input_hash: str = field(repr=False)
    base: tuple[Layer, ...] = field(repr=False)  # extends, the file and --set
    variants: dict[str, Layer] = field(repr=False)  # each case's own keys
    axes: tuple[Axis, ...] = field(repr=False)
    cases: tuple[Case, ...] = field(repr=False)

    def vary(self, case: str, *layers: Layer) -> Case:
        """A case with further keys set, such as a point of the sweep."""
        problems: list[Problem] = []
        stack = (*self.base, self.variants[case], *layers)
        varied = Resolver(self.model, problems, []).case(case, stack)
        if problems:
            raise InputError(problems)
        return varied
