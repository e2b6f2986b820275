"""The sequences u, w, G and H of `formulas`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, repeat
from operator import add
from typing import Any, NamedTuple

from flint import fmpq

from exactq.model import Walk
from exactq.model.sharing import shared
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import dot, geometric, renewal
from exactq.service.law import Counts

_SHORT = 32  # a list this short is as quick as a closed form
_LEAST_IDLE = fmpq(1, 2**14)  # the closed forms cancel by (1 - rho)^2, which the guard bits cover


class Scale(NamedTuple):
    """w_0 .. w_n and G_0 .. G_n."""

    w: Sequence[Scalar]
    G: Sequence[Scalar]


@dataclass(frozen=True)
class Trend(Sequence[Scalar]):
    """level + slope j + amplitude ratio^j, for j < length. A term is computed when it is read."""

    level: Scalar
    slope: Scalar
    amplitude: Scalar
    ratio: Scalar
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, j: Any) -> Any:
        if not 0 <= j < self.length:
            raise IndexError(j)
        return self.level + self.slope * j + self.amplitude * self.ratio**j

    def terms(self) -> list[Scalar]:
        line = accumulate(repeat(self.slope), initial=self.level)
        return list(map(add, line, geometric(self.amplitude, self.ratio, self.length)))


def u_from(counts: Counts, arithmetic: Arithmetic) -> list[Scalar]:
    """As many terms of u as there are counts."""
    u_0 = 1 / counts.a[0]
    return [u_0 * r for r in renewal([u_0 * tail for tail in counts.T[1:]], arithmetic)]


def u_sequence(walk: Walk, n: int, arithmetic: Arithmetic) -> list[Scalar]:
    """u_0 .. u_{n-1}."""
    if not walk.model.service.memoryless:
        return u_from(walk.counts(n, arithmetic), arithmetic)
    walk.afford(n, arithmetic)
    u_0, u_1, rho = map(arithmetic.lift, _geometric_u(walk))
    return [u_0, *geometric(u_1, rho, n - 1)]


def _geometric_u(walk: Walk) -> tuple[fmpq, fmpq, fmpq]:
    """u_0, u_1, and the ratio of each later term to the last. This needs exponential service."""
    rho = to_fmpq(walk.model.rho)
    return 1 + rho, rho * (1 + rho if walk.model.full_control else rho), rho


def scale(walk: Walk, n: int, arithmetic: Arithmetic) -> Scale:
    """w_0 .. w_n and G_0 .. G_n."""

    def make(n: int) -> Scale:
        return scale_from(u_sequence(walk, n, arithmetic))

    walk.afford(n, arithmetic)
    w, G = shared(("scale", walk.rho, walk.law), n, arithmetic.bits, make)
    return Scale(w, G) if len(w) <= n + 1 else Scale(w[: n + 1], G[: n + 1])


def scale_from(u: list[Scalar]) -> Scale:
    w = list(accumulate(u, initial=fmpq(0)))
    return Scale(w, list(accumulate(w)))


def quick_scale(walk: Walk, n: int, arithmetic: Arithmetic) -> Scale:
    """`scale`, as two `Trend`s where u is geometric and long. Their w_0 has no meaning."""
    if n <= _SHORT or not walk.model.service.memoryless:
        return scale(walk, n, arithmetic)
    u_0, u_1, rho = _geometric_u(walk)
    if 1 - rho < _LEAST_IDLE and not arithmetic.exact:
        return scale(walk, n, arithmetic)
    walk.afford(n, arithmetic)
    rest = u_1 / (1 - rho)  # u_1 + u_2 + ...
    limit, lag, ratio = u_0 + rest, rest / (1 - rho), arithmetic.lift(rho)
    return Scale(Trend(limit, 0, -rest / rho, ratio, n + 1), Trend(-lag, limit, lag, ratio, n + 1))


def H_sequence(walk: Walk, n: int, arithmetic: Arithmetic) -> list[Scalar]:
    """H_0 .. H_n, with no subtraction, so that each is accurate relative to its own size."""
    if walk.model.service.memoryless:
        _, u_1, rho = _geometric_u(walk)
        first = (1 - walk.rho) * u_1 / (1 - rho)
        return [fmpq(1), *geometric(arithmetic.lift(first), arithmetic.lift(rho), n)]
    counts = walk.counts(n, arithmetic)
    u, idle = u_from(counts, arithmetic), arithmetic.lift(1 - walk.rho)
    return list(accumulate((idle * x for x in u[::-1]), initial=dot(counts.S, u[::-1])))[::-1]
