"""The threshold for waiting: for any f, a Wait state exists exactly when c < c*.

With one step to go, waiting does best at the whole part of f or at the next state. If it gains
nothing at either, V_0 solves (6), and so it is every V_n and their limit.
"""

from sympy import Eq, Equivalent, floor

from exactq.solver.formulas import threshold_candidates
from proofs.kernel import Induction, When, k, limit, prove
from proofs.notation import V, Vn, a, c, f, horizon, i, n, s, t, wait, waits
from proofs.paper.lemma_4 import keeps_waiting, order, order_n, shape, shape_n, sn, tn
from proofs.paper.theorem_2 import after, anywhere, converges, deciding, error
from proofs.record import Neighbour, Proof
from proofs.setting import equation_6
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged

F, r = floor(f), f - floor(f)
over_leave, over_enter = threshold_candidates(a(0), a(1), r)
larger = When(over_leave >= over_enter, over_leave, over_enter)
threshold = When(Eq(r, 0), a(0), When(f < 1, over_leave, larger))
V0, start = horizon(0), equation_6.at(n=0)

beyond = averaged((i >= F + 1) >> Eq(V0(after), f), start.at(i=after), apart=1)
at_leave = prove(Eq(wait(V0, F + 1), f + c - over_leave), beyond.at(i=F + 1), start.at(i=F))
further = prove((i >= F + 2) >> Eq(wait(V0, i), f + c), beyond, start.at(i=i - 1))
at_enter = prove(
    (f >= 1) >> Eq(wait(V0, F), F + c - over_enter),
    averaged((f >= 1) >> Eq(V0(F - 1 + k), f), start.at(i=F - 1 + k), apart=2),
    *(start.at(i=F - 1), start.at(i=F)),
)
nearer = averaged(
    ((i >= 1) & (i <= F)) >> (V0(F - 1 + k) <= V0(after) + F - i),
    *(start.at(i=after), start.at(i=F - 1 + k)),
)

pays = prove(
    (c < threshold) >> (waits(horizon(1), F + 1) | waits(horizon(1), F)),
    *(at_leave, at_enter, equation_6.at(n=1, i=F), equation_6.at(n=1, i=F + 1)),
)

dear = c >= threshold
no_gain = prove(
    (dear & (i >= 1)) >> (wait(V0, i) >= V0(i)),
    *(beyond, start.at(i=i - 1), start, further, at_enter, nearer, a_0_positive),
)
step = Induction((dear & anywhere) >> Eq(Vn(n, i), V0(i)), n)
same = averaged(
    (dear & deciding) >> Eq(Vn(n - 1, after), V0(after)), step.at(n=n - 1, i=after), equation_6
)
frozen = step.close(same, no_gain, equation_6, start)
in_the_limit = limit((dear & (i >= 0)) >> (V0(i) <= V(i) + error), n, frozen, converges)

some_wait = prove(
    (c < threshold) >> ((t - s >= 2) & ((n >= 1) >> (tn(n) - sn(n) >= 2))),
    pays,
    *(keeps_waiting.at(n=1, j=more, i=state) for state in (F, F + 1) for more in (0, n - 1)),
    *(regions.at(i=state) for regions in (shape, shape_n) for state in (F, F + 1)),
)
infinite = prove(
    Equivalent(t - s >= 2, c < threshold),
    *(some_wait, order, *(fact.at(i=s + 1) for fact in (in_the_limit, start, shape))),
)
finite = prove(
    (n >= 1) >> Equivalent(tn(n) - sn(n) >= 2, c < threshold),
    *(some_wait, order_n, *(fact.at(i=sn(n) + 1) for fact in (frozen, start, shape_n))),
)

PROOF = Proof(
    __name__,
    {"no horizon": infinite, "finite horizons": finite},
    Neighbour("c* is a_0 for any f", infinite, Equivalent(t - s >= 2, c < a(0))),
)

if __name__ == "__main__":
    PROOF.show()
