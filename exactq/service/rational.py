"""The mathematics of a transform that is a ratio of polynomials: its series, and its inverse."""

from collections.abc import Callable
from functools import cache
from math import isqrt
from typing import cast

from flint import acb, acb_poly, acb_series, arb, arb_mat, ctx, fmpq, fmpq_poly, fmpq_series

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.series import series_length
from exactq.service.counts import counts_by_subtraction
from exactq.service.law import Counts, Law, Sides, refined

_S = fmpq_poly([0, 1])


class RationalDistribution(Law):
    """A law whose distribution is found by inverting its transform, where that is rational."""

    def _invertible(self) -> Sides:
        if (sides := self.rational_transform()) is None:
            raise InputError(f"only the transform of {quoted(self)} is known, not its distribution")
        return sides

    def atoms(self) -> dict[fmpq, fmpq]:
        top, bottom = self._invertible()
        at_zero = top[bottom.degree()] / bottom[bottom.degree()]  # the limit of L
        return {fmpq(0): at_zero} if at_zero else {}

    def overshoots(self, power: int, step: fmpq, n: int) -> list[arb]:
        sides = _tail_transform(self._invertible())
        value = inverse(_tail_transform(sides) if power else sides)
        return refined(
            lambda: [value(j * step) for j in range(1, n + 1)],
            ctx.prec,
            "the distribution of this law",
            lambda values: min((1 + x).rel_accuracy_bits() for x in values),  # the terms may cancel
        )


def lowest_terms(top: fmpq_poly, bottom: fmpq_poly) -> Sides:
    common = top.gcd(bottom)
    return top // common, bottom // common


def require_degree(degree: int) -> None:
    limits.require("work", degree**3, f"a transform of degree {degree:,}")


def rational_terms(top: fmpq_poly, bottom: fmpq_poly, rate: fmpq, n: int) -> list[fmpq]:
    """a_0 .. a_{n-1} for the Laplace transform top / bottom: its series at rate (1 - z)."""
    line = fmpq_poly([rate, -rate])
    with series_length(n):
        above, below = (fmpq_series(side(line).coeffs()[:n], prec=n) for side in (top, bottom))
        terms = (above / below).coeffs()
    return [*terms, *[fmpq(0)] * (n - len(terms))]


def ratio_counts(
    top: fmpq_poly, bottom: fmpq_poly, rho: fmpq, n: int, arithmetic: Arithmetic
) -> Counts:
    """n counts for the transform top / bottom, of mean 1: exact, or in balls that stay tight.

    The series of a_k, T_k and S_k are A(z), (1 - A(z)) / (1 - z) and (rho - T(z)) / (1 - z). All
    three have A's denominator, so they obey one linear recurrence. Run term by term, its mixed
    signs would widen a ball at every step. Powers of its matrix reach term n in log n steps.
    """
    if arithmetic.exact:
        return counts_by_subtraction(rational_terms(top, bottom, rho, n), rho)
    line, fall = fmpq_poly([rho, -rho]), fmpq_poly([1, -1])
    a, below = top(line), bottom(line)
    T = (below - a) // fall
    S = (rho * below - T) // fall
    order = max(len(a), len(below))
    step = arb_mat(order, order)  # from `order` terms in a row to the same, one later
    for k in range(order):
        step[order - 1, k] = -below[order - k] / below[0]
        if k:
            step[k - 1, k] = 1
    first = arb_mat([[1] + [0] * (order - 1)])
    near, leap = _orbit(first, step, isqrt(n) + 1)

    def terms(above: fmpq_poly) -> list[arb]:
        start = rational_terms(above(fall), below(fall), fmpq(1), order)
        far, _ = _orbit(arb_mat([start]), leap.transpose(), -(-n // near.nrows()))
        return list((far * near.transpose()).entries()[:n])

    return Counts(terms(a), terms(T), terms(S))


def _orbit(row: arb_mat, step: arb_mat, least: int) -> tuple[arb_mat, arb_mat]:
    """The rows row * step^j for j below some N >= `least`, and step^N."""
    rows = row
    while rows.nrows() < least:
        rows, step = arb_mat(rows.tolist() + (rows * step).tolist()), step * step
    return rows, step


def _tail_transform(sides: Sides) -> Sides:
    """(1 - L) / s, the transform of P(S > x). Taken twice, it is that of E[max(S - x, 0)]."""
    top, bottom = sides
    return (bottom - top) // _S, bottom


def inverse(sides: Sides) -> Callable[[fmpq], arb]:
    """The function that has this transform, at whatever precision it is called with."""
    top, bottom = lowest_terms(*sides)
    require_degree(bottom.degree())

    @cache
    def terms(bits: int) -> list[tuple[acb, acb_poly]]:
        # A real root comes with an imaginary part of exactly 0. FLINT's stub omits the orders.
        roots = cast(list[tuple[acb, int]], bottom.complex_roots())
        return [
            (root, _residue(top, bottom, root, order) * (1 if root.imag == 0 else 2))
            for root, order in roots
            if not root.imag < 0
        ]

    def value(x: fmpq) -> arb:
        time = acb(x)
        return sum(((root * time).exp() * poly(time) for root, poly in terms(ctx.prec)), acb()).real

    return value


def _residue(top: fmpq_poly, bottom: fmpq_poly, root: acb, order: int) -> acb_poly:
    """The residue of exp(s x) top / bottom at a root, over exp(root x), as a polynomial in x."""
    if order == 1:
        return acb_poly([acb_poly(top)(root) / acb_poly(bottom.derivative())(root)])
    above, below = (acb_poly(side)(acb_poly([root, 1])).coeffs() for side in (top, bottom))
    if below[order].contains(0):
        return acb_poly([arb.nan()])
    with series_length(order):
        series = acb_series(above[:order]) / acb_series(below[order : 2 * order])
    return acb_poly([series[order - 1 - k] / arb.fac_ui(k) for k in range(order)])
