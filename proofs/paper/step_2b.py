"""Step 2(b): started from D_0 = 1, it gives the D_i of equation (8).

Every p_i is positive, so both sides are defined, and the rest is algebra.
"""

from sympy import Eq

from exactq.textbook.phase_one import equation_8, step_2b
from proofs.kernel import identity, prove, split
from proofs.notation import D, i, p, rho, x, y, z
from proofs.paper.equation_8 import D_0
from proofs.paper.equation_9 import seen, two
from proofs.record import Neighbour, Proof
from proofs.solver.stationary import up_to

# x and y are p_{i-1} and p_i, and z is p_0 + ... + p_{i-1}.
one_step = identity(
    ((rho > 0) & (x > 0) & (y > 0))
    >> Eq(step_2b(rho, x, y, equation_8(rho, x, z)), equation_8(rho, y, z + y))
)
before = up_to.subs(i, i - 1)
recursive = prove(
    (i >= 1) >> Eq(D(i), step_2b(rho, p(i - 1), p(i), D(i - 1))),
    *(one_step.at(x=p(i - 1), y=p(i), z=before), split(up_to, i), D_0, D_0.at(i=i - 1)),
    *(seen, seen.at(i=i - 1), two),
)

PROOF = Proof(
    __name__,
    {"Step 2(b)": recursive},
    Neighbour(
        "the sign of (1 - rho) / rho is flipped",
        recursive,
        (i >= 1) >> Eq(D(i), p(i - 1) / p(i) * D(i - 1) + (1 - rho) / rho),
    ),
)

if __name__ == "__main__":
    PROOF.show()
