"""Theorem 7: the structure of the optimal policy, for any a_k with mean rho < 1.

It follows from Lemma 4 and Theorems 5 and 6, which ask nothing else of the a_k.
"""

from sympy import And, Eq, Equivalent, floor

from proofs.beyond import wait_threshold
from proofs.kernel import prove
from proofs.notation import a, c, f, n, s, t, whole_f
from proofs.paper import lemma_4, theorem_5, theorem_6
from proofs.paper.lemma_4 import order, order_n, shape, shape_n, sn, tn
from proofs.paper.theorem_2 import above, falling
from proofs.record import Neighbour, Proof
from proofs.setting import equation_6

start, first = equation_6.at(n=0), shape_n.at(n=0)
no_steps = prove(
    Eq(sn(0), tn(0) - 1) & (sn(0) < f) & (f <= tn(0)),
    order_n.at(n=0),
    *(fact.at(i=i) for fact in (start, first) for i in (sn(0), sn(0) + 1, tn(0))),
)
rounded = prove(whole_f >> Eq(tn(0), floor(f)), no_steps)
part_b = prove(whole_f >> (Eq(sn(0), f - 1) & Eq(tn(0), f)), no_steps, rounded)

# A state that enters or leaves with more steps to go also does so with fewer.
next_n, next_order = shape_n.at(n=n + 1), order_n.at(n=n + 1)
part_d = prove(
    (n >= 0) >> And(s >= 0, s <= sn(n), sn(n + 1) <= sn(n), tn(n) <= tn(n + 1), tn(n) <= t),
    *(order, next_order, lemma_4.growth),
    *(fact.at(i=i) for fact in (shape, shape_n, above, equation_6) for i in (s, t)),
    *(fact.at(i=sn(n + 1)) for fact in (next_n, shape_n, falling, equation_6)),
)

dear = c >= a(0)
part_f = prove(
    whole_f >> (Equivalent(dear, Eq(tn(1) - sn(1), 1)) & Equivalent(dear, Eq(t - s, 1))),
    *(theorem_5.part_a, wait_threshold.finite.at(n=1), order_n.at(n=1)),
)

ratio = a(0) / c
part_g = prove(t + s * (ratio - 1) < ratio * f + 1, theorem_6.part_a)

PROOF = Proof(
    __name__,
    {
        "(a)": shape_n,
        "(a), no horizon": shape,
        "(b)": part_b,
        "(b), any f": no_steps,
        "(c)": lemma_4.growth,
        "(d)": part_d,
        "(e)": theorem_5.part_b,
        "(f)": part_f,
        "(g)": part_g,
    },
    Neighbour("(b) without a whole f", part_b, Eq(tn(0), f)),
    Neighbour("s_n rises", part_d, (n >= 0) >> (sn(n + 1) >= sn(n))),
)

if __name__ == "__main__":
    PROOF.show()
