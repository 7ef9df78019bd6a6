"""The scenario files that ship with the package."""

from pathlib import Path

SUFFIXES = (".yaml", ".yml")
_PACKAGE = Path(__file__).parent.parent
# A wheel carries the checkout's scenarios/ folder inside the package.
FOLDER = next(
    (path for path in [_PACKAGE / "_scenarios"] if path.is_dir()), _PACKAGE.parent / "scenarios"
)


def scenario_files(folder: Path) -> list[Path]:
    found = (path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)
    return sorted(path for path in found if not path.name.startswith(".") and not path.is_dir())


def examples() -> dict[str, Path]:
    return {path.stem: path for path in scenario_files(FOLDER)}


def find_example(name: str) -> Path | None:
    return examples().get(name.removesuffix(".yaml").removesuffix(".yml"))
