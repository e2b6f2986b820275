"""Workers on a Dask cluster."""

import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from time import monotonic, sleep
from typing import Any

from exactq.errors import InputError, quoted
from exactq.processes import Loss
from exactq.sweeps.remote import checked_task

CONNECT_SECONDS = 10.0
_RECOUNT_SECONDS = 2.0


class Cluster:
    def __init__(self, client: Any, job: bytes) -> None:
        self._client, self._task, self._mismatch = client, checked_task(), ""
        self._recount()
        if self._count == 0:
            logging.getLogger("exactq").warning("The scheduler has no workers yet; waiting.")
        while self._count == 0:
            sleep(0.2)
            self._recount()
        with self._explained():
            with suppress(OSError):
                client.run(self._task)  # so that a wrong worker is named before any work
            # As a task, not scattered data, the job outlives the worker that first held it.
            self._job = client.submit(bytes, job, pure=False)

    def _recount(self) -> None:
        with self._explained():
            self._count, self._counted = sum(self._client.nthreads().values()), monotonic()
            with suppress(OSError, LookupError):  # a worker may leave as it is asked
                self._mismatch = _mismatch(self._client.get_versions()) or self._mismatch
        if self._mismatch and self._count == 0:  # a task from another Dask can end a worker
            raise InputError(f"the cluster has lost its workers: {self._mismatch}")

    @property
    def size(self) -> int:
        if monotonic() - self._counted > _RECOUNT_SECONDS:
            self._recount()
        return max(self._count, 1)

    def submit(self, indices: range) -> Any:
        with self._explained():
            return self._client.submit(self._task, self._job, indices, pure=False)

    def result(self, future: Any) -> Any:
        from distributed import KilledWorker

        with self._explained():
            try:
                return future.result()
            except KilledWorker:
                if self._mismatch or self._job.status == "error":
                    raise
                return Loss.DIED

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Dask raises many kinds of error, and passes on any that a worker raises."""
        try:
            yield
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            if isinstance(error, ImportError) and str(error).startswith("a worker has"):
                cure = "install the same exactq on every worker, then run the command again"
                raise InputError(f"{error}; {cure}") from None
            cause = self._mismatch or (
                "check that the scheduler runs and that it and every worker have exactq, "
                "then run the command again"
            )
            raise InputError(
                f"the cluster failed with {quoted(repr(error), 120)}; {cause}"
            ) from None


def _mismatch(versions: dict[str, Any]) -> str:
    """Words for a scheduler or worker whose Dask is not ours, or nothing if there is none."""
    from distributed import __version__

    workers = {f"the worker at {quoted(x)}": y for x, y in versions.get("workers", {}).items()}
    for name, found in ({"the scheduler": versions["scheduler"]} | workers).items():
        if (theirs := found["packages"].get("distributed")) != __version__:
            return (
                f"{name} has Dask version {quoted(theirs)}, and this machine has {__version__}; "
                "install the same version everywhere"
            )
    return ""


def _why_not_connected(address: str, error: Exception) -> str:
    """A scheduler too old or too new for our client still says what version it is."""
    import asyncio

    from distributed import Security, rpc

    async def versions() -> Any:
        arguments = Security().get_connection_args("client")
        async with rpc(address, timeout=CONNECT_SECONDS, connection_args=arguments) as scheduler:
            return await asyncio.wait_for(scheduler.versions(), CONNECT_SECONDS)

    if "trying to connect" not in str(error):
        # In a thread, because a notebook's own thread already runs an event loop.
        with suppress(Exception), ThreadPoolExecutor(1) as thread:
            found = _mismatch({"scheduler": thread.submit(asyncio.run, versions()).result()})
            return found or f"the scheduler failed with {quoted(repr(error), 120)}; see its log"
    return f"no Dask scheduler answers at {quoted(address, 120)}; start one, or check the address"


@contextmanager
def cluster(job: bytes, address: str) -> Iterator[Cluster]:
    if not isinstance(address, str) or not address.strip():  # Dask would start its own cluster
        raise InputError("`scheduler` needs an address, like tcp://127.0.0.1:8786")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "`scheduler` needs Dask; install exactq's cluster extra: pip install '.[cluster]'"
        ) from None
    with ExitStack() as cleanup:
        # Dask logs tracebacks and tables for what we say in a line.
        log = logging.getLogger("distributed.client")
        cleanup.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        client = Client.__new__(Client)
        try:
            with warnings.catch_warnings(action="ignore"):
                client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            client.status = "closed"  # or Dask would wait, and then fail, as it is collected
            raise InputError(_why_not_connected(address, error)) from None
        cleanup.callback(client.close)
        yield Cluster(client, job)
