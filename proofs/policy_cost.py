"""System (12) has exactly one solution, and it is the solver's V(i; s, t). It is affine in c and f.

Here s and t are any policy, and v is its cost.
"""

from sympy import Eq, Expr
from sympy.logic.boolalg import Boolean

from exactq.solver import formulas
from proofs.comparison import compared
from proofs.kernel import assume, function, identity, prove
from proofs.record import Neighbour, Proof
from proofs.scale import G, G_is, G_step, w, w_1, w_is, w_positive, w_step
from proofs.setting import Value, a, c, d, f, i, j, law, s, t, wait

v, theta = function("v"), function("theta")
own = theta(t - s)


def solves(value: Value) -> Boolean:
    """System (12), with its boundary."""
    waiting = ((s < i) & (i < t)) >> Eq(value(i), wait(value, i))
    return waiting & (Eq(i, s) >> Eq(value(i), s)) & ((i >= t) >> Eq(value(i), f))


def formula(state: Expr, slope: Expr = own, c: Expr = c, f: Expr = f) -> Expr:
    return formulas.wait_cost(c, f, slope, w(t - state), G(t - state - 1))


def theta_of(j: Expr, c: Expr = c, f: Expr = f) -> Expr:
    return formulas.theta(c, f, t, j, w(j), G(j - 1))


theta_is = assume("theta", (j >= 1) >> Eq(theta(j), theta_of(j)), w_positive)
cleared = prove((j >= 1) >> Eq(formula(t - j, theta(j)), t - j), theta_is, w_positive)

exists = prove(
    (s < t) >> solves(formula),
    *(cleared.at(j=t - s), w_step.at(d=t - i), G_step.at(d=t - i)),
    *(w_is.at(j=t - i), G_is.at(j=t - i - 1)),
)

system = assume("(12)", (s < t) & solves(v))
saving, slope = f - v(t - d), a(0) * (f - v(t - 1))
facts = system.at(i=t - d), w_is.at(j=d), w_1, law
above = compared(saving, slope, c, t - s, *facts)
below = compared(-saving, -slope, -c, t - s, *facts)
shaped = prove((i >= s) >> Eq(v(i), formula(i, slope)), above.at(d=t - i), below.at(d=t - i))
fitted = prove(
    Eq(slope, own),
    *(shaped.at(i=s), system.at(i=s), cleared.at(j=t - s), w_positive.at(j=t - s)),
)
unique = prove((i >= s) >> Eq(v(i), formula(i)), shaped, fitted)


def cost_at(c: Expr, f: Expr) -> Expr:
    return formula(i, theta_of(t - s, c, f), c, f)


base = cost_at(0, 0)
plane = base + c * (cost_at(1, 0) - base) + f * (cost_at(0, 1) - base)
affine = identity((s < t) >> Eq(cost_at(c, f), plane), w_positive.at(j=t - s))

PROOF = Proof(
    __name__,
    {"the formula solves (12)": exists, "nothing else does": unique, "affine": affine},
    Neighbour("the sign of c G is flipped", unique, (i >= s) >> Eq(v(i), formula(i, c=-c))),
)

if __name__ == "__main__":
    PROOF.show()
