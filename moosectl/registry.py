"""Models by name: built in, installed, or added from a file. Each loads when it is asked for."""

import hashlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from moosectl.errors import refusal

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

    from moosectl.modelling import Model
    from moosectl.modelling.declared import Declared
    from moosectl.modelling.mistakes import Source

DEFAULT_MODEL = "moose"
ENTRY_POINTS = "moosectl.models"
BUILT_IN = {
    "moose": "moose",
    "moose-ages": "moose_ages",
    "moose-neighbours": "moose_neighbours",
    "red-deer": "red_deer",
    "biomass": "biomass",
    "sheep-farm": "sheep_farm",
}
_loaded: dict[str, "Declared"] = {}
_files: dict["Source", list[str]] = {}  # those that were added, and the models in each


def known_names() -> tuple[str, ...]:
    """The models that need no search of what is installed, which is slow."""
    return tuple(dict.fromkeys([*BUILT_IN, *_loaded]))


@cache
def installed() -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=ENTRY_POINTS)}


def get_model(name: str) -> "Declared":
    from moosectl.modelling.declared import Declared

    if name not in _loaded:
        if name in BUILT_IN:
            (definition,) = _definitions(import_module(f"moosectl.models.{BUILT_IN[name]}"))
            _loaded[name] = Declared(definition())
        else:
            _load_installed(installed()[name])
    return _loaded[name]


def add_file(path: Path) -> list[str]:
    """Runs a Python file, and returns the names of the models in it."""
    from moosectl.modelling.mistakes import Source

    try:
        return add_source(Source(str(path), path.read_bytes()))
    except OSError as error:
        fix = "Check the path, or write one with `moosectl init-model`."
        raise refusal(str(path), f"cannot be read: {error.strerror}. {fix}") from None


def add_source(source: "Source") -> list[str]:
    if source in _files and all(_loaded[name].source == source for name in _files[source]):
        return _files[source]
    module = ModuleType(f"moosectl_model_{digest(source)[:16]}")
    module.__file__ = source.path
    sys.modules[module.__name__] = module  # where Pydantic and dataclasses look for its names
    with source.blamed():
        exec(compile(source.content, source.path, "exec", dont_inherit=True), vars(module))
    if not (definitions := _definitions(module)):
        fix = "It needs a class that extends moosectl.modelling.Model; see `moosectl init-model`."
        raise refusal(source.path, f"this file holds no model. {fix}")
    _files.pop(source, None)
    _files[source] = [add_definition(definition, source) for definition in definitions]
    return _files[source]


def add_definition(definition: Any, source: "Source | None" = None) -> str:
    """Checks a Model, or its class, and makes it available in place of any of its name."""
    from moosectl.modelling.declared import Declared
    from moosectl.modelling.mistakes import Mistake
    from moosectl.modelling.trial import check_declarations, check_year

    source = source or _source_of(definition if isinstance(definition, type) else type(definition))
    with source.blamed():
        if inspect.isabstract(definition):
            missing = " and ".join(sorted(definition.__abstractmethods__))
            raise Mistake(f"the model lacks {missing}.", f"class {definition.__name__}")
        definition = definition() if isinstance(definition, type) else definition
        check_declarations(definition)
        if definition.name in BUILT_IN:
            message = f'"{definition.name}" is a built-in model. Give yours another name.'
            raise Mistake(message, f"class {type(definition).__name__}")
        model = Declared(definition, source)
        check_year(model)
    _loaded[model.name] = model
    return model.name


@contextmanager
def standing_in(definition: "Model") -> Iterator[str]:
    """Makes a model available, unchecked, for a while."""
    from moosectl.modelling.declared import Declared

    _loaded[definition.name] = Declared(definition)
    try:
        yield definition.name
    finally:
        del _loaded[definition.name]


def added_files() -> tuple["Source", ...]:
    """What another process must add to know the same models. It need not have the files."""
    return tuple(_files)


def digest(source: "Source") -> str:
    return hashlib.sha256(source.content).hexdigest()


def _definitions(module: ModuleType) -> list[type]:
    """The models that a module defines, but for those that only serve as a base for another."""
    from moosectl.modelling import Model

    classes = (item for item in vars(module).values() if isinstance(item, type))
    own = {c: None for c in classes if issubclass(c, Model) and c.__module__ == module.__name__}
    return [
        c for c in own if "name" in vars(c) or not any(o is not c and issubclass(o, c) for o in own)
    ]


def _source_of(definition: type) -> "Source":
    from moosectl.modelling.mistakes import Source

    try:
        path = inspect.getfile(definition)
        return Source(path, Path(path).read_bytes())
    except (OSError, TypeError):  # as in a notebook, whose cells are no files
        year = getattr(definition, "year", None)
        return Source(year.__code__.co_filename if year else definition.__name__, b"")


def _load_installed(point: "EntryPoint") -> None:
    place = f'the installed model "{point.name}" ({point.value})'
    try:
        found = point.load()
    except Exception as error:
        raise refusal(place, f"cannot be loaded: {type(error).__name__}: {error}") from error
    definitions = _definitions(found) if isinstance(found, ModuleType) else [found]
    if point.name not in [add_definition(definition) for definition in definitions]:
        raise refusal(place, "holds no model of that name. Name the entry point after the model.")
