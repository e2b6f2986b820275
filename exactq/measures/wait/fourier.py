"""Bounds on G for a law that is known only by its transform L, from a Fourier series.

Let H = G / rho and m = 1 - L(s). Then H(x) - 1 + (1 - rho) x has the transform

    F(s) = (1 - rho) (s L - rho m) / (s^2 (s - rho m))

Summing F exp(s x) at s = c + 2 pi i k / P gives that function at x, plus q^n times its value at
x + n P for each n >= 1, with q = exp(-c P). As H falls, its own share of those is at most
q H(x) / (1 - q). Past Im s = T, |F| <= (1 - rho) (|L| / y^2 + 2 rho / y^3) / (1 - 2 rho / T).
"""

from collections.abc import Callable

from flint import acb, arb, fmpq

from exactq.errors import InputError, quoted
from exactq.service.law import Law

Function = Callable[[acb], acb]

_DAMPING = 13  # c P
_PERIODS = 7  # P is at least so many times the last node
_OCTAVES = 16  # how far past T the size of L is bounded; further out it is at most 1
_MOST_BOXES = 5_000


def scaled_tails(law: Law, rho: fmpq, step: fmpq, n: int) -> list[arb]:
    """H at 0, step, ..., n step. At rho = 0 it is the tail of one residual service."""
    size = 1 << (_PERIODS * n).bit_length()
    period, L = size * step, law.transform_at
    c, spacing = arb(_DAMPING / period), 2 * arb.pi() / period
    top = (spacing * (size - 1)).lower()
    if not top > 4:
        return [arb(1)] + [arb(0.5, 0.5)] * n
    if _greatest(L, c, arb(0), top + spacing, _MOST_BOXES) is None:
        raise InputError(
            f"{quoted(law)} may cross a branch cut for complex s, so its wait cannot "
            "be enclosed; write each root or logarithm as that of a linear factor"
        )
    terms, load = [], arb(rho)
    for k in range(size):
        point = acb(c, -spacing * k)
        value = L(point)
        missing = load * (1 - value)
        terms.append((point * value - missing) / (point * point * (point - missing)))
    terms[0] /= 2
    error = arb(0, (_left_out(L, rho, c, top) / arb.pi()).upper())
    q, sums = arb(-_DAMPING).exp(), acb.dft(terms)

    def value_at(j: int) -> arb:
        x = j * step
        series = (c * x).exp() * (2 * sums[j].real / period + error) - period * q / (1 - q) ** 2
        aliased = (1 - rho) * series + (1 - (1 - rho) * x) / (1 - q)
        return (aliased * (1 - q).union(arb(1))).intersection(arb(0.5, 0.5))

    return [arb(1), *map(value_at, range(1, n + 1))]


def _left_out(L: Function, rho: fmpq, c: arb, top: arb) -> arb:
    """A bound on the integral of |F| / (1 - rho) over Im s > top."""
    return (_far_integral(L, c, top) + rho / top**2) / (1 - 2 * rho / top)


def _far_integral(L: Function, c: arb, top: arb) -> arb:
    """A bound on the integral of |L(c + i y)| / y^2 over y > top."""
    total, y = arb(0), top
    for _ in range(4 * _OCTAVES):
        further = (y * 1.1875).upper()
        if (size := _greatest(L, c, y, further, 32)) is None:
            break
        total, y = total + size * (1 / y - 1 / further), further
    return total + 1 / y


def _greatest(L: Function, c: arb, low: arb, high: arb, boxes: int) -> arb | None:
    """A bound on |L(c + i y)| between two values of y, if so many boxes show L analytic there."""
    pending, greatest = [(low, high)], arb(0)
    for _ in range(boxes):
        low, high = pending.pop()
        if (value := L(acb(c, low.union(high)))).is_finite():
            greatest = greatest.max(value.abs_upper())
        else:
            middle = ((low + high) / 2).mid()
            pending += [(low, middle), (middle, high)]
        if not pending:
            return greatest.min(arb(1))
    return None
