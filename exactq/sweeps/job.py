"""Work on the models of a grid, as it goes to a worker and comes back."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from time import monotonic
from typing import Any, NamedTuple

from exactq.limits import Limits
from exactq.sweeps.grid import Grid

_PATIENCE = 0.5  # seconds after which a worker returns what it has


class Batch(NamedTuple):
    """A line for each of some consecutive models, and any summary of those."""

    lines: list[bytes]
    tally: Any = None
    seconds: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Job(Grid, ABC):
    """What to do for each model of a grid."""

    digits: int
    exact: bool
    limits: Limits
    timeout: float | None = None  # seconds for one model

    @abstractmethod
    def batch(self, indices: Iterator[int]) -> Batch:
        """The results for these models, or for the first few."""

    @abstractmethod
    def failed(self, index: int, error: str) -> Batch:
        """The result for a model that no worker could finish."""

    def run(self, indices: range) -> Batch:
        """The first of these models, and as many more as there is time for."""
        start = monotonic()
        in_time = takewhile(lambda n: n == indices[0] or monotonic() < start + _PATIENCE, indices)
        with self.limits:
            return self.batch(in_time)._replace(seconds=monotonic() - start)
