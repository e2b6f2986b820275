"""Lemma 10: the inverse of I_m - M_m can be built up one row and column at a time.

E_1 inverts the matrix of order 1. If E inverts that of order m, then its bordered form F inverts
the next, which is checked entry by entry. These are the base and the step of an induction on m.
"""

from sympy import Eq

from exactq.textbook.system import border, inverses, last_entry
from proofs.kernel import When, define, function, k, prove, split, summed
from proofs.notation import A, E, a, i, j
from proofs.paper.pivot import (
    A_is,
    delta,
    inverse,
    last_row,
    m,
    null,
    null_is,
    part,
    pivot,
    pivot_is,
    row,
    sent,
    within,
    yEz,
)
from proofs.record import Neighbour, Proof
from proofs.solver.tails import a_0_positive, first, positive, recursion

F = function("F")
main, right, bottom, last = border(E(i, j), part(i, m), -a(0) * E(m, j), last_entry(a(1), yEz))
blocks = When(i <= m, When(j <= m, main, right), When(j <= m, bottom, last))
F_is = define("blocks", Eq(F(i, j), blocks), pivot_is)

# Column j of F is that of E, if it has one, plus a multiple of `null`.
weight = F(m + 1, j)
column = prove(
    within(m + 1, i) >> Eq(F(i, j), When((i <= m) & (j <= m), E(i, j), 0) + weight * null(i)),
    *(F_is, F_is.at(i=m + 1), null_is, pivot_is),
)
old = summed(
    (j <= m) >> Eq(A(i, k) * F(k, j), A(i, k) * (E(k, j) + weight * null(k))), 1, m, column.at(i=k)
)
new = summed((j > m) >> Eq(A(i, k) * F(k, j), A(i, k) * weight * null(k)), 1, m, column.at(i=k))
expanded = prove(
    Eq(row(F(k, j), m + 1), When(j <= m, row(E(k, j), m), 0) + weight * row(null(k), m + 1)),
    *(
        old,
        new,
        split(row(F(k, j), m + 1), m + 1),
        split(row(null(k), m + 1), m + 1),
        null_is.at(i=m + 1),
    ),
)
scaled = prove(Eq(weight * pivot, When(j <= m, a(0) * E(m, j), 1)), F_is.at(i=m + 1), pivot_is)
inverts = prove(
    within(m + 1, i, j) >> Eq(row(F(k, j), m + 1), delta(i, j)),
    *(expanded, sent, scaled, inverse, last_row(E(k, j)), A_is.at(j=m)),
)

[[E_1]] = next(inverses([a(0), a(1)]))
base = prove(
    Eq(A(1, 1) * E_1, 1),
    *(A_is.at(i=1, j=1), first, recursion.at(n=0), positive.at(n=1), a_0_positive),
)

PROOF = Proof(
    __name__,
    {"E_1": base, "the step": inverts},
    Neighbour(
        "F inverts the negative",
        inverts,
        within(m + 1, i, j) >> Eq(row(F(k, j), m + 1), -delta(i, j)),
    ),
)

if __name__ == "__main__":
    PROOF.show()
