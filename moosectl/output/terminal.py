"""The terminal, where users' text stays text and every encoding works."""

import codecs
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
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
_PATIENCE = 0.5  # seconds before a progress bar appears


def _plainer(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(
        _PLAINER.get(char, "?") for char in error.object[error.start : error.end]
    ), error.end


codecs.register_error("moosectl.plainer", _plainer)


def console(stderr: bool = False) -> Console:
    stream: Any = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="moosectl.plainer")
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def literal(text: str, style: str = "") -> Text:
    """Without the control characters that could move the cursor or recolour the screen."""
    shown = (c if c == "\n" or unicodedata.category(c) not in ("Cc", "Cs") else "?" for c in text)
    return Text("".join(shown), style=style)


def say(text: str, style: str = "", stderr: bool = False) -> None:
    """A line that is never broken, so that paths and messages can be copied and searched."""
    console(stderr).print(literal(text, style), soft_wrap=True)


@contextmanager
def progress_bar(title: str, hidden: bool) -> Iterator[Callable[[int, int], None]]:
    started, screen = time.monotonic(), console(stderr=True)
    bars: list[Any] = []
    with ExitStack() as stack:

        def advance(done: int, total: int) -> None:
            if hidden or not screen.is_terminal:
                return
            if not bars and done < total and time.monotonic() - started > _PATIENCE:
                from rich.progress import Progress

                bar = stack.enter_context(
                    Progress(console=screen, transient=True, redirect_stdout=False)
                )
                bars.append((bar, bar.add_task(title)))
            for bar, task in bars:
                bar.update(task, completed=done, total=total)

        yield advance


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
