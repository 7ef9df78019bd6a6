"""One case of a scenario: its layers merged and validated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from moosectl.errors import Place, Problem
from moosectl.models import get_model
from moosectl.scenario import limits
from moosectl.scenario.fields import Ages, Block, Conflict, Form
from moosectl.scenario.keys import PARAMETER_BLOCKS, Key, Tree, keys_of
from moosectl.scenario.merging import START_FORMS, merged, with_rates_settled
from moosectl.scenario.reading import Assignment, Layer

_NO_PATH = (Assignment(("trajectory",), None, Place(""), "trajectory"),)
_OPTIMAL = (Assignment(("policy",), None, Place(""), "policy"),)


@dataclass(frozen=True)
class Case:
    name: str
    model: str
    settings: Tree  # every key, nested as in a file
    assumed: "Case | None" = None  # policy.assuming
    origin: "Case | None" = None  # trajectory.initial's steady_state_of or settled_under
    stages: tuple[tuple[int, "Case"], ...] = ()  # the schedule: values from a year on, from 0

    @property
    def final(self) -> "Case":
        """The case with the last scheduled values, which decide the steady state."""
        return self.stages[-1][1] if self.stages else self

    @property
    def last_change(self) -> int:
        """The year of the last scheduled change; 0 if there is none."""
        return self.stages[-1][0] if self.stages else 0

    def in_year(self, year: int) -> "Case":
        return next((case for start, case in reversed(self.stages) if start <= year), self)

    @property
    def currency(self) -> str:
        return self.settings["economics"]["currency"]

    @property
    def first_year(self) -> int:
        return (self.settings["trajectory"] or {}).get("first_year") or 0

    @property
    def initial(self) -> Tree:
        return (self.settings["trajectory"] or {}).get("initial") or {}

    @property
    def initial_state(self) -> list[float] | None:
        """The starting state, where `trajectory.initial` spells it out."""
        keys = keys_of(self.model).at(("trajectory", "initial")).children
        names = [name for name in keys if name not in START_FORMS]
        if "total" in get_model(self.model).states and not self.origin:
            names.insert(0, "total")
        values: list[Any] = [self.initial.get(name) for name in names]
        if not values or None in values:
            return None
        parts = (
            by_age(keys[n], v) if isinstance(v, list) else [v]
            for n, v in zip(names, values, strict=True)
        )
        return [number for part in parts for number in part]

    @cached_property
    def _leaves(self) -> dict[str, Any]:
        root = keys_of(self.model)
        blocks = [name for name in PARAMETER_BLOCKS if name in root.children]
        return dict(leaf for n in blocks for leaf in _leaves(root.children[n], self.settings[n], n))

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The numbers that the equations use, by dotted key. A list has a key for each age."""
        return {name: value for name, value in self._leaves.items() if isinstance(value, float)}

    @cached_property
    def shape(self) -> tuple[Any, ...]:
        """Equal for cases that differ in their parameters alone, and so can share solvers."""
        leaves = self._leaves.items()
        return self.model, *((n, float if n in self.parameters else value) for n, value in leaves)


def _leaves(key: Key, value: Any, name: str) -> Iterator[tuple[str, Any]]:
    if key.form in (Form.OVERRIDES, Form.TEXT):
        return
    if isinstance(value, dict):
        for child in value if key.form is Form.NAMED else key.children:
            yield from _leaves(key.child(child), value.get(child), f"{name}.{child}")
    elif isinstance(value, list):
        yield from ((f"{name}.{age}", item) for age, item in enumerate(by_age(key, value)))
    else:
        yield name, value


def by_age(key: Key, values: list[float]) -> list[float]:
    """A shorter list repeats its last value."""
    return values + values[-1:] * (key.mark(Ages).count - len(values))


