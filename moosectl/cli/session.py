"""One command's life: its progress bar, its results, its errors and its exit code."""

import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any

import typer

from moosectl.cli.options import Options
from moosectl.errors import InputError, OutputError
from moosectl.output.terminal import progress_bar, say

if TYPE_CHECKING:
    from moosectl.results import Result

NOT_ANSWERED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_MOST_ERRORS = 100


class Session:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.delivered: list[tuple[Result, list[Path]]] = []
        self.errors: list[str] = []
        self.clean_ups: list[Callable[[], None]] = []  # for when all went well
        self.code = 0
        self.interrupted = False
        self.started = time.perf_counter()

    def __enter__(self) -> "Session":
        self.outer_handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def _interrupt(self, *_: Any) -> None:
        # Libraries turn this exception into others, so the flag is what counts.
        self.interrupted = True
        raise KeyboardInterrupt

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if self.interrupted or isinstance(error, KeyboardInterrupt):
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                say("Interrupted.", stderr=True)
                raise typer.Exit(INTERRUPTED)
            if isinstance(error, Exception) and not isinstance(error, BrokenPipeError):
                self.fail(error)
            if self.options.json:
                from moosectl.output.json_stream import write_json

                write_json(sys.stdout, self.delivered, self.errors)
            for clean_up in self.clean_ups:
                clean_up()
            raise typer.Exit(self.code)
        finally:
            signal.signal(signal.SIGINT, self.outer_handler)

    def fail(self, error: Exception) -> None:
        """Reports an error. A batch can then go on."""
        if self.interrupted:
            raise KeyboardInterrupt
        if self.options.debug:
            traceback.print_exception(error)
        expected = isinstance(error, InputError | OutputError)
        bug = (
            f"moosectl hit a fault of its own ({type(error).__name__}: {error}). Please report "
            "it, with the output of --debug."
        )
        lines = str(error).split("\n") if expected else [bug]
        self.errors += lines
        more = [f"... and {len(lines) - _MOST_ERRORS:,} more."] if lines[_MOST_ERRORS:] else []
        say("\n".join(lines[:_MOST_ERRORS] + more), "red", stderr=True)
        self.code = max(self.code, BAD_INPUT if expected else NOT_ANSWERED)

    def warn(self, text: str) -> None:
        say(f"warning: {text}", "yellow", stderr=True)

    def progress(self, title: str) -> AbstractContextManager[Callable[[int, int], None]]:
        return progress_bar(title, self.options.quiet)

    def deliver(self, result: "Result") -> None:
        """Writes a result's files, and prints its summary."""
        from moosectl.output.printing import print_summary
        from moosectl.output.saving import save
        from moosectl.output.summaries import summary_of

        if self.interrupted:
            raise KeyboardInterrupt
        options, seconds = self.options, time.perf_counter() - self.started
        files = save(result, options.out, options.file_format, options.report, seconds)
        self.code = max(self.code, 0 if result.ok else NOT_ANSWERED)
        summary = summary_of(result)
        if options.json or options.quiet:
            for note in summary.notes:
                if "warning" in note or not result.ok:
                    say(f"{result.name}: {note}", "yellow", stderr=True)
        else:
            if self.delivered:
                say("")
            print_summary(summary)
            say("\nWrote")
            figures = [
                path
                for path in files
                if path.parent.name == "figures" and path.parent != files[-1].parent
            ]
            say("\n".join(f"  {path}" for path in files if path not in figures))
            if figures:
                say(f"  {figures[0].parent} ({len(figures)} files)")
        for warning in result.warnings:
            self.warn(warning)
        self.delivered.append((result, files))
        self.started = time.perf_counter()
