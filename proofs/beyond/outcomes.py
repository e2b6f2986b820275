"""What becomes of the customer: his chance to enter, his mean number of steps, and their cost.

Here (s, t) is any policy. Put any prices on a step of waiting, on entering and on leaving, and let
C_n(i) be the mean of what he pays within n steps from state i. A step leaves the formula R as it
is, because of what it does to the means of w and G. So the gap between R and C_n is the mean of the
gap one step earlier. The queue drifts down, so that gap shrinks as 1 / n. A price of 1 on one thing
and 0 on the others gives each outcome.
"""

from sympy import Eq, Expr, Lambda
from sympy.logic.boolalg import Boolean

from exactq.solver.formulas import enter_chance, mean_steps, wait_cost
from proofs.assumptions import POLICY, PRICES
from proofs.kernel import (
    Induction,
    Theorem,
    When,
    define,
    function,
    grows,
    identity,
    k,
    parameter,
    prove,
    specialise,
    squeeze,
)
from proofs.notation import V, c, f, i, mean, n, on_enter, on_leave, per_step, rho, s, t, w, x, y, z
from proofs.paper.lemma_4 import order
from proofs.paper.theorem_2 import rho_sign
from proofs.record import Neighbour, Proof
from proofs.setting import law, summable
from proofs.solver.optimal_policy import value
from proofs.solver.policy_cost import cost_at, theta_is
from proofs.solver.scale import G, G_is, G_step, rising, w_is, w_positive, w_step
from proofs.tactics import averaged, times

Cn, R = function("Cn"), function("R")
M, tilt = parameter("M_R"), parameter("theta_R")
policy, prices = POLICY.grant("order"), PRICES.grant("signs")
waiting, started, after = (s < i) & (i < t), (n >= 0) & (i >= s), i - 1 + k
whole = prove(w(t - s) > 0, w_positive.at(j=t - s), policy)


def within(size: Expr, bound: Expr) -> Boolean:
    return (-bound <= size) & (size <= bound)


def chance(i: Expr) -> Expr:
    return enter_chance(w(t - i), w(t - s))


def duration(i: Expr) -> Expr:
    return mean_steps(chance(i), G(t - s - 1), G(t - i - 1))


def priced(i: Expr, step: Expr = per_step, enter: Expr = on_enter, leave: Expr = on_leave) -> Expr:
    return enter * chance(i) + leave * (1 - chance(i)) + step * duration(i)


def plain(i: Expr) -> Expr:
    return wait_cost(per_step, on_leave, tilt, w(t - i), G(t - i - 1))


# From t on, C_n is the price of leaving. So its series converges.
onward = When(Eq(n, 0), 0, per_step + mean(Cn(n - 1, after)))
recursion = (n >= 0) >> Eq(Cn(n, i), When(i <= s, on_enter, When(i >= t, on_leave, onward)))
step = Induction(((n >= 0) & (i >= t)) >> Eq(Cn(n, i), on_leave), n)
ends = (n >= 1) >> grows(Cn(n - 1, k))
so_far = squeeze(ends, on_leave, on_leave, step.at(n=n - 1, i=k), start=t)
flat = step.close(define("C_n", recursion, so_far, summable, measure=n), policy)
Cn_ends = squeeze((n >= 0) >> grows(Cn(n, k)), on_leave, on_leave, flat.at(i=k), start=t)
Cn_is = define("C_n", recursion, Cn_ends, summable, measure=n)

# The formula has the right values at s and from t on, and one step leaves it as it is.
R_is = define("R", Eq(R(i), priced(i)), whole)
slope_is = define("R", Eq(tilt, (on_leave - on_enter - per_step * G(t - s - 1)) / w(t - s)), whole)
by_w = prove(Eq(R(i), plain(i)), R_is, slope_is, whole)
edges = prove(
    (Eq(i, s) >> Eq(R(i), on_enter)) & ((i >= t) >> Eq(R(i), on_leave)),
    *(R_is, whole, w_is.at(j=t - i), G_is.at(j=t - i - 1)),
)
R_ends = squeeze(grows(R(k)), on_leave, on_leave, edges.at(i=k), start=t)
unchanged = prove(
    waiting >> Eq(R(i), per_step + mean(R(after))),
    averaged(Eq(R(after), plain(after)), by_w.at(i=after), R_ends, w_step, G_step),
    *(by_w, w_step.at(d=t - i), G_step.at(d=t - i)),
)

