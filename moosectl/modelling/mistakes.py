"""Mistakes in a user's model, reported with their line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from traceback import extract_tb
from types import SimpleNamespace

from moosectl.errors import InputError, refusal


class Mistake(Exception):
    """A fault in a model. `about` is a name in its file that is close to the fault."""

    def __init__(self, message: str, about: str) -> None:
        super().__init__(message)
        self.about = about


@dataclass(frozen=True)
class Source:
    """The file of a user's model."""

    path: str
    content: bytes

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turns what goes wrong into an input error with its line in this file."""
        try:
            yield
        except InputError:
            raise
        except Mistake as mistake:
            raise refusal(self.path, str(mistake), self._line_of(mistake.about)) from mistake
        except (Exception, SystemExit) as error:
            frames = [f.lineno for f in extract_tb(error.__traceback__) if f.filename == self.path]
            line = frames[-1] if frames else None
            if isinstance(error, SyntaxError) and error.filename == self.path:
                line = error.lineno
            raise refusal(self.path, _in_words(error), line) from error

    def _line_of(self, text: str) -> int | None:
        lines = enumerate(self.content.decode(errors="replace").splitlines(), 1)
        return next((n for n, line in lines if text in line.partition("#")[0]), None)


def _in_words(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    if isinstance(error, AttributeError) and isinstance(error.obj, SimpleNamespace):
        return (
            f'there is no parameter "{error.name}" here. Choose from {", ".join(vars(error.obj))}.'
        )
    if isinstance(error, AttributeError) and isinstance(error.obj, dict):
        return f'a limit gets values by name in brackets. Write ["{error.name}"].'
    if "truth value" in text:
        return "a symbol cannot go in `if`, `min` or `max`. Use ca.if_else, ca.fmin or ca.fmax."
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return f"{type(error).__name__}: {' '.join(lines[:3])[:300]}"
