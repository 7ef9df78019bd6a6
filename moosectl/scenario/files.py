"""Finding and opening scenario files, and following `extends`."""

import os
from dataclasses import dataclass
from pathlib import Path

from moosectl.decoding import decode
from moosectl.errors import InputError, Place, Problem, refusal
from moosectl.scenario import advice, limits
from moosectl.scenario.examples import SUFFIXES, examples, find_example, scenario_files
from moosectl.scenario.nodes import Map, Scalar, parse
from moosectl.scenario.reading import is_none

_NOT_TEXT = "this is not a YAML text file. Save it as plain text, or start from `moosectl init`."


@dataclass(frozen=True)
class File:
    path: Path
    content: bytes
    root: Map


def expand(name: str) -> list[Path]:
    """The files that a command-line PATH stands for: itself, a folder's files, or an example."""
    path = Path(name)
    # os.path, unlike Path, takes a name too long for the system as "no".
    if not os.path.isdir(path):  # noqa: PTH112
        return [locate(name, Path(), Place(name), "")]
    try:
        found = scenario_files(path)
    except OSError as error:
        raise refusal(name, f"cannot be read: {error.strerror}.") from None
    if not found and not (example := find_example(name)):
        raise refusal(name, "this folder holds no .yaml or .yml file. Name a scenario file.")
    return found or [example or path]


def locate(name: str, folder: Path, place: Place, key: str, but_not: Path | None = None) -> Path:
    path = folder / name
    if os.path.exists(path) and not path.is_dir():  # noqa: PTH110
        # baseline.yaml may extend the bundled example of its own name.
        example = (
            find_example(name) if but_not and but_not.exists() and path.samefile(but_not) else None
        )
        return example or path
    if example := find_example(name):
        return example
    near = [name + end for end in (*SUFFIXES, ".txt") if os.path.isfile(f"{path}{end}")]  # noqa: PTH113
    guess = near[0] if near else advice.closest(Path(name).stem, examples())
    fix = f'Did you mean "{guess}"?' if guess else "Check the path, or see `moosectl examples`."
    subject = f'"{name}" is' if key else "there is"
    raise InputError([Problem(place, key, f"{subject} no such file or bundled example. {fix}")])


def read_chain(first: Path | File, problems: list[Problem]) -> list[File]:
    """The file and those it extends, the most basic first."""
    chain = [first if isinstance(first, File) else _read(first, problems)]
    while entry := next((e for e in chain[-1].root.entries if e.name == "extends"), None):
        if is_none(entry.value):
            break
        if not isinstance(entry.value, Scalar) or not entry.value.text:
            raise InputError([Problem(entry.place, "extends", "takes one file name or example.")])
        child = chain[-1].path
        name = entry.value.text.replace("\\", "/")
        parent = locate(name, child.parent, entry.place, "extends", but_not=child)
        if any(file.path.exists() and parent.samefile(file.path) for file in chain):
            circle = " -> ".join([*(file.path.name for file in chain), parent.name])
            message = f"the files extend each other in a cycle ({circle}). Remove one extends."
            raise InputError([Problem(entry.place, "extends", message)])
        if len(chain) > limits.EXTENDS:
            message = f"more than {limits.EXTENDS} files extend one another, the limit."
            raise InputError([Problem(entry.place, "extends", message)])
        chain.append(_read(parent, problems))
    return chain[::-1]


def _read(path: Path, problems: list[Problem]) -> File:
    source = str(path)
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
        if len(content) > limits.FILE_BYTES:
            raise refusal(source, f"larger than the limit of {limits.FILE_BYTES:,} bytes.")
        root = parse(decode(content), source, problems)
    except OSError as error:
        raise refusal(source, f"cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise refusal(source, _NOT_TEXT) from None
    if root is None:
        raise refusal(source, 'the file is empty. Write "model: moose" to run the defaults.')
    if not isinstance(root, Map):
        message = (
            'this is not a YAML scenario. Write lines of "key: value", as `moosectl init` does.'
        )
        raise refusal(source, message, root.place.line)
    return File(path, content, root)
