"""One exact term of w or G, however far out, without the terms before it.

Where A(z) is rational, so is w(z) = z / (A(z) - z). Multiplying its top and bottom by the bottom
at -z makes the bottom even, which halves the index (the method of Bostan and Mori).
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import Any, Generic, TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from exactq.errors import LimitError
from exactq.model import Walk
from exactq.numbers.arithmetic import SHORT_EXACT, Arithmetic, Kind, Scalar, Unclear
from exactq.solver.sequences import Scale, scale

Start = TypeVar("Start")

_NEAR = 128  # terms before this come from the table, which needs no transform
_LONGEST_TERM = 2**23  # bits
_ALL_TERMS = 2**28  # bits; past this many, raising the precision of the whole table is cheaper


class ExactStart(Generic[Start]):
    """The start of a long table in fractions, while short. `make(n, arithmetic)` reaches n."""

    def __init__(self, kind: Kind, make: Callable[[int, Arithmetic], Start]) -> None:
        self._make = make
        self._start: Start | None = None
        self._reach, self._too_far = -1, float("inf") if kind is Kind.RATIONAL else 0

    def reaching(self, n: int) -> Start | None:
        # Each attempt starts afresh, so it must grow by a share, or many small steps would be dear.
        for length in (max(n, 2 * self._reach), max(n, 5 * self._reach // 4)):
            if self._reach < n and length < self._too_far:
                try:
                    with SHORT_EXACT:
                        self._start, self._reach = self._make(length, SHORT_EXACT), length
                except Unclear:
                    self._too_far = length
        return self._start if n <= self._reach else None


def single_terms(walk: Walk) -> Scale:
    """w and G as fractions, each found when it is read. One that is out of reach is `Unclear`."""
    source = _Source(walk)
    return Scale(_Terms(partial(source.term, 0)), _Terms(partial(source.term, 1)))


class _Terms(Sequence[Scalar]):
    def __init__(self, term: Callable[[int], Scalar]) -> None:
        self._term = cache(term)

    def __getitem__(self, j: Any) -> Any:
        return self._term(j)

    def __len__(self) -> int:
        raise TypeError("this sequence has no end")


class _Source:
    def __init__(self, walk: Walk) -> None:
        self._walk, self._spent = walk, 0
        self._start = ExactStart(walk.kind, partial(scale, walk))

    def term(self, sums: int, j: int) -> Scalar:
        """w_j, or with one more sum G_j."""
        if j < _NEAR and (start := self._start.reaching(j + 1)) is not None:
            return start[sums][j]
        if self._w is None:
            raise Unclear
        top, bottom = self._w
        bottom *= fmpz_poly([1, -1]) ** sums
        length = j * int(bottom.height_bits())
        self._spent += length * bottom.length()
        if length > _LONGEST_TERM or self._spent > _ALL_TERMS:
            raise Unclear
        term: Scalar = coefficient(top, bottom, j)
        return term

    @cached_property
    def _w(self) -> tuple[fmpz_poly, fmpz_poly] | None:
        """The top and bottom of w(z)."""
        law, rho, z = self._walk.law, self._walk.rho, fmpq_poly([0, 1])
        try:
            sides = law.rational_transform()
        except LimitError:
            return None
        if sides is None:
            return None
        above, below = (side(rho * (1 - z)) for side in sides)
        bottom = above - z * below
        top = z * below * bottom.denom()
        return top.numer(), bottom.numer() * top.denom()


def coefficient(top: fmpz_poly, bottom: fmpz_poly, n: int) -> fmpq:
    """The coefficient of z^n in top / bottom."""
    while n:
        mirror = fmpz_poly([-x if k % 2 else x for k, x in enumerate(bottom.coeffs()[: n + 1])])
        top = fmpz_poly((top * mirror).coeffs()[n % 2 : n + 1 : 2])
        bottom = fmpz_poly((bottom * mirror).coeffs()[: n + 1 : 2])
        n //= 2
    return fmpq(top[0], bottom[0])
