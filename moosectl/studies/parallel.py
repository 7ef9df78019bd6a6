"""Runs tasks here, in worker processes or on a Dask cluster. Results come in the tasks' order."""

import logging
import os
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from typing import Any, TypeVar

from moosectl import registry
from moosectl.errors import InputError, refusal
from moosectl.results import Progress
from moosectl.studies.workers import ignoring_ctrl_c, serve
from moosectl.version import identity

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
        jobs, return_as="generator", batch_size=1, initializer=serve, initargs=(os.getpid(),)
    )
    with ignoring_ctrl_c():
        replies = pool(joblib.delayed(_Parcel(function, task))() for task in tasks)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # about tasks that Ctrl-C cancelled
        with closing(replies):
            yield from (outcome for _, outcome in replies)


class _Parcel:
    """A task with the users' models that it may need. It also hides the task from Dask, which
    would take its tuples and dataclasses apart."""

    def __init__(self, function: Callable[..., Any], task: tuple[Any, ...]) -> None:
        self.function, self.task = function, task
        self.models = registry.added_files()

    def __call__(self) -> tuple[str, Any]:
        """The code that did the task, and the outcome."""
        with _ONE_AT_A_TIME:
            for source in self.models:
                registry.add_source(source)
            return identity(), self.function(*self.task)


def _on_cluster(function: Callable[..., Outcome], tasks: Tasks, address: str) -> Iterator[Outcome]:
    import distributed

    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        fix = "Check the address, such as tcp://HOST:8786, and that `dask scheduler` runs there."
        raise refusal("--scheduler", f"no Dask scheduler answers at {address}. {fix}") from None
    with _without_dasks_tracebacks(), client:
        try:
            client.wait_for_workers(1, timeout=30)
            for theirs in client.run(_version).values():
                if theirs != identity():
                    raise _other_code(f"has moosectl {theirs}")
            waiting: deque[Any] = deque()
            ahead = 3 * len(client.nthreads())  # enough to keep all busy, and memory flat
            for task in tasks:
                waiting.append(client.submit(_Parcel(function, task), pure=False))
                if len(waiting) > ahead:
                    yield _opened(waiting.popleft().result())
            while waiting:
                yield _opened(waiting.popleft().result())
        except ImportError:
            raise _other_code("cannot load moosectl") from None
        except distributed.KilledWorker:
            fix = "See the workers' logs, then run again with --resume."
            raise refusal("--scheduler", f"one chunk ended several workers. {fix}") from None
        except Exception as error:
            # A client that has lost its scheduler raises errors of many kinds.
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            fix = "Check that its scheduler runs and has workers, then run again with --resume."
            message = f"the cluster at {address} does not answer. {fix}"
            raise refusal("--scheduler", message) from error


@contextmanager
def _without_dasks_tracebacks() -> Iterator[None]:
    log = logging.getLogger("distributed.client")
    disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = disabled


def _opened(reply: Any) -> Any:
    """A worker may have joined after the first check."""
    if not isinstance(reply, tuple) or reply[0] != identity():
        raise _other_code("that joined later has another moosectl")
    return reply[1]


def _other_code(fault: str) -> InputError:
    fix = "Install the same on every worker, and restart them."
    return refusal("--scheduler", f"this is moosectl {identity()}, and a worker {fault}. {fix}")


def _version() -> str:
    """Workers look this up by name, and those of every release have it."""
    return identity()
