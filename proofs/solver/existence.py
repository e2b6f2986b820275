"""A solution of (7): the cost of one threshold policy solves it.

Nothing is known yet of an optimum, so this starts from w and G alone. Let t* be the least n with
f - n + j <= c G_j for all j from 0 to n, and let t* - s* be the first j that maximises the theta(j)
of t*. Define V as i up to s*, and as the formula for the cost of that policy from there on. Then
at each state the policy's action costs V, and no other action costs less.
"""

from sympy import And, Eq, Expr, Function, ceiling, true

from exactq.solver import formulas
from proofs.assumptions import least_cost
from proofs.kernel import (
    Induction,
    Theorem,
    When,
    define,
    function,
    grows,
    k,
    least,
    parameter,
    prove,
    squeeze,
)
from proofs.notation import V, Value, a, c, d, f, i, j, n, w, wait
from proofs.record import Neighbour, Proof
from proofs.setting import costs, law
from proofs.solver.scale import (
    G,
    G_ends,
    G_is,
    G_step,
    rising,
    w_1,
    w_ends,
    w_is,
    w_positive,
    w_step,
)
from proofs.solver.tails import first, positive
from proofs.tactics import averaged, scaled

peak, j_star = (function(name, integer=True) for name in ("peak", "j_star"))
s_star, t_star = (parameter(name, integer=True) for name in ("s_star", "t_star"))
theta_star = function("theta_star")


def first_maximiser(place: Function, score: Value, low: int) -> Theorem:
    """Define place(n) as the first j from low to n with the highest score."""
    before = place(n - 1)
    choice = When(Eq(n, low), low, When(score(n) > score(before), n, before))
    place_is = define(place.name, (n >= low) >> Eq(place(n), choice), measure=n)
    highest = And(place(n) >= low, place(n) <= n, score(j) <= score(place(n)))
    step = Induction(((j >= low) & (j <= n)) >> highest, n)
    return step.close(place_is, step.at(n=n - 1), step.at(n=n - 1, j=low))


def needed(j: Expr) -> Expr:
    """The test at j asks that n be at least this."""
    return f + j - c * G(j)


# Some n passes the test, because G_j >= j.
worst = first_maximiser(peak, needed, 0)
w_large = prove(
    (j >= 1) >> (w(j) >= 1),
    *(w_1, first, positive.at(n=0), rising.at(j=1, n=j), scaled.at(x=w(1), y=a(0), z=1)),
)
step = Induction((j >= 0) >> (G(j) >= j), j)
G_large = step.close(step.at(j=j - 1), G_is, w_large)
far_passes = prove(
    ((j >= 0) & (j <= n) & (n >= f) & (n >= f / c)) >> (needed(j) <= n),
    *(G_large, costs, scaled.at(x=c, y=j, z=G(j)), scaled.at(x=c, y=f / c, z=n)),
    *(scaled.at(x=1 - c, y=j, z=n), scaled.at(x=j, y=1, z=c)),
)
far = ceiling(f) + ceiling(f / c)
ratio = prove(f / c > 0, costs)
t_is = least(
    *("t*", t_star, lambda n: needed(peak(n)) <= n, n, true, far),
    *(far_passes.at(j=peak(far), n=far), worst.at(j=0, n=far), ratio),
)
passes = prove(((j >= 0) & (j <= t_star)) >> (needed(j) <= t_star), t_is, worst.at(n=t_star))
past_f = prove(t_star >= f, passes.at(j=0), G_is.at(j=0), t_is)


def formula(state: Expr, slope: Expr) -> Expr:
    return formulas.wait_cost(c, f, slope, w(t_star - state), G(t_star - state - 1))


theta_is = define(
    "theta*",
    (j >= 1) >> Eq(theta_star(j), formulas.theta(c, f, t_star, j, w(j), G(j - 1))),
    w_positive,
)
cleared = prove(
    (j >= 1) >> Eq(formula(t_star - j, theta_star(j)), t_star - j), theta_is, w_positive
)
largest = first_maximiser(j_star, theta_star, 1).at(n=t_star)
s_is = define("s*", Eq(s_star, t_star - j_star(t_star)))
width = t_star - s_star
best = theta_star(width)
order = prove((s_star >= 0) & (s_star < t_star), s_is, largest.at(j=1), past_f)
maximal = prove(((j >= 1) & (j <= t_star)) >> (theta_star(j) <= best), largest, s_is)

# t* passes the test, so theta is at most c. And t* - 1 fails it, so theta is positive.
failing = peak(t_star - 1) + 1
at_most_c = prove(best <= c, *(x.at(j=width) for x in (passes, cleared, G_is, w_positive)), order)
above_0 = prove(
    best > 0,
    *(t_is.at(n=t_star - 1), worst.at(j=0, n=t_star - 1), order),
    *(x.at(j=failing) for x in (maximal, cleared, w_positive)),
)


def cost(state: Expr) -> Expr:
    return formula(state, best)


