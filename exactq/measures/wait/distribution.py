"""The tail and the quantiles of a delay, by whichever route its law has."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from flint import arb, fmpq

from exactq.measures.wait import precise
from exactq.measures.wait.bounded import Bounds
from exactq.measures.wait.delay import Delay
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, less, to_ball
from exactq.numbers.digits import ends
from exactq.service.law import Law

_FEW_ATOMS = 8  # among more than these, bounds on a quantile are too wide to pick one


def is_bounded(law: Law, rho: fmpq) -> bool:
    """Whether only bounds are known."""
    return precise.route(Delay(law, rho)) is None


class Distribution:
    """That of one delay, in one arithmetic. A time or a probability may be a ball."""

    def __init__(self, delay: Delay, arithmetic: Arithmetic) -> None:
        self.delay, self.arithmetic = delay, arithmetic
        self._precise, self._bounds = precise.route(delay), Bounds(delay)

    def tail(self, x: Scalar) -> Scalar:
        """The probability that the delay is longer than x."""
        return self._between_ends(self._tail, x)

    def quantile(self, q: Scalar) -> Scalar:
        """The least x at which the tail is at most 1 - q."""
        return self._between_ends(self._quantile, 1 - q)

    def _between_ends(self, falling: Callable[[fmpq], fmpq | arb], x: Scalar) -> fmpq | arb:
        if isinstance(x, fmpq):
            return falling(x)
        self._require_balls()
        low, high = ends(to_ball(x))
        return arb(falling(low)).union(arb(falling(high)))

    def _require_balls(self) -> None:
        if self.arithmetic.exact:
            raise Unclear

    @cached_property
    def _atoms(self) -> dict[fmpq, fmpq]:
        """The jumps of the tail that come from a service with no wait before it."""
        law, rho, served = self.delay
        atoms = law.atoms() if served and not law.transform_only else {}
        return {time: (1 - rho) * mass for time, mass in atoms.items()}

    def _rational_tail(self, x: fmpq) -> fmpq | None:
        """The tail up to the shortest delay, which only a customer who did not wait can have."""
        law, rho, served = self.delay
        if x < 0 or not served:
            return fmpq(1) if x < 0 else rho if x == 0 else None
        if law.transform_only:
            return None
        longer = 1 - self._atoms.get(x, fmpq(0)) / (1 - rho)
        return rho + (1 - rho) * longer if law.survival(x) == longer else None

    def _tail(self, x: fmpq) -> fmpq | arb:
        if (known := self._rational_tail(x)) is not None:
            return known
        self._require_balls()
        if self._precise is None:
            return self._bounds.tail(x)
        return precise.tail(self._precise, x, self.arithmetic.bits)

    def _quantile(self, beyond: fmpq) -> fmpq | arb:
        if beyond >= self.delay.top - self._atoms.get(fmpq(0), 0):
            return fmpq(0)
        self._require_balls()
        if beyond <= 0:
            raise Unclear
        if self._precise is not None:
            for atom in self._atoms:
                if self._jumps_past(atom, beyond):
                    return atom
            return precise.quantile(self._precise, self.delay, beyond, self.arithmetic.bits)
        low, high = self._bounds.quantile(beyond)
        near = [atom for atom in self._atoms if low <= atom <= high]
        for atom in near if len(near) <= _FEW_ATOMS else ():
            with suppress(Unclear):
                if self._jumps_past(atom, beyond):
                    return atom
        return arb(low).union(arb(high)).nonnegative_part()

    def _jumps_past(self, atom: fmpq, beyond: fmpq) -> bool:
        after = self._tail(atom)
        return not less(beyond, after) and less(beyond, after + self._atoms[atom])
