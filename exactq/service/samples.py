"""Measured service times, taken as the exact empirical law."""

import os
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactq import limits, progress
from exactq.errors import InputError
from exactq.numbers.rational import exact_text, to_fmpq
from exactq.numbers.real import rational
from exactq.service.atoms import Atoms
from exactq.service.discrete import Discrete
from exactq.service.law import Law
from exactq.service.parameters import read_numbers, total
from exactq.service.sources import inline_rows, read_source, reading_of, source_text
from exactq.tabular.reading import Reading

if TYPE_CHECKING:
    from exactq.tabular.logs.measured import Measured

_UNPICKLING = object()


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Samples(Discrete):
    """The law that gives each of `size` measured times the same probability.

    `times` is a file's path, a list or array of numbers or of timedeltas, a pandas series or data
    frame, or a `Counter` of times. The options are the fields of `Reading`; `weights` may also be
    a list. Durations are counted in seconds, or in `time_unit`. A table of counts by bin gives a
    `Mixture` of uniform laws instead. The masked entries of an array are left out.

    >>> Samples([3, 1, 1, 1]).probabilities
    (Fraction(3, 4), Fraction(1, 4))
    >>> print(Samples(["0:03:30", "90s"], weights=[1, 2], time_unit="min"))
    samples:[1.5,1.5,3.5]
    """

    size: int
    source: str | None
    scale_doubt: str | None = field(default=None, compare=False)

    def __new__(cls, times: Any = _UNPICKLING, **options: Any) -> Any:
        law = super().__new__(cls)
        return law if times is _UNPICKLING else law._read(times, options)

    def __init__(self, times: Any, **options: Any) -> None:
        """The reading is done in `__new__`, since bins give a law of another class."""

    def _read(self, times: Any, options: dict[str, Any]) -> Law:
        from exactq.tabular.logs.measured import measured
        from exactq.tabular.logs.source import file_table, object_table

        source, weights = None, None
        if not isinstance(options.get("weights"), str | int | None):
            weights, options = options["weights"], options | {"weights": "the weights"}
        reading = reading_of(options)
        if isinstance(times, str | os.PathLike):
            source, table = source_text(times, reading), file_table(times, reading)
        else:
            table = object_table(times, reading, weights)
        found = measured(table)
        law = _from_bins(found) if found.binned else self._from_times(found, source)
        if source is not None:
            progress.note(f"{_account(found, law, table.source)} {table.account()}".rstrip())
        return law

    def _from_times(self, found: "Measured", source: str | None) -> Law:
        weights, tick = found.weights, found.tick
        if {*map(type, weights), *map(type, weights.values())} != {int}:
            times = read_numbers((key * tick for key in weights), "a service time")
            whole = to_fmpq(total(weights.values()))
            self._gather(times, [to_fmpq(weight) / whole for weight in weights.values()])
        elif tick.numerator == 1 and len(weights) > 1 and set(weights.values()) == {1}:
            vars(self)["_atoms"] = Atoms.of_distinct(weights, tick.denominator)
        elif tick.numerator == 1:
            self._tally(weights, tick.denominator)
        else:
            self._tally({key * tick.numerator: n for key, n in weights.items()}, tick.denominator)
        vars(self).update(size=found.size, source=source, scale_doubt=found.doubt)
        return self

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        if (rows := inline_rows(text)) is not None:
            return cls([time for row in rows for time in row], time_unit=reading.time_unit)
        path, reading = read_source(text, reading)
        return cls(path, **asdict(reading))

    def __str__(self) -> str:
        if self.source is not None:
            return f"samples:{self.source}"
        counts = [p * self.size for p in self.probabilities]
        if any(n.denominator > 1 for n in counts) or self.size > limits.current().states:
            return super().__str__()
        atoms = zip(self.times, counts, strict=True)
        return f"samples:[{','.join(x for time, n in atoms for x in [exact_text(time)] * int(n))}]"

    def __repr__(self) -> str:
        return f"<{self.size:,} samples{f' from {self.source}' if self.source else ''}>"


def _from_bins(found: "Measured") -> Law:
    """The times in a bin are spread evenly over it."""
    from exactq.service.mixture import Mixture
    from exactq.service.uniform import Uniform

    bins = sorted(found.weights)
    ends = [(low * found.tick, high * found.tick) for low, high in bins]
    if (0, 0) in ends:
        raise InputError("a bin holds only the time 0; join it to the next bin")
    parts = [Uniform(low, high) if low < high else Discrete({low: 1}) for low, high in ends]
    whole = total(found.weights.values())
    law = Mixture(parts, [found.weights[key] / whole for key in bins])
    vars(law).update(scale_doubt=found.doubt)
    return law


def _account(found: "Measured", law: Law, source: str) -> str:
    mean = rational(law.mean or Fraction(0))
    shown = mean.digits(6) if len(exact := exact_text(law.mean or 0)) > 7 or "/" in exact else exact
    noun = "service time" if found.size == 1 else "service times"
    amount = f"{shown} {found.unit}".strip()
    spread = " Times are spread evenly within each bin: the law is a mixture of uniform laws."
    said = f"Read {found.size:,} {noun} from {source} ({found.origin}), with mean {amount}."
    return said + spread if found.binned else said
