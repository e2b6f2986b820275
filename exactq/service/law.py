"""What a service law can give. Others ask a law for one of these abilities, never for its class.

S is a service time, scaled to mean 1, and L(s) = E[exp(-s S)] is its transform. K is the number of
arrivals during one service. A ball is at the working precision, and encloses the truth.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar, cast

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar
from exactq.numbers.rational import exact_text, to_fraction
from exactq.service.functions import NUMBERS, Functions, Value
from exactq.service.integrals import from_density, poisson
from exactq.tabular.reading import Reading

Found = TypeVar("Found")

Sides = tuple[fmpq_poly, fmpq_poly]
"""The numerator and the denominator of a rational transform."""

Part = tuple["Law", Fraction, Fraction]
"""A law in a mixture, its probability, and its mean as a multiple of the mixture's."""

Ageing = Literal["nbu", "dfr"]
"""New better than used, which includes a rising failure rate; or a decreasing failure rate."""

Means = dict[str, Fraction | float]


def classes(*, nbu: bool = False, dfr: bool = False) -> frozenset[Ageing]:
    known: dict[Ageing, bool] = {"nbu": nbu, "dfr": dfr}
    return frozenset(name for name, member in known.items() if member)


def fact(find: Callable[[Any], Found]) -> Found:
    """A `cached_property`, typed as its value, so that it may override a plain attribute."""
    return cast(Found, cached_property(find))


class Counts(NamedTuple):
    """a_k = P(K = k), T_k = P(K > k) and S_k = T_{k+1} + T_{k+2} + ..., for k < n."""

    a: Sequence[Scalar]
    T: Sequence[Scalar]
    S: Sequence[Scalar]

    def first(self, n: int) -> Counts:
        return Counts(self.a[:n], self.T[:n], self.S[:n])


