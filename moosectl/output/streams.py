"""Stdout and stderr that never stop the work, whoever writes to them."""

import errno
import os
import sys
from collections.abc import Callable
from typing import Any, TextIO

# Windows reports a closed pipe as an invalid argument.
_READER_LEFT = (errno.EPIPE, errno.ECONNRESET, *([errno.EINVAL] if os.name == "nt" else []))


class GuardedStream:
    """Drops all output from its first error on. A reader who leaves, as `head` does, has what
    they wanted; any other error is kept in `fault`."""

    def __init__(self, name: str, stream: TextIO) -> None:
        self.title, self.stream = name, stream
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        self._attempt(self.stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self.stream.flush)

    def reconfigure(self, **options: Any) -> None:
        self.flush()  # or the stream would do so itself, unguarded
        if reconfigure := getattr(self.stream, "reconfigure", None):
            reconfigure(**options)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            if error.errno not in _READER_LEFT:
                self.fault = error
            _send_nowhere(self.stream.fileno())


def guard_streams() -> list[GuardedStream]:
    guarded = []
    for number, name in enumerate(("stdout", "stderr"), 1):
        if (stream := getattr(sys, name)) is None:
            # Closed from the start: the next file opened would take its number, and its text.
            _send_nowhere(number)
            stream = os.fdopen(number, "w", encoding="utf-8", errors="replace", closefd=False)
        guarded.append(GuardedStream(name, stream))
        setattr(sys, name, guarded[-1])
    return guarded


def _send_nowhere(descriptor: int) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    if nowhere != descriptor:
        os.dup2(nowhere, descriptor)
        os.close(nowhere)
    os.set_inheritable(descriptor, True)
