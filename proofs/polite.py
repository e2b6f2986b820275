"""The two comparisons that the solver skips on arrival.

If c <= 1 - rho, waiting out a service and then entering is no worse than entering now, and what
follows the service does strictly better than entering. Past t, an arrival leaves for any c.
"""

from sympy import Eq, oo

from proofs.arrival import cost, from_zero, mean_count, sums_to_one, waiting
from proofs.equation_9 import b, q_is, row, unique
from proofs.kernel import prove, split, summed, total
from proofs.lemma_4 import order, shape
from proofs.optimal_policy import fits
from proofs.record import Neighbour, Proof
from proofs.reduction import not_before
from proofs.scale import G_is, w_positive
from proofs.setting import V, a, c, equation_7, f, i, j, k, nonnegative, rho, s, t
from proofs.stationary import p
from proofs.step_2b import D, seen, two
from proofs.tactics import scaled
from proofs.tail_sum import below

polite = c <= 1 - rho
only_empty = prove(
    polite >> Eq(s, 0),
    not_before.at(j=t - s),
    below.at(i=t - s + 1),
    two,
    order,
    w_positive.at(j=t - s + 1),
)

past_f = prove(
    polite >> (f < t),
    *(fits.at(j=1), G_is.at(j=1), G_is.at(j=0), below.at(i=1), two, order, w_positive.at(j=1)),
)

# p_i b_ij is a sum of terms that are not negative, and ends in p_i a_{j+1}.
term = p(k) * a(i + j + 1 - k)
rest = summed(row >> (term >= 0), 1, i - 1, seen.at(i=k), nonnegative.at(k=i + j + 1 - k))
at_least = prove(
    row >> (b(i, j) >= a(j + 1)),
    *(unique, q_is, rest, split(total(term, 1, i), i), seen, seen.at(i=0), nonnegative.at(k=i + j)),
)
b_sign = prove(row >> (b(i, j) >= 0), at_least, nonnegative.at(k=j + 1))
counted = summed((i >= 1) >> (k * b(i, k) >= 0), 0, oo, b_sign.at(j=k))
D_sign = prove((i >= 1) >> (D(i) >= 0), counted, mean_count, two)

# What Phase II gains over entering is never negative, and is positive after one arrival.
gain = b(i, k) * (i - 1 + k - V(i - 1 + k))
no_loss = prove(((i >= 1) & (k >= 0)) >> (gain >= 0), b_sign.at(j=k), equation_7.at(i=i - 1 + k))
after_one = prove(
    (polite & (i >= 1)) >> (gain.subs(k, 1) > 0),
    at_least.at(j=1),
    only_empty,
    past_f,
    shape,
    equation_7,
)
gained = prove(
    (polite & (i >= 1)) >> (total(gain, 0) > 0),
    *(
        after_one,
        no_loss.at(k=0),
        split(total(gain, 0), 2),
        summed((i >= 1) >> (gain >= 0), 2, oo, no_loss),
    ),
)
entering = D(i) + i - 1
strictly = prove(
    (polite & (i >= 1)) >> (waiting < entering),
    *(gained, sums_to_one, mean_count, D_sign, scaled.at(x=D(i), y=c, z=1 - rho)),
)

past_t = prove(
    (i > t) >> ((waiting >= f) & (entering >= f)),
    *(cost, from_zero, D_sign, seen, order, shape.at(i=t), equation_7.at(i=t)),
)

PROOF = Proof(
    __name__,
    {"s = 0 at c = 1 - rho too": only_empty, "waiting beats entering": strictly, "past t": past_t},
    Neighbour("waiting beats entering for any c", strictly, (i >= 1) >> (waiting < entering)),
)

if __name__ == "__main__":
    PROOF.show()
