"""No other solutions: (7) has only V between 0 and f, and (9) has only b.

Any solution of (7) lies below each V_n, and so below V. It also obeys the first-step inequality of
the strategy that it suggests, so by Theorem 1 it lies above V. In (9), each row is fixed by those
before it.
"""

from sympy import Eq, Expr, Lambda

from proofs.assumptions import OTHER_B, OTHER_V
from proofs.kernel import (
    Induction,
    When,
    grows,
    k,
    limit,
    prove,
    specialise,
    split,
    squeeze,
    summed,
)
from proofs.notation import (
    U,
    V,
    V_other,
    Vn,
    a,
    b,
    b_other,
    f,
    i,
    j,
    n,
    p,
    state,
    successor,
    to_enter,
    to_leave,
    to_wait,
)
from proofs.paper.equation_9 import b_is, left, q, row, seen, solves
from proofs.paper.theorem_1 import unbeaten
from proofs.paper.theorem_2 import after, anywhere, converges, deciding, error
from proofs.record import Neighbour, Proof
from proofs.setting import equation_6, summable
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged

bounded = OTHER_V.grant("bounded")
converging = squeeze(grows(V_other(k)), 0, f, bounded.at(i=k))
equation = OTHER_V.grant("equation", converging, summable)

step = Induction(anywhere >> (V_other(i) <= Vn(n, i)), n)
ahead = averaged(
    deciding >> (V_other(after) <= Vn(n - 1, after)),
    *(step.at(n=n - 1, i=after), equation_6, equation),
)
finite = step.close(ahead, equation_6, equation)
below = limit((i >= 0) >> (V_other(i) <= V(i) + error), n, finite, converges)

enters = V_other(j) >= j
suggested = {
    U: Lambda(j, V_other(j)),
    state: Lambda(j, When(j >= 0, j, 0)),
    successor: Lambda((j, i), j - 1 + i),
    to_enter: Lambda(j, When(enters, 1, 0)),
    to_leave: Lambda(j, 0),
    to_wait: Lambda(j, When(enters, 0, 1)),
}
above = specialise(unbeaten, suggested, equation.at(i=j), bounded.at(i=j))
only_V = prove((i >= 0) >> Eq(V_other(i), V(i)), below, above.at(j=i))


def joint(i: Expr, j: Expr) -> Expr:
    return p(i) * b_other(i, j)


step = Induction(row >> Eq(joint(i, j), q(i, j)), i)
earlier = summed(row >> Eq(a(k) * joint(i - k, j), a(k) * q(i - k, j)), 1, i - 1, step.at(i=i - k))
rows = step.close(
    *(earlier, solves, OTHER_B.grant("equation"), a_0_positive),
    *(split(left(i, j), 1), split(left(i, j, joint), 1)),
)
only_b = prove(row >> Eq(b_other(i, j), b(i, j)), rows, b_is, seen)

PROOF = Proof(
    __name__,
    {"only V solves (7)": only_V, "only b solves (9)": only_b},
    Neighbour("V_1 is the solution", only_V, (i >= 0) >> Eq(V_other(i), Vn(1, i))),
    Neighbour("q itself is the solution", only_b, row >> Eq(b_other(i, j), q(i, j))),
)

if __name__ == "__main__":
    PROOF.show()
