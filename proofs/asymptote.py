"""G_j never falls below its asymptote, j / (1 - rho) - A''(1) / (2 (1 - rho)^2).

Adding up the tail sums gives j - (1 - rho) G_j = S_0 w_j + ... + S_{j-1} w_1. Each w is at most
1 / (1 - rho), and all the S_k together make A''(1) / 2, which is taken to be finite.
"""

from sympy import Eq, Expr, oo

from exactq.solver.formulas import G_asymptote
from proofs.kernel import Induction, assume, parameter, prove, split, summed, total
from proofs.record import Neighbour, Proof
from proofs.scale import G, G_is, u, w, w_is
from proofs.setting import a, j, k, mean, n, nonnegative, rho
from proofs.tactics import scaled
from proofs.tail_sum import below, tail_sum
from proofs.tails import S, positive, tails

second_moment = parameter("second_moment")  # of the service time, in units of its mean
moment = assume("second moment", Eq(rho**2 * second_moment, mean(k * (k - 1))))


def pairs(n: Expr) -> Expr:
    """Twice S_n + S_{n+1} + ..."""
    return total(a(k) * (k - n) * (k - n - 1), n)


lag = total(S(k) * w(j - k), 0, j - 1)
grows = summed(
    Eq(S(k) * w(j - k), S(k) * (w(j - 1 - k) + u(j - 1 - k))), 0, j - 1, w_is.at(j=j - k)
)
last = split(total(S(k) * w(j - 1 - k), 0, j - 1), j - 1)
step = Induction((j >= 0) >> Eq(j - (1 - rho) * G(j), lag), j)
added = step.close(step.at(j=j - 1), grows, last, tail_sum.at(i=j), G_is, w_is.at(j=0))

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

one_less = prove((n >= 0) >> Eq(pairs(n), pairs(n + 1) + 2 * S(n)), split(pairs(n), n + 1), tails)
step = Induction((j >= 0) >> Eq(2 * head + pairs(j), pairs(0)), j)
starts = summed(Eq(j, 0) >> Eq(pairs(j).term(k), pairs(0).term(k)), 0, oo)
whole = step.close(step.at(j=j - 1), one_less.at(n=j - 1), split(head, j - 1), starts)
product = prove((k >= j) >> ((k - j) * (k - j - 1) >= 0))
sign = scaled.at(x=a(k), y=0, z=(k - j) * (k - j - 1))
rest = summed((j >= 0) >> (pairs(j).term(k) >= 0), j, oo, product, sign, nonnegative)
small = prove((j >= 0) >> (2 * head <= rho**2 * second_moment), whole, rest, moment)

line = G_asymptote(rho, second_moment, j)
above = prove((j >= 0) >> (G(j) >= line), added, capped, small)

PROOF = Proof(
    __name__,
    {"the lag of G": added, "G is above its asymptote": above},
    Neighbour("G is its asymptote", above, (j >= 0) >> Eq(G(j), line)),
)

if __name__ == "__main__":
    PROOF.show()
