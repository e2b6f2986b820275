"""Measured service times, taken as the exact empirical law."""

from dataclasses import asdict, dataclass
from typing import Any

from flint import fmpq

from exactq.errors import InputError
from exactq.files import FileName, shown
from exactq.numbers.rational import brief_text, exact_text
from exactq.service.discrete import Discrete
from exactq.service.law import Law
from exactq.service.parameters import listed, read_numbers
from exactq.service.sources import file_reading, inline_rows, read_source, source_text
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Samples(Discrete):
    """Each of `size` measured times has probability 1 / size. Takes the times, or a file.

    The options `column`, `decimal`, `delimiter`, `encoding` and `sheet` say how to read a file.

    >>> Samples([3, 1, 1, 1]).probabilities
    (Fraction(3, 4), Fraction(1, 4))
    """

    size: int
    source: str | None

    def __init__(self, times: Any, **options: Any) -> None:
        source = None
        if (reading := file_reading(times, options)) is not None:
            source, times = source_text(times, reading), _read(times, reading)
        values = read_numbers(listed(times, "the samples"), "a service time")
        self._gather(values, [fmpq(1, len(values))] * len(values))
        vars(self).update(size=len(values), source=source)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        if (rows := inline_rows(text)) is not None:
            return cls([time for row in rows for time in row])
        path, reading = read_source(text, reading)
        return cls(path, **asdict(reading))

    def __str__(self) -> str:
        if self.source is not None:
            return f"samples:{self.source}"
        atoms = zip(self.times, self.probabilities, strict=True)
        repeated = (x for time, p in atoms for x in [exact_text(time)] * int(p * self.size))
        return f"samples:[{','.join(repeated)}]"

    def __repr__(self) -> str:
        return f"<{self.size:,} samples{f' from {self.source}' if self.source else ''}>"


def _read(path: FileName, reading: Reading) -> list[Any]:
    from exactq.tabular.numbers import read_column

    cells = read_column(path, reading)
    for row, time in cells:
        if time.numerator < 0:
            raise InputError(
                f"{shown(path)}, row {row}: the service time {brief_text(time)} is negative; "
                "correct it or remove the row"
            )
    return [time for _, time in cells]
