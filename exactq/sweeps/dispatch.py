"""Keep the workers busy, and hand their batches on in the order of the instances."""

from collections.abc import Iterator
from heapq import heappop, heappush
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from exactq.sweeps.job import Batch, Job, LostBatchError, OutOfTimeError, WorkerDiedError

_SECONDS = 0.15  # the work to aim for in one batch
_LONGEST = 500  # instances in one batch
_HELD = 8 * 2**20  # bytes of lines that may wait for an earlier, slower instance
_DIED = "its worker died twice, perhaps out of memory; try it alone"


class Workers(Protocol):
    def count(self) -> int:
        """How many batches can run at once."""

    def submit(self, indices: range) -> Any:
        """A future for `Job.run`."""

    def result(self, future: Any) -> Batch:
        """The batch of a finished future, or a `LostBatchError`."""


def batches(job: Job, first: int, workers: Workers) -> Iterator[Batch]:
    """Every instance from `first` on, once each."""
    dispatcher, held = _Dispatcher(job, first, workers), 0
    early: dict[int, Batch] = {}
    while first < job.size:
        dispatcher.launch(only_begun=held > _HELD, first=first)
        for start, batch in dispatcher.collect():
            early[start], held = batch, held + len(batch.lines)
        while first in early:
            batch = early.pop(first)
            first, held = first + batch.count, held - len(batch.lines)
            yield batch


class _Dispatcher:
    def __init__(self, job: Job, first: int, workers: Workers) -> None:
        self._job, self._workers, self._size = job, workers, job.size
        self._waiting = [(first, self._size)]  # a heap of the runs that no worker has
        self._running: dict[range, Any] = {}  # Dask drops a task once nothing holds its future
        self._finished: SimpleQueue[range] = SimpleQueue()
        self._suspects: set[int] = set()  # instances whose worker has died once
        self._length = 1

    def launch(self, only_begun: bool, first: int) -> None:
        """Give each worker two batches. With `only_begun`, open no new ground past `first`."""
        room = 2 * self._workers.count()
        while self._waiting and len(self._running) < room:
            start, stop = self._waiting[0]
            if only_begun and start > first and stop == self._size:
                return
            heappop(self._waiting)
            share = (self._size - start) // room + 1  # so that all end together
            self._submit(range(start, min(stop, start + min(self._length, share))), stop)

    def collect(self) -> Iterator[tuple[int, Batch]]:
        """The next batch to finish, after its first index. It gives up after a second, so that
        workers who have come or gone are noticed."""
        try:
            indices = self._finished.get(timeout=1)
            batch = self._workers.result(self._running.pop(indices))
            if self._job.timeout is None:  # the limit is on a task, so that must be one instance
                fitting = int(_SECONDS * batch.count / (batch.seconds + 1e-6))
                self._length = max(min(fitting, _LONGEST), 1)
        except Empty:
            return
        except LostBatchError as error:
            if (blame := self._blame(indices, error)) is None:
                middle = indices[len(indices) // 2]  # halve the run, to find the cause
                self._postpone(indices.start, middle)
                self._postpone(middle, indices.stop)
                return
            batch = self._job.failed(indices.start, blame)
        self._postpone(indices.start + batch.count, indices.stop)
        yield indices.start, batch

    def _blame(self, indices: range, error: LostBatchError) -> str | None:
        """The error to record, if one instance is at fault. A single death may be an accident."""
        if isinstance(error, OutOfTimeError):
            cure = "try it alone with verify, or raise `timeout` and name another `out`"
            return f"it passed the time limit of {self._job.timeout:g} s; {cure}"
        if isinstance(error, WorkerDiedError) and len(indices) == 1:
            if indices.start in self._suspects:
                return _DIED
            self._suspects.add(indices.start)
        return None

    def _submit(self, indices: range, stop: int) -> None:
        self._postpone(indices.stop, stop)
        self._running[indices] = self._workers.submit(indices)
        self._running[indices].add_done_callback(lambda _: self._finished.put(indices))

    def _postpone(self, start: int, stop: int) -> None:
        if start < stop:
            heappush(self._waiting, (start, stop))
