"""The setting: the standing assumptions, and the optimality equation (6).

V_n(i) is the least mean cost at state i with n steps to go. It is defined by (6), and it stays
between 0 and f, so that the series in (6) converges.
"""

from sympy import Eq, oo

from proofs.assumptions import COSTS, LAW, LOAD
from proofs.kernel import (
    Induction,
    Least,
    When,
    define,
    grows,
    k,
    squeeze,
    summed,
)
from proofs.notation import V, Vn, a, c, f, horizon, i, n, rho, s, t, wait

__all__ = ["V", "Vn", "a", "c", "f", "i", "k", "rho", "s", "t"]  # for a short proof to import

summable = LAW.grant("summable")
nonnegative, law = LAW.grant("sign", summable), LAW.grant("moments", summable)
costs, load = COSTS.grant("signs"), LOAD.grant("range")


anywhere, before = (n >= 0) & (i >= 0), horizon(n - 1)
best = When(Eq(n, 0) | Eq(i, 0), Least(i, f), Least(i, wait(before, i), f))
recursion = anywhere >> Eq(Vn(n, i), best)

step = Induction(anywhere >> ((Vn(n, i) >= 0) & (Vn(n, i) <= f)), n)
so_far = squeeze((n >= 1) >> grows(before(k)), 0, f, step.at(n=n - 1, i=k))
ahead = summed(
    ((n >= 1) & (i >= 1)) >> (a(k) * before(i - 1 + k) >= 0),
    *(0, oo, step.at(n=n - 1, i=i - 1 + k), nonnegative, so_far),
)
bounded_n = step.close(define("(6)", recursion, so_far, summable, measure=n), ahead, costs)
converging = squeeze((n >= 0) >> grows(Vn(n, k)), 0, f, bounded_n.at(i=k))
equation_6 = define("(6)", recursion, converging, measure=n)
