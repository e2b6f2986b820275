"""The limit of theta: where it is at most c, theta(j) is strictly below it.

G exceeds its asymptote by an amount that falls, from j - 1 to j, by just what w_j lacks of its
limit. If two can arrive in one service, w always lacks something, and so the excess is positive.
"""

from sympy import Eq, Expr

from exactq.solver.formulas import G_asymptote, theta_limit
from proofs.kernel import define, function, identity, prove
from proofs.notation import c, f, j, rho, second_moment, t, w
from proofs.record import Neighbour, Proof
from proofs.setting import costs, law
from proofs.solver.asymptote import above
from proofs.solver.policy_cost import cleared, theta
from proofs.solver.scale import G, G_is, w_positive
from proofs.solver.tail_sum import below, room, two
from proofs.tactics import times


def line(j: Expr) -> Expr:
    return G_asymptote(rho, second_moment, j)


excess, far = function("excess"), function("limit")
excess_is = define("excess, limit", Eq(excess(j), G(j) - line(j)), law)
far_is = define("excess, limit", Eq(far(j), theta_limit(rho, c, f, t, j, G(j - 1) - excess(j - 1))))
shipped = theta_limit(rho, c, f, t, j, line(j - 1))
named = prove(Eq(far(j), shipped), far_is, times(c * (1 - rho), excess_is.at(j=j - 1)))

slope_of_line = identity(Eq((1 - rho) * (line(j) - line(j - 1)), 1), law)
falls = prove(
    (j >= 1) >> Eq((1 - rho) * (excess(j - 1) - excess(j)), room(j)),
    *(slope_of_line, times(1 - rho, excess_is), times(1 - rho, excess_is.at(j=j - 1))),
    times(1 - rho, G_is),
)
positive = prove(
    (two & (j >= 0)) >> (excess(j) > 0),
    *(falls.at(j=j + 1), below.at(i=j + 1), above.at(j=j + 1), excess_is.at(j=j + 1)),
)

margin = (c - far(j)) * room(j) + c * (1 - rho) * excess(j)
gap = prove(
    (j >= 1) >> Eq((1 - rho) * w(j) * (far(j) - theta(j)), margin),
    *(far_is, times(1 - rho, cleared), times(c, falls)),
)
given = two & (j >= 1)
margin_sign = prove((given & (far(j) <= c)) >> (margin > 0), positive, below.at(i=j), costs)
by_name = prove((given & (far(j) <= c)) >> (theta(j) < far(j)), gap, margin_sign, w_positive)
strictly = prove((given & (shipped <= c)) >> (theta(j) < shipped), by_name, named)

PROOF = Proof(
    __name__,
    {"theta is below its limit": strictly},
    Neighbour("it is below wherever the limit is", strictly, given >> (theta(j) < shipped)),
)

if __name__ == "__main__":
    PROOF.show()
