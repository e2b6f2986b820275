"""Laws whose counts are balls alone: how they reach their accuracy, and bound their tails."""

import math
from abc import abstractmethod
from collections.abc import Callable

from flint import arb, fmpq

from exactq import limits
from exactq.numbers.arithmetic import Arithmetic, Kind, Unclear, to_ball
from exactq.service.law import Counts, Law, counts_by_subtraction, counts_from_tails

_KEPT = 3  # results that a law remembers; one solve or verify asks for the same few many times
_FEWEST = 16


class EnclosedLaw(Law):
    """A law that gives `enclose`, and has its precision raised until every count is accurate."""

    @abstractmethod
    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        """Balls around n counts. They may be wide, but must shrink as the precision rises."""

    def kind(self, rho: fmpq) -> Kind:
        return Kind.BALLS

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if arithmetic.exact:
            raise Unclear
        kept: list[tuple[fmpq, int, Counts]] = vars(self).setdefault("_kept", [])
        for load, bits, counts in kept:
            if load == rho and bits >= arithmetic.bits and len(counts.a) >= n:
                return counts.first(n)
        counts = self._refined(rho, max(n + min(n // 4, 256) + 4, _FEWEST), arithmetic.bits)
        kept[:] = [(rho, arithmetic.bits, counts), *kept[: _KEPT - 1]]
        return counts.first(n)

    def _refined(self, rho: fmpq, n: int, bits: int) -> Counts:
        guard = 2 * n.bit_length()
        while True:
            with Arithmetic(bits + guard) as finer:
                counts = self.enclose(rho, n, finer)
            worst = min(to_ball(x).rel_accuracy_bits() for column in counts for x in column)
            if worst >= bits - 16:
                return counts
            guard += bits - worst + 16 if worst > 0 else bits + guard
            # Subtraction alone may cost each term the bits of n! and of rho.
            expected = n * (n.bit_length() + rho.height_bits())
            limits.require("precision", (guard - expected) * 3 // 10, "this service law")
            limits.require("memory", n * guard >> 20, "this law, at the precision it needs,")


def bounded_counts(
    terms: Callable[[int], list[arb]], longest: fmpq, rho: fmpq, n: int, bits: int
) -> Counts:
    """Counts from `terms(n)` = a_0 .. a_{n-1}, where at most `longest` arrivals are expected in
    any one service. Then a_{k+1} <= a_k * longest / (k + 1), which bounds the tails."""
    # Subtraction is cheap where long services keep the tails large, or the precision is high.
    if longest >= n or bits > 16 * n * n.bit_length():
        return counts_by_subtraction(terms(n), rho)
    length, log_longest, fall = n + 1, float(arb(longest).log()), 0.0
    while fall < bits * math.log(2):  # doubles only size the work
        length += 1
        fall += math.log(length) - log_longest
    a = terms(length + 1)
    odds = arb(longest / (length + 1 - longest))
    tail = (a[-1] * odds).union(arb(0))
    return counts_from_tails(a, tail, tail * odds).first(n)
