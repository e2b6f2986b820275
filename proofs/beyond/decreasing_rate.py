"""Three regions under a decreasing failure rate: the decision on arrival is Enter, Wait, Leave.

The rows of b rise, starting from the a_k. So the costs of entering and of waiting rise with i, and
are at least those after a service: the states that leave are an upper interval, which holds t. A
rising D also says that P is log-convex, and that makes Phi positive from s + 1 to t if a state
waits.
"""

from sympy import Eq, Not, oo

from proofs.beyond.arrival_cost import P_0, D_by_P, P, P_is_H, P_positive, P_step, Q, Q_is, W, W_is
from proofs.beyond.arrival_regions import (
    Phi,
    Phi_is,
    cheap_wait,
    late,
    leaves_at,
    s_arr,
    s_is,
    t_arr,
    t_is,
    three_regions,
    waits_at,
)
from proofs.beyond.concave import deficit, deficit_is, first_slope, kappa
from proofs.beyond.residual_tails import B, in_order
from proofs.beyond.rising_rows import larger
from proofs.kernel import Induction, k, prove, summed
from proofs.notation import D, V, b, c, d, i, j, n, p, rho, s, t
from proofs.paper import lemma_3_i
from proofs.paper.equation_8 import D_is, b_summable, mean_count
from proofs.paper.equation_9 import seen, two
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import law
from proofs.solver.cheap_wait import b_sign
from proofs.solver.existence import equation_7
from proofs.solver.optimal_policy import best, between
from proofs.tactics import scaled, times

# Each row is above row 0, so an arrival pays at least what he would after a service.
step = Induction(((i >= 0) & (j >= 0)) >> (B(0, j) <= B(i, j)), i)
above_a = step.close(step.at(i=i - 1), larger.at(n=i - 1))
counts, values = in_order(0, i, above_a)
long = prove((i >= 1) >> (D(i) >= 1), counts, mean_count, law, two)
dearer = prove((i >= 1) >> (W(i) >= Q(i)), values, times(c, long), W_is, Q_is)

# Each row is above the last, so both costs rise with i.
next_counts, next_values = in_order(i, i + 1, larger.at(n=i))
D_rises = prove(
    (i >= 0) >> (D(i) <= D(i + 1)),
    *(next_counts, mean_count, mean_count.at(i=i + 1), two, long.at(i=1), D_is),
)
moved_up = summed(
    (i >= 1) >> (b(i + 1, k) * V(i - 1 + k) <= b(i + 1, k) * V(i + k)),
    *(0, oo, lemma_3_i.infinite.at(i=i - 1 + k), b_sign.at(i=i + 1, j=k), b_summable),
    scaled.at(x=b(i + 1, k), y=V(i - 1 + k), z=V(i + k)),
)
W_rises = prove(
    (i >= 1) >> (W(i) <= W(i + 1)), next_values, moved_up, times(c, D_rises), W_is, W_is.at(i=i + 1)
)
leave_rises = prove(leaves_at(i) >> leaves_at(i + 1), D_rises, W_rises)
t_leaves = prove(
    leaves_at(t), *(fact.at(i=t) for fact in (long, dearer, Q_is, equation_7, shape)), order
)

# By equation (8), the ratio of P_i to p_i rises. So then does that of P_{i+1} to P_i.
step = Induction(((j >= 0) & (j <= i)) >> (D(j) <= D(i)), i)
D_ordered = step.close(step.at(i=i - 1), D_rises.at(i=i - 1))
apart = (j >= 1) & (j <= i)
odds = prove(
    apart >> ((1 - rho) * P(j) * p(i) <= (1 - rho) * P(i) * p(j)),
    *(times(rho * p(i) * p(j), D_ordered), times(p(j), D_by_P), times(p(i), D_by_P.at(i=j))),
    *(seen, seen.at(i=j), two),
)
plain_odds = prove(apart >> (P(j) * p(i) <= P(i) * p(j)), odds)
ratios = prove(
    apart >> (P(j) * P(i - 1) <= P(i) * P(j - 1)),
    *(plain_odds, times(P(j), P_step), times(P(i), P_step.at(i=j))),
)
step = Induction(((n >= 0) & (j >= 0)) >> (P(n) * P(j) <= rho * P(n + j)), j)
longer = prove(
    ((n >= 0) & (j >= 1)) >> (P(n) * P(j) * P(j - 1) <= rho * P(n + j) * P(j - 1)),
    *(times(P(j), step.at(j=j - 1)), times(rho, ratios.at(i=n + j)), P_positive.at(i=j), two),
)
log_convex = step.close(longer, P_positive.at(i=j - 1), P_0)

# That bound holds for both terms of k, and t = (t - s - 1) + (s + 1).
inner = t - s - 1
k_by_P = prove(
    (d >= 1) >> Eq(deficit(d), (c - best) * P(d) + best * P(d + 1)),
    *(deficit_is, P_is_H.at(i=d), P_is_H.at(i=d + 1)),
)
k_product = prove(
    (inner >= 1) >> (deficit(inner) * P(s + 1) <= rho * deficit(t)),
    times(c - best, log_convex.at(n=inner, j=s + 1)),
    times(best, log_convex.at(n=inner + 1, j=s + 1)),
    *(times(P(s + 1), k_by_P.at(d=inner)), times(rho, k_by_P.at(d=t)), between, order),
)
k_large = prove(
    (inner >= 1) >> (kappa * P(s + 1) < rho * deficit(t)),
    *(k_product, first_slope, P_positive.at(i=s + 1), order),
)
step = Induction((i >= s + 1) >> (P(i) <= P(s + 1)), i)
P_small = step.close(step.at(i=i - 1), P_step, seen, order)
wait_wins = prove(
    ((inner >= 1) & (i >= s + 1) & (i <= t)) >> (Phi(i) > 0),
    *(cheap_wait, late, times(kappa, P_small), k_large, order),
)

# So Enter cannot come back once it has stopped.
regions = three_regions(leave_rises, wait_wins)
last_to_enter = prove(
    s_arr <= s, s_is.at(i=s), wait_wins.at(i=s + 1), Phi_is.at(i=s + 1), t_leaves, order
)
first_to_leave = prove(t_arr <= t, t_is.at(i=t), t_leaves)
residual = prove((i >= 1) >> ((D(i) >= 1) & (D(i) <= D(i + 1))), long, D_rises)

PROOF = Proof(
    __name__,
    {
        "three regions": regions,
        "the residual service": residual,
        "the last state that enters": last_to_enter,
        "the first state that leaves": first_to_leave,
    },
    Neighbour("nobody waits on arrival", regions, (i >= 0) >> Not(waits_at(i))),
    Neighbour("D_i is constant", residual, (i >= 1) >> Eq(D(i), D(i + 1))),
    Neighbour("s' is s", last_to_enter, Eq(s_arr, s)),
    Neighbour("t' is t", first_to_leave, Eq(t_arr, t)),
)

if __name__ == "__main__":
    PROOF.show()
