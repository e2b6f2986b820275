"""Theorem 6: for any f, V climbs at least c / a_0 at each Wait state, so there are few of them.

It follows that, for a whole f, the optimal (s, m) lies in the set Gamma that the paper searches.
"""

from sympy import And, floor

from exactq.textbook.bounds import leave_state_bound, wait_states_bound
from proofs.kernel import Induction, k, prove
from proofs.notation import V, a, c, f, i, s, t, whole_f
from proofs.paper.lemma_4 import order, shape, spread_v
from proofs.record import Neighbour, Proof
from proofs.solver.existence import equation_7
from proofs.solver.tails import a_0_positive
from proofs.tactics import averaged

m, waiting = t - s - 1, (s < i) & (i < t)

# Only with no arrival does the cost fall.
no_less = averaged((i >= 1) >> (V(i) <= V(i - 1 + k)), spread_v.at(j=k - 1), apart=1)
steep = prove(waiting >> (a(0) * (V(i) - V(i - 1)) >= c), no_less, equation_7, shape, order)

step = Induction(((s <= i) & (i < t)) >> (a(0) * (V(i) - s) >= c * (i - s)), i - s)
climbed = step.close(step.at(i=i - 1), steep, shape, order)

part_a = prove(
    m < wait_states_bound(a(0), c, f, s),
    *(climbed.at(i=t - 1), shape.at(i=t - 1), order, a_0_positive),
)
cheap = prove(
    (m >= 1) >> (c < a(0)),
    *(steep.at(i=s + 1), shape.at(i=s), shape.at(i=s + 1), order, a_0_positive),
)
part_b = prove((m >= 1) >> (t < leave_state_bound(a(0), c, f)), part_a, cheap, order)

# With c < a_0, waiting one step at f beats leaving, so f is a Wait state.
at_f = averaged((i >= 1) >> (V(i - 1 + k) <= f), equation_7.at(i=i - 1 + k), apart=1)
straddles = prove(
    (whole_f & (m >= 1)) >> ((s < f) & (t - floor(f) >= 1)),
    *(order, shape.at(i=s), shape.at(i=t), equation_7.at(i=t)),
    *(at_f.at(i=t), equation_7.at(i=t - 1), cheap),
)
reach = leave_state_bound(a(0), c, f) - 1
in_gamma = And(m < reach, s >= 0, s >= f - m, s < f, s < reach - m)
search_set = prove((whole_f & (m >= 1)) >> in_gamma, part_b, straddles, order)

PROOF = Proof(
    __name__,
    {"(a)": part_a, "(b)": part_b, "search set": search_set},
    Neighbour("(b) with no Wait state", part_b, t < leave_state_bound(a(0), c, f)),
)

if __name__ == "__main__":
    PROOF.show()
