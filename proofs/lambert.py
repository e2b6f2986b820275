"""The first minimiser of phi is ceil(root) - 1, where Lambert's W gives the root of level = K.

All that is used of exp, ln and W is stated here as hypotheses.
"""

from sympy import Eq, Equivalent, Ne, ceiling

from exactq.solver.formulas import phi_root
from proofs.kernel import Induction, assume, function, parameter, prove
from proofs.record import Neighbour, Proof
from proofs.setting import costs, f, j, load, m, rho, s, x, y
from proofs.unimodal import criterion, level, level_is, onwards, phi, target, turned

exp, ln, W = map(function, ("exp", "ln", "W"))
L, q = ln(rho), rho / (1 - rho)
tangent = assume("exp, ln, W", Ne(x, 0) >> (exp(x) > 1 + x))
product = assume("exp, ln, W", Eq(exp(x + y), exp(x) * exp(y)))
power = assume("exp, ln, W", Eq(rho**x, exp(x * L)), load)
principal = assume("exp, ln, W", (x >= -exp(-1)) >> (Eq(W(x) * exp(W(x)), x) & (W(x) >= -1)))

K, root = parameter("K"), parameter("root")
K_is = assume("K, root", Eq(K, target), costs)
room = assume("s < f", s < f)
K_positive = prove(K > 0, K_is, room, load)

above = prove(rho**x >= 1 + x * L, power, tangent.at(x=x * L), power.at(x=0))
L_negative = prove(L < 0, above.at(x=1))
gentle = prove(-q * L < 1, power.at(x=-1), tangent.at(x=-L), L_negative)
small = prove((x >= 0) >> (rho**x <= 1), above.at(x=-x), L_negative)

# W is real at its argument, since y exp(y) is never below -1/e.
lowest = prove(
    (exp(y) > 0) >> (y * exp(y) >= -exp(-1)),
    *(product.at(x=-1 - y), tangent.at(x=-1 - y), power.at(x=0)),
)
argument = q * L * rho ** (K + q)
at_q = prove(q * L * rho**q >= -exp(-1), lowest.at(y=q * L), power.at(x=q))
real = prove(argument >= -exp(-1), at_q, small.at(x=K), K_positive, L_negative)

root_is = assume("K, root", Eq(root, phi_root(rho, K, ln, W)), L_negative)
w = W(argument)
exponents = prove(Eq(root * L + w, (K + q) * L), root_is, L_negative)
powers = prove(
    Eq(rho**root * exp(w), rho ** (K + q)),
    *(exponents, product.at(x=root * L, y=w), power.at(x=root), power.at(x=K + q)),
)
meets = prove(Eq(w, q * L * rho**root), powers, principal.at(x=argument), real)
solves = prove(Eq(level(root), K), meets, root_is, level_is.at(x=root), L_negative)

# The level lies above its tangents, which rise from 0 on.
slope = 1 + q * L * rho**x
convex = prove(
    level(y) >= level(x) + slope * (y - x), above.at(x=y - x), level_is, level_is.at(x=y)
)
increasing = prove(
    ((x >= 0) & (x < y)) >> (level(x) < level(y)),
    *(convex, prove((x >= 0) >> (slope > 0), gentle, small, L_negative)),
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
