"""Finding the optimum: the solver needs only J, the last j with c w_j < 1.

If c G_J >= f, then s = 0, and t is the least integer with c G_t >= f. This case needs only some j
with c w_j < 1, so it covers c <= 1 - rho, where no j is last.

Otherwise t is f + J - c G_J rounded up, and t - s is J or J + 1, as theta says.
"""

from sympy import And, Eq, Equivalent, ceiling

from proofs.kernel import prove, variable
from proofs.notation import c, f, j, s, t, w
from proofs.paper.lemma_4 import order
from proofs.record import Neighbour, Proof
from proofs.solver.optimal_policy import best, between, fits, maximal, short
from proofs.solver.policy_cost import cleared, theta
from proofs.solver.scale import G, G_is, rising, w_is, w_positive
from proofs.tactics import scaled

J, width = variable("J", integer=True), t - s
ordered = prove(
    (j <= J) >> ((c * w(j) <= c * w(J)) & (c * G(j) <= c * G(J))), rising.at(n=J), order
)
sums = prove((j >= 1) >> Eq(c * G(j), c * G(j - 1) + c * w(j)), G_is)

# From j to j + 1, theta moves as 1 - c w_j - theta(j) u_j does.
u = w(j + 1) - w(j)
change = prove(
    (j >= 1) >> Eq((theta(j + 1) - theta(j)) * w(j + 1), 1 - c * w(j) - theta(j) * u),
    *(cleared, cleared.at(j=j + 1), sums),
)
next_w = rising.at(n=j + 1)
not_beyond = prove(
    (Eq(j, width - 1) & (j >= 0)) >> (c * w(j) < 1),
    *(cleared, cleared.at(j=j + 1), sums, maximal, between, order, next_w, w_positive),
    *(scaled.at(x=best, y=w(j), z=w(j + 1)), w_is.at(j=0)),
)
not_before = prove(
    (Eq(j, width) & (s >= 1)) >> (c * w(j + 1) >= 1),
    *(change, maximal.at(j=j + 1), between, order, next_w, scaled.at(x=u, y=best, z=c)),
)
known = (
    *(not_beyond.at(j=width - 1), not_before.at(j=width), short, order, sums.at(j=width)),
    *(fits.at(j=width), ordered.at(j=width + 1), ordered.at(j=J, J=width - 1), ordered.at(j=width)),
)

open_ended = (J >= 0) & (c * w(J) < 1)
small_f = prove(
    (open_ended & (c * G(J) >= f)) >> And(Eq(s, 0), t <= J, c * G(t - 1) < f, c * G(t) >= f),
    *known,
)

large_f = open_ended & (c * w(J + 1) >= 1) & (c * G(J) < f)
two_widths = prove(
    large_f >> (Eq(width, J) | Eq(width, J + 1)), *known, ordered.at(j=J + 1, J=width - 1)
)
leave_state = prove(large_f >> Eq(t, ceiling(f + J - c * G(J))), two_widths, fits.at(j=J), *known)
choice = prove(
    large_f >> Equivalent(Eq(width, J), (J > 0) & (theta(J) >= theta(J + 1))),
    *(two_widths, leave_state, maximal.at(j=J), maximal.at(j=J + 1), order),
)

PROOF = Proof(
    __name__,
    {"c G_J >= f": small_f, "c G_J < f: t": leave_state, "t - s": two_widths, "which": choice},
    Neighbour("t - s is always J + 1", two_widths, large_f >> Eq(width, J + 1)),
    Neighbour("t - s is always J", two_widths, large_f >> Eq(width, J)),
)

if __name__ == "__main__":
    PROOF.show()
