"""Phase I by one correlation: waiting on arrival costs c D_i + f - Y_i / p_i.

Here Y_i is the sum over j of p_i b_ij x(i-1+j), with x = f - V. It is 0 past t, and below that it
obeys the recursion that the proof of equation (8) gives for any x of at most linear growth.
"""

from sympy import Eq, Expr, oo

from proofs.kernel import (
    k,
    prove,
    summed,
    total,
)
from proofs.notation import D, V, b, c, f, i, p, t
from proofs.paper.equation_8 import by_b, mass, over_q, q_summable, recursion
from proofs.paper.equation_9 import seen
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.solver.existence import equation_7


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
    },
    Neighbour(
        "the sign of Y is flipped",
        cost,
        (i >= 1) >> Eq(waiting, c * D(i) + f + over_q(saving, i) / p(i)),
    ),
)

if __name__ == "__main__":
    PROOF.show()
