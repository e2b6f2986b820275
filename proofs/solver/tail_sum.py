"""The tail sum: 1 - (1 - rho) w_i = S_0 u_{i-1} + ... + S_{i-1} u_0.

No term is negative, so w stays below 1 / (1 - rho). It is strictly below, unless a_0 + a_1 = 1,
when it is there from w_1 on.
"""

from sympy import Eq, Equivalent, Expr

from proofs.kernel import Induction, k, prove, reindex, split, summed, total
from proofs.notation import T, a, c, i, n, rho, w
from proofs.record import Neighbour, Proof
from proofs.setting import costs
from proofs.solver.scale import renewal, rising, u, u_is, u_sign, w_1, w_is
from proofs.solver.tails import S, a_0_positive, degenerate, first, positive, recursion


def tail(i: Expr) -> Expr:
    return total(S(k) * u(i - 1 - k), 0, i - 1)


def room(i: Expr) -> Expr:
    return 1 - (1 - rho) * w(i)


step = Induction((i >= 1) >> Eq(room(i), tail(i)), i)
back = summed(
    Eq((S(k) + T(k)) * u(i - 1 - k), S(k - 1) * u(i - 1 - k)), 1, i - 1, recursion.at(n=k - 1)
)
tail_sum = step.close(
    *(step.at(i=i - 1), back, split(tail(i), 1), reindex(tail(i - 1), k - 1)),
    *(u_is.at(n=i - 1), w_is.at(j=i), w_is.at(j=0), first),
)

two = a(0) + a(1) < 1
step = Induction((two & (n >= 0)) >> (u(n) > 0), n)
u_positive = step.close(
    summed(T(k) * u(n - k) >= 0, 2, n, u_sign.at(n=n - k), positive.at(n=k)),
    *(step.at(n=n - 1), split(renewal, 2), u_is, a_0_positive, first, recursion.at(n=0)),
)

rest = summed(S(k) * u(i - 1 - k) >= 0, 1, i - 1, u_sign.at(n=i - 1 - k), positive.at(n=k))
lead = prove((i >= 1) >> (room(i) >= S(0) * u(i - 1)), tail_sum, rest, split(tail(i), 1))
below = prove(
    (i >= 1) >> ((room(i) >= 0) & Equivalent(room(i) > 0, two)),
    *(lead, u_sign.at(n=i - 1), u_positive.at(n=i - 1), positive.at(n=0), positive.at(n=1)),
    *(degenerate, first, recursion.at(n=0), w_1, rising.at(j=1, n=i)),
)
shortcut = prove(
    ((c <= 1 - rho) & (c * w(1) < 1) & (i >= 1)) >> (c * w(i) < 1),
    *(below, below.at(i=1), rising.at(j=1, n=i), costs),
)

PROOF = Proof(
    __name__,
    {"tail sum": tail_sum, "w is below its limit": below, "no last j if c <= 1 - rho": shortcut},
    Neighbour("w is always strictly below", below, (i >= 1) >> (room(i) > 0)),
)

if __name__ == "__main__":
    PROOF.show()
