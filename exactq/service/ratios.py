"""The counts of a law whose transform is a ratio of polynomials, in balls that stay tight.

The series of a_k, T_k and S_k are A(z), (1 - A(z)) / (1 - z) and (rho - T(z)) / (1 - z). All three
have A's denominator, so they obey one linear recurrence. Run term by term, its mixed signs would
widen a ball at every step. Powers of its matrix reach term n in log n steps.
"""

from math import isqrt

from flint import arb, arb_mat, fmpq, fmpq_poly

from exactq.service.law import Counts, rational_terms


def ratio_counts(top: fmpq_poly, bottom: fmpq_poly, rho: fmpq, n: int) -> Counts:
    """n counts for the transform top / bottom, of mean 1, at the working precision."""
    line, fall = fmpq_poly([rho, -rho]), fmpq_poly([1, -1])
    a, below = top(line), bottom(line)
    T = (below - a) // fall
    S = (rho * below - T) // fall
    order = max(len(a), len(below))
    step = arb_mat(order, order)  # from `order` terms in a row to the same, one later
    for k in range(order):
        step[order - 1, k] = -below[order - k] / below[0]
        if k:
            step[k - 1, k] = 1
    first = arb_mat([[1] + [0] * (order - 1)])
    near, leap = _orbit(first, step, isqrt(n) + 1)

    def terms(above: fmpq_poly) -> list[arb]:
        start = rational_terms(above(fall), below(fall), fmpq(1), order)
        far, _ = _orbit(arb_mat([start]), leap.transpose(), -(-n // near.nrows()))
        return list((far * near.transpose()).entries()[:n])

    return Counts(terms(a), terms(T), terms(S))


def _orbit(row: arb_mat, step: arb_mat, least: int) -> tuple[arb_mat, arb_mat]:
    """The rows row * step^j for j below some N >= `least`, and step^N."""
    rows = row
    while rows.nrows() < least:
        rows, step = arb_mat(rows.tolist() + (rows * step).tolist()), step * step
    return rows, step
