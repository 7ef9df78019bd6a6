"""The API for notebooks. It writes no files and prints nothing."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from moosectl import registry
from moosectl.errors import InputError, Place
from moosectl.modelling import Model
from moosectl.results import Result
from moosectl.scenario.files import locate
from moosectl.scenario.loading import load_scenario, path_length, revised
from moosectl.scenario.scenario import Scenario
from moosectl.studies.run import run_scenario
from moosectl.studies.sweep import Method, run_sweep
from moosectl.tables import Row, to_rows, worded

__all__ = ["InputError", "Results", "Scenario", "add_model", "load", "run", "sweep"]

Source = Scenario | str | os.PathLike[str]


@dataclass(frozen=True)
class Results:
    """Each table is a list of rows with the columns of its CSV file, and empty if not made."""

    ok: bool
    warnings: list[str]
    steady_state: list[Row] = field(default_factory=list)
    trajectory: list[Row] = field(default_factory=list)
    constraints: list[Row] = field(default_factory=list)
    age_structure: list[Row] = field(default_factory=list)
    sweep: list[Row] = field(default_factory=list)
    switches: list[Row] = field(default_factory=list)


def add_model(model: Model | type[Model] | str | os.PathLike[str]) -> None:
    """Makes a model of your own available under its name. Give its class, or its Python file."""
    if isinstance(model, str | os.PathLike):
        registry.add_file(Path(model))
    else:
        registry.add_definition(model)


def load(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Reads a file or a bundled example. `overrides` has values by dotted key, like `--set`."""
    name = os.fspath(path)
    return load_scenario(locate(name, Path(), Place(name), ""), dict(overrides or {}))


def run(scenario: Source, *, years: int | None = None) -> Results:
    """Solves each case. `years` asks for a path, as `--years` does."""
    return _results(run_scenario(revised(_loaded(scenario), path_length(years, "years"))))


def sweep(
    scenario: Source, over: Mapping[str, Any] | None = None, *, paths: bool = False
) -> Results:
    """Solves a grid. `over` maps dotted keys to lists, or to {"from", "to", "points"}."""
    gridded = revised(_loaded(scenario), (), dict(over or {}), needs_grid=True)
    return _results(run_sweep(gridded, Method(paths=paths), {}))


def _loaded(scenario: Source) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load(scenario)


def _results(result: Result) -> Results:
    tables = {name: to_rows(worded(result.table(name))) for name in result.tables}
    return Results(result.ok, result.warnings, **tables)
