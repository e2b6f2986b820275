"""Phase I in closed form: for s < i <= t, the cost of waiting on arrival needs no sum over b.

Write W_i for that cost, Q(i) for the cost of waiting after a service, and P_i for the probability
of more than i customers. Going from row i of b to the next changes p_i (W_i - V(i-1)) - c P_i / rho
by p_{i+1} (Q(i) - V(i)). So it is constant over the Wait states, and past t its value is known.
"""

from sympy import Eq, Expr

from exactq.solver.formulas import arrival_wait
from proofs.beyond.concave import H, H_is, deficit, deficit_is
from proofs.kernel import Induction, define, function, identity, k, prove, reindex, split, total
from proofs.notation import D, V, a, c, f, i, mean, p, rho, s, t, wait
from proofs.paper.equation_8 import D_0, b_summable, by_b, over_q, recursion
from proofs.paper.equation_9 import seen, two
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.solver.arrival import cost, from_zero, waiting
from proofs.solver.existence import equation_7
from proofs.solver.optimal_policy import at_t, best, last
from proofs.solver.scale import w_1
from proofs.solver.stationary import cumulative, idle, up_to
from proofs.solver.tail_sum import below
from proofs.tactics import multiplied, times

P, Q, W = map(function, "PQW")
P_is = define("P", Eq(P(i), 1 - up_to))
Q_is = define("Q, W", Eq(Q(i), wait(V, i)), equation_7)
W_is = define("Q, W", (i >= 1) >> Eq(W(i), waiting), b_summable, equation_7)

P_0 = prove(Eq(P(0), rho), P_is.at(i=0), idle)
P_step = prove((i >= 1) >> Eq(P(i), P(i - 1) - p(i)), P_is, P_is.at(i=i - 1), split(up_to, i))
P_is_H = prove((i >= 1) >> Eq(P(i), H(i)), P_is, H_is.at(n=i), cumulative, idle)
P_positive = prove((i >= 0) >> (P(i) > 0), P_0, P_is_H, H_is.at(n=i), below, two)
# This is equation (8).
D_by_P = prove((i >= 0) >> Eq(rho * p(i) * D(i), (1 - rho) * P(i)), D_0, P_is, seen, two)


def level(i: Expr) -> Expr:
    return rho * p(i) * (W(i) - V(i - 1)) - c * P(i)


weighted = prove(
    (i >= 1) >> Eq(p(i) * W(i), c * p(i) * D(i) + over_q(V, i)),
    *(times(p(i), W_is), by_b(V(i - 1 + k), equation_7)),
)
by_q = prove(
    (i >= 1) >> Eq(level(i), rho * (over_q(V, i) - p(i) * V(i - 1) - c * P(i))),
    *(times(rho, weighted), times(c, D_by_P)),
)
after_one = total(a(k) * V(i - 1 + k), 1)
Q_split = prove(
    Eq(Q(i), c + a(0) * V(i - 1) + total(a(k + 1) * V(i + k), 0)),
    *(Q_is, split(mean(V(i - 1 + k)), 1), reindex(after_one, k + 1)),
)
next_row = prove(
    (i >= 1) >> Eq(over_q(V, i + 1), over_q(V, i) - p(i) * V(i - 1) + p(i + 1) * (Q(i) - c)),
    *(recursion(V, equation_7), times(p(i + 1), Q_split)),
)
change = prove(
    (i >= 1) >> Eq(level(i + 1) - level(i), rho * p(i + 1) * (Q(i) - V(i))),
    *(by_q, by_q.at(i=i + 1), times(rho, next_row), times(rho * c, P_step.at(i=i + 1))),
)

# Past t, whatever happens in the residual service, the customer leaves after it.
W_past = prove((i > t) >> Eq(W(i), c * D(i) + f), W_is, cost, from_zero, order, seen)
Q_at_t = prove(Eq(Q(t), c + f - best), Q_is.at(i=t), at_t, last, w_1, order)
V_at_t = prove(Eq(V(t), f), shape.at(i=t), order)
past = prove(
    Eq(level(t + 1), -rho * c * P(t + 1)),
    *(times(rho * p(t + 1), W_past.at(i=t + 1)), times(c, D_by_P.at(i=t + 1)), V_at_t, order),
)
by_P = prove(
    Eq(deficit(t), c * P(t + 1) + (c - best) * p(t + 1)),
    *(deficit_is.at(d=t), P_is_H.at(i=t), P_is_H.at(i=t + 1), order),
    times(c - best, P_step.at(i=t + 1)),
)
last_gap = prove(Eq(Q(t) - V(t), c - best), Q_at_t, V_at_t)
at_top = prove(
    Eq(level(t), -rho * deficit(t)),
    *(change.at(i=t), past, times(rho * p(t + 1), last_gap), times(rho, by_P), order),
)

top = (s < i) & (i <= t)
equal = prove(((s < i) & (i < t)) >> Eq(Q(i), V(i)), Q_is, equation_7, shape, order)
at_i = prove(Eq(i, t) >> Eq(level(i), -rho * deficit(t)), at_top)
step = Induction(top >> Eq(level(i), -rho * deficit(t)), t - i)
constant = step.close(step.at(i=i + 1), change, times(rho * p(i + 1), equal), at_i, order)

formula = arrival_wait(rho, c, V(i - 1), p(i), P(i), deficit(t))
remainder = (level(i) + rho * deficit(t)) / (rho * p(i))
solved = identity(top >> Eq(W(i) - formula, remainder), seen, two, order)
vanishes = multiplied.at(x=1 / (rho * p(i)), y=level(i) + rho * deficit(t), z=0)
closed = prove(top >> Eq(W(i), formula), constant, solved, vanishes, seen, two, order)

PROOF = Proof(
    __name__,
    {"from one state to the next": change, "the closed form": closed},
    Neighbour("nothing changes at any state", change, (i >= 1) >> Eq(level(i + 1), level(i))),
    Neighbour("the form holds at every state", closed, ((i >= 1) & (i <= t)) >> Eq(W(i), formula)),
    Neighbour("the form has V(i) for V(i - 1)", closed, top >> Eq(W(i), formula + V(i) - V(i - 1))),
)

if __name__ == "__main__":
    PROOF.show()
