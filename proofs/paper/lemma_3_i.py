"""Lemma 3(i): one more customer costs between 0 and 1, at every horizon and in the limit.

Entering and leaving both have this property, and means and minima keep it. So it passes from
V_{n-1} to V_n by (6), and to V by Theorem 2.
"""

from sympy import Le
from sympy.logic.boolalg import Boolean

from proofs.kernel import Induction, k, limit, prove
from proofs.notation import V, Value, Vn, horizon, i, n
from proofs.paper.theorem_2 import after, anywhere, converges, deciding, error
from proofs.record import Neighbour, Proof
from proofs.setting import equation_6
from proofs.solver.existence import equation_7
from proofs.tactics import averaged


def gentle(value: Value) -> Boolean:
    return (value(i) >= 0) & (value(i) <= value(i + 1)) & (value(i + 1) <= value(i) + 1)


step = Induction(anywhere >> gentle(horizon(n)), n)
before, earlier = horizon(n - 1), step.at(n=n - 1, i=after)
positive = averaged(deciding >> Le(0, before(after)), earlier, equation_6)
finite = step.close(
    positive,
    positive.at(i=i + 1),
    averaged(deciding >> (before(after) <= before(i + k)), earlier, equation_6),
    averaged(deciding >> (before(i + k) <= before(after) + 1), earlier, equation_6),
    equation_6,
    equation_6.at(i=i + 1),
)

close = finite, converges, converges.at(i=i + 1)
infinite = prove(
    (i >= 0) >> gentle(V),
    limit((i >= 0) >> (V(i) <= V(i + 1) + error.subs(i, i + 1)), n, *close),
    limit((i >= 0) >> (V(i + 1) <= V(i) + 1 + error), n, *close),
    equation_7,
)

PROOF = Proof(
    __name__,
    {"Lemma 3(i)": finite, "in the limit": infinite},
    Neighbour("the rise is strict", finite, anywhere >> (Vn(n, i) < Vn(n, i + 1))),
)

if __name__ == "__main__":
    PROOF.show()
