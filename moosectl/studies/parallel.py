"""Runs tasks here, in worker processes or on a Dask cluster. Results come in the tasks' order."""

import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from moosectl import registry
from moosectl.errors import refusal
from moosectl.results import Progress
from moosectl.version import __version__

Outcome = TypeVar("Outcome")
Tasks = Sequence[tuple[Any, ...]]

# Workers take about a second to start, so less work than this is quicker without them.
WORTH_WORKERS = 3.0  # seconds
# IPOPT crashes under threads, and a Dask worker has several by default.
_ONE_AT_A_TIME = threading.Lock()


def each(
    function: Callable[..., Outcome],
    tasks: Tasks,
    jobs: int,
    progress: Progress,
    scheduler: str | None = None,
) -> Iterator[Outcome]:
    progress(0, len(tasks))
    outcomes = (
        _on_cluster(function, tasks, scheduler) if scheduler else _local(function, tasks, jobs)
    )
    for done, outcome in enumerate(outcomes, 1):
        progress(done, len(tasks))
        yield outcome


def _local(function: Callable[..., Outcome], tasks: Tasks, jobs: int) -> Iterator[Outcome]:
    spent = 0.0
    for done, task in enumerate(tasks):
        left = len(tasks) - done
        if (
            jobs > 1
            and left > 1
            and done
            and spent / done * left >= WORTH_WORKERS
            and spent >= WORTH_WORKERS / 10
        ):
            yield from _in_processes(function, tasks[done:], min(jobs, left))
            return
        started = time.perf_counter()
        outcome = function(*task)
        spent += time.perf_counter() - started
        yield outcome


def _in_processes(function: Callable[..., Outcome], tasks: Tasks, jobs: int) -> Iterator[Outcome]:
    import joblib

    pool = joblib.Parallel(
        jobs, return_as="generator", batch_size=1, initializer=_serve, initargs=(os.getpid(),)
    )
    # Workers inherit this from their first instant, so Ctrl-C is the parent's to handle.
    in_charge = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_charge else None
    try:
        outcomes = pool(joblib.delayed(_Parcel(function, task))() for task in tasks)
    finally:
        if in_charge:
            signal.signal(signal.SIGINT, handler)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # about tasks that Ctrl-C cancelled
        yield from outcomes


def _serve(parent: int) -> None:
    """Makes a worker end with its parent, even one that is killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


class _Parcel:
    """A task with the users' models that it may need. It also hides the task from Dask, which
    would take its tuples and dataclasses apart."""

    def __init__(self, function: Callable[..., Any], task: tuple[Any, ...]) -> None:
        self.function, self.task = function, task
        self.models = registry.added_files()

    def __call__(self) -> Any:
        with _ONE_AT_A_TIME:
            for source in self.models:
                registry.add_source(source)
            return self.function(*self.task)


def _on_cluster(function: Callable[..., Outcome], tasks: Tasks, address: str) -> Iterator[Outcome]:
    import distributed

    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        fix = "Check the address, such as tcp://HOST:8786, and that `dask scheduler` runs there."
        raise refusal("--scheduler", f"no Dask scheduler answers at {address}. {fix}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=30)
            if set(client.run(_version).values()) != {__version__}:
                raise ImportError
            waiting: deque[Any] = deque()
            ahead = 3 * len(client.nthreads())  # enough to keep all busy, and memory flat
            for task in tasks:
                waiting.append(client.submit(_Parcel(function, task), pure=False))
                if len(waiting) > ahead:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except ImportError:
            raise refusal(
                "--scheduler", f"each worker needs moosectl {__version__}. Install it there."
            ) from None
        except (OSError, distributed.KilledWorker, distributed.CancelledError) as error:
            fix = "Check that it has workers, then run again with --resume."
            raise refusal("--scheduler", f"the cluster gave no answer ({error}). {fix}") from None


def _version() -> str:
    return __version__
