"""Workers on this machine: a Pebble pool, which replaces a worker that dies or runs out of time."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager
from enum import Enum, auto
from multiprocessing import context, current_process, parent_process
from types import ModuleType
from typing import Any, cast

from exactq.errors import InputError

_STARTS = 3  # pools that may break in a row before any task is done
_launch_lock = threading.RLock()
_job: Any  # in a worker


class Loss(Enum):
    """Why a task got no answer."""

    DIED = auto()  # the process that was running it ended
    LATE = auto()  # it was stopped at the time limit
    STRANDED = auto()  # a worker ended while it had no task, which breaks the pool


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def _launching() -> Iterator[None]:
    """A process that starts here does not run the caller's script again, imports nothing from the
    current folder, and leaves Ctrl-C to its parent. It may be the child of a daemon."""
    with _launch_lock, ExitStack() as undo:
        undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        sys.modules["__main__"] = ModuleType("__main__")
        undo.callback(os.putenv, "PYTHONSAFEPATH", os.environ.get("PYTHONSAFEPATH", ""))
        os.putenv("PYTHONSAFEPATH", "1")
        undo.callback(setattr, current_process(), "daemon", current_process().daemon)
        current_process().daemon = False
        if sys.platform != "win32":
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


class _Process(context.SpawnProcess):
    def start(self) -> None:
        with _launching():
            super().start()


class _Context(context.SpawnContext):
    """Fresh interpreters. A fork would inherit FLINT's lock and the lock on a sweep's file."""

    Process = _Process


def packed(job: object) -> bytes:
    try:
        return pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError):
        cure = "define any law of your own in a module that can be imported"
        raise InputError(f"this work cannot be sent to its workers; {cure}") from None


class Pool:
    """`size` workers that each hold a copy of a `packed` job. They start with the first task."""

    def __init__(self, job: bytes, size: int, timeout: float | None = None) -> None:
        self.job, self.size, self._timeout = job, size, timeout
        self._pool: Any = None
        self._breaks = 0

    def submit(self, argument: object) -> Future[Any]:
        """A future for what the job's `run` gives."""
        if self._pool is None or not self._pool.active:
            self._start()
        return cast(Future[Any], self._pool.submit(_run, self._timeout, argument))

    def result(self, future: Future[Any]) -> Any:
        """The answer, or else a `Loss`."""
        from pebble import ProcessExpired

        try:
            answer = future.result()
        except ProcessExpired:
            return Loss.DIED
        except TimeoutError:
            return Loss.LATE
        except BrokenExecutor:
            return Loss.STRANDED
        self._breaks = 0
        return answer

    def close(self) -> None:
        if self._pool is not None:
            self._pool.stop()
            self._pool.join()

    def _start(self) -> None:
        from pebble import ProcessPool

        self.close()
        self._breaks += 1
        if self._breaks > _STARTS:
            raise InputError(
                "a worker process cannot start; lower `jobs`, and define any law of your own "
                "in a module that can be imported"
            )
        self._pool = ProcessPool(self.size, 0, _prepare, [self.job], cast(Any, _Context()))
        with _launching():
            self._pool.submit(int, None)  # the first task starts the workers


def _prepare(job: bytes) -> None:
    global _job

    def end_with_parent() -> None:
        cast(Any, parent_process()).join()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler would wait for FLINT to return
    for stream in 1, 2:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    _job = pickle.loads(job)


def _run(argument: object) -> Any:
    return _job.run(argument)
