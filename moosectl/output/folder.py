"""A results folder that is safe against kills, full disks and reruns.

Files are written under temporary names and renamed only when all are whole. `run.json` lists
the files that are ours, so that a rerun removes stale ones and leaves all others alone.
The caller holds the folder's lock, so any temporary file found here is a dead command's.
"""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from moosectl.errors import DISK_FULL, OutputError, system_reason

RECORD = "run.json"
_TEMPORARY = ".moosectl-*.tmp"


@contextmanager
def writing(path: Path, elsewhere: str = "another --out") -> Iterator[None]:
    """Turns the system's errors about a file into plain words."""
    try:
        yield
    except OSError as error:
        if error.errno in DISK_FULL:
            reason = f"{system_reason(error)}. Free some space, or choose {elsewhere}"
        elif isinstance(error, PermissionError):
            refused = Path(error.filename2 or error.filename or path)
            reason = f"{_why_refused(refused)}, or choose {elsewhere}"
        else:
            reason = f"{system_reason(error)}. Choose {elsewhere}"
        raise OutputError(f"{path}: cannot be written: {reason}.") from None
    except UnicodeEncodeError as error:
        if error.encoding == "utf-8":
            raise
        reason = "this locale lacks a letter of the name. Set PYTHONUTF8=1, or use another name"
        raise OutputError(f"{path}: cannot be written: {reason}.") from None


def _why_refused(path: Path) -> str:
    """Windows gives one error for a file that is open and for one that is not ours to write."""
    if not os.path.isfile(path) or not os.access(path.parent, os.W_OK):  # noqa: PTH113
        return "the folder is read-only, or not yours to write in. Change its permissions"
    if not os.access(path, os.W_OK):
        return "the file is read-only. Change its permissions"
    return "it is locked. If it is open in Excel, close it and run again"


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.staged: dict[str, Path] = {}
        self.kept: list[Path] = []  # copies of our files that the user has since changed

    def __enter__(self) -> "Folder":
        with writing(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            self._remove_temporaries()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._remove_temporaries()

    def _remove_temporaries(self) -> None:
        for path in self.path.glob(_TEMPORARY):
            path.unlink()

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """A temporary path to write to. It takes its name at `commit`."""
        self.staged[name] = self.path / _TEMPORARY.replace("*", f"{os.getpid()}-{len(self.staged)}")
        with writing(self.path / name):
            yield self.staged[name]

    def text(self, name: str, text: str) -> None:
        with self.file(name) as path:
            # A path that is quoted in the text may hold bytes that are no letters.
            path.write_text(text, encoding="utf-8", errors="replace", newline="\n")

    def commit(self, record: dict[str, Any]) -> list[Path]:
        """Puts the files in place, and returns their paths."""
        with writing(self.path):
            new = {name: [_digest(path)] for name, path in self.staged.items()}
        old = self._ours()
        changed = [name for name in old | new if self._changed_by_user(name, old, new)]
        # Both sets are listed until all is done, so that a kill here leaves no file unowned.
        both = {name: old.get(name, []) + new.get(name, []) for name in old | new}
        self._write_record({"moosectl": record["moosectl"], "complete": False, "files": both})
        for name in old | new:
            target = self.path / name
            with writing(target):
                if name in changed:
                    self._set_aside(target)
                if name in new:
                    target.parent.mkdir(exist_ok=True)
                    _replace(self.staged[name], target)
                else:
                    target.unlink(missing_ok=True)
                    if target.parent != self.path:
                        with suppress(OSError):
                            target.parent.rmdir()
        self._write_record(record | {"complete": True, "files": new})
        return [self.path / name for name in (*new, RECORD)]

    def _ours(self) -> dict[str, list[str]]:
        """The last run's files, each with the digests that it may have."""
        path = self.path / RECORD
        if not path.exists():
            return {}
        try:
            with writing(path):
                record = json.loads(path.read_text(encoding="utf-8"))
            files = {name: list(digests) for name, digests in record["files"].items()}
        except (ValueError, KeyError, TypeError, AttributeError):
            raise _foreign(path) from None
        if "moosectl" not in record:
            raise _foreign(path)
        inside = self.path.resolve()
        return {n: d for n, d in files.items() if (inside / n).resolve().is_relative_to(inside)}

    def _changed_by_user(
        self, name: str, old: dict[str, list[str]], new: dict[str, list[str]]
    ) -> bool:
        """Also refuses, before anything is replaced, where a file is locked or is not ours."""
        target = self.path / name
        if not os.path.lexists(target):
            return False
        with writing(target):
            target.open("r+b").close()
            known = _digest(target) in old.get(name, []) + new.get(name, [])
        if not known and name not in old:
            raise _foreign(target)
        return not known

    def _set_aside(self, path: Path) -> None:
        names = (path.with_stem(f"{path.stem}.edited{n if n > 1 else ''}") for n in count(1))
        self.kept.append(path.rename(next(name for name in names if not name.exists())))

    def _write_record(self, record: dict[str, Any]) -> None:
        temporary = self.path / _TEMPORARY.replace("*", f"{os.getpid()}-record")
        with writing(self.path / RECORD):
            temporary.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
            _replace(temporary, self.path / RECORD)


def _replace(whole: Path, target: Path) -> None:
    with whole.open("r+b") as stream:
        os.fsync(stream.fileno())  # a full disk may show only now
    whole.replace(target)


def _foreign(path: Path) -> OutputError:
    return OutputError(
        f"{path}: moosectl did not write this file, and will not replace it. Move it, or "
        "choose another --out."
    )
