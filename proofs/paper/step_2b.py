"""Step 2(b): started from D_0 = 1, it gives the D_i of equation (8).

Every p_i is positive, so both sides are defined, and the rest is algebra.
"""

from sympy import Eq

from exactq.textbook.phase_one import equation_8, step_2b
from proofs.assumptions import EQUATION_8, SERVICE
from proofs.kernel import identity, prove, split
from proofs.notation import D, a, i, p, rho, x, y, z
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.stationary import idle, p_positive, up_to
from proofs.solver.tails import a_0_positive, first, positive, recursion

# Any service that takes time can see two arrivals.
service = SERVICE.grant("two")
two = prove(
    (a(0) + a(1) < 1) & (rho > 0),
    *(service, first, recursion.at(n=0), recursion.at(n=1), positive.at(n=2)),
    *(a_0_positive, nonnegative.at(k=1)),
)
seen = prove((i >= 0) >> (p(i) > 0), p_positive, two)

by_8 = equation_8(rho, p(i), up_to)
D_is = EQUATION_8.grant("equation", seen, two)

# x and y are p_{i-1} and p_i, and z is p_0 + ... + p_{i-1}.
one_step = identity(
    ((rho > 0) & (x > 0) & (y > 0))
    >> Eq(step_2b(rho, x, y, equation_8(rho, x, z)), equation_8(rho, y, z + y))
)
before = up_to.subs(i, i - 1)
D_0 = prove((i >= 0) >> Eq(D(i), by_8), D_is, idle, seen, two, split(up_to, 1))
recursive = prove(
    (i >= 1) >> Eq(D(i), step_2b(rho, p(i - 1), p(i), D(i - 1))),
    *(one_step.at(x=p(i - 1), y=p(i), z=before), split(up_to, i), D_0, D_0.at(i=i - 1)),
    *(seen, seen.at(i=i - 1), two),
)

PROOF = Proof(
    __name__,
    {"(8) holds at i = 0": D_0, "Step 2(b)": recursive},
    Neighbour(
        "the sign of (1 - rho) / rho is flipped",
        recursive,
        (i >= 1) >> Eq(D(i), p(i - 1) / p(i) * D(i - 1) + (1 - rho) / rho),
    ),
)

if __name__ == "__main__":
    PROOF.show()
