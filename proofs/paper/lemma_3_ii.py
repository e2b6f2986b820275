"""Lemma 3(ii): one more customer costs at most c / (1 - rho).

V(i) is the least mean cost at state i, and a_k is the probability of k arrivals in one service.
Write M for c / (1 - rho). Lemma 3(i) puts each slope V(i+1) - V(i) between 0 and 1, so it remains
to show that the slope is at most M.

V is flat from t, the first state that leaves, so we work down from there. Suppose that every slope
from i + 1 on is at most M. At i + 1 the customer could pay c and wait for one service, which takes
the queue to i + k. If k = 0, his cost falls by the slope at i. Otherwise it rises by at most M for
each arrival after the first, and the mean number of those is rho - 1 + a_0. Waiting cannot beat
the optimum, so a_0 times the slope at i is at most c + (rho - 1 + a_0) M, which is a_0 M.
"""

from sympy import Eq

from exactq.textbook.bounds import increment_bound
from proofs.kernel import Induction, Least, define, k, parameter, prove
from proofs.notation import V, a, c, i, j, rho, t, wait
from proofs.paper import lemma_3_i
from proofs.paper.lemma_4 import flat
from proofs.record import Neighbour, Proof
from proofs.setting import costs, law
from proofs.solver.existence import equation_7
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged

M, below, rise = parameter("M"), (i >= 0) & (i < t), V(i + 1) - V(i)
M_is = define("M", Eq(M, increment_bound(rho, c)), law)
cleared = prove((M > 0) & Eq((1 - rho) * M, c), M_is, costs, law)

# No state costs more than waiting there.
may_wait = prove((i >= 0) >> (V(i + 1) <= wait(V, i + 1)), equation_7.at(i=i + 1))

# We bound the rise of V over j states at once, since one service can bring many arrivals. From t
# on there is no rise at all. The induction will start from this.
from_t = prove(((i >= t) & (j >= 0)) >> (V(i + j) <= V(i) + j * M), flat, flat.at(i=i + j), cleared)

# Now the same bound at every state, working down from t.
step = Induction(((i >= 0) & (j >= 0)) >> (V(i + j) <= V(i) + j * M), t - i)
onward = V(i + k) <= V(i + 1) + (k - 1) * M
each = prove((below & (k >= 1)) >> onward, step.at(i=i + 1, j=k - 1))
# Multiply by a_k and add up over all k >= 0; the series converges, since V is flat from t. The
# weights add up to 1 and the mean of k is rho, so the right side gives V(i+1) + (rho - 1) M. But
# the bound was not shown for k = 0, where the left side is V(i) and the right side is V(i+1) - M.
# The last term adds a_0 times their difference.
ahead = averaged(below >> onward, each, flat, apart=1)
# Add c to both sides. The left side is then at least V(i+1), and on the right c + (rho - 1) M is 0.
# Cancel V(i+1), and what is left is this.
weighted = prove(below >> (a(0) * rise <= a(0) * M), may_wait, ahead, cleared)
# Divide by a_0, which is positive.
one = prove(below >> (rise <= M), weighted, a_0_positive)
# That is the first of the j slopes, and the induction hypothesis covers the others. For j = 0 there
# is nothing to prove.
from_below = prove((below & (j >= 0)) >> (V(i + j) <= V(i) + j * M), one, step.at(i=i + 1, j=j - 1))
many = step.close(from_below, from_t)

# Take j = 1. Lemma 3(i) gives the rest of the statement.
bounded = (V(i) >= 0) & (rise >= 0) & (rise <= Least(1, increment_bound(rho, c)))
lemma = prove((i >= 0) >> bounded, many.at(j=1), M_is, lemma_3_i.infinite)

PROOF = Proof(
    __name__,
    {"Lemma 3(ii)": lemma},
    Neighbour("the bound is c", lemma, (i >= 0) >> (rise <= c)),
)

if __name__ == "__main__":
    PROOF.show()
