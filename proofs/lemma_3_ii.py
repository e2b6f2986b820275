"""Lemma 3(ii): one more customer costs at most c / (1 - rho).

Work down from t, where V is flat. If the bound M holds above i, waiting at i + 1 gives
a_0 (V(i+1) - V(i)) <= c + M (rho - 1 + a_0), and the right side is a_0 M.
"""

from exactq.textbook.bounds import increment_bound
from proofs import lemma_3_i
from proofs.kernel import Induction, Least, prove
from proofs.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import V, c, equation_7, i, j, k, rho, t
from proofs.tactics import averaged
from proofs.tails import a_0_positive

M, below = increment_bound(rho, c), (i >= 0) & (i < t)
rise = V(i + 1) - V(i)

step = Induction(((i >= 0) & (j >= 0)) >> (V(i + j) <= V(i) + j * M), t - i)
ahead = averaged(
    below >> (V(i + k) <= V(i + 1) + (k - 1) * M), step.at(i=i + 1, j=k - 1), order, apart=1
)
one = prove(below >> (rise <= M), ahead, equation_7.at(i=i + 1), a_0_positive)
many = step.close(one, step.at(i=i + 1, j=j - 1), shape, shape.at(i=i + j))

bounded = (V(i) >= 0) & (rise >= 0) & (rise <= Least(1, M))
lemma = prove((i >= 0) >> bounded, many.at(j=1), lemma_3_i.infinite)

PROOF = Proof(
    __name__,
    {"Lemma 3(ii)": lemma},
    Neighbour("the bound is c", lemma, (i >= 0) >> (rise <= c)),
)

if __name__ == "__main__":
    PROOF.show()
