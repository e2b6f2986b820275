"""The waiting-time measures at a list of points, by whichever route the law has."""

from typing import Any

from flint import arb, fmpq

from exactq.errors import InputError
from exactq.measures.wait import bounded, precise
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, to_ball
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fmpq
from exactq.service.law import Law


def is_bounded(law: Any, rho: Any = None) -> bool:
    """Whether only bounds are known."""
    if rho is None:
        law, rho = law.service, to_fmpq(law.rho)
    return precise.route(law, rho) is None


class Distribution:
    """The law of the wait, in one arithmetic. A time or a probability may be a ball."""

    def __init__(self, law: Law, rho: fmpq, arithmetic: Arithmetic, time: str) -> None:
        self.law, self.rho, self.arithmetic = law, rho, arithmetic
        self.G = precise.route(law, rho)
        if time != "wait":
            raise InputError("the law of the sojourn is not known")

    def tail(self, x: Scalar) -> Scalar:
        return self._monotone(self._tail, x)

    def quantile(self, q: Scalar) -> Scalar:
        return self._monotone(self._quantile, 1 - q)

    def _monotone(self, function: Any, x: Scalar) -> Any:
        low, high = ends(x if isinstance(x, fmpq) else to_ball(x))
        return function(low) if low == high else arb(function(low)).union(function(high))

    def _tail(self, x: fmpq) -> Any:
        if x <= 0:
            return self.rho if x == 0 else fmpq(1)
        if self.arithmetic.exact:
            raise Unclear
        if self.G is None:
            return bounded.tails(self.law, self.rho, [x])[x]
        return precise.tail(self.G, x, self.arithmetic.bits)

    def _quantile(self, p: fmpq) -> Any:
        if p >= self.rho:
            return fmpq(0)
        if self.arithmetic.exact or p <= 0:
            raise Unclear
        if self.G is None:
            return bounded.quantiles(self.law, self.rho, [p])[p]
        return precise.quantile(self.G, self.law, self.rho, p, self.arithmetic.bits)
