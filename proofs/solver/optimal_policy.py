"""The optimal policy: it follows from w and G, with no search over pairs.

t is the least whole number with f - t + j <= c G_j for all j from 0 to t, and t - s is the smallest
j from 1 to t that maximises theta(j).
"""

from sympy import And, Eq, Lambda

from proofs.kernel import When, k, prove, specialise
from proofs.notation import V, c, d, f, i, j, n, s, t, v, w
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import law
from proofs.solver import policy_cost
from proofs.solver.comparison import compared
from proofs.solver.existence import equation_7
from proofs.solver.policy_cost import cleared, theta
from proofs.solver.scale import G, G_is, rising, w_1, w_is, w_positive
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged, scaled

best = theta(t - s)
value = specialise(
    policy_cost.unique, {v: Lambda(i, V(i))}, shape, order, equation_7, proving=["(12)"]
)

# State t - 1 does not leave, and state t does.
last = prove(Eq(V(t - 1), f - best * w(1)), value.at(i=t - 1), G_is.at(j=0), order)
at_t = averaged(Eq(V(t - 1 + k), f), shape.at(i=t - 1 + k), order, apart=1)
between = prove(
    (best > 0) & (best <= c),
    *(last, at_t, w_1, a_0_positive, order),
    *(shape.at(i=t - 1), shape.at(i=t), equation_7.at(i=t)),
)

# V is never above the cost of waiting, so the formula, carried on below s, stays below V.
facts = equation_7.at(i=t - d), shape.at(i=t - d), w_is.at(j=d), last, order, law
under = compared(f - V(t - d), best, c, t, *facts)
states = (j >= 1) & (j <= t)
maximal = prove(
    states >> ((theta(j) <= best) & ((j < t - s) >> (theta(j) < best))),
    *(under.at(d=j), cleared, w_positive, shape.at(i=t - j), equation_7.at(i=t - j)),
)

fits = prove(
    ((j >= 0) & (j <= t)) >> (f - t + j <= c * G(j)),
    *(maximal, between, cleared, w_positive, G_is, scaled.at(x=w(j), y=theta(j), z=c)),
    *(shape.at(i=t), equation_7.at(i=t), order),
)

# Each smaller n fails that test: at j = n - s, or at j = 0.
short = prove(c * G(t - s - 1) < f - s, cleared.at(j=t - s), w_positive.at(j=t - s), between, order)
witness = When(n > s, n - s, 0)
least = prove(
    ((n >= 0) & (n < t)) >> And(witness >= 0, witness <= n, f - n + witness > c * G(witness)),
    *(short, rising.at(j=witness, n=t - s - 1), order),
)

PROOF = Proof(
    __name__,
    {
        "V": value,
        "t passes the test": fits,
        "no smaller n does": least,
        "t - s is the first maximiser": maximal,
    },
    Neighbour(
        "the maximiser is unique",
        maximal,
        (states & (j > t - s)) >> (theta(j) < best),
    ),
)

if __name__ == "__main__":
    PROOF.show()
