"""The API for notebooks. A call writes no files and prints nothing; `Results.save` writes.

Keywords are the commands' options. `overrides` has values by dotted key, like `--set`.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from moosectl import registry
from moosectl.api.keywords import by_key, naming_keywords
from moosectl.api.results import Results, results_of
from moosectl.commands import requests
from moosectl.commands.options import CERTIFY_SECONDS, RUNS, SAMPLES, SEED
from moosectl.commands.sources import Source, scenario_of
from moosectl.errors import InputError, OutputError, refusal
from moosectl.modelling import Model
from moosectl.scenario.scenario import Scenario
from moosectl.turns import in_turn
from moosectl.version import source_hash

__all__ = [
    "InputError",
    "OutputError",
    "Results",
    "Scenario",
    "add_model",
    "fit",
    "load",
    "plan",
    "reproduce",
    "risk",
    "run",
    "sensitivity",
    "sweep",
]

source_hash()  # now, as a notebook keeps running this code after an upgrade has replaced its files


@in_turn()
def add_model(model: Model | type[Model] | str | os.PathLike[str]) -> None:
    """Makes a model of your own available under its name. Give its class, or its Python file."""
    if isinstance(model, str | os.PathLike):
        registry.add_file(Path(model))
    else:
        registry.add_definition(model)


@in_turn()
def load(path: Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Reads and checks a file, a bundled example, or a dict with the keys of a file."""
    return scenario_of(path, by_key(overrides, "overrides"))


@in_turn()
@naming_keywords
def run(
    scenario: Source,
    *,
    years: int | None = None,
    certify: bool = False,
    certify_seconds: float = CERTIFY_SECONDS,
    overrides: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Solves each case. `years` asks for a path, and `certify` for a proof of the optimum."""
    return _study(
        requests.Run,
        overrides,
        jobs,
        source=scenario,
        years=years,
        certify=certify,
        certify_seconds=certify_seconds,
    )


@in_turn()
@naming_keywords
def sweep(
    scenario: Source,
    over: Mapping[str, Any] | None = None,
    *,
    paths: bool = False,
    cold: bool = False,
    scheduler: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Solves a grid. `over` maps dotted keys to lists, or to {"from", "to", "points"}."""
    return _study(
        requests.Sweep,
        overrides,
        jobs,
        source=scenario,
        over=by_key(over, "over"),
        paths=paths,
        cold=cold,
        scheduler=scheduler,
    )


@in_turn()
@naming_keywords
def sensitivity(
    scenario: Source,
    ranges: Mapping[str, Sequence[float | str]] | None = None,
    *,
    samples: int = SAMPLES,
    seed: int = SEED,
    overrides: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Ranks the parameters. `ranges` maps dotted keys to (low, high), and adds Sobol indices."""
    return _study(
        requests.Sensitivity,
        overrides,
        jobs,
        source=scenario,
        ranges=by_key(ranges, "ranges"),
        samples=samples,
        seed=seed,
    )


@in_turn()
@naming_keywords
def plan(
    scenario: Source,
    *,
    runs: int = RUNS,
    seed: int = SEED,
    overrides: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Quotas in whole animals that take today's herd to its goals."""
    return _study(requests.Plan, overrides, jobs, source=scenario, runs=runs, seed=seed)


@in_turn()
@naming_keywords
def risk(
    scenario: Source,
    *,
    runs: int = RUNS,
    seed: int = SEED,
    overrides: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Tries harvest rules in `runs` simulated futures."""
    return _study(requests.Risk, overrides, jobs, source=scenario, runs=runs, seed=seed)


@in_turn()
@naming_keywords
def fit(
    files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    area: str | int | Iterable[str | int] | None = None,
    all_areas: bool = False,
    from_: int | None = None,
    until: int | None = None,
    harvest_rate: float | str | None = None,
    species: str | None = None,
    as_reported: bool = False,
    against: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int = 1,
) -> Results:
    """Estimates an area's herd from its records. Several areas are pooled."""
    from moosectl.commands.fit import Fit

    if hasattr(files, "columns"):  # a DataFrame, whose headings would be taken for files
        fix = 'Save it with .to_csv("records.csv", index=False), and give that name.'
        raise refusal("files", f"takes the names of files, and not a table. {fix}")
    return _study(
        Fit,
        overrides,
        jobs,
        files=files,
        area=area,
        all_areas=all_areas,
        from_=from_,
        until=until,
        harvest_rate=harvest_rate,
        species=species,
        as_reported=as_reported,
        against=against,
    )


@in_turn()
@naming_keywords
def reproduce(
    paper: str | None = None, *, overrides: Mapping[str, Any] | None = None, jobs: int = 1
) -> Results:
    """Recomputes a paper's tables, or those of all, beside the printed ones."""
    return _study(requests.Reproduce, overrides, jobs, paper=paper)


def _study(kind: type[requests.Request], overrides: Any, jobs: int, **options: Any) -> Results:
    return results_of(kind(overrides=by_key(overrides, "overrides"), jobs=jobs, **options))
