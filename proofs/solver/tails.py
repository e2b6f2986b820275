"""The tails of the a_k: they obey the recursions by which exactq computes them.

T_n is the probability of more than n arrivals in a service, and S_n is the mean number of arrivals
beyond n + 1. Each recursion comes from splitting the first term off a series.
"""

from sympy import Eq, Equivalent, Le, oo

from proofs.kernel import define, function, k, prove, split, summed, total
from proofs.notation import T, a, j, mean, n, rho
from proofs.record import Neighbour, Proof
from proofs.setting import law, nonnegative, summable
from proofs.tactics import averaged, scaled

S = function("S")
beyond, excess = total(a(k), n + 1), total((k - n - 1) * a(k), n + 1)
T_is = define("T, S", (n >= 0) >> Eq(T(n), beyond), summable)
S_is = define("T, S", (n >= 0) >> Eq(S(n), excess), summable)
tails = prove((n >= 0) >> (Eq(T(n), beyond) & Eq(S(n), excess)), T_is, S_is)

a_0_positive = prove((a(0) >= 1 - rho) & (a(0) > 0), averaged(Le(1, k), apart=1))

first = prove(
    Eq(T(0), 1 - a(0)) & Eq(S(0), rho - T(0)),
    *(law, tails.at(n=0), split(mean(1), 1), split(mean(k), 1)),
)
recursion = prove(
    (n >= 0) >> (Eq(T(n + 1), T(n) - a(n + 1)) & Eq(S(n + 1), S(n) - T(n + 1))),
    *(tails, tails.at(n=n + 1), split(beyond, n + 2), split(excess, n + 2)),
)

weight = scaled.at(x=a(k), y=0, z=k - n - 1)
positive = prove(
    (n >= 0) >> ((T(n) >= 0) & (S(n) >= 0)),
    summed((n >= 0) >> (a(k) >= 0), n + 1, oo, nonnegative),
    summed((n >= 0) >> ((k - n - 1) * a(k) >= 0), n + 1, oo, nonnegative, weight),
    tails,
)

# S_n is at most what the series for rho lacks after n terms.
lacking = prove(
    (n >= 0) >> (S(n) <= rho - total(k * a(k), 0, n)),
    summed((n >= 0) >> ((k - n - 1) * a(k) <= k * a(k)), n + 1, oo, nonnegative),
    *(tails, law, split(mean(k), n + 1)),
)

# If two arrivals never happen, every later a_k is 0, and so is S_0.
never_two = Eq(T(1), 0)
vanish = prove(
    (never_two & (j >= 2)) >> Eq(a(j), 0),
    summed((j >= 2) >> (a(k) >= 0), 2, j - 1, nonnegative),
    *(split(total(a(k), 2), j), tails.at(n=1), tails.at(n=j - 1)),
    *(recursion.at(n=j - 1), positive.at(n=j), nonnegative.at(k=j)),
)
degenerate = prove(
    Equivalent(Eq(S(0), 0), Eq(a(0) + a(1), 1)),
    summed(never_two >> Eq((k - 1) * a(k), 0), 1, oo, vanish.at(j=k)),
    *(first, tails.at(n=0), recursion.at(n=0), positive.at(n=1)),
)

PROOF = Proof(
    __name__,
    {
        "a_0": a_0_positive,
        "first terms": first,
        "recursion": recursion,
        "signs": positive,
        "S_n is small": lacking,
        "S_0 = 0": degenerate,
    },
    Neighbour("a_0 is always above 1 - rho", a_0_positive, a(0) > 1 - rho),
)

if __name__ == "__main__":
    PROOF.show()
