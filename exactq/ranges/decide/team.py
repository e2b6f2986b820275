"""Other cores take policies from the end of the list, while this process starts at its head.

A worker reports only that a policy is proved. Any other outcome, and any failure of the worker,
leaves that policy to this process, so no result depends on who did what.
"""

from __future__ import annotations

from concurrent.futures import Future
from contextlib import suppress
from typing import Generic, Protocol, TypeVar

from exactq import processes
from exactq.policy import Policy

Proof = TypeVar("Proof", covariant=True)


class Job(Protocol[Proof]):
    def run(self, policy: Policy | None) -> Proof | None:
        """The proof for one policy, if there is one. Given None, it only gets ready."""


class Team(Generic[Proof]):
    def __init__(self, job: Job[Proof], jobs: int) -> None:
        self._job, self._workers = job, jobs - 1
        self._pool: processes.Pool | None = None
        self._futures: dict[Policy | None, Future[Proof | None]] = {}

    def share(self, policies: list[Policy | None]) -> None:
        """Start the workers if need be, and give them those policies that they do not have."""
        with suppress(Exception):  # as when a law of the user's own cannot be pickled
            if self._pool is None and self._workers:
                workers, self._workers = self._workers, 0
                self._pool = processes.Pool(processes.packed(self._job), workers)
                for _ in range(workers):
                    self._pool.submit(None)
            for policy in reversed(policies):
                if self._pool is not None and policy not in self._futures:
                    self._futures[policy] = self._pool.submit(policy)

    def proof(self, policy: Policy | None) -> Proof | None:
        """What a worker has proved or is proving. A policy that none has begun is taken back."""
        future = self._futures.get(policy)
        with suppress(Exception):
            if future is not None and (future.running() or not future.cancel()):
                return future.result()
        return None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()