# M_R bounds the gap, at first and so at every later step.
M_is = define("M_R", Eq(M, on_enter + on_leave + per_step * G(t - s - 1)))
share = prove((i >= s) >> ((chance(i) >= 0) & (chance(i) <= 1)), rising.at(j=t - i, n=t - s), whole)
longest, ordered = G(t - s - 1), rising.at(j=t - i - 1, n=t - s - 1)
brief = prove((i >= s) >> within(duration(i), longest), share, ordered, whole)
mixed = prove(
    ((x >= 0) & (x <= 1) & within(y, z))
    >> within(on_enter * x + on_leave * (1 - x) + per_step * y, on_enter + on_leave + per_step * z),
    prices,
)
small = prove(
    (i >= s) >> within(R(i), M),
    *(R_is, M_is, share, brief, whole, mixed.at(x=chance(i), y=duration(i), z=longest)),
)
M_sign = prove(M >= 0, small.at(i=s))


def gap(n: Expr, i: Expr) -> Expr:
    return R(i) - Cn(n, i)


def passed_on(size: Expr, bound: Expr, earlier: Theorem) -> list[Theorem]:
    """What is known of the gap one step earlier holds for its mean."""
    sides = (-bound <= size), (size <= bound)
    return [averaged(going >> side, earlier, Cn_ends, R_ends, policy) for side in sides]


going = waiting & (n >= 1)
moves = prove(
    started >> Eq(gap(n, i), When(waiting, When(Eq(n, 0), R(i), mean(gap(n - 1, after))), 0)),
    *(Cn_is, unchanged, edges),
)
step = Induction(started >> within(gap(n, i), M), n)
means = passed_on(gap(n - 1, after), M, step.at(n=n - 1, i=after))
bounded = step.close(*means, moves, small)

# A step takes 1 - rho from the mean of the state. That pays for one more gap, of at most M_R.
step = Induction(started >> within((1 - rho) * (n + 1) * gap(n, i), M * i), n)
means = passed_on((1 - rho) * n * gap(n - 1, after), M * after, step.at(n=n - 1, i=after))
one_gap = prove(started >> within((1 - rho) * gap(n, i), (1 - rho) * M), bounded)
room = prove((i >= 0) >> ((M * i >= 0) & ((i >= 1) >> ((1 - rho) * M <= M * i))), M_sign, rho_sign)
rate = step.close(*means, times((1 - rho) * n, moves), moves, one_gap, room, policy)


def close(limit: Expr, so_far: Expr, bound: Expr) -> Boolean:
    return started >> within(limit - so_far, bound * i / ((1 - rho) * (n + 1)))


positive = prove((n >= 0) >> ((1 - rho) * (n + 1) > 0), law)
divided = prove(((x > 0) & within(x * y, z)) >> within(y, z / x))
to_R = prove(
    close(R(i), Cn(n, i), M),
    *(rate, positive, divided.at(x=(1 - rho) * (n + 1), y=gap(n, i), z=M * i)),
)
tends = prove(close(priced(i), Cn(n, i), M), to_R, R_is, whole)


def outcome(name: str, limit: Expr, bound: Expr, *prices: int) -> Theorem:
    """The theorem at these prices, where `name` is what C_n then counts."""
    count, formula = function(name), function(f"R_{name}")
    values = {Cn: Lambda((n, i), count(n, i)), R: Lambda(i, formula(i))}
    values |= {M: parameter(f"M_{name}"), tilt: parameter(f"theta_{name}")}
    values |= zip((per_step, on_enter, on_leave), prices, strict=True)
    return prove(close(limit, count(n, i), bound), specialise(tends, values), whole)


entered = outcome("entered", chance(i), 1, 0, 1, 0)
left = outcome("left", 1 - chance(i), 1, 0, 0, 1)
waited = outcome("waited", duration(i), G(t - s - 1), 1, 0, 0)

# At the prices x for a step, s for entering and y for leaving, R is the solver's cost of the
# policy. The outcomes do not depend on x and y, so they are the derivatives of that cost.
linear = identity((s < t) >> Eq(cost_at(x, y), priced(i, x, s, y)), w_positive.at(j=t - s))
made_up = prove(
    (i >= s) >> Eq(V(i), priced(i, c, s, f)),
    *(value, theta_is.at(j=t - s), linear.at(x=c, y=f), w_positive.at(j=t - s), order),
)

PROOF = Proof(
    __name__,
    {
        "any prices": tends,
        "the chance to enter": entered,
        "the chance to leave": left,
        "the mean number of steps": waited,
        "the cost of a policy": linear,
        "the optimal cost": made_up,
    },
    Neighbour("n steps are always enough", tends, close(priced(i), Cn(n, i), 0)),
    Neighbour("he never enters", entered, close(0, function("entered")(n, i), 1)),
    Neighbour("he always leaves", left, close(1, function("left")(n, i), 1)),
    Neighbour("he never waits", waited, close(0, function("waited")(n, i), G(t - s - 1))),
    Neighbour("entering is free", linear, (s < t) >> Eq(cost_at(x, y), priced(i, x, 0, y))),
    Neighbour("he enters at i", made_up, (i >= s) >> Eq(V(i), priced(i, c, i, f))),
)

if __name__ == "__main__":
    PROOF.show()
