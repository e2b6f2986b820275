"""Which queue is worse: V is higher where no partial sum of the tails T_k is lower.

A second queue, marked with a hat, has the same c and f. Summing by parts twice shows that V, which
rises and is concave, has the larger mean after a service of the second queue. So V is at most that
queue's cost at each horizon, by induction, and so it is at most their limit.
"""

from sympy import Eq, Expr, Lambda, oo

from proofs.assumptions import HEAVIER, SECOND_LAW
from proofs.beyond.concave import concave, rise
from proofs.kernel import (
    Induction,
    Theorem,
    When,
    function,
    k,
    limit,
    parameter,
    prove,
    split,
    summed,
    total,
)
from proofs.notation import T, T_hat, V, Value, a, a_hat, i, mean, n, rho, rho_hat, s, t
from proofs.paper.lemma_4 import flat, order, shape
from proofs.paper.theorem_2 import after, anywhere, converges, deciding, error
from proofs.record import Neighbour, Proof
from proofs.setting import equation_6
from proofs.solver.existence import equation_7
from proofs.solver.tails import first, recursion, tails
from proofs.tactics import renamed, scaled, times

V_hat, Vn_hat = function("V_hat"), function("Vn_hat")
s_hat, t_hat = (parameter(name, integer=True) for name in ("s_hat", "t_hat"))
summable = SECOND_LAW.grant("summable")
nonnegative, law = SECOND_LAW.grant("sign", summable), SECOND_LAW.grant("moments", summable)


def second(theorem: Theorem) -> Theorem:
    """The same theorem, in the second queue."""
    values = {a: Lambda(i, a_hat(i)), rho: rho_hat}
    return renamed(theorem, "_hat", values, summable, nonnegative, law)


def capped(a: Value, T: Value, n: Expr) -> Expr:
    """The mean of V after one service, if at most n + 1 arrivals count."""
    return total(a(k) * V(after), 0, n) + T(n) * V(i + n)


def by_parts(a: Value, T: Value, first: Theorem, recursion: Theorem) -> Theorem:
    """Raising the cap adds one slope of V, times the chance to reach it."""
    before = When(Eq(n, 0), V(i - 1), capped(a, T, n - 1))
    return prove(
        (n >= 0) >> Eq(capped(a, T, n), before + T(n) * rise(i - 1 + n)),
        *(split(total(a(k) * V(after), 0, n), n), first, recursion.at(n=n - 1)),
    )


def uncapped(a: Value, T: Value, tails: Theorem) -> Theorem:
    """V is flat from t on, so a cap there changes nothing."""
    whole = total(a(k) * V(after), 0)
    beyond = summed(
        (i >= 1) >> Eq(whole.term(k), a(k) * V(i + t)),
        *(t + 1, oo, flat.at(i=after), flat.at(i=i + t), order, tails),
    )
    return prove(
        (i >= 1) >> Eq(whole, capped(a, T, t)), beyond, split(whole, t + 1), tails.at(n=t), order
    )


def lead(n: Expr) -> Expr:
    return total(T_hat(k), 0, n) - total(T(k), 0, n)


tails_hat = second(tails)
heavier = HEAVIER.grant("sums", tails, tails_hat)

# Let at most n + 1 arrivals count. The second mean of V is then ahead by at least the lead of the
# partial sums, times the last slope of V. That is because the slopes fall.
one_more = prove(
    (n >= 0) >> Eq(lead(n), lead(n - 1) + T_hat(n) - T(n)),
    *(split(total(tail(k), 0, n), n) for tail in (T, T_hat)),
)
gain = capped(a_hat, T_hat, n) - capped(a, T, n)
step = Induction(((i >= 1) & (n >= 0)) >> (gain >= lead(n) * rise(i - 1 + n)), n)
ahead = step.close(
    *(step.at(n=n - 1), by_parts(a, T, first, recursion)),
    by_parts(a_hat, T_hat, second(first), second(recursion)),
    *(times(rise(i - 1 + n), one_more), heavier.at(n=n - 1), concave.at(i=i + n - 2)),
    scaled.at(x=lead(n - 1), y=rise(i - 1 + n), z=rise(i - 2 + n)),
)

# V is flat from t on, so at n = t these are the whole means.
mean_hat = total(a_hat(k) * V(after), 0)
means = prove(
    (i >= 1) >> (mean(V(after)) <= mean_hat),
    *(ahead.at(n=t), uncapped(a, T, tails), uncapped(a_hat, T_hat, tails_hat)),
    *(flat.at(i=i - 1 + t), flat.at(i=i + t), order),
)

# So no action in the second queue costs less than V, at any horizon.
equation_6_hat = second(equation_6)
step = Induction(anywhere >> (V(i) <= Vn_hat(n, i)), n)
dearer = summed(
    deciding >> (a_hat(k) * V(after) <= a_hat(k) * Vn_hat(n - 1, after)),
    *(0, oo, step.at(n=n - 1, i=after), nonnegative, equation_6_hat, equation_7),
    scaled.at(x=a_hat(k), y=V(after), z=Vn_hat(n - 1, after)),
)
finite = step.close(dearer, means, equation_6_hat, equation_7)
near = V(i) <= V_hat(i) + error.subs(rho, rho_hat)
worse = limit((i >= 0) >> near, n, finite, second(converges))

# The costs show the actions, so s still enters and t still leaves.
facts = worse, shape, second(shape), second(equation_7)
narrower = prove(
    (s <= s_hat) & (t_hat <= t),
    *(order, second(order), *(fact.at(i=end) for fact in facts for end in (s, t))),
)

PROOF = Proof(
    __name__,
    {"V is higher": worse, "the Wait region is narrower": narrower},
    Neighbour("V is lower", worse, (i >= 0) >> (V_hat(i) <= V(i))),
    Neighbour("s is the same", narrower, Eq(s, s_hat)),
    Neighbour("t is the same", narrower, Eq(t, t_hat)),
)

if __name__ == "__main__":
    PROOF.show()
