"""A service law given by its transform L(s) = E[exp(-s time)]. With the arrival rate r,

a_0 + a_1 z + a_2 z^2 + ... = L(r (1 - z))
"""

from dataclasses import dataclass, field
from fractions import Fraction
from math import factorial
from typing import Any

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_poly

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Arithmetic, Kind, to_ball
from exactq.numbers.rational import brief_text, to_fraction
from exactq.service.counts import EnclosedLaw, counts_by_subtraction
from exactq.service.functions import NUMBERS, Functions, Value
from exactq.service.integrals import from_transform
from exactq.service.law import Counts, Law, Sides, fact
from exactq.service.rational import RationalDistribution, ratio_counts, rational_terms
from exactq.service.transforms import (
    as_ratio,
    compiled,
    constant,
    expand,
    parse,
    require_short,
    restricted,
    s,
    settled,
)
from exactq.tabular.reading import Reading

_TRIAL_LOADS = [fmpq(n, 1009) for n in (17, 499, 4001, 32003)]  # unlikely to be special points
_TRIAL_TERMS = 40
_FIRST_TERMS = 256


@dataclass(frozen=True, init=False, repr=False)
class Laplace(EnclosedLaw, RationalDistribution):
    """The `transform` is a SymPy expression in one variable, with L(0) = 1 and a finite mean.

    A transform's derivatives alternate in sign. That is tested at a few points, and then for
    every a_k that is computed; it is not proved.

    >>> x = sympy.Symbol("x")
    >>> Laplace(sympy.exp(-x) / (1 + 2 * x)).mean
    Fraction(3, 1)
    """

    transform: Any
    shape: Any = field(compare=False)  # the transform, rescaled to mean 1
    scale: Any = field(compare=False)  # the mean, which may be irrational

    def __init__(self, transform: Any) -> None:
        given = settled(restricted(transform))
        _require_alternating(given)
        if (start := _limit(given)) != 1:
            raise InputError(f"the transform is {quoted(start)} at 0; it must be exactly 1")
        scale = _limit((1 - given) / s)
        if not (scale.is_positive and scale.is_finite):
            raise InputError(
                f"the transform gives the mean time {quoted(scale)}; it must be finite and above 0"
            )
        vars(self).update(transform=given, shape=restricted(given.subs(s, s / scale)), scale=scale)
        for load in _TRIAL_LOADS:
            with Arithmetic(512) as balls:
                self.enclose(load, _TRIAL_TERMS, balls)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        return cls(parse(text))

    def __str__(self) -> str:
        return f"laplace:{self.transform}"

    @fact
    def mean(self) -> Fraction | None:
        return Fraction(self.scale.p, self.scale.q) if self.scale.is_Rational else None

    @fact
    def transform_only(self) -> bool:
        return self._sides is None

    @fact
    def _sides(self) -> Sides | None:
        return as_ratio(self.shape)

    def transform_at(self, s: acb) -> acb:
        return acb(compiled(self.shape, ctx.prec)(s))

    @fact
    def written_transform(self) -> Any:
        return self.shape

    def infinite_moment(self, k: int) -> str | None:
        if not self.transform_only or self._moment(k).is_finite:
            return None
        return f"{quoted(self)} service has no finite moment of order {k}"

    def closed_moment(self, k: int, fn: Functions) -> Value:
        if self._sides is None:
            return constant(self._moment(k)) if fn is NUMBERS else self._moment(k)
        top, bottom = (side(fmpq_poly([-1, 1])) for side in self._sides)  # for the series of L(-z)
        return fn.number(factorial(k) * to_fraction(rational_terms(top, bottom, fmpq(1), k + 1)[k]))

    def _moment(self, k: int) -> Any:
        """E[S^k] in SymPy: the limit of what is left of L after the terms of the lower moments."""
        known: list[Any] = vars(self).setdefault("_moments", [sympy.S.One] * 2)
        limits.require("work", 400 * k**4, f"a moment of order {k:,} of this transform")
        while (n := len(known)) <= k and known[-1].is_finite:
            rest = self.shape - sum(m * (-s) ** j / factorial(j) for j, m in enumerate(known))
            try:
                found = sympy.limit(factorial(n) * rest / (-s) ** n, s, 0, "+")
                if found != sympy.oo:
                    restricted(found + s)  # balls must be able to enclose it
            except Exception:  # SymPy has no one error for what it cannot do
                raise InputError(
                    f"cannot find the moment of order {n} of {quoted(self)}; simplify the transform"
                ) from None
            known.append(found)
        return known[min(k, len(known) - 1)]

    @fact
    def memoryless(self) -> bool:
        return self._sides is not None and self._sides[0] * fmpq_poly([1, 1]) == self._sides[1]

    def kind(self, rho: fmpq) -> Kind:
        return Kind.BALLS if self.transform_only else Kind.RATIONAL

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if arithmetic.exact and not self.transform_only:
            return self.enclose(rho, n, arithmetic)
        if self.transform_only and not arithmetic.exact and n > 16 * _FIRST_TERMS:
            self._afford_subtraction(rho, n)
        return super().counts(rho, n, arithmetic)

    def _afford_subtraction(self, rho: fmpq, n: int) -> None:
        """A tail of 2^-b costs b bits. If the first tails fall geometrically, so will the rest."""
        with Arithmetic(64) as balls:
            T = super().counts(rho, 2 * _FIRST_TERMS, balls).T
            half, whole = (-float(to_ball(T[k]).log_base(2)) for k in (_FIRST_TERMS - 1, -1))
        if whole > 1.8 * half:
            bits = int((whole - half) * n / _FIRST_TERMS)
            limits.require("memory", n * bits >> 20, "this law, at the precision it needs,")

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if self._sides is None:
            counts = counts_by_subtraction(expand(self.shape, rho, n), rho)
        elif self._sides[1](rho) == 0:  # a pole
            counts = counts_by_subtraction([arb.nan()] * n, rho)
        else:
            counts = ratio_counts(*self._sides, rho, n, arithmetic)
        for k, terms in enumerate(zip(*counts, strict=True)):
            if any(to_ball(term) <= 0 for term in terms):
                raise InputError(
                    f"{quoted(self.transform)} is not the transform of a service time: at rho = "
                    f"{brief_text(to_fraction(rho))}, a_{k} or its tail is not positive; fix it"
                )
        return counts

    def _integral(self, rho: fmpq, k: int) -> arb:
        def transform(x: arb) -> arb:  # by SymPy's own arithmetic, which `counts` does not use
            point = sympy.Rational(to_fraction(x.mid().fmpq()))
            value = self.shape.evalf(ctx.dps + 5, subs={s: point})
            return arb(value) * arb(1, (1, -ctx.prec))

        return from_transform(transform, rho, k)


def _require_alternating(transform: Any) -> None:
    """A first look, in balls, which spares SymPy the limits of most that is not a transform."""
    for point in _TRIAL_LOADS:
        with Arithmetic(4096):
            terms = expand(transform, point, 4)
        if not all(x.is_finite() and not x < 0 for x in terms):
            raise InputError(
                f"{quoted(transform)} is not the transform of a service time: near s = "
                f"{float(point):.2g} it must be positive, with derivatives that alternate in sign"
            )


def _limit(expression: Any) -> Any:
    """The limit as s falls to 0."""
    try:
        if (sides := as_ratio(expression)) is not None and sides[1][0] != 0:
            found = sympy.Rational(to_fraction(sides[0][0] / sides[1][0]))
        else:
            found = sympy.limit(expression, s, 0, "+")
    except InputError:
        raise
    except Exception:  # SymPy has no one error for what it cannot do
        found = None
    if found is None or found.has(sympy.Limit, sympy.AccumBounds):
        raise InputError("cannot find the transform's value and slope at 0; simplify it")
    require_short(found)
    return found if found.is_Rational else sympy.simplify(found)
