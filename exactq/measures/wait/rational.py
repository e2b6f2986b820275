"""Laws with a rational transform. G is then a finite sum over the poles of its own."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq, fmpq_poly

from exactq import limits
from exactq.numbers.rational import to_fmpq
from exactq.service.gamma import Gamma
from exactq.service.hyperexponential import Hyperexponential
from exactq.service.law import Law, series_length
from exactq.service.mixture import Mixture

Ratio = tuple[fmpq_poly, fmpq_poly]

_S = fmpq_poly([0, 1])
_MOST_STAGES = 100  # past this, an Erlang law's poles are too slow to part


@lru_cache(maxsize=16)
def transform(law: Law) -> Ratio | None:
    """The numerator and denominator of L, or None where it is not rational."""
    if law.memoryless:
        return _S**0, 1 + _S
    if isinstance(law, Gamma):
        whole = law.shape.denominator == 1 and law.shape <= _MOST_STAGES
        return (_S**0, (1 + _S / int(law.shape)) ** int(law.shape)) if whole else None
    if isinstance(law, Hyperexponential):
        branches = zip(law.probabilities, law.means, strict=True)
        return _mixed([((_S**0, 1 + _S), p, mean / law.mean) for p, mean in branches])
    if isinstance(law, Mixture):
        parts: list[Any] = [(transform(part), p, share) for part, p, share in law.parts()]
        return _mixed(parts) if all(part[0] for part in parts) else None
    if (sides := getattr(law, "ratio", None)) is None:
        return None
    top, bottom = (fmpq_poly(list(map(to_fmpq, side))) for side in sides)
    return top, bottom


def _mixed(parts: list[tuple[Ratio, Fraction, Fraction]]) -> Ratio:
    """The transform of a mixture, from each part's transform, probability and mean."""
    _require_degree(sum(bottom.degree() for (_, bottom), _, _ in parts))
    top, bottom = 0 * _S, _S**0
    for sides, p, mean in parts:
        above, below = (side(_S * to_fmpq(mean)) for side in sides)
        top, bottom = top * below + to_fmpq(p) * above * bottom, bottom * below
    return top, bottom


def _require_degree(degree: int) -> None:
    limits.require("work", degree**3, f"the wait under a transform of degree {degree:,}")


def tail_ratio(ratio: Ratio, rho: fmpq) -> Ratio:
    """The transform of G / rho. At rho = 0 that is the tail of one residual service."""
    top, bottom = ratio
    residual = (bottom - top) // _S
    return (bottom - residual) // _S, bottom - rho * residual


def inverse(ratio: Ratio) -> Callable[[fmpq], arb]:
    """The function that has this transform, at whatever precision it is called with."""
    common = ratio[0].gcd(ratio[1])
    top, bottom = ratio[0] // common, ratio[1] // common
    _require_degree(bottom.degree())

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
