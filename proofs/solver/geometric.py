"""Exponential service: u is geometric, with or without full control, which gives w outright.

The tails T_k are geometric, or have one term, so the recursion for u shortens to one step.
"""

from sympy import Eq, Expr, oo

from proofs.assumptions import EXPONENTIAL
from proofs.kernel import Induction, Theorem, k, prove, reindex, split, summed
from proofs.notation import T, a, j, n, rho, w
from proofs.paper.theorem_9 import finite, full_control, no_others, walk
from proofs.record import Neighbour, Proof
from proofs.setting import load
from proofs.solver import tails
from proofs.solver.scale import renewal, u, u_is, w_is
from proofs.tactics import trimmed

exponential = EXPONENTIAL.grant("ratio", load)

step = Induction((n >= 0) >> Eq(T(n), rho * a(n)), n)
memoryless = step.close(
    step.at(n=n - 1), tails.first, tails.recursion.at(n=n - 1), exponential.at(k=n)
)
shrink = summed(
    Eq((1 + rho) * T(k) * u(n - k), rho * T(k - 1) * u(n - k)),
    *(2, n, memoryless.at(n=k), memoryless.at(n=k - 1), exponential),
)
head = exponential.at(k=0), exponential.at(k=1), memoryless.at(n=1)
ratio = prove(
    (n >= 2) >> Eq(u(n), rho * u(n - 1)),
    *(
        shrink,
        split(renewal, 2),
        reindex(renewal.subs(n, n - 1), k - 1),
        u_is,
        u_is.at(n=n - 1),
        *head,
    ),
)


def closed_forms(
    second: Expr, w_j: Expr, ratio: Theorem, u_is: Theorem, w_is: Theorem, *facts: Theorem
) -> tuple[Theorem, Theorem, Theorem]:
    """u and w, from u_0 = 1 + rho, u_1 = second, and the ratio rho from there on."""
    starts = prove(Eq(u(0), 1 + rho) & Eq(u(1), second), u_is.at(n=0), u_is.at(n=1), *facts)
    step = Induction((n >= 1) >> Eq(u(n), second * rho ** (n - 1)), n)
    later = step.close(step.at(n=n - 1), ratio, starts)
    step = Induction((j >= 1) >> Eq(w(j), w_j), j)
    facts = w_is, w_is.at(j=0), later.at(n=j - 1), starts
    return starts, later, step.close(step.at(j=j - 1), *facts)


def w_of(j: Expr) -> Expr:
    """For j >= 1. At j = 0 this gives 1, and w_0 is 0."""
    return (1 - rho ** (j + 1)) / (1 - rho)


u_0, u_n, w_j = closed_forms(rho**2, w_of(j), ratio, u_is, w_is, *head)

# Under full control only T_1 is left in the recursion.
T_1 = full_control(prove(Eq(T(1), 1 - a(0) - a(1)), tails.first, tails.recursion.at(n=0)))
none_beyond = summed((n >= 2) >> Eq(a(k), 0), n + 1, oo, no_others, finite)
T_walk, u_walk, w_walk = map(full_control, (tails.tails, u_is, w_is))
one_term = trimmed(n >= 1, renewal, 1, 1, none_beyond.at(n=k), T_walk.at(n=k))
ratio = prove((n >= 1) >> Eq(u(n), rho * u(n - 1)), one_term, u_walk, T_1, walk)
full_w = (1 + rho) * (1 - rho**j) / (1 - rho)
full_u_0, full_u_n, full_w_j = closed_forms(
    rho * (1 + rho), full_w, ratio, u_walk, w_walk, T_1, walk
)

PROOF = Proof(
    __name__,
    {
        "first terms": u_0,
        "u": u_n,
        "w": w_j,
        "first terms, full control": full_u_0,
        "u, full control": full_u_n,
        "w, full control": full_w_j,
    },
    Neighbour("u is geometric from u_0 on", u_0, Eq(u(1), rho * u(0))),
    Neighbour("the form of w holds at j = 0", w_j, (j >= 0) >> Eq(w(j), w_of(j))),
)

if __name__ == "__main__":
    PROOF.show()
