"""Step 2(b), started from D_0 = 1, gives the D_i of equation (8)."""

from sympy import Eq

from exactq.textbook.phase_one import equation_8, step_2b
from proofs.kernel import When, assume, function, identity, prove, split
from proofs.record import Neighbour, Proof
from proofs.setting import a, i, nonnegative, rho, x, y, z
from proofs.stationary import idle, p, p_positive, up_to
from proofs.tails import a_0_positive, first, positive, recursion

# Any service that takes time can see two arrivals.
service = assume("service", a(2) > 0)
two = prove(
    (a(0) + a(1) < 1) & (rho > 0),
    *(service, first, recursion.at(n=0), recursion.at(n=1), positive.at(n=2)),
    *(a_0_positive, nonnegative.at(k=1)),
)
seen = prove((i >= 0) >> (p(i) > 0), p_positive, two)

D = function("D")
by_8 = equation_8(rho, p(i), up_to)
D_is = assume("(8)", (i >= 0) >> Eq(D(i), When(Eq(i, 0), 1, by_8)), seen, two)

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
