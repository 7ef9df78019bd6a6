"""One command's life: its progress bar, its results, its errors and its exit code."""

import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import (
    AbstractContextManager,
    ExitStack,
    contextmanager,
    nullcontext,
    redirect_stdout,
)
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any

import typer

from moosectl.cli.exit_codes import BAD_INPUT_OR_OUTPUT, NOT_ANSWERED, STOPPED_BY_SIGNAL
from moosectl.cli.shared_options import Options
from moosectl.errors import InputError, OutputError, own_fault
from moosectl.output.progress import showing
from moosectl.output.terminal import say, tracing
from moosectl.registry import add_file

if TYPE_CHECKING:
    from moosectl.commands.destination import Destination
    from moosectl.commands.requests import Request
    from moosectl.results import Result

_MOST_ERRORS = 100


def _written(command: str, files: list[Path]) -> str:
    """A manager's commands write many tables, so they name only what there is to open."""
    folder = files[-1].parent
    if command in ("fit", "plan"):
        pages = (f"\n  {path}" for path in files if path.suffix in (".html", ".xlsx"))
        return f"\nWrote {len(files)} files in {folder}" + "".join(pages)
    figures = [path for path in files if path.parent.name == "figures" and path.parent != folder]
    lines = [f"  {path}" for path in files if path not in figures]
    lines += [f"  {figures[0].parent} ({len(figures)} files)"] if figures else []
    return "\n".join(["\nWrote", *lines])


class Session:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.delivered: list[tuple[Result, list[Path]]] = []
        self.errors: dict[str, None] = {}  # each line once, though a bad option fails every file
        self.clean_ups: list[Callable[[], None]] = []  # for when all went well
        self.lang: str | None = None
        self.code = 0
        self.stop_signal: int | None = None
        self.started = time.perf_counter()
        self._until_the_end = ExitStack()
        self._reserved: Path | None = None

    def __enter__(self) -> "Session":
        self._until_the_end.enter_context(self._stopping_on(signal.SIGINT))
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        with self._until_the_end:
            try:
                if error is not None:
                    self.fail(error)
                self._check_not_stopped()
                with self.going_on_after_errors():
                    self._finish()
            except KeyboardInterrupt:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                say("Interrupted.", stderr=True)
                self.code = STOPPED_BY_SIGNAL + (self.stop_signal or signal.SIGINT)
        raise typer.Exit(self.code)

    def prepare(self) -> None:
        """What the shared options ask for before any work."""
        if self.options.debug:
            self._until_the_end.enter_context(tracing())
        for path in self.options.model_files or ():
            with redirect_stdout(sys.stderr):  # or a `print` in it would spoil --json
                add_file(path)

    def _finish(self) -> None:
        if self.options.json:
            from moosectl.output.json_stream import write_json

            with nullcontext() if sys.stdout.isatty() else self.progress("Writing JSON"):
                write_json(sys.stdout, self.delivered, list(self.errors))
        for clean_up in self.clean_ups:
            clean_up()

    @contextmanager
    def _stopping_on(self, number: int) -> Iterator[None]:
        def stop(*_: Any) -> None:
            # Libraries turn this exception into others, so the signal's number is what counts.
            self.stop_signal = number
            raise KeyboardInterrupt

        outer_handler = signal.signal(number, stop)
        try:
            yield
        finally:
            signal.signal(number, outer_handler)

    def _check_not_stopped(self) -> None:
        if self.stop_signal:
            raise KeyboardInterrupt

    def reserve(self, folder: Path) -> None:
        """Keeps other commands out of a folder until this one ends."""
        self._until_the_end.enter_context(self._alone_in(folder))
        self._reserved = folder

    @contextmanager
    def _alone_in(self, folder: Path) -> Iterator[None]:
        from moosectl.output.lock import locked

        waiting = f"{folder} is in use by another moosectl command. Waiting for it to finish."
        # Only here is there anything to tidy up. Elsewhere SIGTERM ends us at once, even in SCIP.
        with (
            self._stopping_on(signal.SIGTERM),
            locked(folder, lambda: say(waiting, "yellow", stderr=True)),
        ):
            yield

    @contextmanager
    def going_on_after_errors(self) -> Iterator[None]:
        """Reports what goes wrong, also a library's panic or its call to `sys.exit`."""
        try:
            yield
        except BaseException as error:
            self.fail(error)

    def fail(self, error: BaseException) -> None:
        """Reports an error. A batch can then go on."""
        if self.stop_signal or isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt
        if self.options.debug:
            traceback.print_exception(error)
        expected = isinstance(error, InputError | OutputError)
        bug = f"{own_fault(error)} Please report it, with the output of --debug."
        lines = str(error).split("\n") if expected else [bug]
        lines = [line for line in lines if line not in self.errors]
        self.errors |= dict.fromkeys(lines)
        more = [f"... and {len(lines) - _MOST_ERRORS:,} more."] if lines[_MOST_ERRORS:] else []
        if lines:
            say("\n".join(lines[:_MOST_ERRORS] + more), "red", stderr=True)
        self.code = max(self.code, BAD_INPUT_OR_OUTPUT if expected else NOT_ANSWERED)

    def warn(self, text: str) -> None:
        say(f"warning: {text}", "yellow", stderr=True)

    def progress(self, title: str) -> AbstractContextManager[Callable[[int, int], None]]:
        return showing(title, self.options.quiet or self.options.debug)

    def destination(self) -> "Destination":
        from moosectl.commands.destination import Destination

        options = self.options
        return Destination(
            out=options.out,
            format=options.file_format,
            report=options.report,
            figure_format=options.figure_formats or (),
            lang=self.lang,
        )

    def set_language(self, lang: str | None) -> None:
        self.lang = lang
        self.destination()  # a wrong one is refused before the work

    def study(self, title: str, request: "Request") -> None:
        with self.progress(title) as progress:
            result = request.solve(progress)
        self.deliver(result)

    def deliver(self, result: "Result") -> None:
        """Writes a result's files, and prints its summary."""
        from moosectl.output.printing import print_summary
        from moosectl.output.summaries import summary_of

        self._check_not_stopped()
        options, seconds = self.options, time.perf_counter() - self.started
        destination = self.destination()
        folder = destination.folder(result)
        alone = nullcontext() if folder == self._reserved else self._alone_in(folder)
        with alone, self.progress("Writing"):
            files = destination.write(result, seconds)
        self.code = max(self.code, 0 if result.ok else NOT_ANSWERED)
        summary = summary_of(result)
        if options.json or options.quiet:
            for note in summary.notes:
                if note.is_warning or not result.ok:
                    say(f"{result.name}: {note.text}", "yellow", stderr=True)
        else:
            if self.delivered:
                say("")
            print_summary(summary)
            say(_written(result.command, files))
        for warning in result.warnings:
            self.warn(warning)
        self.delivered.append((result, files))
        self.started = time.perf_counter()
