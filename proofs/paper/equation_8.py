"""Equation (8): it gives D_i, which is defined as the mean of row i of b, over rho.

Let Y_i be the sum over j of p_i b_ij x(i-1+j). It obeys a recursion in i, for any x of at most
linear growth. With x = 1 that shows that each row of b sums to 1, and with x(i) = i + 1 it gives
the mean of the row. An arrival at an empty queue has a whole service ahead, so D_0 is 1.
"""

from sympy import Eq, Expr, oo

from exactq.solver.formulas import arrival_step
from exactq.textbook.phase_one import equation_8
from proofs.kernel import (
    Induction,
    Theorem,
    When,
    converges,
    define,
    k,
    prove,
    reindex,
    split,
    squeeze,
    summed,
    total,
)
from proofs.notation import D, Value, a, b, i, mean, p, rho
from proofs.paper.equation_9 import b_is, diagonal, edge, q, q_is, seen, two
from proofs.record import Neighbour, Proof
from proofs.setting import law, summable
from proofs.solver.stationary import balance, idle, up_to
from proofs.tactics import times


def over_q(x: Value, i: Expr) -> Expr:
    """Y_i."""
    return total(q(i, k) * x(i - 1 + k), 0)


def over_a(x: Value, i: Expr) -> Expr:
    """Z_i."""
    return total(a(k + 1) * x(i - 1 + k), 0)


head = prove(
    (i >= 1) >> Eq(q(i, 0), p(i) - a(0) * p(i + 1)), diagonal.at(i=i + 1, j=-1), edge.at(i=i + 1)
)


# Each row of q, and so of b, has a finite mean: it is made of the row above and of the a_k.
step = Induction((i >= 0) >> converges(k * q(i, k)), i)
top, next_row = k * p(0) * a(k), k * (q(i - 1, k + 1) + p(i) * a(k + 1))
q_summable = step.close(
    squeeze(Eq(i, 0) >> converges(k * q(i, k)), top, top, q_is.at(j=k), summable),
    squeeze(
        (i >= 1) >> converges(k * q(i, k)),
        *(next_row, next_row, diagonal.at(j=k), step.at(i=i - 1), summable),
    ),
)
share = k * q(i, k) / p(i)
b_summable = squeeze(
    (i >= 1) >> converges(k * b(i, k)), share, share, b_is.at(j=k), seen, q_summable
)


def recursion(x: Value, *facts: Theorem) -> Theorem:
    """Y_i from Y_{i+1}. The facts bound the growth of x."""
    shifted = Eq(q(i + 1, k) * x(i + k), (q(i, k + 1) + p(i + 1) * a(k + 1)) * x(i + k))
    rule = arrival_step(over_q(x, i + 1), p(i), p(i + 1), a(0), x(i - 1), over_a(x, i + 1))
    return prove(
        (i >= 1) >> Eq(over_q(x, i), rule),
        summed((i >= 1) >> shifted, 0, oo, diagonal.at(i=i + 1, j=k), q_summable, *facts),
        *(split(over_q(x, i), 1), reindex(total(over_q(x, i).term(k), 1), k + 1), head),
    )


def first_row(x: Value) -> Theorem:
    term = a(k + 1) * x(k)
    alike = Eq(over_q(x, i).term(k), (p(0) + p(1)) * term)
    return summed(Eq(i, 1) >> alike, 0, oo, q_is.at(i=1, j=k), q_summable)


def one(state: Expr) -> Expr:
    return 1


def length(state: Expr) -> Expr:
    return state + 1


later = [total(term * a(k), 1) for term in (1, k)]
moments = prove(
    Eq(over_a(one, 1), 1 - a(0)) & Eq(over_a(length, 1), rho),
    *(law, split(mean(1), 1), split(mean(k), 1), *(reindex(tail, k + 1) for tail in later)),
)
start = moments, idle, balance.at(n=0)

step = Induction((i >= 1) >> Eq(over_q(one, i), p(i)), i)
mass = step.close(step.at(i=i - 1), recursion(one).at(i=i - 1), first_row(one), *start)

counted = total(k * q(i, k), 0)
less = prove(
    (i >= 2) >> Eq(counted, counted.subs(i, i - 1) - (1 - rho) * p(i)),
    *(recursion(length).at(i=i - 1), mass, mass.at(i=i - 1), moments),
)
step = Induction((i >= 1) >> Eq(counted, (1 - rho) * (1 - up_to)), i)
so_far = prove((i >= 1) >> Eq(up_to, up_to.subs(i, i - 1) + p(i)), split(up_to, i))
at_one = prove(Eq(i, 1) >> Eq(up_to, p(0) + p(1)), so_far, split(up_to.subs(i, i - 1), 1))
first_mean = prove(
    Eq(i, 1) >> Eq(counted, rho * (p(0) + p(1)) - p(1)), mass, first_row(length), moments
)
arrivals = step.close(
    step.at(i=i - 1),
    less,
    first_mean,
    times(1 - rho, so_far),
    times(1 - rho, at_one),
    times(rho, idle),
    idle,
)


def by_b(term: Expr, *facts: Theorem) -> Theorem:
    """p_i times a mean over row i of b is the sum over q."""
    return summed(
        (i >= 1) >> Eq(p(i) * b(i, k) * term, q(i, k) * term),
        0,
        oo,
        b_is.at(j=k),
        b_summable,
        *facts,
    )


sums_to_one = prove((i >= 1) >> Eq(total(b(i, k), 0), 1), by_b(1), mass, seen)

row_mean = total(k * b(i, k), 0)
D_defined = define("D", (i >= 0) >> Eq(D(i), When(Eq(i, 0), 1, row_mean / rho)), b_summable, two)
mean_count = prove((i >= 1) >> Eq(row_mean, rho * D(i)), D_defined, two)
by_8 = equation_8(rho, p(i), up_to)
D_is = prove((i >= 0) >> Eq(D(i), When(Eq(i, 0), 1, by_8)), by_b(k), arrivals, D_defined, seen, two)
D_0 = prove((i >= 0) >> Eq(D(i), by_8), D_is, idle, seen, two, split(up_to, 1))

PROOF = Proof(
    __name__,
    {"each row of b sums to 1": sums_to_one, "Equation (8)": D_0},
    Neighbour("the first term is not needed", sums_to_one, (i >= 1) >> Eq(total(b(i, k), 1), 1)),
    Neighbour("D_i is the mean of row i", D_0, (i >= 1) >> Eq(row_mean, by_8)),
)

if __name__ == "__main__":
    PROOF.show()
