"""Workers on a Dask cluster."""

import logging
import pickle
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any, cast

from exactq import __version__
from exactq.errors import InputError, quoted
from exactq.sweeps.batch import Batch, WorkerDiedError, run_batch
from exactq.sweeps.plan import Plan

CONNECT_SECONDS = 10.0
_RECOUNT_SECONDS = 2.0


class Cluster:
    def __init__(self, client: Any, plan: Plan, stop_at_first: bool) -> None:
        self._client, self._stop_at_first = client, stop_at_first
        # As a task, not scattered data, the plan outlives the worker that first held it.
        self._plan = client.submit(_load, pickle.dumps(plan), __version__, pure=False)
        self._count, self._counted = self._threads(), monotonic()
        if self._count == 0:
            logging.getLogger("exactq").warning("The scheduler has no workers yet; waiting.")

    def _threads(self) -> int:
        with _explained():
            return sum(self._client.nthreads().values())

    def count(self) -> int:
        if monotonic() - self._counted > _RECOUNT_SECONDS:
            self._count, self._counted = self._threads(), monotonic()
        return max(self._count, 1)

    def submit(self, indices: range) -> Any:
        with _explained():
            arguments = self._plan, indices, self._stop_at_first
            return self._client.submit(run_batch, *arguments, pure=False)

    def result(self, future: Any) -> Batch:
        from distributed import KilledWorker

        with _explained():
            try:
                return cast(Batch, future.result())
            except KilledWorker:
                if self._plan.status == "error":
                    raise
                raise WorkerDiedError from None


def _load(plan: bytes, version: str) -> Plan:
    if version != __version__:
        raise InputError(f"a worker has exactq {__version__}; install {version} on every worker")
    return cast(Plan, pickle.loads(plan))


@contextmanager
def _explained() -> Iterator[None]:
    """Dask raises many kinds of error, and passes on any that a worker raises."""
    try:
        yield
    except (InputError, WorkerDiedError):
        raise
    except (Exception, CancelledError) as error:
        raise InputError(
            f"the cluster failed with {quoted(repr(error), 120)}; check that the scheduler runs "
            "and that it and every worker have exactq, then run the sweep again"
        ) from None


@contextmanager
def cluster(plan: Plan, stop_at_first: bool, address: str) -> Iterator[Cluster]:
    if not isinstance(address, str) or not address.strip():  # Dask would start its own cluster
        raise InputError("--scheduler needs an address, like tcp://127.0.0.1:8786")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; install exactq's cluster extra: pip install '.[cluster]'"
        ) from None
    with ExitStack() as cleanup:
        # Dask logs tracebacks for what `_explained` says in a line.
        log = logging.getLogger("distributed.client")
        cleanup.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception:
            cure = "start one, or check the address"
            raise InputError(
                f"no Dask scheduler answers at {quoted(address, 120)}; {cure}"
            ) from None
        cleanup.callback(client.close)
        yield Cluster(client, plan, stop_at_first)
