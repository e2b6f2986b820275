"""The pivot of Lemma 10: its step divides by a_0 w_{m+2} / w_{m+1}, which is never 0.

If E inverts I_m - M_m, the next matrix sends the column (-E z, 1) to one that is 0 but for the
pivot. Each of its rows is one step of the queue, so the comparison principle gives that column in
terms of w.
"""

from sympy import And, Eq, Expr, oo, true
from sympy.logic.boolalg import Boolean

from proofs.assumptions import INVERSE
from proofs.kernel import (
    Induction,
    Theorem,
    When,
    converges,
    define,
    function,
    grows,
    k,
    prove,
    reindex,
    split,
    squeeze,
    summed,
    total,
)
from proofs.notation import A, E, a, d, i, j, mean, n, size, w
from proofs.record import Neighbour, Proof
from proofs.setting import summable
from proofs.solver.comparison import compared
from proofs.solver.scale import w_1, w_is, w_positive, w_step
from proofs.solver.tails import a_0_positive
from proofs.tactics import trimmed

m, part, null = size, function("part"), function("null")


def delta(i: Expr, j: Expr) -> Expr:
    return When(Eq(i, j), 1, 0)


def within(size: Expr, *indices: Expr) -> Boolean:
    return And(*((index >= 1) & (index <= size) for index in indices))


def row(column: Expr, size: Expr) -> Expr:
    """Row i of I - M, times a column."""
    return total(A(i, k) * column, 1, size)


# Let A_ij be the entries of I - M, of every order. Then z is its column m + 1, and y its row m + 1.
A_is = define("I - M", Eq(A(i, j), When(j >= i - 1, delta(i, j) - a(j - i + 1), 0)))
order, inverse = INVERSE.grant("order"), INVERSE.grant("product", A_is)

products = total(E(i, k) * A(k, m + 1), 1, n)
part_is = define("blocks", Eq(part(i, n), products))  # part(i, m) is (E z)_i
step = Induction(
    (within(m, i) & (n <= m)) >> Eq(row(part(k, n), m), When(i <= n, A(i, m + 1), 0)), n
)
extended = prove(
    Eq(part(i, n), When(n >= 1, part(i, n - 1) + E(i, n) * A(n, m + 1), 0)),
    part_is,
    part_is.at(n=n - 1),
    split(products, n),
)
solved = step.close(
    summed(
        (n >= 1) >> Eq(A(i, k) * part(k, n), A(i, k) * (part(k, n - 1) + E(k, n) * A(n, m + 1))),
        1,
        m,
        extended.at(i=k),
    ),
    summed((n <= 0) >> Eq(A(i, k) * part(k, n), 0), 1, m, extended.at(i=k)),
    *(step.at(n=n - 1), inverse.at(j=n)),
)


def last_row(column: Expr) -> Theorem:
    return trimmed(Eq(i, m + 1), row(column, m), m, m, A_is.at(j=k), order)


# Call the column (-E z, 1) `null`. It is sent to a column of zeros that ends in the pivot.
corner, yEz = 1 - a(1), -a(0) * part(m, m)
pivot = corner - yEz
null_is = define("blocks", Eq(null(i), When(within(m, i), -part(i, m), delta(i, m + 1))))
entries = A_is.at(j=m), A_is.at(j=m + 1), order
sent = prove(
    within(m + 1, i) >> Eq(row(null(k), m + 1), When(i <= m, 0, pivot)),
    summed(Eq(A(i, k) * null(k), -A(i, k) * part(k, m)), 1, m, null_is.at(i=k)),
    *(
        split(row(null(k), m + 1), m + 1),
        null_is.at(i=m + 1),
        solved.at(n=m),
        last_row(part(k, m)),
        *entries,
    ),
)

# A row of I - M is one step of the queue.
whole, onward = total(A(i, k) * null(k), 0), total(A(i, k) * null(k), i - 1)
moved = total(onward.term(i - 1 + k), 0)
entry = -k * a(k - i + 1)
ends = (
    squeeze(converges(k * A(i, k)), entry, entry, A_is.at(j=k), summable, start=i + 1),
    squeeze(grows(null(k)), 0, 0, null_is.at(i=k), start=m + 2),
)
as_step = prove(
    (i >= 1) >> Eq(row(null(k), m + 1), null(i) - mean(null(i - 1 + k))),
    trimmed(true, whole, 1, m + 1, null_is.at(i=k), order, *ends),
    trimmed(i >= 1, whole, i - 1, oo, A_is.at(j=k), *ends),
    summed(Eq(moved.term(k), -a(k) * null(i - 1 + k)), 2, oo, A_is.at(j=i - 1 + k), *ends),
    *(reindex(onward, i - 1 + k), split(moved, 2), split(mean(null(i - 1 + k)), 2)),
    *(A_is.at(j=i - 1), A_is.at(j=i)),
)
saving, state = null(m + 2 - d) + pivot * w(d - 1), m + 2 - d
facts = [sent.at(i=state), as_step.at(i=state), null_is.at(i=state), w_step.at(d=d - 1)]
facts += [w_is.at(j=d), w_is.at(j=d - 1), w_1, order]
sides = [compared(sign * saving, sign * a(0), 0, m + 2, *facts).at(d=m + 2) for sign in (1, -1)]
pivot_is = prove(
    Eq(pivot, a(0) * w(m + 2) / w(m + 1)) & (pivot > 0),
    *(*sides, null_is.at(i=0), w_positive.at(j=m + 1), w_positive.at(j=m + 2), a_0_positive),
)

PROOF = Proof(
    __name__,
    {"the pivot": pivot_is},
    Neighbour("the pivot is 1 - a_1", pivot_is, Eq(pivot, corner)),
)

if __name__ == "__main__":
    PROOF.show()
