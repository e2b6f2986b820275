"""Concavity: each further customer adds no more to V than the one before.

Let theta be theta(t - s), and H_n = 1 - (1 - rho) w_n. From s to t the solver's formula gives the
slope of V as (c - k_d) / (1 - rho), where d = t - i - 1 and k_d is a mixture of H_d and H_{d+1}.
H falls, so the slope does. Below s the slope is 1, which none exceeds, and from t on it is 0.
"""

from sympy import Eq, Expr

from exactq.solver.formulas import linear_cost, slope_deficit
from proofs.kernel import Induction, define, function, k, parameter, prove, split, total
from proofs.notation import V, c, d, i, n, rho, s, t, w
from proofs.paper import lemma_3_i
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.solver.optimal_policy import best, between, value
from proofs.solver.scale import G_is, rising, w_is
from proofs.solver.tail_sum import room
from proofs.tactics import scaled, times

H, deficit, kappa = function("H"), function("deficit"), parameter("kappa")
H_is = define("H", Eq(H(n), room(n)))
deficit_is = define("k_d", Eq(deficit(d), slope_deficit(c, best, H(d), H(d + 1))))
kappa_is = define("kappa", Eq(kappa, c - (1 - rho)))


def rise(i: Expr) -> Expr:
    return V(i + 1) - V(i)


def mixture(d: Expr) -> Expr:
    return (c - best) * w(d) + best * w(d + 1)


inside = (s <= i) & (i < t)
by_w = prove(
    inside >> Eq(rise(i), mixture(t - i - 1)),
    value,
    value.at(i=i + 1),
    G_is.at(j=t - i - 1),
    G_is.at(j=t - i - 2),
    w_is.at(j=t - i - 1),
)
mixed = prove(
    Eq((1 - rho) * mixture(d), c - deficit(d)), deficit_is, H_is.at(n=d), H_is.at(n=d + 1)
)
slopes = prove(
    inside >> Eq((1 - rho) * rise(i), c - deficit(t - i - 1)), by_w, mixed.at(d=t - i - 1)
)

lost = total(deficit(k), t - i, t - s - 1)
step = Induction(((s <= i) & (i <= t)) >> Eq((1 - rho) * (V(i) - s), c * (i - s) - lost), i - s)
at_s = prove(Eq(i, s) >> Eq(V(i), s), shape, order)
added = step.close(
    step.at(i=i - 1), slopes.at(i=i - 1), split(lost, t - i + 1), times(1 - rho, at_s)
)
summed_slopes = prove(((s <= i) & (i <= t)) >> Eq(V(i), linear_cost(rho, c, s, i, lost)), added)

# Both weights of the mixture are not negative, and w rises.
mixture_rises = prove(
    mixture(d - 1) <= mixture(d),
    *(between, rising.at(j=d - 1, n=d), rising.at(j=d, n=d + 1)),
    *(scaled.at(x=c - best, y=w(d - 1), z=w(d)), scaled.at(x=best, y=w(d), z=w(d + 1))),
)
concave = prove(
    (i >= 0) >> (rise(i + 1) <= rise(i)),
    *(by_w, by_w.at(i=i + 1), mixture_rises.at(d=t - i - 1), order),
    *(lemma_3_i.infinite, lemma_3_i.infinite.at(i=i + 1)),
    *(shape, shape.at(i=i + 1), shape.at(i=i + 2)),
)

# If state s + 1 waits, then the slope at s is below 1.
first_slope = prove(
    (t - s >= 2) >> (deficit(t - s - 1) > kappa),
    *(slopes.at(i=s), shape.at(i=s), shape.at(i=s + 1), order, kappa_is),
)

PROOF = Proof(
    __name__,
    {
        "the slope of V": slopes,
        "V is concave": concave,
        "V from its slopes": summed_slopes,
        "if a state waits": first_slope,
    },
    Neighbour("V is strictly concave", concave, (i >= 0) >> (rise(i + 1) < rise(i))),
    Neighbour(
        "the slope has k one place further",
        slopes,
        inside >> Eq((1 - rho) * rise(i), c - deficit(t - i)),
    ),
    Neighbour(
        "V rises by c / (1 - rho) at each Wait state",
        summed_slopes,
        ((s <= i) & (i <= t)) >> Eq(V(i), linear_cost(rho, c, s, i, 0)),
    ),
    Neighbour("that bound needs no Wait state", first_slope, deficit(t - s - 1) > kappa),
)

if __name__ == "__main__":
    PROOF.show()
