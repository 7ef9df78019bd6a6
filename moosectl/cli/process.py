"""The process around a command: its encoding, its streams and its last word."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from moosectl.cli.exit_codes import BAD_INPUT_OR_OUTPUT
from moosectl.errors import system_reason
from moosectl.output.streams import guard_streams


def leave_ascii_locale() -> None:
    """Starts again in Python's UTF-8 mode, where otherwise no file could be named Åsen.
    Only a new process can change how paths and arguments are encoded."""
    if sys.getfilesystemencoding() != "ascii" or os.environ.get("PYTHONUTF8") == "1":
        return
    # The terminal is still sent only what it can show.
    environment = {"PYTHONIOENCODING": "ascii", **os.environ, "PYTHONUTF8": "1"}
    os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


@contextmanager
def answering_for_lost_output() -> Iterator[None]:
    """Lets the command finish when it cannot print, and then says so."""
    streams = guard_streams()
    try:
        yield
    except SystemExit as ending:
        code = ending.code or 0
        for stream in streams:
            stream.flush()
            if stream.fault:
                reason = system_reason(stream.fault)
                print(f"{stream.title}: cannot be written: {reason}.", file=sys.stderr)
                code = max(code, BAD_INPUT_OR_OUTPUT) if isinstance(code, int) else code
        raise SystemExit(code) from None
