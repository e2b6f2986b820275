"""Equation (9): b solves it, where p_i b_ij = p_0 a_{i+j} + p_1 a_{i+j} + ... + p_i a_{j+1}.

That sum, q_ij, defines b by counting: it has a term for each number present when the service began.
Along a diagonal, where i + j is constant, it gains one term at a time, and so do both sides of (9).
Each diagonal starts at j = -1, where q is the balance equation.
"""

from collections.abc import Callable

from sympy import Eq, Expr

from exactq.solver.formulas import residual_start, residual_term
from proofs.assumptions import SERVICE, sides_of_9
from proofs.kernel import Induction, define, function, k, prove, reindex, split, summed, total
from proofs.notation import a, b, i, j, n, p, rho
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.stationary import balance, inflow, p_positive
from proofs.solver.tails import a_0_positive, first, positive, recursion

q = function("q")
terms = total(residual_term(p, a, i + j, k), 1, i)
q_is = define("q", Eq(q(i, j), residual_start(p, a, i + j) + terms))

diagonal = prove(
    (i >= 1) >> Eq(q(i, j), q(i - 1, j + 1) + p(i) * a(j + 1)),
    *(q_is, q_is.at(i=i - 1, j=j + 1), split(terms, i)),
)
edge = prove((i >= 1) >> Eq(q(i, -1), p(i - 1)), q_is.at(j=-1), balance.at(n=i - 1))


def left(i: Expr, j: Expr, q: Callable[[Expr, Expr], Expr] = q) -> Expr:
    return sides_of_9(i, j, q)[0]


def right(i: Expr, j: Expr) -> Expr:
    return sides_of_9(i, j, q)[1]


outermost = Eq(j, -1)
start = prove(
    outermost >> Eq(left(i, j), right(i, j)),
    summed(
        outermost >> Eq(a(k) * q(i - k, j), a(k + j + 1) * p(i - 1 - k)), 0, i - 1, edge.at(i=i - k)
    ),
    reindex(right(i, j), i - 1 - k),
)
longer = total(a(k) * q(i - k, j), 0, i)
moved = prove(
    (i >= 0) >> Eq(left(i + 1, j - 1), left(i, j) + a(j) * p(i)),
    summed(
        Eq(a(k) * q(i + 1 - k, j - 1), a(k) * q(i - k, j) + a(j) * a(k) * p(i + 1 - k)),
        *(0, i, diagonal.at(i=i + 1 - k, j=j - 1)),
    ),
    *(split(longer, i), q_is.at(i=0), balance.at(n=i), reindex(inflow.subs(n, i), i + 1 - k)),
)
step = Induction(((i >= 1) & (j >= -1)) >> Eq(left(i, j), right(i, j)), j + 1)
solves = step.close(step.at(i=i + 1, j=j - 1), start, moved, split(right(i + 1, j - 1), i))


def joint(i: Expr, j: Expr) -> Expr:
    return p(i) * b(i, j)


# Any service that takes time can see two arrivals, and then every p_i is positive.
two = prove(
    (a(0) + a(1) < 1) & (rho > 0),
    *(SERVICE.grant("two"), first, recursion.at(n=0), recursion.at(n=1), positive.at(n=2)),
    *(a_0_positive, nonnegative.at(k=1)),
)
seen = prove((i >= 0) >> (p(i) > 0), p_positive, two)

row = (i >= 1) & (j >= 0)
b_defined = define("b", row >> Eq(b(i, j), q(i, j) / p(i)), seen)
b_is = prove(row >> Eq(joint(i, j), q(i, j)), b_defined, seen)
alike = summed(row >> Eq(a(k) * joint(i - k, j), a(k) * q(i - k, j)), 0, i - 1, b_is.at(i=i - k))
equation_9 = prove(row >> Eq(*sides_of_9(i, j, joint)), alike, solves)

PROOF = Proof(
    __name__,
    {"p_i b_ij": b_is, "Equation (9)": equation_9},
    Neighbour("the factor p_i is dropped", b_is, row >> Eq(b(i, j), q(i, j))),
    Neighbour("(9) holds without p_i", equation_9, row >> Eq(*sides_of_9(i, j, b))),
)

if __name__ == "__main__":
    PROOF.show()
