"""Cheap waiting: the solver may skip two comparisons on arrival.

If c <= 1 - rho, waiting out a service and then entering is no worse than entering now, and what
follows the service does strictly better than entering. Past t, an arrival leaves for any c.
"""

from sympy import Eq, oo

from proofs.kernel import k, prove, split, summed, total
from proofs.notation import D, V, a, b, c, f, i, j, p, rho, s, t
from proofs.paper.equation_8 import b_summable, mean_count, sums_to_one
from proofs.paper.equation_9 import b_is, q_is, row, seen, two
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.arrival import cost, from_zero, waiting
from proofs.solver.existence import equation_7
from proofs.solver.optimal_policy import fits
from proofs.solver.reduction import not_before
from proofs.solver.scale import G_is, w_positive
from proofs.solver.tail_sum import below
from proofs.tactics import scaled

cheap_wait = c <= 1 - rho
only_empty = prove(
    cheap_wait >> Eq(s, 0),
    not_before.at(j=t - s),
    below.at(i=t - s + 1),
    two,
    order,
    w_positive.at(j=t - s + 1),
)

past_f = prove(
    cheap_wait >> (f < t),
    *(fits.at(j=1), G_is.at(j=1), G_is.at(j=0), below.at(i=1), two, order, w_positive.at(j=1)),
)

# p_i b_ij is a sum of terms that are not negative, and ends in p_i a_{j+1}.
term = p(k) * a(i + j + 1 - k)
rest = summed(row >> (term >= 0), 1, i - 1, seen.at(i=k), nonnegative.at(k=i + j + 1 - k))
at_least = prove(
    row >> (b(i, j) >= a(j + 1)),
    *(b_is, q_is, rest, split(total(term, 1, i), i), seen, seen.at(i=0), nonnegative.at(k=i + j)),
)
b_sign = prove(row >> (b(i, j) >= 0), at_least, nonnegative.at(k=j + 1))
counted = summed((i >= 1) >> (k * b(i, k) >= 0), 0, oo, b_sign.at(j=k), b_summable)
D_sign = prove((i >= 1) >> (D(i) >= 0), counted, mean_count, two)

# What Phase II gains over entering is never negative, and is positive after one arrival.
gain = b(i, k) * (i - 1 + k - V(i - 1 + k))
no_loss = prove(((i >= 1) & (k >= 0)) >> (gain >= 0), b_sign.at(j=k), equation_7.at(i=i - 1 + k))
after_one = prove(
    (cheap_wait & (i >= 1)) >> (gain.subs(k, 1) > 0),
    at_least.at(j=1),
    only_empty,
    past_f,
    shape,
    equation_7,
)
gained = prove(
    (cheap_wait & (i >= 1)) >> (total(gain, 0) > 0),
    *(
        after_one,
        no_loss.at(k=0),
        split(total(gain, 0), 2),
        summed((i >= 1) >> (gain >= 0), 2, oo, no_loss, b_summable),
    ),
)
entering = D(i) + i - 1
strictly = prove(
    (cheap_wait & (i >= 1)) >> (waiting < entering),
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
