"""Each option's default and limits. This loads nothing heavy, as `--help` reads it."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from moosectl.errors import refusal

RUNS = 2000
SEED = 0
SAMPLES = 1024
CERTIFY_SECONDS = 20.0
OUT = Path("outputs")
FILE_FORMATS = ("csv", "csv-nordic", "xlsx", "latex")
FIGURE_FORMATS = ("png", "svg", "pdf")
LANGUAGES = ("en", "nb", "sv")  # of the handout; the first is the default

_LIMITS: dict[str, tuple[float, float | None]] = {
    "jobs": (1, 256),
    "runs": (1, 1_000_000),
    "seed": (0, None),
    "samples": (16, 16_384),
    "certify_seconds": (0.01, 1e6),
    "year": (1000, 2999),
    "port": (1, 65_535),
}
_FLAGS = {"overrides": "--set", "ranges": "--range", "paper": "PAPER", "files": "FILE"}


def flag(keyword: str) -> str:
    return _FLAGS.get(keyword, "--" + keyword.rstrip("_").replace("_", "-"))


def limits(keyword: str) -> dict[str, Any]:
    """A number's limits as Typer takes them, so that `--help` shows them."""
    return dict(zip(("min", "max"), _LIMITS[keyword], strict=True))


def shown(value: Any) -> str:
    text = f'"{value}"' if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 60 else f"{text[:57]}..."


def require_extra(option: str, module: str, extra: str) -> None:
    if not find_spec(module):
        fix = (
            f'In your clone of moosectl, run: pipx install --force ".[{extra}]" '
            "(or the same with `uv tool` or `pip`, if you installed with that)."
        )
        raise refusal(option, f"needs the optional extra `{extra}`. {fix}")
