"""Enclosures of a function of rho on an interval, by Taylor's theorem with Lagrange's remainder."""

from functools import cached_property, partial

from flint import arb, arb_poly, fmpq

from exactq.numbers.arithmetic import Arithmetic
from exactq.ranges.algebra.functions import Value
from exactq.ranges.algebra.unknowns import Place, Unknowns

_ORDER = 8


def _sure_sign(ball: arb) -> int:
    return int(ball > 0) - int(ball < 0)


class TaylorForm:
    """A polynomial about the middle, whose last coefficient encloses the remainder's."""

    def __init__(self, unknowns: Unknowns, value: Value, low: fmpq, high: fmpq, depth: int) -> None:
        """An interval that was halved `depth` times needs that many bits, several times over."""
        self.low, self.high, self._middle = low, high, (low + high) / 2
        self._bits = 128 << (depth // 24).bit_length()
        self._series = partial(unknowns.series, value)
        self._wide = self._series(Place(low, high, _ORDER + 1, self._bits))

    @cached_property
    def _form(self) -> arb_poly:
        if not self._wide[_ORDER].is_finite():  # the middle would cost the law, for nothing
            return arb_poly([arb(0, arb.pos_inf())] * 2)
        centre = self._series(Place(self._middle, self._middle, _ORDER, self._bits))
        return arb_poly([*(centre[k] for k in range(_ORDER)), self._wide[_ORDER]])

    def steady_sign(self) -> int:
        """The one sign that the function has on the whole interval, or 0 if none is shown."""
        return _sure_sign(self._wide[0]) or self.sign(self.low, self.high)

    def _step(self, low: fmpq, high: fmpq) -> arb:
        return arb(low - self._middle).union(arb(high - self._middle))

    def sign(self, low: fmpq, high: fmpq) -> int:
        """The function's sign on a part of the interval, or 0 if this does not show one."""
        with Arithmetic(self._bits):
            return _sure_sign(self._form(self._step(low, high)))

    def is_monotone(self) -> bool:
        """Differentiating the form gives that of the derivative, remainder and all."""
        with Arithmetic(self._bits):
            return bool(_sure_sign(self._form.derivative()(self._step(self.low, self.high))))

    def is_noise(self) -> bool:
        """Whether the error at one point is most of the enclosure, so halving cannot help."""
        error = self._form[0].rad()
        return bool(error.is_finite() and self._wide[0].rad() < 4 * error)
