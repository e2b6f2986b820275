"""Workers on this machine: a Pebble pool, which replaces a worker that dies or runs out of time."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import context, current_process, parent_process
from types import ModuleType
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from pebble import ProcessPool

_launch_lock = threading.RLock()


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


def start(jobs: int, job: bytes) -> "ProcessPool":
    """A pool whose workers each hold a copy of a pickled job. Submit `run` to it."""
    from pebble import ProcessPool

    pool = ProcessPool(jobs, 0, _prepare, [job], cast(Any, _Context()))
    with _launching():
        pool.submit(int, None)  # the first task starts the workers
    return pool


_job: Any  # in a worker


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


def run(argument: object) -> Any:
    """In a worker, what the `run` of its job gives."""
    return _job.run(argument)
