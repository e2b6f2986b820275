"""Keep the workers busy, and hand their batches on in the order of the instances."""

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from queue import SimpleQueue
from typing import Any, Protocol

from exactq.sweeps.batch import Batch, WorkerDiedError, failed_batch
from exactq.sweeps.plan import Plan

_SECONDS = 0.15  # the work to aim for in one batch
_LONGEST = 500  # instances in one batch
_HELD = 8 * 2**20  # bytes of lines that may wait for an earlier, slower instance
_DIED = "its worker died twice, perhaps out of memory; try it alone with exactq verify"


class Workers(Protocol):
    def count(self) -> int:
        """How many batches can run at once."""

    def submit(self, indices: range) -> Any:
        """A future for `run_batch`."""

    def result(self, future: Any) -> Batch:
        """The batch of a finished future, or `WorkerDiedError`."""


def batches(plan: Plan, first: int, workers: Workers) -> Iterator[Batch]:
    """Every instance from `first` on, once each."""
    waiting = [(first, plan.size)]  # a heap of the runs that no worker has
    finished: SimpleQueue[tuple[range, Any]] = SimpleQueue()
    early: dict[int, Batch] = {}
    deaths: Counter[int] = Counter()
    running: dict[range, Any] = {}  # Dask drops a task once nothing holds its future
    length, held = 1, 0

    def postpone(start: int, stop: int) -> None:
        if start < stop:
            heappush(waiting, (start, stop))

    def launch() -> None:
        start, stop = heappop(waiting)
        share = (plan.size - start) // (2 * workers.count()) + 1  # so that all end together
        indices = range(start, min(stop, start + min(length, share)))
        postpone(indices.stop, stop)
        running[indices] = workers.submit(indices)
        running[indices].add_done_callback(lambda future: finished.put((indices, future)))

    while first < plan.size:
        while waiting and len(running) < 2 * workers.count():
            start, stop = waiting[0]
            if held > _HELD and start > first and stop == plan.size:
                break  # finish what was begun before going further
            launch()
        indices, future = finished.get()
        del running[indices]
        try:
            batch = workers.result(future)
            length = min(int(_SECONDS * batch.tally.instances / (batch.seconds + 1e-6)), _LONGEST)
            length = max(length, 1)
        except WorkerDiedError:
            # Halve the run to find the cause. A single death may be no fault of the instance.
            deaths[indices.start] += len(indices) == 1
            if deaths[indices.start] < 2:
                middle = indices[len(indices) // 2]
                postpone(indices.start, middle)
                postpone(middle, indices.stop)
                continue
            batch = failed_batch(plan, indices.start, _DIED)
        del deaths[indices.start]
        postpone(indices.start + batch.tally.instances, indices.stop)
        early[indices.start] = batch
        held += len(batch.lines)
        while first in early:
            batch = early.pop(first)
            first, held = first + batch.tally.instances, held - len(batch.lines)
            yield batch
