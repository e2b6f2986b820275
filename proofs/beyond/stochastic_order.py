"""Stochastic order: the law with the smaller tails gives a rising function the smaller mean.

Cap the function at its value at n. Raising the cap by one step adds that step times the tail at
n to each mean, so the order of the means is kept. Then let n grow.
"""

from sympy import Eq, Expr, Function, Lambda, oo

from proofs.assumptions import ORDERED_LAWS
from proofs.kernel import Induction, Theorem, k, limit, prove, specialise, split, summed, total
from proofs.notation import alpha, beta, gamma, i, j, n
from proofs.record import Neighbour, Proof
from proofs.tactics import scaled, times

parts_given: dict[str, Theorem] = {}
for part in ORDERED_LAWS.formulas:
    parts_given[part] = ORDERED_LAWS.grant(part, *parts_given.values())
signs, rising, mass, tails = (parts_given[x] for x in ("signs", "rising", "mass", "tails"))
row, cap = i >= 1, gamma(i, n)


def head(law: Function, last: Expr) -> Expr:
    return total(law(i, k) * gamma(i, k), 0, last)


def tail(law: Function, first: Expr) -> Expr:
    return total(law(i, k), first)


def capped(law: Function, n: Expr) -> Expr:
    return head(law, n - 1) + gamma(i, n) * tail(law, n)


def raised(law: Function) -> Theorem:
    parted = prove(
        row >> Eq(tail(law, n - 1), law(i, n - 1) + tail(law, n)), split(tail(law, n - 1), n), mass
    )
    gain = (cap - gamma(i, n - 1)) * tail(law, n)
    return prove(
        (row & (n >= 1)) >> Eq(capped(law, n), capped(law, n - 1) + gain),
        *(split(head(law, n - 1), n - 1), times(gamma(i, n - 1), parted)),
    )


step = Induction((row & (n >= 0)) >> (capped(alpha, n) <= capped(beta, n)), n)
with_cap = step.close(
    *(step.at(n=n - 1), raised(alpha), raised(beta), mass, rising.at(j=n - 1), tails.at(j=n)),
    scaled.at(x=cap - gamma(i, n - 1), y=tail(alpha, n), z=tail(beta, n)),
)

# The cap can only lower the second mean, and the first is at least its partial sum.
step = Induction((row & (n >= 0) & (n <= j)) >> (cap <= gamma(i, j)), j)
far_apart = step.close(step.at(j=j - 1), rising.at(j=j - 1))
uncapped = summed(
    (row & (n >= 0)) >> (beta(i, k) * cap <= beta(i, k) * gamma(i, k)),
    *(n, oo, far_apart.at(j=k), signs.at(j=k), scaled.at(x=beta(i, k), y=cap, z=gamma(i, k))),
)
rest = summed((row & (n >= 0)) >> (alpha(i, k) >= 0), n, oo, signs.at(j=k))
partial = prove(
    (row & (n >= 0)) >> (head(alpha, n - 1) <= head(beta, oo)),
    *(with_cap, uncapped, rest, rising.at(j=n), split(head(beta, oo), n)),
)
means = limit(row >> (head(alpha, n) <= head(beta, oo)), n, partial.at(n=n + 1))


def ordered(low: Expr, high: Expr, value: Expr, *facts: Theorem) -> Theorem:
    """The theorem for two laws and a function, each written in i and j."""
    values = {alpha: low, beta: high, gamma: value}
    lambdas = {name: Lambda((i, j), term) for name, term in values.items()}
    return specialise(means, lambdas, *facts)


PROOF = Proof(
    __name__,
    {"the means are in order": means},
    Neighbour("the means are equal", means, row >> Eq(head(alpha, oo), head(beta, oo))),
)

if __name__ == "__main__":
    PROOF.show()
