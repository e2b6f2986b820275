"""Work on the models of a grid, as it goes to a worker and comes back."""

import pickle
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from exactq.errors import ExactqError, InputError

_HAND_BACK_SECONDS = 0.5  # after which a worker returns what it has


class LostBatchError(Exception):
    """A batch got no answer. Unless this is a subclass, the batch is not to blame."""


class WorkerDiedError(LostBatchError):
    """The process that was running the batch ended."""


class OutOfTimeError(LostBatchError):
    """The batch was stopped at the time limit."""


@dataclass
class Batch:
    """A line of JSON for each of `count` consecutive models, and any summary of those."""

    lines: bytes
    count: int
    seconds: float = 0.0
    tally: Any = None


class Job(ABC):
    """What to do for each of `size` models."""

    timeout: float | None = None  # seconds for one model

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def batch(self, indices: Iterator[int]) -> Batch:
        """The results for these models, or for the first few."""

    @abstractmethod
    def failed(self, index: int, error: str) -> Batch:
        """The result for a model that no worker could finish."""

    def run(self, indices: range) -> Batch:
        """The first of these models, and as many more as there is time for."""
        start = time.monotonic()

        def in_time() -> Iterator[int]:
            for index in indices:
                yield index
                if time.monotonic() - start > _HAND_BACK_SECONDS:
                    return

        batch = self.batch(in_time())
        batch.seconds = time.monotonic() - start
        return batch

    def packed(self) -> bytes:
        try:
            return pickle.dumps(self)
        except (pickle.PicklingError, AttributeError, TypeError):
            cure = "define any law of your own in a module that can be imported"
            raise InputError(f"this work cannot be sent to its workers; {cure}") from None


def message(error: Exception) -> str:
    """What to record of an error that ends one model's work."""
    if isinstance(error, MemoryError):
        return "out of memory; ask for fewer states or digits"
    return str(error) if isinstance(error, ExactqError) else f"a fault in exactq: {error!r}"
