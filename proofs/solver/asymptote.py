"""The asymptote of G: G_j never falls below the line that it approaches.

Adding up the tail sums gives j - (1 - rho) G_j = S_0 w_j + ... + S_{j-1} w_1. Each w is at most 1 /
(1 - rho), and all the S_k together make half the mean of k(k - 1).
"""

from sympy import Eq, Expr, oo

from exactq.solver.formulas import G_asymptote
from proofs.assumptions import SECOND_MOMENT
from proofs.kernel import Induction, k, prove, split, summed, total
from proofs.notation import a, j, n, rho, second_moment, w
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.scale import G, G_is, u, w_is
from proofs.solver.tail_sum import below, tail_sum
from proofs.solver.tails import S, positive, tails
from proofs.tactics import scaled, times

moment = SECOND_MOMENT.grant("value", SECOND_MOMENT.grant("summable"))


def pairs(n: Expr) -> Expr:
    """Twice S_n + S_{n+1} + ..."""
    return total(a(k) * (k - n) * (k - n - 1), n)


lag = total(S(k) * w(j - k), 0, j - 1)
extended = summed(
    Eq(S(k) * w(j - k), S(k) * (w(j - 1 - k) + u(j - 1 - k))), 0, j - 1, w_is.at(j=j - k)
)
last = split(total(S(k) * w(j - 1 - k), 0, j - 1), j - 1)
step = Induction((j >= 0) >> Eq(j - (1 - rho) * G(j), lag), j)
added = step.close(step.at(j=j - 1), extended, last, tail_sum.at(i=j), G_is, w_is.at(j=0))

head = total(S(k), 0, j - 1)
capped = summed(
    (1 - rho) * S(k) * w(j - k) <= S(k),
    *(
        0,
        j - 1,
        below.at(i=j - k),
        positive.at(n=k),
        scaled.at(x=S(k), y=(1 - rho) * w(j - k), z=1),
    ),
)

one_less = prove(
    (n >= 0) >> Eq(pairs(n), pairs(n + 1) + 2 * S(n)), split(pairs(n), n + 1), tails, moment
)
step = Induction((j >= 0) >> Eq(2 * head + pairs(j), pairs(0)), j)
starts = summed(Eq(j, 0) >> Eq(pairs(j).term(k), pairs(0).term(k)), 0, oo, moment)
whole = step.close(step.at(j=j - 1), one_less.at(n=j - 1), split(head, j - 1), starts)
product = prove((k >= j) >> ((k - j) * (k - j - 1) >= 0))
sign = scaled.at(x=a(k), y=0, z=(k - j) * (k - j - 1))
rest = summed((j >= 0) >> (pairs(j).term(k) >= 0), j, oo, product, sign, nonnegative, moment)
small = prove((j >= 0) >> (2 * head <= rho**2 * second_moment), whole, rest, moment)

line = G_asymptote(rho, second_moment, j)
cleared = prove(
    (j >= 0) >> (2 * (1 - rho) * (j - (1 - rho) * G(j)) <= rho**2 * second_moment),
    *(times(1 - rho, added), capped, small),
)
above = prove((j >= 0) >> (G(j) >= line), cleared)

PROOF = Proof(
    __name__,
    {"the lag of G": added, "G is above its asymptote": above},
    Neighbour("G is its asymptote", above, (j >= 0) >> Eq(G(j), line)),
)

if __name__ == "__main__":
    PROOF.show()
