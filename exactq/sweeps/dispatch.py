"""Keep the workers busy, and hand their batches on in the order of the models."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing
from heapq import heappop, heappush
from queue import Empty, SimpleQueue
from typing import Any

from exactq.errors import InputError
from exactq.numbers.read import Number, read_whole
from exactq.processes import Loss, Pool, cores, packed
from exactq.sweeps.cluster import Cluster, cluster
from exactq.sweeps.job import Batch, Job

Workers = Pool | Cluster
"""Each runs `size` batches at once. It has `submit` for a run, and `result` for its future."""

_SECONDS = 0.15  # the work to aim for in one batch
_LONGEST = 500  # models in one batch
_HELD = 8 * 2**20  # bytes of lines that may wait for an earlier, slower model
_MOST_JOBS = 1024


def read_jobs(jobs: Number, scheduler: str | None) -> int:
    """How many processes to use on this machine."""
    if jobs is not None and scheduler is not None:
        raise InputError("`jobs` conflicts with `scheduler`, whose workers do the work; give one")
    count = cores() if jobs is None else read_whole(jobs, "`jobs`", least=1)
    if count > max(_MOST_JOBS, cores()):
        raise InputError(f"`jobs` is past {_MOST_JOBS}; this machine has {cores()} cores")
    return count


def workers(job: Job, count: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is None:
        return closing(Pool(packed(job), min(count, job.size), job.timeout))
    return cluster(packed(job), scheduler)


class Batches:
    """Every model from `first` on, once each."""

    def __init__(self, job: Job, first: int, workers: Workers) -> None:
        self._job, self._first, self._workers = job, first, workers
        self._waiting = [(first, job.size)]  # a heap of the runs that no worker has
        self._running: dict[Any, range] = {}  # Dask drops a task once nothing holds its future
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._suspects: set[int] = set()  # models whose worker has died once
        self._length = 1

    def __iter__(self) -> Iterator[Batch]:
        early: dict[int, Batch] = {}
        held = 0
        while self._first < self._job.size:
            self._launch(only_begun=held > _HELD)
            try:
                future = self._finished.get(timeout=1)
            except Empty:  # workers may have come or gone
                continue
            indices = self._running.pop(future)
            if batch := self._settle(indices, self._workers.result(future)):
                early[indices.start], held = batch, held + sum(map(len, batch.lines))
            while batch := early.pop(self._first, None):
                self._first += len(batch.lines)
                held -= sum(map(len, batch.lines))
                yield batch

    def _launch(self, only_begun: bool) -> None:
        """Give each worker two batches. With `only_begun`, open no new ground past the first."""
        room, size = 2 * self._workers.size, self._job.size
        while self._waiting and len(self._running) < room:
            start, stop = self._waiting[0]
            if only_begun and start > self._first and stop == size:
                return
            heappop(self._waiting)
            share = (size - start) // room + 1  # so that all end together
            indices = range(start, min(stop, start + min(self._length, share)))
            self._postpone(indices.stop, stop)
            future = self._workers.submit(indices)
            self._running[future] = indices
            future.add_done_callback(self._finished.put)

    def _settle(self, indices: range, batch: Batch | Loss) -> Batch | None:
        """What a finished task has done. The rest of its models wait for another."""
        if isinstance(batch, Loss):
            return self._lost(indices, batch)
        if self._job.timeout is None:  # the limit is on a task, so that must be one model
            fitting = int(_SECONDS * len(batch.lines) / (batch.seconds + 1e-6))
            self._length = max(min(fitting, _LONGEST), 1)
        self._postpone(indices.start + len(batch.lines), indices.stop)
        return batch

    def _lost(self, indices: range, loss: Loss) -> Batch | None:
        """The error to record, if one model is at fault. A single death may be an accident."""
        first, middle = indices.start, indices[len(indices) // 2]
        if loss is Loss.LATE:
            cure = "try it alone with verify, or raise `timeout` and name another `out`"
            error = f"it passed the time limit of {self._job.timeout:g} s; {cure}"
            return self._job.failed(first, error)
        if loss is Loss.DIED and len(indices) == 1:
            if first in self._suspects:
                error = "its worker died twice, perhaps out of memory; try it alone"
                return self._job.failed(first, error)
            self._suspects.add(first)
        self._postpone(first, middle)  # halve the run, to find the cause
        self._postpone(middle, indices.stop)
        return None

    def _postpone(self, start: int, stop: int) -> None:
        if start < stop:
            heappush(self._waiting, (start, stop))
