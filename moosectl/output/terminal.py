"""The terminal, where users' text stays text and every encoding works."""

import codecs
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.text import Text

_PLAINER = dict(
    zip(
        "▁▂▃▄▅▆▇█≤≥−–→×²·±",
        [*"_.,-=+*#", "<=", ">=", "-", "-", "->", "x", "2", ".", "+-"],
        strict=True,
    )
)


def _plainer(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(
        _PLAINER.get(char, "?") for char in error.object[error.start : error.end]
    ), error.end


codecs.register_error("moosectl.plainer", _plainer)


class _Console(Console):
    def show_cursor(self, show: bool = True) -> bool:
        """It is never hidden, as a command that is killed could not show it again."""
        return False


def console(stderr: bool = False) -> Console:
    stream: Any = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="moosectl.plainer")
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def literal(text: str, style: str = "") -> Text:
    """Without the control characters that could move the cursor or recolour the screen."""
    shown = (c if c == "\n" or unicodedata.category(c) not in ("Cc", "Cs") else "?" for c in text)
    return Text("".join(shown), style=style)


def say(text: str, style: str = "", stderr: bool = False) -> None:
    """A line that is never broken, so that paths and messages can be copied and searched."""
    console(stderr).print(literal(text, style), soft_wrap=True)


@contextmanager
def tracing() -> Iterator[None]:
    """Prints each step of the solvers' searches in this process, with the time since the start."""
    import logging

    log, handler = logging.getLogger("moosectl"), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("%(relativeCreated)7.0f ms %(module)s: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)
