"""Laws with a rational transform. G is then a finite sum over the poles of its own."""

from collections.abc import Callable
from functools import cache

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq, fmpq_poly

from exactq.service.law import series_length
from exactq.solver.transform import Ratio, require_degree

_S = fmpq_poly([0, 1])


def tail_ratio(ratio: Ratio, rho: fmpq) -> Ratio:
    """The transform of G / rho. At rho = 0 that is the tail of one residual service."""
    top, bottom = ratio
    residual = (bottom - top) // _S
    return (bottom - residual) // _S, bottom - rho * residual


def inverse(ratio: Ratio) -> Callable[[fmpq], arb]:
    """The function that has this transform, at whatever precision it is called with."""
    common = ratio[0].gcd(ratio[1])
    top, bottom = ratio[0] // common, ratio[1] // common
    require_degree(bottom.degree())

    @cache
    def terms(bits: int) -> list[tuple[acb, acb_poly]]:
        roots = bottom.complex_roots()  # a real root comes with an imaginary part of exactly 0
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
