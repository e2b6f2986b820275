"""Lemma 4: at every horizon, finite or not, the optimal policy has three regions, for any f.

t is defined as the first state that leaves, and s as the first whose successor does not enter.
Each definition is made only once some such state has been found.
"""

from sympy import And, Eq, Equivalent, Expr, Le, Not, ceiling, true
from sympy.logic.boolalg import Boolean

from proofs.kernel import Induction, Least, Theorem, function, k, least, prove
from proofs.notation import (
    V,
    Value,
    Vn,
    c,
    d,
    enters,
    f,
    horizon,
    i,
    j,
    leaves,
    n,
    s,
    t,
    wait,
    waits,
)
from proofs.paper import lemma_3_i
from proofs.paper.theorem_2 import above, after, anywhere, falling
from proofs.record import Neighbour, Proof
from proofs.setting import costs, equation_6
from proofs.solver.existence import equation_7
from proofs.tactics import averaged, scaled

sn, tn = function("sn", integer=True), function("tn", integer=True)
finite, both = horizon(n), (i >= 0) & (j >= 0)


def spread(value: Value, given: Boolean, gentle: Theorem) -> Theorem:
    """Lemma 3(i) over j states at once."""
    rise = value(i + j) - value(i)
    step = Induction((given & both) >> ((rise >= 0) & (rise <= j)), j)
    return step.close(step.at(j=j - 1), gentle.at(i=i + j - 1))


def ends(value: Value, given: Boolean, spreads: Theorem, equation: Theorem) -> Theorem:
    """(a) and (b): Leave is inherited upwards, and Enter downwards."""
    upwards = leaves(value, i) >> leaves(value, i + j)
    downwards = enters(value, i + j) >> enters(value, i)
    return prove((given & both) >> (upwards & downwards), spreads, equation, equation.at(i=i + j))


def regions(
    value: Value,
    given: Boolean,
    s: Expr,
    t: Expr,
    inherited: Theorem,
    equation: Theorem,
    far: Expr,
    *far_leaves: Theorem,
) -> tuple[Theorem, Theorem]:
    """(e): the states enter up to s, leave from t on, and wait in between."""
    t_is = least("s, t", t, lambda i: leaves(value, i), i, given, far, *far_leaves)
    ends_enter = (t_is, equation.at(i=0))
    s_is = least("s, t", s, lambda i: Not(enters(value, i + 1)), i, given, t - 1, *ends_enter)
    order = prove(given >> ((s >= 0) & (s < t)), s_is.at(i=t - 1), *ends_enter)
    actions = And(
        Equivalent(enters(value, i), i <= s),
        Equivalent(waits(value, i), (s < i) & (i < t)),
        Equivalent(leaves(value, i), i >= t),
    )
    edges = inherited.at(i=t, j=i - t), inherited.at(i=s + 1, j=i - s - 1)
    shape = prove((given & (i >= 0)) >> actions, order, t_is, s_is.at(i=i - 1), equation, *edges)
    return order, shape


spread_n, spread_v = spread(finite, n >= 0, lemma_3_i.finite), spread(V, true, lemma_3_i.infinite)
ends_n, ends_v = ends(finite, n >= 0, spread_n, equation_6), ends(V, true, spread_v, equation_7)

# (c) A cost that only falls with n stays below both i and f.
step = Induction((anywhere & (j >= 0)) >> (Vn(n + j, i) <= Vn(n, i)), j)
later = step.close(step.at(j=j - 1), falling.at(n=n + j - 1))
still = waits(finite, i) >> (waits(horizon(n + j), i) & waits(V, i))
keeps_waiting = prove((anywhere & (j >= 0)) >> still, later, above)

# (d) If i leaves, then with one more step to go, waiting at i + 1 costs c + f.
leaving = anywhere & leaves(finite, i)
futile = averaged(leaving >> Eq(Vn(n, i + k), f), ends_n.at(j=k))
advance = prove(
    leaving >> leaves(horizon(n + 1), i + 1), futile, equation_6, equation_6.at(n=n + 1, i=i + 1)
)
step = Induction(((n >= 0) & (i >= f + n)) >> leaves(finite, i), n)
far_n = step.close(step.at(n=n - 1, i=i - 1), advance.at(n=n - 1, i=i - 1), equation_6)

# (d) with no horizon: past f, each state costs at least c more than the last, until it leaves.
no_less = averaged((i >= 1) >> Le(V(i - 1), V(after)), spread_v.at(i=i - 1, j=k))
step = Induction(((d >= 0) & (i >= f + d)) >> (V(i) >= Least(f, c * d)), d)
climbs = step.close(step.at(d=d - 1, i=i - 1), no_less, equation_7)
enough = ceiling(f / c)
reached = prove(c * enough >= f, scaled.at(x=c, y=f / c, z=enough), costs)
far_v = prove((i >= f + f / c + 1) >> leaves(V, i), climbs.at(d=enough), reached, equation_7)

far = ceiling(f) + n
order_n, shape_n = regions(finite, n >= 0, sn(n), tn(n), ends_n, equation_6, far, far_n.at(i=far))
far = ceiling(f + f / c + 1)
order, shape = regions(V, true, s, t, ends_v, equation_7, far, far_v.at(i=far))
flat = prove((i >= t) >> leaves(V, i), shape, order)

# (f) V_n falls with n, so t_n does not fall. By (d), it rises by at most 1.
growth = prove(
    (n >= 0) >> ((tn(n) <= tn(n + 1)) & (tn(n + 1) <= tn(n) + 1)),
    *(order_n, order_n.at(n=n + 1), advance.at(i=tn(n)), shape_n.at(i=tn(n))),
    *(shape_n.at(n=n + 1, i=tn(n) + 1), shape_n.at(n=n + 1, i=tn(n + 1))),
    *(shape_n.at(i=tn(n + 1)), falling.at(i=tn(n + 1)), equation_6.at(i=tn(n + 1))),
)

# Reading the action off the cost is the tie rule: Leave, then Enter, then Wait.
ties = prove(
    (i >= 1)
    >> (
        Equivalent(leaves(V, i), (f <= i) & (f <= wait(V, i)))
        & Equivalent(enters(V, i), (i < f) & (i <= wait(V, i)))
    ),
    equation_7,
)

PROOF = Proof(
    __name__,
    {
        "(a), (b)": ends_n,
        "(a), (b), no horizon": ends_v,
        "(c)": keeps_waiting,
        "(d)": far_n,
        "(d), no horizon": far_v,
        "(e), order": order_n,
        "(e)": shape_n,
        "(e), order, no horizon": order,
        "(e), no horizon": shape,
        "(f)": growth,
        "ties": ties,
    },
    Neighbour("t_n never grows", growth, (n >= 0) >> Eq(tn(n + 1), tn(n))),
    Neighbour("Enter is inherited upwards", ends_v, (both & enters(V, i)) >> enters(V, i + j)),
)

if __name__ == "__main__":
    PROOF.show()
