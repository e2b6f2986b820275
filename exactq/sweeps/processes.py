"""Workers on this machine: fresh interpreters that speak pickle over their standard streams.

Unlike a `multiprocessing` pool, they inherit no locks, do not run the caller's script again,
end when the parent is killed, and die one at a time, so that a death names its batch.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, cast

from exactq.errors import InputError
from exactq.sweeps.batch import Batch, WorkerDiedError, run_batch
from exactq.sweeps.plan import Plan

_STARTS = 3  # attempts to start one worker


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self.kill = self._process.kill

    def ask(self, question: object) -> Any:
        try:
            _send(question, cast(IO[bytes], self._process.stdin))
            return pickle.load(cast(IO[bytes], self._process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            raise WorkerDiedError from None

    def close(self) -> None:
        with suppress(OSError), self._process:
            self.kill()
        self._process.wait()


class Processes:
    """Each thread starts one worker when it first has a batch, and waits on it."""

    def __init__(self, plan: Plan, stop_at_first: bool, jobs: int) -> None:
        self._job, self._jobs = (plan, stop_at_first), jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, _Worker] = {}  # by thread
        self._lock, self._closed = threading.Lock(), False

    def count(self) -> int:
        return self._jobs

    def submit(self, indices: range) -> Future[Batch]:
        return self._threads.submit(self._run, indices)

    def result(self, future: Future[Batch]) -> Batch:
        return future.result()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()

    def _run(self, indices: range) -> Batch:
        if threading.get_ident() not in self._workers:
            self._start()
        return cast(Batch, self._ask(indices))

    def _start(self) -> None:
        for _ in range(_STARTS):
            with self._lock:
                if self._closed:
                    raise WorkerDiedError
                self._workers[threading.get_ident()] = _Worker()
            with suppress(WorkerDiedError):
                self._ask(self._job)
                return
        raise InputError(
            "a worker process cannot start; lower --jobs, and define any law of your own "
            "in a module that can be imported"
        )

    def _ask(self, question: object) -> Any:
        try:
            return self._workers[threading.get_ident()].ask(question)
        except WorkerDiedError:
            with self._lock:
                self._workers.pop(threading.get_ident()).close()
            raise


def _send(message: object, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def serve() -> None:
    """A worker's whole life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends us
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints gets among the answers
    plan, stop_at_first = pickle.load(sys.stdin.buffer)
    _send("ready", answers)
    questions: SimpleQueue[range] = SimpleQueue()

    def listen() -> None:
        """The input ends when the parent does, and that is noticed even in mid-instance."""
        try:
            while True:
                questions.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            _send(run_batch(plan, questions.get(), stop_at_first), answers)
    finally:
        os._exit(1)
