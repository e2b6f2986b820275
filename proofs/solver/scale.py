"""The sequences u, w and G: they rise, and one step of the queue acts simply on them.

At distance d >= 1 below t, a step leaves the mean of w_d unchanged, and adds 1 to that of G_{d-1}.
"""

from sympy import And, Eq

from proofs.kernel import (
    Induction,
    When,
    define,
    function,
    grows,
    k,
    prove,
    reindex,
    split,
    squeeze,
    summed,
    total,
)
from proofs.notation import T, a, d, j, mean, n, w
from proofs.record import Neighbour, Proof
from proofs.setting import summable
from proofs.solver.tails import a_0_positive, first, positive, recursion
from proofs.tactics import averaged, trimmed

u, G = map(function, "uG")
renewal = total(T(k) * u(n - k), 1, n)
u_defined = define(
    "u, w, G", (n >= 0) >> Eq(u(n), When(Eq(n, 0), 1, renewal) / a(0)), a_0_positive, measure=n
)
u_is = prove((n >= 0) >> Eq(a(0) * u(n), When(Eq(n, 0), 1, renewal)), u_defined, a_0_positive)
w_is = define("u, w, G", Eq(w(j), When(j <= 0, 0, w(j - 1) + u(j - 1))), measure=j)
G_is = define("u, w, G", Eq(G(j), When(j <= 0, 0, G(j - 1) + w(j))), measure=j)

# In a series they only occur at j - k, and they are 0 from k = j on.
w_ends = squeeze(grows(w(-k)), 0, 0, w_is.at(j=-k))
G_ends = squeeze(grows(G(-k)), 0, 0, G_is.at(j=-k))

step = Induction((n >= 0) >> (u(n) >= 0), n)
terms = summed((n >= 1) >> (T(k) * u(n - k) >= 0), 1, n, step.at(n=n - k), positive.at(n=k))
u_sign = step.close(terms, u_is, a_0_positive)

step = Induction((j <= n) >> And(w(j) >= 0, w(j) <= w(n), G(j) >= 0, G(j) <= G(n)), n)
rising = step.close(
    *(step.at(n=n - 1), step.at(n=n - 1, j=n - 1), u_sign.at(n=n - 1)),
    *(w_is, G_is, w_is.at(j=n), G_is.at(j=n)),
)
w_1 = prove(Eq(a(0) * w(1), 1), w_is.at(j=1), w_is.at(j=0), u_is.at(n=0))
w_positive = prove((j >= 1) >> (w(j) > 0), rising.at(j=1, n=j), w_1, a_0_positive)

# Summation by parts turns the recursion in T_k into one in a_k.
edge = T(k) * w(n - k)
by_parts = summed(
    Eq(a(k) * w(n + 1 - k) + T(k) * u(n - k), edge.subs(k, k - 1) - edge),
    *(1, n, recursion.at(n=k - 1), w_is.at(j=n + 1 - k)),
)
weighted = total(a(k) * w(n + 1 - k), 0, n)
convolved = prove(
    (n >= 0) >> Eq(weighted, When(Eq(n, 0), 1, w(n))),
    *(by_parts, split(weighted, 1), reindex(total(edge, 0, n - 1), k - 1)),
    *(split(total(edge, 0, n), 1), split(total(edge, 0, n), n)),
    *(u_is, w_is.at(j=n + 1), w_is.at(j=0), first),
)
w_step = prove(
    (d >= 0) >> Eq(mean(w(d + 1 - k)), When(Eq(d, 0), 1, w(d))),
    trimmed(d >= 0, mean(w(d + 1 - k)), 0, d, w_is.at(j=d + 1 - k), w_ends, summable),
    convolved.at(n=d),
)

step = Induction((d >= 0) >> Eq(mean(G(d - k)), When(Eq(d, 0), 0, G(d - 1) + 1)), d)
G_step = step.close(
    averaged(Eq(d, 0) >> Eq(G(d - k), 0), G_is.at(j=d - k), G_ends),
    averaged(
        Eq(G(d - k), G(d - 1 - k) + w(d - k)),
        G_is.at(j=d - k),
        G_is.at(j=d - 1 - k),
        w_is.at(j=d - k),
        w_ends,
        G_ends,
    ),
    *(step.at(d=d - 1), w_step.at(d=d - 1), G_is.at(j=d - 1)),
)

PROOF = Proof(
    __name__,
    {"u is not negative": u_sign, "w and G rise": rising, "w": w_step, "G": G_step},
    Neighbour("w keeps its mean at d = 0 too", w_step, (d >= 0) >> Eq(mean(w(d + 1 - k)), w(d))),
)

if __name__ == "__main__":
    PROOF.show()
