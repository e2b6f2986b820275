"""How a law gets from its a_k to their tails, with each accurate relative to its own size.

A tail comes either by subtraction from 1, which costs precision, or by summing backwards from a
far one that a geometric series bounds.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from itertools import accumulate
from operator import sub

from flint import arb, fmpq

from exactq import limits
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, Unclear, ceiling, to_ball
from exactq.numbers.field import exponential
from exactq.service.law import Counts, Law

Terms = Callable[[int], Sequence[Scalar]]
"""The map from n to a_0 .. a_{n-1}, at the working precision."""

_KEPT = 3  # results that a law remembers; one solve or verify asks for the same few many times
_FEWEST = 16
_SHORT_BLEND = 24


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


def afford_blend(kind: Kind, n: int, arithmetic: Arithmetic) -> None:
    """Let finer balls go first. In a field, a blend's a_0 is a sum, and dividing by it is slow."""
    if kind is Kind.FIELD and arithmetic.short_only and n > _SHORT_BLEND:
        raise Unclear


def counts_from_tails(a: Sequence[Scalar], last_T: Scalar, last_S: Scalar) -> Counts:
    """Sum backwards from the last T_k and S_k, with no subtraction."""
    T = list(accumulate(a[:0:-1], initial=last_T))[::-1]
    return Counts(a, T, list(accumulate(T[:0:-1], initial=last_S))[::-1])


def counts_by_subtraction(a: Sequence[Scalar], rho: fmpq) -> Counts:
    """Tails from 1 and from rho. With balls, a tail of size 2^-b loses b bits."""
    T = list(accumulate(a, sub, initial=fmpq(1)))[1:]
    return Counts(a, T, list(accumulate(T, sub, initial=rho))[1:])


def _cut_counts(a: Sequence[Scalar], ratio: fmpq, n: int) -> Counts:
    """n counts, where each a_k past those given is at most `ratio` < 1 times the one before."""
    odds = arb(ratio / (1 - ratio))
    tail = (to_ball(a[-1]) * odds).union(arb(0))
    return counts_from_tails(a, tail, tail * odds).first(n)


def light_tailed_counts(
    terms: Terms, ratio_from: Callable[[int], fmpq], rho: fmpq, n: int, arithmetic: Arithmetic
) -> Counts:
    """Counts from cheap `terms`, where a_{k+1} <= ratio_from(m) * a_k whenever k >= m.

    Either the precision is raised to pay for subtraction, or the terms are taken further.
    """
    if arithmetic.exact or (ratio := ratio_from(n)) >= 1:  # before the mode, the tails are large
        return counts_by_subtraction(terms(n), rho)
    decay = -float(arb(ratio).log()) * 1.44  # bits a term; it only sizes the work
    if decay * n >= arithmetic.bits:
        return _cut_counts(terms(n + 2 + int(arithmetic.bits / decay)), ratio, n)
    with Arithmetic(64):
        loss = ceiling((-to_ball(terms(n + 2)[-1]).log() * 1.5).mid().fmpq())
    with Arithmetic(arithmetic.bits + loss):
        return counts_by_subtraction(terms(n), rho)


def poisson_counts(mean: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
    """The counts of one service of fixed length: a_k = exp(-mean) mean^k / k!."""

    def terms(length: int) -> list[Scalar]:
        x = arithmetic.lift(mean)
        a: list[Scalar] = [exponential(-mean) if arithmetic.exact else arb(-mean).exp()]
        for k in range(1, length):
            a.append(a[-1] * (x / k))
        return a

    if mean == 0:
        return counts_by_subtraction(terms(n), mean)
    return light_tailed_counts(terms, lambda k: mean / (k + 1), mean, n, arithmetic)


def bounded_counts(terms: Terms, longest: fmpq, rho: fmpq, n: int, bits: int) -> Counts:
    """Counts from costly `terms`, where at most `longest` arrivals are expected in any one service.

    Then a_{k+1} <= a_k * longest / (k + 1). An `EnclosedLaw` makes up what subtraction loses.
    """
    # Subtraction is cheap where long services keep the tails large, or the precision is high.
    if longest >= n or bits > 16 * n * n.bit_length():
        return counts_by_subtraction(terms(n), rho)
    length, log_longest, fall = n + 1, float(arb(longest).log()), 0.0
    while fall < bits * math.log(2):  # doubles only size the work
        length += 1
        fall += math.log(length) - log_longest
    return _cut_counts(terms(length + 1), longest / (length + 1), n)