class Resolver:
    """Makes cases from layers, and adds what is wrong with them to the lists it is given."""

    def __init__(self, model: str, problems: list[Problem], warnings: list[Problem]) -> None:
        self.model, self.problems, self.warnings = model, problems, warnings

    def case(self, name: str, layers: tuple[Layer, ...]) -> Case:
        tree = with_rates_settled(self.model, merged(self.model, layers))
        for prefix, block in _blocks(get_model(self.model).settings.model_validate(tree), ""):
            self.problems += (_located(c, prefix, layers) for c in block.conflicts())
            self.warnings += (_located(c, prefix, layers) for c in block.doubts())
        case = Case(name, self.model, tree)
        if (assuming := tree["policy"]["assuming"]) is not None:
            overrides = _lifted("policy.assuming", assuming, layers)
            case = replace(case, assumed=self.case(name, (*layers, _NO_PATH + _OPTIMAL, overrides)))
        trajectory = tree["trajectory"] or {}
        for form in ("steady_state_of", "settled_under"):
            if (given := (trajectory.get("initial") or {}).get(form)) is not None:
                overrides = _lifted(f"trajectory.initial.{form}", given, layers)
                case = replace(case, origin=self.case(name, (*layers, _NO_PATH, overrides)))
        if trajectory.get("schedule"):
            case = replace(case, stages=tuple(self._stages(case, layers)))
        return case

    def _stages(self, case: Case, layers: tuple[Layer, ...]) -> Iterator[tuple[int, Case]]:
        changes: dict[int, list[Assignment]] = {}
        for name, by_year in case.settings["trajectory"]["schedule"].items():
            for year, value in by_year.items():
                source = _source([f"trajectory.schedule.{name}.{year}"], layers)
                if fault := _schedule_fault(case, name, int(year), value):
                    self.problems.append(Problem(source.place, source.written, fault))
                else:
                    change = replace(source, path=tuple(name.split(".")), value=value)
                    changes.setdefault(int(year) - case.first_year, []).append(change)
        so_far: dict[str, Assignment] = {}
        for start in sorted(changes):
            so_far |= {change.key: change for change in changes[start]}
            yield start, self.case(case.name, (*layers, _NO_PATH, tuple(so_far.values())))


def _schedule_fault(case: Case, name: str, year: int, value: Any) -> str | None:
    first = case.first_year
    if not isinstance(value, float | list):
        return "only numbers can change over time. Use cases for other changes."
    if name not in case.parameters and f"{name}.0" not in case.parameters:
        return f"{name} has no value before this year. Set it in the scenario too."
    if not first <= year < first + limits.YEARS:
        fix = "Use calendar years" if first else "For calendar years, set trajectory.first_year"
        return f"year {year} is outside {first} to {first + limits.YEARS - 1}. {fix}."
    return None


def _blocks(value: Any, prefix: str) -> Iterator[tuple[str, Block]]:
    if isinstance(value, Block):
        yield prefix, value
        value = vars(value)
    if isinstance(value, dict):
        for name, item in value.items():
            if isinstance(item, Block | dict):
                yield from _blocks(item, f"{prefix}{name}.")


def _source(keys: list[str], layers: tuple[Layer, ...]) -> Assignment:
    """The last assignment to any of the keys, or failing that, to a block around the first."""
    inside = tuple(f"{key}." for key in keys)
    for layer in reversed(layers):
        for assignment in reversed(layer):
            if f"{assignment.key}.".startswith(inside):
                return assignment
    around = keys[0].rpartition(".")[0]
    return _source([around], layers) if around else Assignment((), None, Place("scenario"), keys[0])


def _located(conflict: Conflict, prefix: str, layers: tuple[Layer, ...]) -> Problem:
    keys = [(prefix + key).rstrip(".") for key in conflict.keys]
    source = _source(keys, layers)
    return Problem(source.place, keys[0] if len(keys) == 1 else source.written, conflict.message)


def _lifted(holder: str, overrides: Tree, layers: tuple[Layer, ...]) -> Layer:
    """The overrides held under a key, as a layer of their own."""
    return tuple(
        replace(_source([f"{holder}.{name}"], layers), path=_path(name), value=value)
        for name, value in overrides.items()
    )


def _path(name: str) -> tuple[str, ...]:
    held = name.startswith("policy.assuming.")
    return tuple(name.split(".", 2 if held else -1))
