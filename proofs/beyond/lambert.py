"""The first minimiser of phi: Lambert's function W_0 gives it in closed form.

The level is convex and rises from 0, so it reaches K at one positive root. The first minimiser is
that root rounded up, less one.
"""

from sympy import Eq, Equivalent, ceiling

from exactq.solver.formulas import phi_root
from proofs.assumptions import ELEMENTARY, ROOM
from proofs.kernel import Induction, define, parameter, prove
from proofs.notation import W_0, exp, j, ln, m, rho, x, y
from proofs.paper.unimodal import criterion, level, level_is, onwards, phi, target, turned
from proofs.record import Neighbour, Proof
from proofs.setting import costs, load
from proofs.tactics import cancelled, times

log_rho, q = ln(rho), rho / (1 - rho)
tangent, product = ELEMENTARY.grant("tangent"), ELEMENTARY.grant("product")
power, principal = ELEMENTARY.grant("power", load), ELEMENTARY.grant("principal")

K, root = parameter("K"), parameter("root")
K_is = define("K, root", Eq(K, target), costs)
room = ROOM.grant("order")
K_positive = prove(K > 0, K_is, room, load)

above = prove(rho**x >= 1 + x * log_rho, power, tangent.at(x=x * log_rho), power.at(x=0))
log_negative = prove(log_rho < 0, above.at(x=1))
gentle = prove(-q * log_rho < 1, power.at(x=-1), tangent.at(x=-log_rho), log_negative)
small = prove((x >= 0) >> (rho**x <= 1), above.at(x=-x), log_negative)

# W is real at its argument, since y exp(y) is never below -1/e.
lowest = prove(
    (exp(y) > 0) >> (y * exp(y) >= -exp(-1)),
    *(product.at(x=-1 - y), tangent.at(x=-1 - y), power.at(x=0)),
)
argument = q * log_rho * rho ** (K + q)
at_q = prove(q * log_rho * rho**q >= -exp(-1), lowest.at(y=q * log_rho), power.at(x=q))
real = prove(argument >= -exp(-1), at_q, small.at(x=K), K_positive, log_negative)

root_is = define("K, root", Eq(root, phi_root(rho, K, ln, W_0)), log_negative)
branch = W_0(argument)
exponents = prove(Eq(root * log_rho + branch, (K + q) * log_rho), root_is, log_negative)
powers = prove(
    Eq(rho**root * exp(branch), rho ** (K + q)),
    *(exponents, product.at(x=root * log_rho, y=branch), power.at(x=root), power.at(x=K + q)),
)
inverted = prove(Eq(branch * exp(branch), argument), principal.at(x=argument), real)
exp_positive = prove(exp(branch) > 0, powers)
both_scaled = prove(
    Eq(exp(branch) * branch, exp(branch) * q * log_rho * rho**root),
    inverted,
    times(q * log_rho, powers),
)
meets = prove(
    Eq(branch, q * log_rho * rho**root),
    *(both_scaled, exp_positive, cancelled.at(x=exp(branch), y=branch, z=q * log_rho * rho**root)),
)
solves = prove(Eq(level(root), K), meets, root_is, level_is.at(x=root), log_negative)

# The level lies above its tangents, which rise from 0 on.
slope = 1 + q * log_rho * rho**x
convex = prove(
    level(y) >= level(x) + slope * (y - x), above.at(x=y - x), level_is, level_is.at(x=y)
)
increasing = prove(
    ((x >= 0) & (x < y)) >> (level(x) < level(y)),
    *(convex, prove((x >= 0) >> (slope > 0), gentle, small, log_negative)),
)

# On the principal branch the slope at the root, 1 + W, is not negative, and level(0) = 0 < K.
upward = prove(slope.subs(x, root) >= 0, meets, principal.at(x=argument), real)
positive = prove(root > 0, K_positive, upward, solves, convex.at(x=root, y=0), level_is.at(x=0))

best = ceiling(root) - 1
test = prove(
    (m >= 0) >> Equivalent(turned, m >= best),
    *(criterion, solves, positive, increasing.at(x=m + 1, y=root), increasing.at(x=root, y=m + 1)),
)
step = Induction(((j >= 0) & (j < best)) >> (phi(j) > phi(best)), best - j)
before = step.close(step.at(j=j + 1), test.at(m=j))
first = prove(
    (j >= 0) >> ((best >= 0) & (phi(j) >= phi(best)) & ((j < best) >> (phi(j) > phi(best)))),
    *(before, onwards.at(m=best), test.at(m=best), positive),
)

PROOF = Proof(
    __name__,
    {"W is real there": real, "the root": solves, "the first minimiser": first},
    Neighbour("the minimiser is unique", first, (j > best) >> (phi(j) > phi(best))),
)

if __name__ == "__main__":
    PROOF.show()
