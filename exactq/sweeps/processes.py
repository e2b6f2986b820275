"""Workers on this machine: a Pebble pool, which replaces a worker that dies or runs out of time."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from multiprocessing import context, current_process, parent_process
from types import ModuleType
from typing import Any, cast

from exactq.errors import InputError
from exactq.sweeps.batch import Batch, Job, LostBatchError, OutOfTimeError, WorkerDiedError

_STARTS = 3  # pools that may break in a row before any batch is done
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
    """Fresh interpreters. A fork would inherit FLINT's lock and the lock on the sweep's file."""

    Process = _Process


class Processes:
    def __init__(self, job: Job, jobs: int) -> None:
        self._job, self._jobs = job, jobs
        self._pool: Any = None
        self._breaks = 0

    def count(self) -> int:
        return self._jobs

    def submit(self, indices: range) -> Future[Batch]:
        if self._pool is None or not self._pool.active:
            self._start()
        return cast(Future[Batch], self._pool.submit(_run, self._job.timeout, indices))

    def result(self, future: Future[Batch]) -> Batch:
        from pebble import ProcessExpired

        try:
            batch = future.result()
        except ProcessExpired:
            raise WorkerDiedError from None
        except TimeoutError:
            raise OutOfTimeError from None
        except BrokenProcessPool:  # a worker ended while it had no batch
            raise LostBatchError from None
        self._breaks = 0
        return batch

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
        job = [self._job.packed()]
        self._pool = ProcessPool(self._jobs, 0, _prepare, job, cast(Any, _Context()))
        with _launching():
            self._pool.submit(int, None)  # the first task starts the workers


_job: Job  # in a worker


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


def _run(indices: range) -> Batch:
    return _job.run(indices)
