"""Theorem 1: the least mean cost is V, which solves (7), and a threshold policy attains it.

A strategy may be random and use the past. Its histories are numbered j, and U is its mean cost from
each, cut off at f. Suppose that U is at least the fraction n c / (f + n c) of V at every history.
Entering and leaving cost at least V. A step of waiting pays all of c, and so it costs at least the
next such fraction of V. These fractions tend to 1.
"""

from sympy import Eq, Expr, oo
from sympy.logic.boolalg import Boolean

from proofs.assumptions import STRATEGY, one_step, onward
from proofs.kernel import Induction, converges, identity, k, limit, prove, squeeze, summed
from proofs.notation import (
    U,
    V,
    a,
    c,
    f,
    i,
    j,
    n,
    s,
    state,
    successor,
    t,
    to_enter,
    to_leave,
    to_wait,
    v,
    wait,
    x,
)
from proofs.record import Neighbour, Proof
from proofs.setting import costs, nonnegative, summable
from proofs.solver import policy_cost
from proofs.solver.existence import best, by_formula, equation_7, order, s_star, t_star, theta_is
from proofs.tactics import scaled, times

states, chances, bounded = map(STRATEGY.grant, ("states", "chances", "bounded"))
history, deciding = j >= 0, (j >= 0) & (state(j) >= 1)
here, then = V(state(j)), successor(j, k)
converging = squeeze(
    deciding >> converges(a(k) * U(then)),
    *(0, f * a(k), states, bounded.at(j=then), nonnegative, summable),
    *(scaled.at(x=a(k), y=0, z=U(then)), scaled.at(x=a(k), y=U(then), z=f)),
)
first_step = STRATEGY.grant("cost", converging)


def share(n: Expr, cost: Expr, value: Expr = here) -> Boolean:
    """That the cost is at least the fraction n c / (f + n c) of the value."""
    return n * c * value <= (f + n * c) * cost


whole = f + n * c
signs = prove((n >= 0) >> ((n * c >= 0) & (whole > 0)), costs)
optimal = prove(
    history >> ((here >= 0) & (here <= f) & (here <= state(j))), states, equation_7.at(i=state(j))
)
onward_sign = summed(
    deciding >> (a(k) * U(then) >= 0), 0, oo, states, bounded.at(j=then), nonnegative, converging
)
no_worse = prove(
    ((n >= 0) & history & (x >= here)) >> share(n, x),
    *(signs, optimal, costs, scaled.at(x=whole, y=here, z=x), scaled.at(x=here, y=0, z=f)),
)

step = Induction(((n >= 0) & history) >> share(n, U(j)), n)
later = (n >= 1) & deciding
earlier = prove(
    (later & (k >= 0)) >> share(n - 1, U(then), V(state(j) - 1 + k)),
    *(step.at(n=n - 1, j=then), states),
)
ahead = summed(
    later >> share(n - 1, a(k) * U(then), a(k) * V(state(j) - 1 + k)),
    *(0, oo, times(a(k), earlier), nonnegative, converging, equation_7),
)
waiting = prove(
    later >> share(n, onward),
    *(ahead, onward_sign, optimal, equation_7.at(i=state(j)), signs.at(n=n - 1), converging),
    scaled.at(x=(n - 1) * c, y=here, z=wait(V, state(j))),
    *(scaled.at(x=c, y=here, z=f), scaled.at(x=c, y=0, z=onward)),
)
options = [
    (to_enter(j), state(j), no_worse.at(x=state(j))),
    (to_leave(j), f, no_worse.at(x=f)),
    (to_wait(j), onward, waiting),
]
due, certain = n * c * here, to_enter(j) + to_leave(j) + to_wait(j)
margins = sum(chance * whole * cost - chance * due for chance, cost, _ in options)
mixed = prove(
    later >> share(n, one_step),
    identity(deciding >> Eq(whole * one_step - due * certain, margins), converging),
    times(due, prove(history >> Eq(certain, 1), chances)),
    *(times(chance, fact) for chance, _, fact in options),
    *(chances, optimal),
)
shares = step.close(
    *(mixed, first_step, converging, no_worse.at(x=U(j)), scaled.at(x=whole, y=one_step, z=U(j))),
    *(signs, bounded, optimal, states, scaled.at(x=f, y=0, z=U(j))),
)
near = prove(
    ((n >= 1) & history) >> (here <= U(j) + f**2 / (c * n)),
    *(shares, bounded, scaled.at(x=f, y=U(j), z=f)),
)
unbeaten = limit(history >> (here <= U(j) + f**2 / (c * n)), n, near)

# The cost of a threshold policy solves (12), which has one solution. For (s*, t*) that is V.
chosen = Eq(s, s_star) & Eq(t, t_star)
same_slope = prove(
    chosen >> Eq(policy_cost.own, best),
    *(policy_cost.theta_is.at(j=t - s), theta_is.at(j=t - s), order),
)
attained = prove((chosen & (i >= s)) >> Eq(v(i), V(i)), policy_cost.unique, same_slope, by_formula)

PROOF = Proof(
    __name__,
    {"V solves (7)": equation_7, "no strategy beats V": unbeaten, "(s*, t*) costs V": attained},
    Neighbour("every strategy costs V", unbeaten, history >> Eq(here, U(j))),
    Neighbour("V lies 1 below every cost", unbeaten, history >> (here + 1 <= U(j))),
    Neighbour("(s*, t*) costs f", attained, (chosen & (i >= s)) >> Eq(v(i), f)),
)

if __name__ == "__main__":
    PROOF.show()