class Law(ABC):
    """The shape of a service-time distribution. A model rescales it to fit rho.

    Subclasses are frozen dataclasses that hold Fractions, so they compare, hash and pickle. They
    give each of the plain facts below as a constant, or as a `fact`.
    """

    mean: Fraction | None = None  # the mean service time, for a law with a time scale of its own
    scale_doubt: str | None = None  # why `mean` cannot serve as a time scale, as an error message
    scipy_mean: Fraction | None = None  # the mean of SciPy's twin at scale 1, where it is rational
    bare_counts: tuple[Fraction, ...] | None = None  # the a_k of a law that is nothing more
    fixed_rho: Fraction | None = None  # the load of a law that allows only one
    tail_index: Fraction | None = None  # the alpha of a law whose P(S > x) falls as x^-alpha
    longest: Fraction | None = None  # the longest service, if there is one
    memoryless: bool = False  # whether this is the exponential law, however it is written
    transform_only: bool = False  # whether only L is known, and no `atoms` or `overshoots`
    written_transform: Any = None  # L in SymPy, for a law that was given by it

    # What lets a formula keep the parameters as symbols: either the rules that they obey, like
    # "0 <= low < high", or for a list of MEAN@PROB the law that each item has.
    domain: ClassVar[tuple[str, ...]] = ()
    branch: ClassVar[str] = ""

    spelling: ClassVar[str] = ""  # its name in `--service`, which a user's subclass keeps
    scale_first: ClassVar[bool] = False  # whether people write its time scale before its shape

    @classmethod
    def parameters(cls) -> list[str]:
        """The names of the fields that tell one law of this class from another."""
        return [x.name for x in fields(cls) if x.compare]  # type: ignore[arg-type]

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        """The law from what follows the colon in `--service`: by default, its parameters."""
        return cls(*text.split(",") if text else [])

    @classmethod
    def from_scipy(cls, shapes: list[Fraction], loc: Fraction, scale: Fraction) -> Law:
        """The twin of a SciPy distribution. A law that is only a shape takes just the shapes."""
        return cls(*shapes)

    def time_scales(self, x: Fraction) -> Means:
        """Where a law that is only a shape was given a time scale x too: the mean under each usual
        reading of x. It serves only to say what to type."""
        raise TypeError

    def __str__(self) -> str:
        """The law as `--service` takes it: by default, its name and its parameters."""
        given = ",".join(exact_text(getattr(self, name)) for name in self.parameters())
        return f"{self.spelling or type(self).__name__.lower()}:{given}".removesuffix(":")

    def __repr__(self) -> str:
        given = (getattr(self, name) for name in self.parameters())
        return f"{type(self).__name__}({', '.join(map(_typed, given))})"

    @abstractmethod
    def kind(self, rho: fmpq) -> Kind:
        """The best arithmetic that `counts` offers at this load."""

    @abstractmethod
    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        """n >= 1 terms for K with mean rho > 0, each accurate relative to its own size."""

    def count_by_integral(self, rho: fmpq, k: int, bits: int) -> arb | None:
        """a_k from its defining integral, to about so many bits, but with no proof.

        It shares no formula with `counts`. It is None where the law has no such integral.
        """
        with suppress(NotImplementedError), Arithmetic(bits):
            return refined(lambda: self._integral(rho, k), bits, "this integral").mid()
        return None

    def _integral(self, rho: fmpq, k: int) -> arb:
        """The same at the working precision: by default, over the atoms and the densities."""

        def density(piece: int, x: arb) -> tuple[arb, arb]:
            return self.closed_densities(x, NUMBERS)[piece]

        pieces = range(len(self.closed_densities(arb(1), NUMBERS)))
        shares = [from_density(partial(density, piece), rho, k) for piece in pieces]
        shares += [mass * poisson(arb(rho * x), k) for x, mass in self.atoms().items()]
        if not shares:
            raise NotImplementedError
        return sum(shares, arb(0))

    @property
    def timed(self) -> bool:
        """Whether there is a service time at all. Bare counts have none."""
        return self.bare_counts is None

    def components(self) -> Iterator[Part]:
        """The laws that this is a mixture of, none of them a mixture. Most laws give themselves."""
        yield self, Fraction(1), Fraction(1)

    def infinite_moment(self, k: int) -> str | None:
        """Why E[S^k] is infinite, or None if it is finite."""
        return None

    def closed_moment(self, k: int, fn: Functions) -> Value:
        """A finite E[S^k] for k >= 2, in any arithmetic."""
        raise InputError(f"{quoted(self)} gives no moments of the service time")

    def moment(self, k: int) -> fmpq | arb:
        """E[S^k]: a fraction where it is known to be one, and otherwise a ball."""
        if k < 2:
            return fmpq(1)
        limits.require("work", k * k, f"a moment of order {k:,}")
        if reason := self.infinite_moment(k):
            raise InputError(reason)
        value: fmpq | arb = self.closed_moment(k, NUMBERS)
        return value

    def rational_moment(self, k: int) -> Fraction | None:
        """E[S^k], where it is finite and known to be rational."""
        value = None if k > 1 and self.infinite_moment(k) else self.moment(k)
        return to_fraction(value) if isinstance(value, fmpq) else None

    @property
    def second_moment(self) -> Fraction | None:
        """E[S^2], where that is known to be rational and is cheap to find."""
        with suppress(InputError):  # a refusal is not kept, since the limits may be raised
            return self._second_moment
        return None

    @cached_property
    def _second_moment(self) -> Fraction | None:
        return None if self.transform_only else self.rational_moment(2)

    def rational_transform(self) -> Sides | None:
        """L in lowest terms, if it is rational. Then a_0 + a_1 z + ... = L(rho (1 - z)).

        For bare counts it is the polynomial that makes this so at their own load.
        """
        return self._sides

    @cached_property
    def _sides(self) -> Sides | None:
        return (fmpq_poly([1]), fmpq_poly([1, 1])) if self.memoryless else None

    def transform_at(self, s: acb) -> acb:
        """L on a ball with Re s > 0. It is not finite where this precision cannot enclose it."""
        if (sides := self.rational_transform()) is None:
            raise InputError(f"the transform of {quoted(self)} has no closed form")
        return acb_poly(sides[0])(s) / acb_poly(sides[1])(s)

    def closed_count(self, rho: Value, k: Value, fn: Functions) -> Value | None:
        """a_k in any arithmetic, where it is shorter than what the other abilities give."""
        return None

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        """Pairs of a time and a weight, for x > 0: E[g(S)] sums the integrals of g(time) weight.

        Times x and any Poisson probability at that time, each weight must have one peak.
        """
        return []

    @property
    def gamma_variance(self) -> Fraction | None:
        """The v for which L(s) = (1 + v s)^(-1/v), if there is one. It is 0 for L(s) = exp(-s)."""
        return Fraction(1) if self.memoryless else None

    def count_ratio(self, rho: Value, k: Value, fn: Functions = NUMBERS) -> Value | None:
        """a_{k+1} / a_k in any arithmetic, for a law that has a `gamma_variance`."""
        if self.gamma_variance is None:
            return None
        v = fn.number(self.gamma_variance)
        return rho * (1 + k * v) / ((1 + rho * v) * (k + 1))

    def atoms(self) -> dict[fmpq, fmpq]:
        """Each x with P(S = x) > 0, in rising order, and that probability."""
        return {}

    def overshoots(self, power: int, step: fmpq, n: int) -> Sequence[fmpq | arb]:
        """E[(S - x)^power; S > x] at x = step, 2 step, ..., n step, for the power 0 or 1.

        The balls are accurate relative to 1.
        """
        raise InputError(f"{quoted(self)} gives no distribution of the service time")

    def survival(self, x: fmpq) -> fmpq | arb:
        """P(S > x), for x >= 0. It is a fraction for a law of atoms, also at an atom."""
        return self.overshoots(0, x, 1)[0] if x else 1 - self.atoms().get(x, fmpq(0))

    def excess(self, step: fmpq, n: int) -> list[arb]:
        """E[max(S - x, 0)] at x = 0, step, ..., n step. It is the tail of a residual service."""
        return [arb(1), *map(arb, self.overshoots(1, step, n))]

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
        return f"[{', '.join(map(_typed, value[:20]))}{', ...' if len(value) > 20 else ''}]"
    return repr(exact_text(value) if isinstance(value, Fraction) else value)


def nodes(step: fmpq, n: int) -> list[arb]:
    """step, 2 step, ..., n step."""
    return list(map(arb(step).__mul__, range(1, n + 1)))


def refined(
    compute: Callable[[], Found],
    bits: int,
    subject: str,
    accuracy: Callable[[Any], int] = arb.rel_accuracy_bits,
) -> Found:
    """What `compute` gives, at a working precision that leaves it accurate to so many bits."""
    guard = 16
    while True:
        limits.require("precision", guard * 3 // 10, subject)
        with ctx.workprec(bits + guard):
            reached = accuracy(found := compute())
        if reached >= bits:
            return found
        guard += bits - reached + 64 if reached > 0 else bits + guard
