"""What the solver needs from a service law: the number K of arrivals during one service."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from fractions import Fraction
from itertools import accumulate
from operator import add, sub
from typing import Any, Literal, NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly, fmpq_series

from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, Unclear
from exactq.numbers.rational import exact_text
from exactq.tabular.reading import Reading

_SHORT_BLEND = 24


Ageing = Literal["nbu", "dfr"]
"""New better than used, which includes a rising failure rate; or a decreasing failure rate."""


def classes(*, nbu: bool = False, dfr: bool = False) -> frozenset[Ageing]:
    known: dict[Ageing, bool] = {"nbu": nbu, "dfr": dfr}
    return frozenset(name for name, member in known.items() if member)


class Counts(NamedTuple):
    """a_k = P(K = k), T_k = P(K > k) and S_k = T_{k+1} + T_{k+2} + ..., for k < n."""

    a: list[Scalar]
    T: list[Scalar]
    S: list[Scalar]

    def first(self, n: int) -> Counts:
        return Counts(self.a[:n], self.T[:n], self.S[:n])


class Law(ABC):
    """The shape of a service-time distribution. A model rescales it to fit rho.

    Subclasses are frozen dataclasses that hold Fractions, so they compare, hash and pickle.
    """

    scale_doubt: str | None = None  # why `mean` cannot serve as a time scale, as an error message

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        """The law from what follows the colon in `--service`: by default, its one parameter."""
        return cls(*[text] if text else [])

    @abstractmethod
    def __str__(self) -> str:
        """The law as `--service` takes it."""

    def __repr__(self) -> str:
        given = (getattr(self, x.name) for x in fields(self) if x.compare)  # type: ignore[arg-type]
        return f"{type(self).__name__}({', '.join(map(_typed, given))})"

    @abstractmethod
    def kind(self, rho: fmpq) -> Kind:
        """The best arithmetic that `counts` offers at this load."""

    @abstractmethod
    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        """n >= 1 terms for K with mean rho > 0, each accurate relative to its own size."""

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        """a_k from its defining integral, as an `mpf` of the mpmath context `mp`.

        It shares no formula with `counts`. It is None where the law has no such integral.
        """
        return None

    @property
    def mean(self) -> Fraction | None:
        """The mean service time, for a law that has a time scale of its own."""
        return None

    @property
    def second_moment(self) -> Fraction | None:
        """E[time^2] / E[time]^2, where that is known to be rational."""
        return None

    @property
    def memoryless(self) -> bool:
        """Whether this is the exponential law, however it is written."""
        return False

    @property
    def ageing(self) -> frozenset[Ageing]:
        """The classes that the law is known to be in, from its parameters."""
        return classes(nbu=self.memoryless, dfr=self.memoryless)

    def __getstate__(self) -> dict[str, Any]:
        """Private attributes are caches of FLINT's numbers, which do not pickle."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}


def _typed(value: Any) -> str:
    """A law's parameter as it would be typed in Python. A long list is cut short."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(_typed, value[:20]))}{', ...' * (len(value) > 20)}]"
    return repr(exact_text(value) if isinstance(value, Fraction) else value)


def blend(parts: Iterable[tuple[Scalar, Counts]]) -> Counts:
    """The counts of a mixture, from each part's probability and counts."""
    weighted = ([[weight * x for x in column] for column in counts] for weight, counts in parts)
    total = next(weighted)
    for part in weighted:
        total = [list(map(add, *columns)) for columns in zip(total, part, strict=True)]
    return Counts(*total)


def afford_blend(kind: Kind, n: int, arithmetic: Arithmetic) -> None:
    """Let finer balls go first. In a field, a blend's a_0 is a sum, and dividing by it is slow."""
    if kind is Kind.FIELD and arithmetic.short_only and n > _SHORT_BLEND:
        raise Unclear


def counts_from_tails(a: list[Scalar], last_T: Scalar, last_S: Scalar) -> Counts:
    """Sum backwards from the last T_k and S_k, with no subtraction."""
    T = list(accumulate(a[:0:-1], initial=last_T))[::-1]
    return Counts(a, T, list(accumulate(T[:0:-1], initial=last_S))[::-1])


def counts_by_subtraction(a: list[Scalar], rho: fmpq) -> Counts:
    """Tails from 1 and from rho. With balls, a tail of size 2^-b loses b bits."""
    T = list(accumulate(a, sub, initial=fmpq(1)))[1:]
    return Counts(a, T, list(accumulate(T, sub, initial=rho))[1:])


def rational_terms(top: fmpq_poly, bottom: fmpq_poly, rate: fmpq, n: int) -> list[Scalar]:
    """a_0 .. a_{n-1} for the Laplace transform top / bottom: its series at rate (1 - z)."""
    line = fmpq_poly([rate, -rate])
    with series_length(n):
        above, below = (fmpq_series(side(line).coeffs()[:n], prec=n) for side in (top, bottom))
        terms = (above / below).coeffs()
    return [*terms, *[fmpq(0)] * (n - len(terms))]


@contextmanager
def series_length(n: int) -> Iterator[None]:
    """Let FLINT's series run to n terms. The caller holds the precision lock."""
    saved, ctx.cap = ctx.cap, n
    try:
        yield
    finally:
        ctx.cap = saved


def light_tailed_counts(
    terms: Callable[[int], list[Scalar]],
    ratio_from: Callable[[int], fmpq],
    rho: fmpq,
    n: int,
    arithmetic: Arithmetic,
) -> Counts:
    """Counts for a law with a_{k+1} <= ratio_from(m) * a_k whenever k >= m.

    `terms(n)` gives a_0 .. a_{n-1} at the working precision. Either that is raised to pay for
    subtraction, or the terms are taken further, until a geometric series bounds what is left.
    """
    if arithmetic.exact:
        return counts_by_subtraction(terms(n), rho)
    length = n
    while (ratio := ratio_from(length)) >= 1 and length < 8 * n:
        length *= 2
    decay = -float(arb(ratio).log()) * 1.44  # bits a term; it only sizes the work
    if decay * n < arithmetic.bits:
        with Arithmetic(64):
            loss = int((-arb(terms(n + 2)[-1]).log() * 1.5).mid().ceil().mid().unique_fmpz())
        with Arithmetic(arithmetic.bits + loss):
            return counts_by_subtraction(terms(n), rho)
    a = terms(length + 2 + int(arithmetic.bits / decay))
    odds = arb(ratio / (1 - ratio))
    tail = (a[-1] * odds).union(arb(0))
    return counts_from_tails(a, tail, (tail * odds).union(arb(0))).first(n)
