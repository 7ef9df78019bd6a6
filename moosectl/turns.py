"""Threads take turns. IPOPT crashes under two at once, and all share the solvers' buffers, the
models and Matplotlib's settings."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_TURN = threading.RLock()


@contextmanager
def in_turn() -> Iterator[None]:
    """For a block or a function, and may be nested. Lock a results folder before it, not within."""
    with _TURN:
        yield
