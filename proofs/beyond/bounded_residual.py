"""Three regions under a bounded residual: it is enough that D_i <= 1 from 1 to t.

V is concave and rises, and fewer than one customer arrives on average in the residual service. So
waiting on arrival costs at most c + V(i), and no state below t - 1 leaves. If t - 1 leaves, then so
does t. D_i <= 1 also says that P falls at least as fast as the powers of rho. With the product
bound, that makes Phi positive from s + 2 to t.
"""

from sympy import Eq, Not, oo

from proofs.assumptions import BOUNDED_RESIDUAL
from proofs.beyond.arrival_cost import (
    D_by_P,
    P,
    P_is_H,
    P_positive,
    P_step,
    W,
    W_is,
    constant,
    level,
)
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
from proofs.beyond.concave import H, concave, deficit, deficit_is, first_slope, kappa, rise
from proofs.beyond.tail_product import product
from proofs.kernel import Induction, identity, k, parts, prove, split, summed, total
from proofs.notation import D, V, a, b, c, f, i, j, p, rho, s, t, w
from proofs.paper import lemma_3_i
from proofs.paper.equation_8 import D_0, b_summable, head, mean_count, sums_to_one
from proofs.paper.equation_9 import b_is, seen, two
from proofs.paper.lemma_4 import order, shape, spread_v
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.cheap_wait import D_sign, at_least, b_sign
from proofs.solver.existence import equation_7
from proofs.solver.optimal_policy import best, between, last, value
from proofs.solver.scale import G_is, convolved, w_1, w_positive
from proofs.solver.tails import a_0_positive
from proofs.tactics import scaled, strictly_scaled, times

short = BOUNDED_RESIDUAL.grant("short", D_0, order)
up_to_t = (i >= 1) & (i <= t)
few = prove(up_to_t >> (rho * D(i) <= rho), times(rho, short), two)

# V lies below the line through its values at i - 1 and i. Take means over row i of b.
onward, slope = (i >= 1) & (j >= 0), rise(i - 1)
step = Induction(
    onward >> ((rise(i - 1 + j) <= slope) & (V(i - 1 + j) <= V(i) + (j - 1) * slope)), j
)
under_line = step.close(step.at(j=j - 1), concave.at(i=i + j - 2))
line = V(i) + (k - 1) * slope
ahead = summed(
    (i >= 1) >> (b(i, k) * V(i - 1 + k) <= b(i, k) * line),
    *(0, oo, under_line.at(j=k), b_sign.at(j=k), b_summable, equation_7),
    scaled.at(x=b(i, k), y=V(i - 1 + k), z=line),
)
mean_line = prove(
    (i >= 1) >> Eq(total(b(i, k) * line, 0), V(i) + (rho * D(i) - 1) * slope),
    *(sums_to_one, mean_count),
)
capped = prove(
    up_to_t >> (W(i) <= c + V(i)),
    *(W_is, ahead, mean_line, times(c, short), few, lemma_3_i.infinite.at(i=i - 1)),
    scaled.at(x=slope, y=rho * D(i), z=1),
)

# Two states below t, V is more than c below f. So nobody leaves there or lower.
wide = t - s >= 2
second_last = prove(
    wide >> Eq(f - V(t - 2), best * w(2) + c * w(1)),
    *(value.at(i=t - 2), G_is.at(j=1), G_is.at(j=0)),
)
room = prove(
    wide >> (c + V(t - 2) < f),
    second_last,
    between,
    w_positive.at(j=2),
    w_1,
    two,
    a_0_positive,
    nonnegative.at(k=1),
)
stays = prove(
    (i < t - 1) >> Not(leaves_at(i)),
    *(capped, room, short, shape, spread_v.at(j=t - 2 - i), order),
)

# The chance b_{i,0} of no further arrival is at least a_1. By Markov's inequality it is also at
# least 1 - rho. Each of these bounds p_{i+1}.
none_more = prove((i >= 1) >> Eq(a(0) * p(i + 1), p(i) * (1 - b(i, 0))), head, b_is.at(j=0))
markov = prove(
    up_to_t >> (1 - b(i, 0) <= rho),
    summed((i >= 1) >> (b(i, k) <= k * b(i, k)), 1, oo, b_sign.at(j=k), b_summable),
    *(split(total(b(i, k), 0), 1), split(total(k * b(i, k), 0), 1), sums_to_one, mean_count, few),
)
w_2 = prove(Eq(a(0) * w(2), (1 - a(1)) * w(1)), convolved.at(n=1))
by_a_1 = prove(
    (i >= 1) >> (p(i + 1) * w(1) <= p(i) * w(2)),
    *(none_more, at_least.at(j=0), seen, w_2, w_positive.at(j=1), a_0_positive),
)
by_rho = prove(
    up_to_t >> (p(i + 1) <= rho * p(i) * w(1)),
    *(none_more, markov, seen, w_1, a_0_positive),
)

