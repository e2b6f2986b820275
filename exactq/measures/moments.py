"""The second moment of a service time, in mean services, where it is irrational or infinite."""

from functools import lru_cache
from typing import Any

from flint import arb, arb_series, fmpq

from exactq.errors import InputError, quoted
from exactq.numbers.rational import to_fmpq
from exactq.service.law import Law
from exactq.service.lognormal import Lognormal
from exactq.service.mixture import Mixture
from exactq.service.pareto import Pareto
from exactq.service.weibull import Weibull


def infinite_variance(law: Law) -> bool:
    if law.second_moment is not None or isinstance(law, Lognormal | Weibull):
        return False
    if isinstance(law, Mixture):
        return any(map(infinite_variance, law.laws))
    return isinstance(law, Pareto) or not curvature(law).is_finite


def is_rational(law: Law, k: int = 2) -> bool:
    """Whether `second_moment` gives a fraction. The variance must be finite."""
    if law.second_moment is not None or isinstance(law, Lognormal | Weibull):
        return law.second_moment is not None
    if isinstance(law, Mixture):
        return all(map(is_rational, law.laws))
    return bool(curvature(law).is_Rational)


def second_moment(law: Law) -> fmpq | arb:
    """A fraction, or else a ball at the working precision. The variance must be finite."""
    if law.second_moment is not None:
        return to_fmpq(law.second_moment)
    if isinstance(law, Lognormal):
        return arb(to_fmpq(law.sigma**2)).exp()
    if isinstance(law, Weibull):
        spread = arb(to_fmpq(law.spread))
        return ((1 + 2 * spread).lgamma() - 2 * (1 + spread).lgamma()).exp()
    if isinstance(law, Mixture):
        parts = (to_fmpq(p * share**2) * second_moment(part) for part, p, share in law.parts())
        return sum(parts, fmpq(0))
    from exactq.service.transforms import expand

    moment = curvature(law)
    return to_fmpq(moment) if moment.is_Rational else expand(moment, arb_series([1], prec=1))[0]


@lru_cache(maxsize=16)
def curvature(law: Any) -> Any:
    """L''(0), in SymPy, for a law that is given by its transform L."""
    import sympy

    from exactq.service.transforms import restricted, s

    try:
        found = sympy.limit(2 * (law.shape - 1 + s) / s**2, s, 0, "+")
        if found != sympy.oo:
            restricted(found + s)  # balls must be able to enclose it
    except Exception:  # SymPy has no one error for what it cannot do
        raise InputError(
            f"cannot find the second moment of {quoted(law)}; simplify the transform"
        ) from None
    return found


def is_finite(law: Law, k: int) -> bool:
    return not infinite_variance(law)


def moment(law: Law, k: int) -> fmpq | arb:
    if k > 2:
        raise InputError("no moment past the second is known")
    return second_moment(law) if k == 2 else fmpq(1)
