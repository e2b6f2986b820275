"""New better than used in expectation: every D_i is at most 1, so there are three regions.

The tail sum gives P_i in terms of the S_k. With rho T_k in place of each S_k, it becomes the
recursion for u, and so a multiple of p_i. By equation (8) that is the bound on D_i.
"""

from sympy import Eq, Not

from proofs.assumptions import BETTER_IN_EXPECTATION, BOUNDED_RESIDUAL
from proofs.beyond import bounded_residual
from proofs.beyond.arrival_regions import waits_at
from proofs.kernel import k, prove, specialise, split, summed, total
from proofs.notation import D, S, T, i, p, rho
from proofs.paper.equation_8 import D_0
from proofs.paper.equation_9 import seen, two
from proofs.record import Neighbour, Proof
from proofs.solver.scale import u, u_is, u_sign
from proofs.solver.stationary import beyond, idle, p_1, p_later
from proofs.solver.tail_sum import tail
from proofs.solver.tails import first, tails
from proofs.tactics import scaled, times

ageing = BETTER_IN_EXPECTATION.grant("tails", tails)

renewed = total(T(k) * u(i - 1 - k), 0, i - 1)
smaller = summed(
    S(k) * u(i - 1 - k) <= rho * T(k) * u(i - 1 - k),
    *(0, i - 1, ageing.at(n=k), u_sign.at(n=i - 1 - k)),
    scaled.at(x=u(i - 1 - k), y=S(k), z=rho * T(k)),
)
later = prove((i >= 2) >> Eq(renewed, u(i - 1)), split(renewed, 1), u_is.at(n=i - 1), first)
is_p = prove(
    (i >= 1) >> Eq(p(0) * renewed, p(i)), later, p_later.at(n=i - 1), split(renewed, 1), p_1
)
by_8 = prove((i >= 1) >> Eq(rho * p(i) * D(i), p(0) * tail(i)), D_0, beyond, idle, seen, two)
short = prove(
    (i >= 1) >> (D(i) <= 1), by_8, times(p(0), smaller), times(rho, is_p), seen, idle, two
)
regions = specialise(bounded_residual.regions, {}, short, proving=[BOUNDED_RESIDUAL.name])

PROOF = Proof(
    __name__,
    {"the residual service": short, "three regions": regions},
    Neighbour("D_i is below 1", short, (i >= 1) >> (D(i) < 1)),
    Neighbour("nobody waits on arrival", regions, (i >= 0) >> Not(waits_at(i))),
)

if __name__ == "__main__":
    PROOF.show()
