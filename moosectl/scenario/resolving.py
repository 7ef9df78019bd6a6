"""Layers of keys to a Case, with what is wrong or doubtful about them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from moosectl.errors import Place, Problem
from moosectl.modelling.fields import Block, Conflict, Idle
from moosectl.modelling.keys import Tree
from moosectl.scenario import limits
from moosectl.scenario.case import Case
from moosectl.scenario.idle import IdleKeys
from moosectl.scenario.merging import merged, with_defaults_settled
from moosectl.scenario.reading import Assignment, Layer
from moosectl.scenario.schema import goal_keys, model_conflicts

_NO_PATH = (Assignment(("trajectory",), None, Place(""), "trajectory"),)
_OPTIMAL = (Assignment(("policy",), None, Place(""), "policy"),)


class Resolver:
    """Makes cases from layers, and adds what is wrong with them to the lists it is given."""

    def __init__(self, model: str, problems: list[Problem], warnings: list[Problem]) -> None:
        self.model, self.problems, self.warnings = model, problems, warnings
        self.idle = IdleKeys(model)

    def case(self, name: str, layers: tuple[Layer, ...]) -> Case:
        tree = with_defaults_settled(self.model, merged(self.model, layers))
        case, idle = Case(name, self.model, tree), []
        with case.declared.blamed():
            own = case.own_parameters
            for prefix, block in (*_blocks(own, ""), *_blocks(case.settings, "")):
                self.problems += (_located(c, prefix, layers) for c in block.conflicts())
                self.warnings += (_located(c, prefix, layers) for c in block.doubts())
                idle += [Idle(prefix + i.key, prefix + i.cause, i.message) for i in block.idle()]
            conflicts = model_conflicts(case.declared, case.settings, own)
            self.problems += (_located(conflict, "", layers) for conflict in conflicts)
        self.idle.see(name, _unscheduled(layers), idle)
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
        sources = {assignment.key: assignment for layer in layers for assignment in layer}
        for name, by_year in case.tree["trajectory"]["schedule"].items():
            for year, value in by_year.items():
                key = f"trajectory.schedule.{name}.{year}"
                source = sources.get(key) or _source([key], layers)
                if fault := _schedule_fault(case, name, int(year), value):
                    self.problems.append(Problem(source.place, source.written, fault))
                else:
                    change = replace(source, path=tuple(name.split(".")), value=value)
                    changes.setdefault(int(year) - case.first_year, []).append(change)
                    self.warnings += _early_goal(case, change, int(year))
        so_far: dict[str, Assignment] = {}
        plain = _unscheduled(layers)
        for start in sorted(changes):
            so_far |= {change.key: change for change in changes[start]}
            yield start, self.case(case.name, (*plain, _NO_PATH, tuple(so_far.values())))


def _unscheduled(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """Each year of a schedule is a case, which must not cost a reading of all the others."""
    return tuple(
        tuple(one for one in layer if one.path[:2] != ("trajectory", "schedule"))
        for layer in layers
    )


def _early_goal(case: Case, change: Assignment, year: int) -> Iterator[Problem]:
    path, plan = case.settings.trajectory, case.settings.plan
    assert path
    due = case.first_year + (plan.years if plan else path.years) - 1
    if (
        year < due
        and change.path[0] == "constraints"
        and change.path[1] in goal_keys(case.declared)
    ):
        message = (
            f"in a {'plan' if plan else 'path'}, this goal does not bind in year {year}. Goals "
            f"bind only from the last year, here {due}, at the value that they then have."
        )
        yield Problem(change.place, change.written, message)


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


def place_of(key: str, layers: tuple[Layer, ...]) -> Place:
    return _source([key], layers).place


def _located(conflict: Conflict, prefix: str, layers: tuple[Layer, ...]) -> Problem:
    keys = [(prefix + key).rstrip(".") for key in conflict.keys]
    source = _source(keys, layers)
    # One side of a conflict may stand in a file that this one extends.
    others = (one for layer in layers for one in layer if one.key in keys and one.place.line)
    away = next((one for one in others if one.place.source != source.place.source), None)
    message = conflict.message + (f" {away.key} is set at {away.place}." if away else "")
    return Problem(source.place, keys[0] if len(keys) == 1 else source.written, message)


def _lifted(holder: str, overrides: Tree, layers: tuple[Layer, ...]) -> Layer:
    """The overrides held under a key, as a layer of their own."""
    return tuple(
        replace(_source([f"{holder}.{name}"], layers), path=_path(name), value=value)
        for name, value in overrides.items()
    )


def _path(name: str) -> tuple[str, ...]:
    held = name.startswith("policy.assuming.")
    return tuple(name.split(".", 2 if held else -1))
