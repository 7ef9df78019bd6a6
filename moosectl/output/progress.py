"""What a command is doing, shown on a terminal once it has taken a while."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from moosectl.output.terminal import console, literal

_PATIENCE = 0.7  # seconds before anything appears


class _Activity(logging.Handler):
    """A line with a title, the last thing that the package logged as INFO, and a bar.

    It is drawn by a thread of its own, as one step of the work may take many seconds.
    """

    def __init__(self, title: str) -> None:
        super().__init__(logging.INFO)
        self.title, self.doing, self.started = title, "", time.monotonic()
        self.done = self.total = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.doing = record.getMessage()

    def advance(self, done: int, total: int) -> None:
        self.done, self.total, self.doing = done, total, ""

    def line(self) -> Any:
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        counted, grid = self.total > 1, Table.grid(padding=(0, 1))
        for _ in range(4):
            grid.add_column(no_wrap=True)
        seconds = time.monotonic() - self.started
        grid.add_row(
            self.title,
            ProgressBar(self.total if counted else None, self.done, width=16),
            f"{self.done:,} of {self.total:,}, {seconds:.0f} s" if counted else f"{seconds:.0f} s",
            literal(self.doing.replace("\n", " "), "dim"),
        )
        return grid

    def draw_until(self, finished: threading.Event) -> None:
        if finished.wait(_PATIENCE):
            return
        from rich.live import Live

        screen = console(stderr=True)
        with Live(
            console=screen,
            get_renderable=self.line,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ):
            finished.wait()


@contextmanager
def showing(title: str, hidden: bool) -> Iterator[Callable[[int, int], None]]:
    activity = _Activity(title)
    if hidden or not console(stderr=True).is_terminal:
        yield activity.advance
        return
    log, finished = logging.getLogger("moosectl"), threading.Event()
    drawer = threading.Thread(target=activity.draw_until, args=(finished,), daemon=True)
    log.addHandler(activity)
    log.setLevel(logging.INFO)
    drawer.start()
    try:
        yield activity.advance
    finally:
        finished.set()
        drawer.join()
        log.removeHandler(activity)
        log.setLevel(logging.NOTSET)
