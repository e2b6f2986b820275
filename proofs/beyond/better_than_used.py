"""Three regions under new better than used: the decision on arrival is Enter, Wait, Leave.

Every row of b then has smaller tails than the a_k. So D_i <= 1, which gives the three regions. Also
neither entering nor waiting costs more on arrival than after a service: no state below t leaves.
"""

from sympy import Eq, Not

from proofs.assumptions import BETTER_THAN_USED, BOUNDED_RESIDUAL
from proofs.beyond import bounded_residual
from proofs.beyond.arrival_cost import Q, Q_is, W, W_is
from proofs.beyond.arrival_regions import far, leaves_at, s_arr, t_arr, t_is, waits_at
from proofs.beyond.residual_tails import B, column_0, in_order, next_row, row_0
from proofs.kernel import Induction, prove, specialise
from proofs.notation import D, T, c, i, j, n, p, s, t
from proofs.paper.equation_8 import mean_count
from proofs.paper.equation_9 import seen, two
from proofs.paper.lemma_4 import order, shape
from proofs.record import Neighbour, Proof
from proofs.setting import law
from proofs.solver.existence import equation_7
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

# The rest holds whenever D_i <= 1.
regions, last_to_enter = (
    specialise(theorem, {}, short, proving=[BOUNDED_RESIDUAL.name])
    for theorem in (bounded_residual.regions, bounded_residual.last_to_enter)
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
