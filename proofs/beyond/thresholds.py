"""The optimal thresholds: s and t in closed form, from the law of the ordinary queue.

Let J be the number of j >= 1 with c w_j < 1. Since w rises, these j come first, and the sum of the
positive parts of 1 - c w_j is the largest value of j - c G_j so far. So the test that defines t
needs only that sum. Whether J is finite depends on the limit of w, which is 1 / (1 - rho).
"""

from sympy import And, Eq, Equivalent, Expr, Not, ceiling
from sympy.logic.boolalg import Boolean

from proofs.assumptions import NO_LAST
from proofs.kernel import Induction, When, k, prove, specialise, split, total
from proofs.notation import L, a, c, f, i, j, n, p, rho, s, second_moment, t, w
from proofs.paper.lemma_4 import order
from proofs.record import Neighbour, Proof
from proofs.setting import costs
from proofs.solver import asymptote, scale_limit
from proofs.solver.optimal_policy import fits, least, witness
from proofs.solver.policy_cost import theta
from proofs.solver.reduction import J, choice, leave_state, ordered, small_f, sums, two_widths
from proofs.solver.scale import G, G_is, rising, w_is, w_positive
from proofs.solver.stationary import cumulative, idle
from proofs.solver.tail_sum import below
from proofs.tactics import times


def pays(j: Expr) -> Boolean:
    """Whether j is at most J."""
    return c * w(j) < 1


def gained(n: Expr) -> Expr:
    return total(When(pays(k), 1 - c * w(k), 0), 1, n)


by_queue = prove((i >= 1) >> Eq(w(i), total(p(k), 0, i) / (1 - rho)), cumulative, idle)

# The sum is at least j - c G_j for each j up to n. It equals n - c G_n for as long as n <= J, and
# stays the same after that.
one_more = prove(
    (n >= 1) >> Eq(gained(n), gained(n - 1) + When(pays(n), 1 - c * w(n), 0)), split(gained(n), n)
)
step = Induction(((j >= 0) & (j <= n)) >> (j - c * G(j) <= gained(n)), n)
largest = step.close(
    *(step.at(n=n - 1), step.at(n=n - 1, j=n - 1), one_more, sums.at(j=n), G_is.at(j=0))
)
step = Induction(((n >= 0) & (c * w(n) <= 1)) >> Eq(gained(n), n - c * G(n)), n)
so_far = step.close(
    step.at(n=n - 1), one_more, sums.at(j=n), G_is.at(j=0), ordered.at(j=n - 1, J=n)
)

# So it passes the test at t exactly as each j - c G_j does.
step = Induction(((n >= 0) & (n <= t)) >> (f + gained(n) <= t), n)
within = step.close(step.at(n=n - 1), one_more, so_far, fits.at(j=n), G_is.at(j=0))
passes = prove(t >= f + gained(t), within.at(n=t), order)
fails = prove(((n >= 0) & (n < t)) >> (n < f + gained(n)), largest.at(j=witness), least)

# J is at least t exactly when c w_t < 1. Then only the empty queue is entered.
many = prove(
    pays(t) >> And(Eq(s, 0), c * G(t - 1) < f, f <= c * G(t)),
    *(small_f.at(J=t), fits.at(j=t), order),
)
is_last = (J >= 0) & pays(J) & Not(pays(J + 1))
reaches = prove(is_last >> Equivalent(t <= J, f <= c * G(J)), small_f, leave_state)

# Otherwise the solver's reduction leaves two candidates for s.
narrow = (J >= 1) & (theta(J) >= theta(J + 1))
few = prove(
    (is_last & (t > J)) >> (Eq(t, ceiling(f + J - c * G(J))) & Eq(t - s, When(narrow, J, J + 1))),
    *(reaches, leave_state, two_widths, choice),
)

# No w_j is above 1 / (1 - rho), and none reaches it if two can arrive in one service.
cheap = c <= 1 - rho
endless = (c < 1 - rho) | (Eq(c, 1 - rho) & (a(0) + a(1) < 1))
at_most = prove(
    (cheap & (j >= 1)) >> ((c * w(j) <= 1) & Equivalent(pays(j), endless)),
    *(below.at(i=j), w_positive, costs),
)
infinite = prove(endless >> pays(j), at_most, w_is)

# Conversely, if J is infinite, then 1 / c is a bound on w, and no bound is below 1 / (1 - rho).
every = NO_LAST.grant("every", rising)
bounded = prove(w(j) <= 1 / c, every, costs)
limit_first = specialise(scale_limit.least, {L: 1 / c}, bounded)
only_then = prove(endless, limit_first, at_most.at(j=1), every.at(j=1))

# If c <= 1 - rho, t is where c G reaches f. G lies between its asymptote and j / (1 - rho).
crossing = prove(
    cheap >> ((c * G(t - 1) < f) & (f <= c * G(t))),
    *(passes, fails.at(n=t - 1), so_far.at(n=t), so_far.at(n=t - 1), order),
    *(at_most.at(j=t), ordered.at(j=t - 1, J=t)),
)
step = Induction((j >= 0) >> ((1 - rho) * G(j) <= j), j)
G_small = step.close(step.at(j=j - 1), G_is, below.at(i=j))
drained = (1 - rho) * f / c
lower = prove(cheap >> (drained <= t), crossing, times(c, G_small.at(j=t)), order)
queued = rho**2 * second_moment / (2 * (1 - rho))
lag = prove((j >= 0) >> (j - (1 - rho) * G(j) <= queued), asymptote.cleared)
early = prove(cheap >> ((1 - rho) * G(t - 1) < drained), crossing)
close = prove(cheap >> (t - 1 < drained + queued), lag.at(j=t - 1), early, order)
upper = prove(cheap >> (t <= ceiling(drained + queued)), close)

PROOF = Proof(
    __name__,
    {
        "w from the queue": by_queue,
        "t passes the test": passes,
        "no smaller n does": fails,
        "when J reaches t": reaches,
        "if it does": many,
        "if it does not": few,
        "when J is infinite": infinite,
        "and only then": only_then,
        "t from below": lower,
        "t from above": upper,
    },
    Neighbour("so is w_0", by_queue, (i >= 0) >> Eq(w(i), total(p(k), 0, i) / (1 - rho))),
    Neighbour("t passes with room to spare", passes, t > f + gained(t)),
    Neighbour("each smaller n fails by 1", fails, ((n >= 0) & (n < t)) >> (n + 1 < f + gained(n))),
    Neighbour("J is never below t", reaches, is_last >> (t <= J)),
    Neighbour("s is always 0", many, Eq(s, 0)),
    Neighbour("t - s is always J + 1", few, (is_last & (t > J)) >> Eq(t - s, J + 1)),
    Neighbour("c = 1 - rho is always enough", infinite, cheap >> pays(j)),
    Neighbour("c = 1 - rho is never enough", only_then, c < 1 - rho),
    Neighbour("t is always above that bound", lower, cheap >> (drained < t)),
    Neighbour("the bound needs no L_q", upper, cheap >> (t <= ceiling(drained))),
)

if __name__ == "__main__":
    PROOF.show()
