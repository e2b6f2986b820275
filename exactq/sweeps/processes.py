"""The workers of a sweep on this machine."""

from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from typing import Any, cast

from exactq import processes
from exactq.errors import InputError
from exactq.sweeps.job import Batch, Job, LostBatchError, OutOfTimeError, WorkerDiedError

_STARTS = 3  # pools that may break in a row before any batch is done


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
        return cast(Future[Batch], self._pool.submit(processes.run, self._job.timeout, indices))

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
        self.close()
        self._breaks += 1
        if self._breaks > _STARTS:
            raise InputError(
                "a worker process cannot start; lower `jobs`, and define any law of your own "
                "in a module that can be imported"
            )
        self._pool = processes.start(self._jobs, self._job.packed())
