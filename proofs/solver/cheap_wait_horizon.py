"""Cheap waiting with a horizon: if c < 1 - rho, waiting beats entering at every i >= 1.

At c = 1 - rho it still does if more than f customers can arrive in one service, as they can under
every service law: leaving after such a crowd gains on entering.
"""

from sympy import oo

from proofs.kernel import k, prove, split, summed, total
from proofs.notation import Vn, a, c, f, horizon, i, j, n, rho, wait
from proofs.paper.theorem_2 import after, deciding
from proofs.record import Neighbour, Proof
from proofs.setting import equation_6, law, nonnegative

gain = a(k) * (after - Vn(n - 1, after))
no_loss = prove((deciding & (k >= 0)) >> (gain >= 0), nonnegative, equation_6.at(n=n - 1, i=after))
crowd = (j > f) & (a(j) > 0)
in_crowd = prove((deciding & crowd) >> (gain.subs(k, j) > 0), equation_6.at(n=n - 1, i=i - 1 + j))
counts, beats = deciding & (j >= 0), wait(horizon(n - 1), i) < i
strictly = prove(
    (counts & (c <= 1 - rho) & ((c < 1 - rho) | crowd)) >> beats,
    *(in_crowd, no_loss.at(k=j), law, split(total(gain, 0), j), split(total(gain, j), j + 1)),
    summed(counts >> (gain >= 0), 0, j - 1, no_loss),
    summed(counts >> (gain >= 0), j + 1, oo, no_loss),
)

PROOF = Proof(
    __name__,
    {"waiting beats entering": strictly},
    Neighbour("c <= 1 - rho is enough", strictly, (deciding & (c <= 1 - rho)) >> beats),
)

if __name__ == "__main__":
    PROOF.show()
