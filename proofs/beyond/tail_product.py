"""A product bound: H_{n+j} >= H_n H_j, for every law.

In terms of w this is w_{n+j} <= w_j + H_j w_n. The sequence w obeys a recursion with the weights
T_k, which are not negative and add up to at most rho. So the bound passes from smaller n to n.
"""

from sympy import Eq, Expr

from proofs.beyond.concave import H, H_is
from proofs.kernel import Induction, k, prove, split, summed, total
from proofs.notation import T, a, j, n, rho, w
from proofs.record import Neighbour, Proof
from proofs.solver.scale import rising, u, u_is, w_is
from proofs.solver.tails import S, a_0_positive, first, positive, recursion
from proofs.tactics import scaled, times, trimmed


def weighted(n: Expr, last: Expr) -> Expr:
    return total(T(k) * w(n - k), 1, last)


step = Induction((n >= 1) >> Eq(a(0) * w(n), 1 + weighted(n, n)), n)
one_more = summed(
    Eq(T(k) * w(n - k), T(k) * (w(n - 1 - k) + u(n - 1 - k))), 1, n - 1, w_is.at(j=n - k)
)
renews = step.close(
    *(step.at(n=n - 1), one_more, split(weighted(n, n), n), u_is.at(n=n - 1)),
    *(w_is.at(j=n), w_is.at(j=0)),
)

weights = total(T(k), 1, n)
step = Induction((n >= 0) >> Eq(weights, S(0) - S(n)), n)
added = step.close(step.at(n=n - 1), split(weights, n), recursion.at(n=n - 1))
light = prove((n >= 0) >> (weights <= a(0) - (1 - rho)), added, first, positive)

bound, inner = w(j) + H(j) * w(n), (j >= 0) & (n >= 1)
start = prove(((j >= 0) & (n <= 0)) >> (w(n + j) <= bound), w_is.at(j=n), rising.at(j=n + j, n=j))
step = Induction((j >= 0) >> (w(n + j) <= bound), n)
earlier = w(j) + H(j) * w(n - k)
termwise = summed(
    inner >> (T(k) * w(n + j - k) <= T(k) * earlier),
    *(1, n + j, step.at(n=n - k), start.at(n=n - k), positive.at(n=k)),
    scaled.at(x=T(k), y=w(n + j - k), z=earlier),
)
shorter = prove(
    inner >> Eq(weighted(n, n + j), a(0) * w(n) - 1),
    *(trimmed(inner, weighted(n, n + j), 1, n, w_is.at(j=n - k)), renews),
)
scaled_bound = prove(
    inner >> (a(0) * w(n + j) <= a(0) * bound),
    *(renews.at(n=n + j), termwise, times(H(j), shorter), H_is.at(n=j)),
    *(times(w(j), light.at(n=n + j)), rising.at(n=j)),
)
by_w = step.close(scaled_bound, start, a_0_positive)

product = prove(
    (j >= 0) >> (H(n) * H(j) <= H(n + j)),
    *(times(1 - rho, by_w), times(H(j), H_is), H_is.at(n=j), H_is.at(n=n + j)),
)

PROOF = Proof(
    __name__,
    {"the product bound": product},
    Neighbour("it is an equality", product, (j >= 0) >> Eq(H(n) * H(j), H(n + j))),
)

if __name__ == "__main__":
    PROOF.show()
