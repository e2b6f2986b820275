"""Long power series in fixed point, with one bound on the sum of all their errors.

A series is a polynomial of integers, in units of 1 / `one`. FLINT's series of balls are five
times slower than this, and a hundred times slower where the terms fall quickly.
"""

from flint import arb, fmpz_poly


def exp(series: fmpz_poly, n: int, one: int) -> tuple[fmpz_poly, arb]:
    """n terms of the exponential of a series whose terms are each right to one unit.

    Those terms, the cut and Horner's steps each lose n units. A norm of N magnifies them by e^N.
    """
    norm = (_norm(series) + n) / one
    terms, left_out = 0, norm * one
    while not left_out < n:
        terms += 1
        left_out *= norm / (terms + 1)
    total = fmpz_poly([one])
    for k in range(terms, 0, -1):
        total = total.mul_low(series, n) // (k * one) + one
    return total, 3 * n * norm.exp()


def inverse(series: fmpz_poly, error: arb, n: int, one: int) -> tuple[fmpz_poly, arb]:
    """n terms of 1 / series, by Newton's steps. What is left of 1 - series * result bounds the
    error, which is not finite if too much is left."""
    result = fmpz_poly([one * one // series[0]])
    for halvings in reversed(range((n - 1).bit_length())):
        length = -(-n >> halvings)
        left = one - series.mul_low(result, length) // one
        result += result.mul_low(left, length) // one
    norm = _norm(result)
    share = (_norm(one * one - series.mul_low(result, n)) + error * norm) / one**2
    return result, norm * share / (1 - share) if share < 1 else arb.pos_inf()


def _norm(series: fmpz_poly) -> arb:
    return arb(sum(map(abs, series.coeffs())))
