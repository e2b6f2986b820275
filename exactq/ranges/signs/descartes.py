"""Descartes' rule of signs, for a polynomial on an interval with rational ends from 0 up."""

from collections.abc import Iterable
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from exactq.numbers.arithmetic import sign

_HEAD = 16  # the fewest terms by which a long polynomial is judged


def _mapped(polynomial: fmpz_poly | fmpq_poly, low: fmpq, high: fmpq) -> list[fmpz]:
    """Its coefficients once `high` is mapped to 0 and `low` to infinity.

    The first has its sign at `high`, and the last its sign just above `low`. It has at most as many
    roots strictly between those ends as the coefficients have changes of sign.
    """
    moved = fmpq_poly(polynomial)(fmpq_poly([low, high - low])).numer()
    return fmpz_poly(moved.coeffs()[::-1])(fmpz_poly([1, 1])).coeffs()


def most_roots(polynomial: fmpz_poly, low: fmpq, high: fmpq) -> int:
    signs = [x > 0 for x in _mapped(polynomial, low, high) if x != 0]
    return sum(x != y for x, y in pairwise(signs))


def steady_sign(polynomial: fmpz_poly, low: fmpq, high: fmpq, ends: Iterable[fmpq] = ()) -> int:
    """Its one sign strictly between low and high, and at those of them that are among `ends`; or 0
    if the rule shows none."""
    if len(polynomial) > 2 * _HEAD and high < 1 and (found := _by_head(polynomial, low, high)):
        return found
    if not (terms := _mapped(polynomial, low, high)):
        return 0
    if (terms[0] == 0 or len(terms) < len(polynomial)) and any(polynomial(x) == 0 for x in ends):
        return 0
    return 1 if min(terms) >= 0 else -1 if max(terms) <= 0 else 0


def _by_head(polynomial: fmpz_poly, low: fmpq, high: fmpq) -> int:
    """Its sign for rho > 0 from its first terms, if below 1 they outweigh the rest."""
    first = next(k for k in range(len(polynomial)) if polynomial[k] != 0)
    polynomial, n = polynomial.right_shift(first), _HEAD  # a power of rho has no say in the sign
    while 2 * n < len(polynomial):
        head = polynomial.truncate(n)
        rest = 2 ** polynomial.right_shift(n).height_bits() * high**n / (1 - high)
        if abs(last := head(high)) > 2 * rest and abs(head(low)) > 2 * rest:
            clear = min(_mapped(fmpq_poly(head) * sign(last) - rest, low, high)) > 0
            return sign(last) if clear else 0
        n *= 2
    return 0