V_is = define("V", (i >= 0) >> Eq(V(i), When(i <= s_star, i, cost(i))))
meets = prove(Eq(cost(s_star), s_star), cleared.at(j=width), order)
by_formula = prove((i >= s_star) >> Eq(V(i), cost(i)), V_is, meets, order)
flat = prove((i >= t_star) >> Eq(cost(i), f), w_is.at(j=t_star - i), G_is.at(j=t_star - i - 1))

# Since theta is the largest, the formula is nowhere above the cost of entering.
under = prove(
    (i >= 0) >> (cost(i) <= i),
    *(x.at(j=t_star - i) for x in (maximal, cleared, w_positive)),
    *(scaled.at(x=w(t_star - i), y=theta_star(t_star - i), z=best), flat, past_f),
)

# The slope of the formula is a mixture of two terms of w, so it falls. At s* it is at most 1.
slope = best * w(d) + (c - best) * w(d - 1)
by_w = prove(
    Eq(cost(t_star - d + 1) - cost(t_star - d), slope),
    *(G_is.at(j=d - 1), G_is.at(j=d - 2), w_is.at(j=d - 1)),
)
slopes = prove(
    (d <= width) >> ((slope >= 0) & (slope <= slope.subs(d, width))),
    *(above_0, at_most_c, rising.at(j=d, n=width), rising.at(j=d - 1, n=width - 1)),
    *(scaled.at(x=best, y=y, z=z) for y, z in ((0, w(d)), (w(d), w(width)))),
    *(scaled.at(x=c - best, y=y, z=z) for y, z in ((0, w(d - 1)), (w(d - 1), w(width - 1)))),
)
gentle = prove(
    (i >= 0) >> ((V(i) <= V(i + 1)) & (V(i + 1) <= V(i) + 1)),
    *(by_w.at(d=t_star - i), by_w.at(d=width), slopes.at(d=t_star - i), under.at(i=s_star + 1)),
    *(V_is, V_is.at(i=i + 1), meets, order),
)
step = Induction(((i >= 0) & (j >= 0)) >> ((V(i) <= V(i + j)) & (V(i + j) <= V(i) + j)), j)
spread = step.close(step.at(j=j - 1), gentle.at(i=i + j - 1))
bounded = prove(
    (i >= 0) >> And(V(i) >= 0, V(i) <= f, V(i) <= i),
    *(spread.at(i=0, j=i), spread.at(j=t_star), V_is, V_is.at(i=0), under, order),
    *(by_formula.at(i=i + t_star), flat.at(i=i + t_star)),
)
converging = squeeze(grows(V(k)), 0, f, bounded.at(i=k))

# One step of waiting keeps the formula below t*, and from t* on it costs at least f.
after, ends = i - 1 + k, (w_ends, G_ends)
kept = prove(
    (i < t_star) >> Eq(wait(cost, i), cost(i)),
    *(law, w_step.at(d=t_star - i), G_step.at(d=t_star - i)),
)
futile = prove(
    (i >= t_star) >> (wait(cost, i) >= f),
    averaged((i > t_star) >> Eq(cost(after), f), flat.at(i=after), *ends),
    *(law, w_step.at(d=t_star - i), G_step.at(d=t_star - i), at_most_c),
)
same = averaged(
    (i > s_star) >> Eq(V(after), cost(after)), by_formula.at(i=after), converging, *ends
)

# Waiting at s* costs at least s*, and each customer fewer saves at most 1.
lower = (i >= 1) & (i <= s_star)
at_s = s_star - 1 + k
dearer = averaged(
    lower >> (cost(at_s) <= V(after) + s_star - i),
    *(spread.at(i=after, j=s_star - i), V_is.at(i=at_s), under.at(i=at_s), converging, *ends),
)
too_dear = prove(lower >> (wait(V, i) >= i), dearer, kept.at(i=s_star), meets, order, law)

threshold = prove(
    And(
        ((i >= 0) & (i <= s_star)) >> Eq(V(i), i),
        ((s_star < i) & (i < t_star)) >> Eq(V(i), wait(V, i)),
        (i >= t_star) >> Eq(V(i), f),
    ),
    *(V_is, same, kept, flat, order),
)
equation_7 = prove(
    (i >= 0) >> ((V(i) >= 0) & Eq(V(i), least_cost(V))),
    *(threshold, bounded, too_dear, same, futile, order),
)

PROOF = Proof(
    __name__,
    {"V solves (7)": equation_7, "0 <= s* < t*": order, "V is the cost of (s*, t*)": threshold},
    Neighbour(
        "V solves (7) at a price of 2 c", equation_7, (i >= 0) >> Eq(V(i), least_cost(V, 2 * c))
    ),
    Neighbour("a state always waits", order, s_star + 1 < t_star),
    Neighbour("state s* + 1 enters", threshold, Eq(V(s_star + 1), s_star + 1)),
)

if __name__ == "__main__":
    PROOF.show()
