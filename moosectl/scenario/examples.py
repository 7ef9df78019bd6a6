"""The scenario files and the made-up records that ship with the package."""

import os
from pathlib import Path

SUFFIXES = (".yaml", ".yml")
_PACKAGE = Path(__file__).parent.parent


def _shipped(folder: str) -> Path:
    """A wheel carries the checkout's folder inside the package."""
    return inside if (inside := _PACKAGE / f"_{folder}").is_dir() else _PACKAGE.parent / folder


FOLDER = _shipped("scenarios")
RECORDS = _shipped("examples") / "records.csv"


def scenario_files(folder: Path) -> list[Path]:
    found = (path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)
    return sorted(path for path in found if not path.name.startswith(".") and not path.is_dir())


def examples() -> dict[str, Path]:
    return {path.stem: path for path in scenario_files(FOLDER)}


def find_example(name: str) -> Path | None:
    return examples().get(name.removesuffix(".yaml").removesuffix(".yml"))


def find_records(path: Path) -> Path:
    """The manual's examples/records.csv works in any folder that has no such file."""
    is_ours = path == Path("examples/records.csv") and not os.path.lexists(path)
    return RECORDS if is_ours else path
