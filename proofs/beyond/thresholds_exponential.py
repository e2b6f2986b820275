"""The thresholds for exponential service: J by a logarithm, with full control and without.

Here w is geometric, so c w_j < 1 says that a power of rho is above 1 - (1 - rho) / c. Take
logarithms. Under full control a step costs c / (1 + rho), and the power is lower by one. The
general theorem then holds for that walk, whose mean number waiting is rho / (1 - rho).
"""

from sympy import Eq, Equivalent, Expr, ceiling
from sympy.logic.boolalg import Boolean

from proofs.assumptions import ELEMENTARY, down
from proofs.beyond import thresholds
from proofs.beyond.lambert import above, log_negative, power
from proofs.beyond.thresholds import cheap, drained
from proofs.kernel import Induction, Theorem, prove
from proofs.notation import c, j, ln, rho, t, w, x, y
from proofs.paper.theorem_9 import full_control, order
from proofs.record import Neighbour, Proof
from proofs.setting import costs, load
from proofs.solver.geometric import full_w_j, w_j
from proofs.solver.scale import G, G_is

dear, level = c > 1 - rho, 1 - (1 - rho) / c
root, given = ln(level) / ln(rho), dear & (j >= 1)

# The powers of rho fall, and they pass that level at the ratio of the logarithms.
falls = prove((x < y) >> (rho**y < rho**x), above.at(x=x - y), log_negative)
positive = prove(dear >> (level > 0), costs)
meets = prove(
    dear >> Eq(rho**root, level),
    *(power.at(x=root), ELEMENTARY.grant("inverse").at(x=level), positive, log_negative),
)
ordered = prove(
    dear >> Equivalent(rho**x > level, x < root),
    *(meets, falls.at(y=root), falls.at(x=root, y=x), power, power.at(x=root), log_negative),
)


def counts(price: Expr, shift: int) -> Boolean:
    """Which j have price * w_j < 1, if that product is c (1 - rho^(j + shift)) / (1 - rho)."""
    return given >> Equivalent(price * w(j) < 1, j <= ceiling(root) - 1 - shift)


def counted(price: Expr, closed_w: Theorem, shift: int) -> Theorem:
    large = rho ** (j + shift) > level
    by_power = prove(given >> Equivalent(price * w(j) < 1, large), closed_w, costs, load)
    return prove(counts(price, shift), by_power, ordered.at(x=j + shift), log_negative, costs)


plain, controlled = counted(c, w_j, 1), counted(c * down, full_w_j, 0)

# Under full control G has a closed form too, which lies above a line.
queued = rho / (1 - rho)
step = Induction((j >= 0) >> Eq((1 - rho) * G(j), (1 + rho) * (j - queued * (1 - rho**j))), j)
G_closed = step.close(step.at(j=j - 1), full_control(G_is), full_w_j, load)
G_above = prove((j >= 0) >> ((1 - rho) * down * G(j) >= j - queued), G_closed, load)
close = prove(
    cheap >> (t - 1 < drained + queued),
    *(full_control(thresholds.crossing), G_above.at(j=t - 1), order, costs),
)
bounds = prove(
    cheap >> ((drained <= t) & (t <= ceiling(drained + queued))),
    *(full_control(thresholds.lower), close),
)

PROOF = Proof(
    __name__,
    {"J": plain, "J, full control": controlled, "t, full control": bounds},
    Neighbour("J is as under full control", plain, counts(c, 0)),
    Neighbour("full control leaves J as it is", controlled, counts(c * down, 1)),
    Neighbour("t is its lower bound", bounds, cheap >> Eq(t, drained)),
)

if __name__ == "__main__":
    PROOF.show()
