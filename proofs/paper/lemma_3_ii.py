"""Lemma 3(ii): one more customer costs at most c / (1 - rho).

Call that bound M. V is flat from t, the first state that leaves, so we work down from there.
Suppose that each slope V(j+1) - V(j) with j > i is at most M. At i + 1 the customer could wait for
one service, and only a service with no arrival would take the queue below i + 1. That gives
a_0 (V(i+1) - V(i)) <= c + (rho - 1 + a_0) M, and the right side is a_0 M.
"""

from sympy import Eq

from exactq.textbook.bounds import increment_bound
from proofs.kernel import Induction, Least, define, k, parameter, prove
from proofs.notation import V, a, c, f, i, j, rho, t, wait
from proofs.paper import lemma_3_i
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import equation_7, law
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged

M, below, rise = parameter("M"), (i >= 0) & (i < t), V(i + 1) - V(i)
M_is = define("M", Eq(M, increment_bound(rho, c)), law)
cleared = prove(Eq((1 - rho) * M, c), M_is)

# Every state from t on leaves.
flat = prove((i >= t) >> Eq(V(i), f), shape, order)

# No state costs more than waiting there.
may_wait = prove((i >= 0) >> (V(i + 1) <= wait(V, i + 1)), equation_7.at(i=i + 1))

# Now the bound at every state. It is proved over j states at once, since one service can bring
# many arrivals.
step = Induction(((i >= 0) & (j >= 0)) >> (V(i + j) <= V(i) + j * M), t - i)
# Multiply by a_k and add up. The weights add up to 1, and the mean of k is rho. The bound was not
# shown for k = 0, so the last term adds a_0 times the difference of the two sides there.
ahead = averaged(
    below >> (V(i + k) <= V(i + 1) + (k - 1) * M), step.at(i=i + 1, j=k - 1), order, apart=1
)
# Add c. The left side is then at least V(i+1), and on the right c + (rho - 1) M is 0.
weighted = prove(below >> (a(0) * rise <= a(0) * M), may_wait, ahead, cleared)
one = prove(below >> (rise <= M), weighted, a_0_positive)
# That is the first of the j states, and the induction hypothesis covers the others.
from_below = prove((below & (j >= 1)) >> (V(i + j) <= V(i) + j * M), one, step.at(i=i + 1, j=j - 1))
# From t on the bound holds over any j states, because V is constant there and M is positive.
from_t = prove(((i >= t) & (j >= 0)) >> (V(i + j) <= V(i) + j * M), flat, flat.at(i=i + j), cleared)
many = step.close(from_below, from_t)

# Lemma 3(i) gives the rest of the statement.
bounded = (V(i) >= 0) & (rise >= 0) & (rise <= Least(1, increment_bound(rho, c)))
lemma = prove((i >= 0) >> bounded, many.at(j=1), M_is, lemma_3_i.infinite)

PROOF = Proof(
    __name__,
    {"Lemma 3(ii)": lemma},
    Neighbour("the bound is c", lemma, (i >= 0) >> (rise <= c)),
)

if __name__ == "__main__":
    PROOF.show()
