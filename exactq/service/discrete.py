"""Service that takes one of finitely many times. K is a mixture of Poisson laws."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import lcm
from typing import Any

from flint import acb, fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import brief_text, to_fmpq, to_fraction
from exactq.service.atoms import Atoms
from exactq.service.counts import EnclosedLaw, afford_blend, bounded_counts, poisson_counts
from exactq.service.functions import Functions, Value
from exactq.service.law import Ageing, Counts, Law, classes, fact
from exactq.service.parameters import pairs_text, read_numbers, read_weighted, split_pairs
from exactq.tabular.reading import Reading

_SHORT = 256  # bits in a common denominator that is worth having


@dataclass(frozen=True, init=False, repr=False)
class Discrete(EnclosedLaw):
    """Service `times` and their `probabilities`, as two lists, pairs or a dict. A time may be 0.

    >>> print(Discrete({50: 0.01, 1: 0.99}))
    discrete:1@0.99,50@0.01
    """

    times: tuple[Fraction, ...]  # distinct and rising
    probabilities: tuple[Fraction, ...]
    branch = "deterministic"

    def __init__(self, times: Any, probabilities: Any = None) -> None:
        given, weights = read_weighted(times, probabilities, "time")
        self._gather(read_numbers(given, "a service time"), weights)

    def _gather(self, times: Sequence[Fraction], weights: Sequence[Any]) -> None:
        """Keep each time once, with the sum of its weights."""
        ticks, denominator = _whole(times)
        counts: Counter[Any] = Counter()
        for tick, weight in zip(ticks, _whole(weights)[0], strict=True):
            counts[tick] += weight
        self._tally(counts, denominator)

    def _tally(self, counts: Mapping[Any, Any], denominator: int) -> None:
        """Time `tick / denominator` has the weight `counts[tick]`."""
        if (least := min(counts)) < 0:
            time = brief_text(Atoms([], [], denominator).time(least))
            raise InputError(f"a service time is {time}; it cannot be negative")
        ticks = sorted(counts if all(counts.values()) else filter(counts.__getitem__, counts))
        if not ticks or ticks[-1] == 0:
            raise InputError("every service time is 0; at least one must be greater than 0")
        vars(self)["_atoms"] = Atoms(ticks, list(map(counts.__getitem__, ticks)), denominator)

    def __getattr__(self, name: str) -> tuple[Fraction, ...]:
        """The two fields are made when first asked for: a million Fractions take seconds."""
        if name not in ("times", "probabilities") or "_atoms" not in vars(self):
            raise AttributeError(name)
        made: tuple[Fraction, ...] = getattr(self._atoms, name)()
        vars(self)[name] = made
        return made

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"times": self.times, "probabilities": self.probabilities}

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        return cls(split_pairs(text, "TIME@PROB"))

    def __str__(self) -> str:
        return "discrete:" + pairs_text(self.times, self.probabilities)

    def __hash__(self) -> int:
        return hash((len(self._atoms.ticks), self.mean))

    @fact
    def _atoms(self) -> Atoms:
        ticks, denominator = _whole(self.times)
        return Atoms(ticks, _whole(self.probabilities)[0], denominator)

    @fact
    def mean(self) -> Fraction:
        return self._atoms.time(self._atoms.mean)

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return fn.number(to_fraction(self._atoms.moment(k)))

    def transform_at(self, s: acb) -> acb:
        return sum((mass * (-s * x).exp() for x, mass in self.atoms().items()), acb(0))

    def closed_count(self, rho: Value, k: Value, fn: Functions) -> Value:
        fn.afford_terms(len(self._atoms.ticks))
        means = (rho * fn.number(time / self.mean) for time in self.times)
        atoms = zip(means, map(fn.number, self.probabilities), strict=True)
        return fn.total(p * x**k / fn.factorial(k) * fn.exp(-x) for x, p in atoms)

    @property
    def gamma_variance(self) -> Fraction | None:
        return Fraction(0) if len(self._atoms.ticks) == 1 else None

    @fact
    def longest(self) -> Fraction:
        return to_fraction(self._atoms.ticks[-1] / self._atoms.mean)

    def atoms(self) -> dict[fmpq, fmpq]:
        atoms = self._atoms
        pairs = zip(atoms.ticks, atoms.weights, strict=True)
        return {tick / atoms.mean: fmpq(weight) / atoms.total for tick, weight in pairs}

    def survival(self, x: fmpq) -> fmpq:
        return self.overshoots(0, x, 1)[0]

    def overshoots(self, power: int, step: fmpq, n: int) -> list[fmpq]:
        return list(self._atoms.overshoots(power, step, n))

    @property
    def ageing(self) -> frozenset[Ageing]:
        # Then P(time > x + y) is 0, unless P(time > x) or P(time > y) is 1.
        return classes(nbu=self._atoms.ticks[-1] <= 2 * self._atoms.ticks[0])

    def kind(self, rho: fmpq) -> Kind:
        ticks = self._atoms.ticks
        return Kind.FIELD if len(ticks) - (ticks[0] == 0) == 1 else Kind.BALLS

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if not arithmetic.exact or self.kind(rho) is not Kind.FIELD:
            return super().counts(rho, n, arithmetic)
        if self.times[0] == 0:
            afford_blend(Kind.FIELD, n, arithmetic)
        busy = to_fmpq(self.probabilities[-1])  # any other service takes no time
        a, T, S = ([busy * x for x in y] for y in poisson_counts(rho / busy, n, arithmetic))
        return Counts([a[0] + (1 - busy), *a[1:]], T, S)

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        terms = partial(self._atoms.poisson_terms, rho)
        return bounded_counts(terms, rho * to_fmpq(self.longest), rho, n, arithmetic.bits)


def _whole(numbers: Sequence[Any]) -> tuple[list[Any], int]:
    """Rationals as whole numbers over one denominator; as they are, if that would be long."""
    common = 1
    for denominator in {int(x.denominator) for x in numbers}:
        if (common := lcm(common, denominator)).bit_length() > _SHORT:
            return [to_fmpq(x) for x in numbers], 1
    return [int(x.numerator) * (common // int(x.denominator)) for x in numbers], common
