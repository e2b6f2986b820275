"""Ranges of c: a range splits into intervals with one optimal policy each.

As c rises, so does V, and the Wait region shrinks from both ends. A policy that was optimal at a
lower c still is, as long as the formula for its cost prefers Wait at both ends of that region.
"""

from exactq.solver import formulas
from proofs.assumptions import LOWER_COST
from proofs.kernel import (
    Induction,
    Theorem,
    function,
    limit,
    parameter,
    prove,
    variable,
)
from proofs.notation import V, Vn, c, c_low, f, i, j, n, s, t, w
from proofs.paper.lemma_4 import order, shape
from proofs.paper.theorem_2 import after, anywhere, converges, deciding, error
from proofs.record import Neighbour, Proof
from proofs.setting import costs, equation_6
from proofs.solver.existence import equation_7
from proofs.solver.optimal_policy import fits, maximal, value
from proofs.solver.policy_cost import cleared, formula, theta
from proofs.solver.reduction import not_before, ordered, width
from proofs.solver.scale import G, G_is, rising, w_positive
from proofs.tactics import averaged, renamed, scaled

V_low = function("V_low")
s_low, t_low = (parameter(name, integer=True) for name in ("s_low", "t_low"))
costs_low = LOWER_COST.grant("sign", costs)


def low(theorem: Theorem) -> Theorem:
    """The same theorem, where waiting costs c_low."""
    return renamed(theorem, "_low", {c: c_low}, costs_low)


cheaper, shape_low, equation_low = c_low <= c, low(shape), low(equation_7)
step = Induction((cheaper & anywhere) >> (V_low(i) <= Vn(n, i)), n)
ahead = averaged(
    (cheaper & deciding) >> (V_low(after) <= Vn(n - 1, after)),
    step.at(n=n - 1, i=after),
    equation_6,
    equation_low,
)
finite = step.close(ahead, equation_6, equation_low)
rises = limit((cheaper & (i >= 0)) >> (V_low(i) <= V(i) + error), n, finite, converges)
shrinks = prove(
    cheaper >> ((s_low <= s) & (t <= t_low)),
    *(order, low(order)),
    *(fact.at(i=end) for fact in (rises, shape, shape_low, equation_7) for end in (s_low, t_low)),
)

# A policy that leaves later than t does not prefer Wait at the top of its Wait region.
top = variable("top", integer=True)
slope = formulas.theta(c, f, top, top - i, w(top - i), G(top - i - 1))
too_late = prove(
    ((i >= 0) & (i <= s) & (top > t)) >> (formulas.wait_cost(c, f, slope, w(1), G(0)) >= f),
    *(fits.at(j=t - i), ordered.at(j=t - i, J=top - i - 1), G_is.at(j=0), order),
    *(w_positive.at(j=top - i), w_positive.at(j=1)),
)

# Nor does (t - j - 1, t) prefer it at both ends, if it enters less than s.
wider, slope = (j >= width) & (j < t), theta(j + 1)
too_low = prove(
    (wider & (slope > 0)) >> (formula(t - j, slope) >= t - j),
    *(not_before.at(j=width), ordered.at(j=width + 1, J=j), order, G_is),
    *(cleared, cleared.at(j=j + 1), maximal.at(j=j + 1), w_positive),
    *(rising.at(n=j + 1), scaled.at(x=slope, y=w(j), z=w(j + 1))),
    scaled.at(x=w(j), y=slope, z=theta(width)),
)
both_wait = prove(
    (width >= 2) >> ((formula(t - 1) < f) & (formula(s + 1) < s + 1)),
    *(fact.at(i=end) for fact in (value, shape) for end in (s + 1, t - 1)),
    order,
)

PROOF = Proof(
    __name__,
    {
        "V rises with c": rises,
        "the Wait region shrinks": shrinks,
        "the optimum prefers Wait at both ends": both_wait,
        "a policy that leaves later does not": too_late,
        "nor does one that enters less": too_low,
    },
    Neighbour("t rises with c", shrinks, cheaper >> (t >= t_low)),
)

if __name__ == "__main__":
    PROOF.show()