# By the closed form, p_i (f - W_i) therefore does not rise from t - 1 to t.
drop = rho * best * (p(t - 1) * w(2) - p(t) * w(1)) + c * (rho * p(t - 1) * w(1) - p(t))
multiples = times(c, P_step.at(i=t)), times(rho * p(t - 1), second_last), times(rho * p(t), last)
equations = [parts(fact.statement)[1] for fact in multiples]
zero = level(t) - level(t - 1) + sum(x.lhs - x.rhs for x in equations)
lower, upper = (rho * p(state) * (f - W(state)) for state in (t - 1, t))
at_the_top = prove(
    wide >> Eq(lower, upper + drop),
    identity(Eq(lower - upper - drop, zero)),
    *(constant.at(i=t), constant.at(i=t - 1), *multiples, order),
)
no_rise = prove(
    wide >> (drop >= 0),
    *(times(rho * best, by_a_1.at(i=t - 1)), times(c, by_rho.at(i=t - 1)), between, two, order),
)
weights = prove((i >= 0) >> (rho * p(i) > 0), seen, two)
waiting_too = prove(
    (wide & (W(t - 1) >= f)) >> (W(t) >= f),
    *(at_the_top, no_rise, weights.at(i=t), weights.at(i=t - 1), order),
    scaled.at(x=rho * p(t - 1), y=f - W(t - 1), z=0),
    strictly_scaled.at(x=rho * p(t), y=0, z=f - W(t)),
)

# So a state above one that leaves also leaves.
leave_rises = prove(
    leaves_at(i) >> leaves_at(i + 1),
    *(stays, far.at(i=i + 1), waiting_too, short, D_sign.at(i=t), shape, order),
)

# By equation (8), D_i <= 1 makes P fall quickly.
one_step = prove(
    up_to_t >> (P(i) <= rho * P(i - 1)),
    *(D_by_P, times(rho * p(i), short), times(rho, P_step), seen, two),
)
upper = (i >= s + 2) & (i <= t)
step = Induction(upper >> (P(i) <= rho * P(s + 1)), i)
P_small = step.close(step.at(i=i - 1), one_step.at(i=s + 2), P_step, seen, order)

# The product bound holds for both terms of k, and t = (t - s - 1) + (s + 1).
inner = t - s - 1
k_product = prove(
    deficit(inner) * H(s + 1) <= deficit(t),
    *(times(c - best, product.at(n=inner, j=s + 1)), times(best, product.at(n=inner + 1, j=s + 1))),
    *(times(H(s + 1), deficit_is.at(d=inner)), deficit_is.at(d=t), between, order),
)
k_large = prove(
    wide >> (kappa * P(s + 1) < deficit(t)),
    *(k_product, first_slope, P_is_H.at(i=s + 1), P_positive.at(i=s + 1), order),
)
wait_wins = prove(
    upper >> (Phi(i) > 0),
    *(cheap_wait, late, times(kappa, P_small), times(rho, k_large), two, order),
)

# So Enter cannot come back once it has stopped.
regions = three_regions(leave_rises, wait_wins)
last_to_enter = prove(
    s_arr <= s + 1,
    *(s_is.at(i=s + 1), wait_wins.at(i=s + 2), Phi_is.at(i=s + 2), far.at(i=s + 2), order),
)
first_to_leave = prove(
    (t - 1 <= t_arr) & (t_arr <= t + 1),
    *(t_is.at(i=t + 1), far.at(i=t + 1), stays.at(i=t_arr), order),
)

PROOF = Proof(
    __name__,
    {
        "three regions": regions,
        "the last state that enters": last_to_enter,
        "the first state that leaves": first_to_leave,
    },
    Neighbour("nobody waits on arrival", regions, (i >= 0) >> Not(waits_at(i))),
    Neighbour("s' is at most s", last_to_enter, s_arr <= s),
    Neighbour("t' is at least t", first_to_leave, t_arr >= t),
    Neighbour("t' is at most t", first_to_leave, t_arr <= t),
)

if __name__ == "__main__":
    PROOF.show()
