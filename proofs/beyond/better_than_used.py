"""Three regions under new better than used: the decision on arrival is Enter, Wait, Leave.

Every row of b then has smaller tails than the a_k. So D_i <= 1, and neither entering nor waiting
costs more on arrival than after a service: no state below t leaves. D_i <= 1 also says that P falls
at least as fast as the powers of rho. With the product bound, that makes Phi positive from s + 2
to t.
"""

from sympy import Eq, Not

from proofs.assumptions import BETTER_THAN_USED
from proofs.beyond.arrival_cost import D_by_P, P, P_is_H, P_positive, P_step, Q, Q_is, W, W_is
from proofs.beyond.arrival_regions import (
    Phi,
    Phi_is,
    cheap_wait,
    far,
    late,
    leaves_at,
    s_arr,
    s_is,
    t_arr,
    t_is,
    three_regions,
    waits_at,
)
from proofs.beyond.concave import H, deficit, deficit_is, first_slope, kappa
from proofs.beyond.residual_tails import B, column_0, in_order, next_row, row_0
from proofs.beyond.tail_product import product
from proofs.kernel import Induction, prove
from proofs.notation import D, T, c, i, j, n, p, rho, s, t
from proofs.paper.lemma_4 import order, shape
from proofs.paper.step_2b import seen, two
from proofs.record import Neighbour, Proof
from proofs.setting import equation_7, law
from proofs.solver.arrival import mean_count
from proofs.solver.optimal_policy import best, between
from proofs.solver.tails import T_is
from proofs.tactics import times

ageing = BETTER_THAN_USED.grant("tails", T_is)

# Each row ages as the a_k do, since it is a mixture of those and of the row before, both shifted.
given = (i >= 0) & (n >= 0) & (i + n >= 1) & (j >= 1)
step = Induction(given >> (B(i, n + j) <= B(i, n) * T(j - 1)), i)
mixed = prove(
    (given & (i >= 1)) >> (p(i) * B(i, n + j) <= p(i) * B(i, n) * T(j - 1)),
    *(next_row.at(i=i - 1, j=n + j), times(T(j - 1), next_row.at(i=i - 1, j=n))),
    *(times(p(i - 1), step.at(i=i - 1, n=n + 1)), times(p(i), ageing), seen, seen.at(i=i - 1)),
)
rows_age = step.close(mixed, seen, ageing.at(n=n - 1), row_0.at(j=n), row_0.at(j=n + j))
smaller = prove(((i >= 1) & (j >= 1)) >> (B(i, j) <= B(0, j)), rows_age.at(n=0), column_0, row_0)

# So the means of k and of V are smaller under a row of b.
counts, values = in_order(i, 0, smaller)
short = prove((i >= 1) >> (D(i) <= 1), counts, mean_count, law, two)
cheaper = prove((i >= 1) >> (W(i) <= Q(i)), values, times(c, short), W_is, Q_is)
stays = prove((i < t) >> Not(leaves_at(i)), short, cheaper, Q_is, equation_7, shape)

# By equation (8), D_i <= 1 makes P fall quickly.
one_step = prove(
    (i >= 1) >> (P(i) <= rho * P(i - 1)),
    *(D_by_P, times(rho * p(i), short), times(rho, P_step), seen, two),
)
step = Induction((i >= s + 2) >> (P(i) <= rho * P(s + 1)), i)
P_small = step.close(step.at(i=i - 1), one_step.at(i=s + 2), P_step, seen, order)

# The product bound holds for both terms of k, and t = (t - s - 1) + (s + 1).
inner = t - s - 1
k_product = prove(
    deficit(inner) * H(s + 1) <= deficit(t),
    *(times(c - best, product.at(n=inner, j=s + 1)), times(best, product.at(n=inner + 1, j=s + 1))),
    *(times(H(s + 1), deficit_is.at(d=inner)), deficit_is.at(d=t), between, order),
)
k_large = prove(
    (inner >= 1) >> (kappa * P(s + 1) < deficit(t)),
    *(k_product, first_slope, P_is_H.at(i=s + 1), P_positive.at(i=s + 1), order),
)
wait_wins = prove(
    ((i >= s + 2) & (i <= t)) >> (Phi(i) > 0),
    *(cheap_wait, late, times(kappa, P_small), times(rho, k_large), two, order),
)

# So a state above one that leaves also leaves, and Enter cannot come back once it has stopped.
leave_rises = prove(leaves_at(i) >> leaves_at(i + 1), stays, far.at(i=i + 1))
regions = three_regions(leave_rises, wait_wins)
last_to_enter = prove(
    s_arr <= s + 1,
    *(s_is.at(i=s + 1), wait_wins.at(i=s + 2), Phi_is.at(i=s + 2), far.at(i=s + 2), order),
)
first_to_leave = prove(
    (t <= t_arr) & (t_arr <= t + 1), t_is.at(i=t + 1), far.at(i=t + 1), stays.at(i=t_arr), order
)

PROOF = Proof(
    __name__,
    {
        "three regions": regions,
        "the residual service": short,
        "the last state that enters": last_to_enter,
        "the first state that leaves": first_to_leave,
    },
    Neighbour("nobody waits on arrival", regions, (i >= 0) >> Not(waits_at(i))),
    Neighbour("D_i is below 1", short, (i >= 1) >> (D(i) < 1)),
    Neighbour("s' is at most s", last_to_enter, s_arr <= s),
    Neighbour("t' is t", first_to_leave, Eq(t_arr, t)),
    Neighbour("t' is t + 1", first_to_leave, Eq(t_arr, t + 1)),
)

if __name__ == "__main__":
    PROOF.show()
