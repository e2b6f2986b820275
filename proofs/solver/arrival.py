"""Phase I by one correlation: waiting on arrival costs c D_i + f - Y_i / p_i.

Here Y_i is the sum over j of p_i b_ij x(i-1+j), with x = f - V. Its recursion holds for any x of
at most linear growth. With x = 1 it shows that each row of b sums to 1, and with x(i) = i + 1 that
its mean is rho D_i.
"""

from sympy import Eq, Expr, oo

from exactq.solver.formulas import arrival_step
from proofs.kernel import (
    Induction,
    Theorem,
    converges,
    k,
    prove,
    reindex,
    split,
    squeeze,
    summed,
    total,
)
from proofs.notation import D, V, Value, a, b, c, f, i, mean, p, rho, t
from proofs.paper.equation_9 import diagonal, edge, q, q_is, unique
from proofs.paper.lemma_4 import order, shape
from proofs.paper.step_2b import D_0, seen, two
from proofs.record import Neighbour, Proof
from proofs.setting import equation_7, law, summable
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
    (i >= 1) >> converges(k * b(i, k)), share, share, unique.at(j=k), seen, q_summable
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
        unique.at(j=k),
        b_summable,
        *facts,
    )


sums_to_one = prove((i >= 1) >> Eq(total(b(i, k), 0), 1), by_b(1), mass, seen)
mean_count = prove(
    (i >= 1) >> Eq(total(k * b(i, k), 0), rho * D(i)), by_b(k), arrivals, D_0, seen, two
)


def saving(state: Expr) -> Expr:
    return f - V(state)


waiting = c * D(i) + total(b(i, k) * V(i - 1 + k), 0)
cost = prove(
    (i >= 1) >> Eq(waiting, c * D(i) + f - over_q(saving, i) / p(i)),
    by_b(V(i - 1 + k), equation_7),
    mass,
    seen,
)
downwards = recursion(saving, equation_7)
from_zero = summed(
    (i > t) >> Eq(over_q(saving, i).term(k), 0), 0, oo, shape.at(i=i - 1 + k), order, q_summable
)

PROOF = Proof(
    __name__,
    {
        "the cost of waiting": cost,
        "Y starts from 0": from_zero,
        "Y_i from Y_{i+1}": downwards,
        "each row of b sums to 1": sums_to_one,
        "and has mean rho D_i": mean_count,
    },
    Neighbour(
        "the sign of Y is flipped",
        cost,
        (i >= 1) >> Eq(waiting, c * D(i) + f + over_q(saving, i) / p(i)),
    ),
)

if __name__ == "__main__":
    PROOF.show()
