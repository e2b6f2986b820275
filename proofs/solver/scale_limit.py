"""The limit of w: its least upper bound is 1 / (1 - rho), and so the p_i sum to 1.

Let L be any upper bound. Split the tail sum after n + 1 terms: the far part is at most S_n L, and
the near part is small somewhere, as w cannot keep climbing. Then let n grow.
"""

from sympy import Eq, Le

from proofs.assumptions import UPPER_BOUND
from proofs.kernel import Induction, k, limit, prove, split, summed, total
from proofs.notation import L, a, d, i, j, n, rho, w
from proofs.record import Neighbour, Proof
from proofs.solver.scale import rising, u, u_sign, w_is
from proofs.solver.tail_sum import tail, tail_sum
from proofs.solver.tails import S, lacking, positive, recursion
from proofs.tactics import scaled

bound = UPPER_BOUND.grant("bound", rising)

step = Induction(((n >= 0) & (n <= j)) >> (S(j) <= S(n)), j)
falls = step.close(step.at(j=j - 1), recursion.at(n=j - 1), positive.at(n=j))

stretch = total(u(i - 1 - k), n, j - 1)
step = Induction(((n <= j) & (j <= i)) >> Eq(stretch, w(i - n) - w(i - j)), j - n)
telescoped = step.close(step.at(j=j - 1), split(stretch, j - 1), w_is.at(j=i - j + 1))

piece = (n >= 0) & (n <= j) & (j <= i)
capped = prove(
    piece >> (total(S(k) * u(i - 1 - k), n, j - 1) <= S(n) * (w(i - n) - w(i - j))),
    summed(
        piece >> (S(k) * u(i - 1 - k) <= S(n) * u(i - 1 - k)),
        *(
            n,
            j - 1,
            falls.at(j=k),
            u_sign.at(n=i - 1 - k),
            scaled.at(x=u(i - 1 - k), y=S(k), z=S(n)),
        ),
    ),
    telescoped,
)
excess = 1 - (1 - rho) * L - S(n) * L
climb = prove(
    ((n >= 1) & (i >= n)) >> (excess <= S(0) * (w(i) - w(i - n))),
    *(tail_sum, split(tail(i), n), capped.at(n=0, j=n), capped.at(j=i), w_is.at(j=0)),
    *(bound.at(j=i), bound.at(j=i - n), positive),
    *(scaled.at(x=S(n), y=w(i - n), z=L), scaled.at(x=1 - rho, y=w(i), z=L)),
)

step = Induction(((n >= 1) & (d >= 0) & (i >= d * n)) >> (d * excess <= S(0) * w(i)), d)
repeated = step.close(
    *(step.at(d=d - 1, i=i - n), climb, positive.at(n=0), rising.at(j=i, n=i)),
)
no_excess = limit(
    (n >= 1) >> (excess <= S(0) * L / d),
    *(
        d,
        repeated.at(i=d * n),
        bound.at(j=d * n),
        scaled.at(x=S(0), y=w(d * n), z=L),
        positive.at(n=0),
    ),
)
lacks = rho - total(k * a(k), 0, n)
in_the_limit = limit(
    Le(1, (1 - rho) * L + lacks * L),
    *(n, no_excess, lacking, bound.at(j=0), w_is.at(j=0), scaled.at(x=L, y=S(n), z=lacks)),
)
least = prove(1 / (1 - rho) <= L, in_the_limit)

PROOF = Proof(
    __name__,
    {"no smaller bound": least},
    Neighbour("1 / (1 - rho) is never a bound", least, 1 / (1 - rho) < L),
)

if __name__ == "__main__":
    PROOF.show()
