"""phi is unimodal: phi(m + 1) >= phi(m) exactly when level(m + 1) reaches (f - s)(1 - rho) / c.

The difference of phi is a positive factor times the excess of the level, and the level rises.
"""

from sympy import Eq, Equivalent

from exactq.solver.formulas import phi_level
from exactq.textbook import ruin
from proofs.kernel import Induction, define, function, identity, prove
from proofs.notation import c, f, j, m, rho, s, x, y, z
from proofs.paper.ruin import shrinks
from proofs.record import Neighbour, Proof
from proofs.setting import costs, load

target = (f - s) * (1 - rho) / c  # K
sound = shrinks.at(n=m + 1), shrinks.at(n=m + 2), costs
phi, level = function("phi"), function("level")
phi_is = define("phi, level", (m >= 0) >> Eq(phi(m), ruin.phi(rho, c, f, s, m)), *sound)
level_is = define("phi, level", Eq(level(x), phi_level(rho, x)), load)

factor = rho ** (m + 1) * (1 - rho) / (1 - rho ** (m + 1)) / (1 - rho ** (m + 2))
difference = identity(
    (m >= 0)
    >> Eq(
        ruin.phi(rho, c, f, s, m + 1) - ruin.phi(rho, c, f, s, m),
        factor * (phi_level(rho, m + 1) - target),
    ),
    *sound,
)
turned = phi(m + 1) >= phi(m)
named = prove(
    (m >= 0) >> Eq(phi(m + 1) - phi(m), factor * (level(m + 1) - target)),
    *(difference, phi_is, phi_is.at(m=m + 1), level_is.at(x=m + 1), *sound),
)
alike = Equivalent(z >= 0, y >= 0) & Equivalent(z > 0, y > 0)
signs = prove(((x > 0) & Eq(z, x * y)) >> alike).at(
    x=factor, y=level(m + 1) - target, z=phi(m + 1) - phi(m)
)
strictly = Equivalent(phi(m + 1) > phi(m), level(m + 1) > target)
criterion = prove(
    (m >= 0) >> (Equivalent(turned, level(m + 1) >= target) & strictly),
    *(named, signs, prove((m >= 0) >> (factor > 0), *sound), *sound),
)

rises = prove(
    (m >= 0) >> (level(m + 2) > level(m + 1)), level_is.at(x=m + 1), level_is.at(x=m + 2), *sound
)
stays = prove(
    ((m >= 0) & turned) >> (phi(m + 2) > phi(m + 1)), criterion, criterion.at(m=m + 1), rises
)
step = Induction(((m >= 0) & turned & (j >= m)) >> ((phi(j + 1) >= phi(j)) & (phi(j) >= phi(m))), j)
onwards = step.close(step.at(j=j - 1), stays.at(m=j - 1))

PROOF = Proof(
    __name__,
    {"the test": criterion, "it turns once": stays, "and never comes back": onwards},
    Neighbour("phi always rises", stays, (m >= 0) >> (phi(m + 2) > phi(m + 1))),
)

if __name__ == "__main__":
    PROOF.show()
