"""Phase I by one correlation: waiting on arrival costs c D_i + f - Y_i / p_i.

The recursion for Y holds for any x. With x = f - V it is the solver's. With x = 1 it shows that
each row of b sums to 1, and with x(i) = i + 1 that its mean is rho D_i.
"""

from sympy import Eq, Expr, Lambda, oo

from exactq.solver.formulas import arrival_step
from proofs.equation_9 import b, diagonal, edge, q, q_is, unique
from proofs.kernel import (
    Induction,
    Theorem,
    function,
    prove,
    reindex,
    specialise,
    split,
    summed,
    total,
)
from proofs.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import V, Value, a, c, f, i, k, law, mean, rho, t
from proofs.stationary import balance, idle, p, up_to
from proofs.step_2b import D_0, D, seen, two


def Y(x: Value, i: Expr) -> Expr:
    return total(q(i, k) * x(i - 1 + k), 0)


def Z(x: Value, i: Expr) -> Expr:
    return total(a(k + 1) * x(i - 1 + k), 0)


head = prove(
    (i >= 1) >> Eq(q(i, 0), p(i) - a(0) * p(i + 1)), diagonal.at(i=i + 1, j=-1), edge.at(i=i + 1)
)


x = function("x")
shifted = Eq(q(i + 1, k) * x(i + k), (q(i, k + 1) + p(i + 1) * a(k + 1)) * x(i + k))
any_x = prove(
    (i >= 1) >> Eq(Y(x, i), arrival_step(Y(x, i + 1), p(i), p(i + 1), a(0), x(i - 1), Z(x, i + 1))),
    summed((i >= 1) >> shifted, 0, oo, diagonal.at(i=i + 1, j=k)),
    *(split(Y(x, i), 1), reindex(total(Y(x, i).term(k), 1), k + 1), head),
)


def recursion(value: Value) -> Theorem:
    return specialise(any_x, {x: Lambda(i, value(i))})


def first_row(x: Value) -> Theorem:
    term = a(k + 1) * x(k)
    alike = Eq(Y(x, i).term(k), (p(0) + p(1)) * term)
    return summed(Eq(i, 1) >> alike, 0, oo, q_is.at(i=1, j=k))


def one(state: Expr) -> Expr:
    return 1


def length(state: Expr) -> Expr:
    return state + 1


later = [total(term * a(k), 1) for term in (1, k)]
moments = prove(
    Eq(Z(one, 1), 1 - a(0)) & Eq(Z(length, 1), rho),
    *(law, split(mean(1), 1), split(mean(k), 1), *(reindex(tail, k + 1) for tail in later)),
)
start = moments, idle, balance.at(n=0)

step = Induction((i >= 1) >> Eq(Y(one, i), p(i)), i)
mass = step.close(step.at(i=i - 1), recursion(one).at(i=i - 1), first_row(one), *start)

counted = total(k * q(i, k), 0)
less = prove(
    (i >= 2) >> Eq(counted, counted.subs(i, i - 1) - (1 - rho) * p(i)),
    *(recursion(length).at(i=i - 1), mass, mass.at(i=i - 1), moments),
)
step = Induction((i >= 1) >> Eq(counted, (1 - rho) * (1 - up_to)), i)
arrivals = step.close(
    *(step.at(i=i - 1), less, mass, first_row(length), *start),
    *(split(up_to, i), split(up_to.subs(i, i - 1), 1)),
)


def by_b(term: Expr) -> Theorem:
    """p_i times a mean over row i of b is the sum over q."""
    return summed((i >= 1) >> Eq(p(i) * b(i, k) * term, q(i, k) * term), 0, oo, unique.at(j=k))


sums_to_one = prove((i >= 1) >> Eq(total(b(i, k), 0), 1), by_b(1), mass, seen)
mean_count = prove(
    (i >= 1) >> Eq(total(k * b(i, k), 0), rho * D(i)), by_b(k), arrivals, D_0, seen, two
)


def saving(state: Expr) -> Expr:
    return f - V(state)


waiting = c * D(i) + total(b(i, k) * V(i - 1 + k), 0)
cost = prove(
    (i >= 1) >> Eq(waiting, c * D(i) + f - Y(saving, i) / p(i)), by_b(V(i - 1 + k)), mass, seen
)
downwards = recursion(saving)
from_zero = summed((i > t) >> Eq(Y(saving, i).term(k), 0), 0, oo, shape.at(i=i - 1 + k), order)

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
        (i >= 1) >> Eq(waiting, c * D(i) + f + Y(saving, i) / p(i)),
    ),
)

if __name__ == "__main__":
    PROOF.show()
