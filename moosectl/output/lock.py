"""One command at a time in a results folder.

The lock is the system's own, so it ends with its process, however that ends. Its file is removed
on the way out; one that a kill leaves behind blocks nothing.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import lock_descriptor, unlock_descriptor

from moosectl.output.folder import writing

_NAME = ".moosectl.lock"


@contextmanager
def locked(folder: Path, before_waiting: Callable[[], None]) -> Iterator[None]:
    path = folder / _NAME
    with writing(folder):
        descriptor = _acquire(path, before_waiting)
    try:
        yield
    finally:
        _release(path, descriptor)


def _acquire(path: Path, before_waiting: Callable[[], None]) -> int:
    waited = False
    while True:
        with ExitStack() as unless_ours:
            descriptor = _open(path)
            unless_ours.callback(os.close, descriptor)
            try:
                free = lock_descriptor(descriptor, blocking=False)
            except OSError:
                # A drive without locks, for which each system has errors of its own. A busy lock
                # raises none, and a fault of the drive shows when the results are written.
                unless_ours.pop_all()
                return descriptor
            if not free:
                if not waited:
                    before_waiting()
                waited = lock_descriptor(descriptor)
            if _is_still_there(path, descriptor):
                unless_ours.pop_all()
                return descriptor


def _open(path: Path) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        return os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
    except PermissionError:  # another user's file, in a shared folder
        return os.open(path, os.O_CREAT | os.O_RDONLY, 0o666)


def _is_still_there(path: Path, descriptor: int) -> bool:
    """The last holder removes the file, and a lock on a removed file keeps nobody out."""
    if os.name == "nt":  # which removes no open file, and whose shares may have no stable file ids
        return True
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def _release(path: Path, descriptor: int) -> None:
    if os.name == "nt":
        # Windows removes no file that is open, which also spares one that a waiter has opened.
        with suppress(OSError):
            unlock_descriptor(descriptor)
        os.close(descriptor)
    with suppress(OSError):
        path.unlink()
    if os.name != "nt":
        os.close(descriptor)
