"""Theorem 8: with exponential service, the same action is best on arrival as after a service.

The p_i are geometric, which gives b_ij = a_j and D_i = 1. So Enter and Wait cost on arrival just
what they cost after a service.
"""

from sympy import And, Eq, Expr, oo

from proofs.kernel import Induction, Theorem, k, prove, specialise, summed
from proofs.notation import D, V, a, b, i, j, p, rho, wait
from proofs.paper.equation_8 import b_summable, mean_count
from proofs.paper.equation_9 import b_is, diagonal, q, q_is, row, seen
from proofs.record import Neighbour, Proof
from proofs.solver.arrival import waiting
from proofs.solver.existence import equation_7
from proofs.solver.geometric import exponential, u_0, u_n
from proofs.solver.stationary import p_1, p_later

p_ratio = prove(
    (i >= 1) >> Eq(p(i), rho * p(i - 1)),
    *(p_1, p_later.at(n=i - 1), p_later.at(n=i - 2), u_0, u_n.at(n=i - 1), u_n.at(n=i - 2)),
)

step = Induction(((i >= 0) & (j >= 0)) >> Eq(q(i, j), p(i) * a(j)), i)
product = step.close(
    step.at(i=i - 1, j=j + 1), diagonal, q_is.at(i=0), p_ratio, exponential.at(k=j + 1)
)
b_is_a = prove(row >> Eq(b(i, j), a(j)), product, b_is, seen)


def same_mean(term: Expr, *facts: Theorem) -> Theorem:
    return summed(
        (i >= 1) >> Eq(b(i, k) * term, a(k) * term), 0, oo, b_is_a.at(j=k), b_summable, *facts
    )


D_is_one = prove((i >= 1) >> Eq(D(i), 1), same_mean(k), mean_count)
same_costs = prove(
    row >> And(Eq(b(i, j), a(j)), Eq(D(i) + i - 1, i), Eq(waiting, wait(V, i))),
    *(b_is_a, D_is_one, same_mean(V(i - 1 + k), equation_7)),
)

# That two arrivals can happen need not be assumed here.
two_arrivals = [exponential.at(k=count) for count in range(3)]
theorem = specialise(same_costs, {}, *two_arrivals, proving=["service"])

PROOF = Proof(
    __name__,
    {"Theorem 8": theorem},
    Neighbour("b_ij is a_{j+1}", b_is_a, row >> Eq(b(i, j), a(j + 1))),
)

if __name__ == "__main__":
    PROOF.show()
