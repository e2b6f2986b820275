"""Wait against Enter on arrival: for every service law, three facts fix the sign of the saving.

Entering on arrival costs D_i + i - 1, and Phi_i is what waiting saves on that. Let kappa be
c - (1 - rho). If kappa <= 0, then Phi is positive everywhere. Otherwise p_i Phi_i rises up to
i = s + 2, and the closed form gives the sign of Phi from there to t. Every state past t leaves. The
first state that leaves on arrival is t', and s' + 1 is the first that does not enter.
"""

from sympy import And, Eq, Equivalent, Expr, Not, true
from sympy.logic.boolalg import Boolean

from proofs.beyond.arrival_cost import (
    D_by_P,
    P,
    P_step,
    Q,
    Q_is,
    W,
    W_is,
    change,
    constant,
    level,
    top,
)
from proofs.beyond.concave import deficit, kappa, kappa_is
from proofs.kernel import Induction, Theorem, define, function, identity, least, parameter, prove
from proofs.notation import D, V, f, i, p, rho, s, t
from proofs.paper.equation_9 import seen, two
from proofs.paper.lemma_4 import order, shape
from proofs.paper.theorem_5 import then_enter
from proofs.record import Neighbour, Proof
from proofs.solver.cheap_wait import past_t, strictly
from proofs.solver.existence import equation_7
from proofs.tactics import PHRASES, times

Phi = function("Phi")
s_arr, t_arr = (parameter(name, integer=True) for name in ("s_arr", "t_arr"))


def entering(i: Expr) -> Expr:
    return D(i) + i - 1


# Ties go to Leave, then Enter, then Wait. An arrival at an empty queue enters.
def leaves_at(i: Expr) -> Boolean:
    return (i >= 1) & (f <= entering(i)) & (f <= W(i))


def enters_at(i: Expr) -> Boolean:
    return Eq(i, 0) | ((entering(i) < f) & (entering(i) <= W(i)))


def waits_at(i: Expr) -> Boolean:
    return (i >= 1) & (W(i) < entering(i)) & (W(i) < f)


PHRASES.update(
    {"enters on arrival": enters_at, "waits on arrival": waits_at, "leaves on arrival": leaves_at}
)
Phi_is = define("Phi", Eq(Phi(i), entering(i) - W(i)))
far = prove((i > t) >> leaves_at(i), past_t, W_is, order)
beyond = far.at(i=t + 1), order
t_is = least("s', t'", t_arr, leaves_at, i, true, t + 1, *beyond)
s_is = least("s', t'", s_arr, lambda i: Not(enters_at(i + 1)), i, true, t, *beyond)

cheap_wait = prove(((kappa <= 0) & (i >= 1)) >> (Phi(i) > 0), strictly, W_is, Phi_is, kappa_is)


def saved(i: Expr) -> Expr:
    """rho p_i Phi_i, less what is due to V(i - 1) being below i - 1."""
    return rho * p(i) * (Phi(i) - (i - 1 - V(i - 1)))


by_level = prove(
    (i >= 1) >> Eq(saved(i), -level(i) - kappa * P(i)),
    *(times(rho * p(i), Phi_is), D_by_P, times(P(i), kappa_is)),
)

# Up to s + 1, V(i - 1) is i - 1, and Q(i) is at most the cost of waiting once and then entering.
low = (i >= 1) & (i <= s + 1)
entered = prove(low >> Eq(V(i - 1), i - 1), shape.at(i=i - 1))
margin = rho * (i - Q(i)) + kappa
drop = rho * p(i + 1) * (Q(i) - V(i)) - kappa * p(i + 1)
falls = prove(
    (i >= 1) >> Eq(saved(i + 1), saved(i) - drop),
    *(by_level, by_level.at(i=i + 1), change, times(kappa, P_step.at(i=i + 1))),
    identity(Eq(kappa * (P(i) - p(i + 1)), kappa * P(i) - kappa * p(i + 1))),
)
here, above = rho * p(i) * Phi(i), rho * p(i + 1) * Phi(i + 1)
unspent = rho * p(i) * (i - 1) - rho * p(i) * V(i - 1)
Phi_step = prove(
    low >> Eq(above, here + p(i + 1) * margin),
    identity(Eq(saved(i + 1) - saved(i) + drop, above - here - p(i + 1) * margin + unspent)),
    *(falls, times(rho * p(i), entered)),
)
Q_bound = prove((i >= 1) >> (Q(i) <= i + kappa), Q_is, then_enter, kappa_is)
gains = prove(((kappa > 0) & (i >= 1)) >> (margin > 0), Q_bound, two)
early = prove(
    (low & (Phi(i) > 0)) >> (Phi(i + 1) > 0),
    *(cheap_wait.at(i=i + 1), Phi_step, gains, seen, seen.at(i=i + 1), two),
)

Phi_closed = prove(top >> Eq(saved(i), rho * deficit(t) - kappa * P(i)), by_level, constant, order)
late = prove(
    (top & (kappa * P(i) < rho * deficit(t))) >> (Phi(i) > 0),
    *(Phi_closed, equation_7.at(i=i - 1), seen, two, order),
)


def three_regions(leave_rises: Theorem, wait_wins: Theorem) -> Theorem:
    """The regions, if i + 1 leaves whenever i does, and Phi is positive from s + 2 to t."""
    step = Induction((i >= t_arr) >> leaves_at(i), i)
    leaving = step.close(step.at(i=i - 1), leave_rises.at(i=i - 1), t_is)
    step = Induction((i > s_arr) >> Not(enters_at(i)), i)
    not_entering = step.close(
        *(step.at(i=i - 1), s_is, leave_rises.at(i=i - 1), early.at(i=i - 1), wait_wins, far),
        *(Phi_is, Phi_is.at(i=i - 1)),
    )
    actions = And(
        Equivalent(enters_at(i), i <= s_arr),
        Equivalent(waits_at(i), (s_arr < i) & (i < t_arr)),
        Equivalent(leaves_at(i), i >= t_arr),
    )
    return prove((i >= 0) >> actions, leaving, not_entering, t_is, s_is.at(i=i - 1))


PROOF = Proof(
    __name__,
    {
        "cheap waiting": cheap_wait,
        "up to s + 2": early,
        "the closed form of Phi": Phi_closed,
        "from s + 1 to t": late,
    },
    Neighbour("Wait beats Enter at any price", cheap_wait, (i >= 1) >> (Phi(i) > 0)),
    Neighbour("the form has no term in P", Phi_closed, top >> Eq(saved(i), rho * deficit(t))),
    Neighbour("Phi keeps its sign downwards", early, (low & (Phi(i + 1) > 0)) >> (Phi(i) > 0)),
    Neighbour("Phi is positive from s + 1 to t", late, top >> (Phi(i) > 0)),
)

if __name__ == "__main__":
    PROOF.show()
