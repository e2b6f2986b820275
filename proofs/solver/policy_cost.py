"""The cost of a policy: system (12) has one solution, which is the solver's formula.

Here s and t are any policy, and v is its cost. The formula solves (12) because of what one step
does to the means of w and G. The comparison principle, used from both sides, shows that nothing
else does. The formula is affine in c and f.
"""

from sympy import And, Eq, Expr

from exactq.solver import formulas
from proofs.assumptions import SYSTEM_12, system_12
from proofs.kernel import define, function, grows, identity, k, prove, squeeze
from proofs.notation import a, c, d, f, i, j, s, t, v, w
from proofs.record import Neighbour, Proof
from proofs.setting import law, summable
from proofs.solver.comparison import compared
from proofs.solver.scale import G, G_is, G_step, w_1, w_is, w_positive, w_step

theta = function("theta")
own = theta(t - s)


def formula(state: Expr, slope: Expr = own, c: Expr = c, f: Expr = f) -> Expr:
    return formulas.wait_cost(c, f, slope, w(t - state), G(t - state - 1))


def theta_of(j: Expr, c: Expr = c, f: Expr = f) -> Expr:
    return formulas.theta(c, f, t, j, w(j), G(j - 1))


theta_is = define("theta", (j >= 1) >> Eq(theta(j), theta_of(j)), w_positive)
cleared = prove((j >= 1) >> Eq(formula(t - j, theta(j)), t - j), theta_is, w_positive)

exists = prove(
    (s < t) >> And(*system_12(formula).values()),
    *(cleared.at(j=t - s), w_step.at(d=t - i), G_step.at(d=t - i)),
    *(w_is.at(j=t - i), G_is.at(j=t - i - 1)),
)

boundary = SYSTEM_12.grant("boundary", SYSTEM_12.grant("order"))
v_ends = squeeze(grows(v(k)), f, f, boundary.at(i=k), start=t)
system = prove(And(*system_12(v).values()), boundary, SYSTEM_12.grant("equation", v_ends, summable))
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
