"""Theorem 5: (a) for a whole f, nobody waits exactly when c >= a_0; (b) for any f, if c < 1 - rho
then only the empty queue is entered.

Part (a) is the threshold for waiting, at a whole f. For (b), waiting one step and then entering is
cheaper than entering at once.
"""

from sympy import Eq, Equivalent

from proofs.beyond import wait_threshold
from proofs.kernel import k, prove
from proofs.notation import V, a, c, i, rho, s, t, whole_f
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.solver.existence import equation_7
from proofs.tactics import averaged

nobody_waits = Equivalent(Eq(t - s, 1), c >= a(0))
part_a = prove(whole_f >> nobody_waits, wait_threshold.infinite, order)

# Waiting one step and then entering costs i + c - (1 - rho).
then_enter = averaged((i >= 1) >> (V(i - 1 + k) <= i - 1 + k), equation_7.at(i=i - 1 + k))
part_b = prove(
    (c < 1 - rho) >> Eq(s, 0), then_enter.at(i=s), equation_7.at(i=s), shape.at(i=s), order
)

PROOF = Proof(
    __name__,
    {"(a)": part_a, "(b)": part_b},
    Neighbour("(a) without a whole f", part_a, nobody_waits),
    Neighbour("(b) with c <= 1 - rho", part_b, (c <= 1 - rho) >> Eq(s, 0)),
)

if __name__ == "__main__":
    PROOF.show()
