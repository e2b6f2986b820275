"""The stationary law: p_1 = (1 - rho)(u_0 - 1), and p_i = (1 - rho) u_{i-1} from i = 2 on.

The sequence u obeys the balance equations of Step 2(a), and they fix each p_i from those before.
"""

from sympy import Eq

from proofs.assumptions import BALANCE
from proofs.kernel import Induction, When, k, prove, reindex, split, summed, total
from proofs.notation import T, a, i, n, p, w
from proofs.record import Neighbour, Proof
from proofs.setting import nonnegative
from proofs.solver.scale import convolved, u, u_is, w_is
from proofs.solver.tail_sum import tail, tail_sum, two, u_positive
from proofs.solver.tails import a_0_positive, first, positive, recursion

inflow = total(p(k) * a(n + 1 - k), 1, n + 1)
idle, balance = BALANCE.grant("idle"), BALANCE.grant("balance")

# u obeys the same equations, as the differences of those for w.
forwards = total(a(k) * u(n - k), 0, n)
backwards = total(u(k - 1) * a(n + 1 - k), 1, n + 1)
u_balance = prove(
    (n >= 1) >> Eq(backwards, u(n - 1) - When(Eq(n, 1), 1, 0)),
    summed(Eq(a(k) * u(n - k), a(k) * (w(n + 1 - k) - w(n - k))), 0, n, w_is.at(j=n + 1 - k)),
    *(convolved, convolved.at(n=n - 1), split(total(a(k) * w(n - k), 0, n), n)),
    *(reindex(forwards, n + 1 - k), w_is.at(j=n), w_is.at(j=0)),
)

p_1 = prove(
    Eq(p(1), p(0) * (u(0) - 1)) & Eq(p(1), p(0) * T(0) * u(0)),
    *(balance.at(n=0), u_is.at(n=0), first),
)
step = Induction((n >= 1) >> Eq(p(n + 1), p(0) * u(n)), n)
middle = summed(Eq(p(k) * a(n + 1 - k), p(0) * u(k - 1) * a(n + 1 - k)), 2, n, step.at(n=k - 1))
cuts = [
    cut
    for whole in (inflow, backwards)
    for cut in (split(whole, 2), split(total(whole.term(k), 2, n + 1), n + 1))
]
alike = prove(
    (n >= 1) >> Eq(inflow - a(0) * p(n + 1), p(0) * (backwards - a(0) * u(n) - a(n))),
    *(middle, *cuts, p_1),
)
previous = prove((n >= 1) >> Eq(p(n), p(0) * backwards), u_balance, p_1, step.at(n=n - 1))
top = prove((n >= 1) >> Eq(a(0) * p(n + 1), a(0) * p(0) * u(n)), alike, previous, balance)
p_later = step.close(top, a_0_positive)

up_to = total(p(k), 0, i)
step = Induction((i >= 1) >> Eq(up_to, p(0) * w(i)), i)
cumulative = step.close(
    *(step.at(i=i - 1), split(up_to, i), split(total(p(k), 0, i - 1), 1)),
    *(p_1, p_later.at(n=i - 1), w_is.at(j=i), w_is.at(j=0)),
)
beyond = prove((i >= 1) >> Eq(1 - up_to, tail(i)), cumulative, tail_sum, idle)

p_positive = prove(
    (two & (i >= 0)) >> (p(i) > 0),
    *(idle, p_1, p_later.at(n=i - 1), u_positive.at(n=i - 1), first, recursion.at(n=0)),
    *(positive.at(n=1), nonnegative.at(k=1)),
)

PROOF = Proof(
    __name__,
    {"p_1": p_1, "p_i": p_later, "the tail of p": beyond, "p is positive": p_positive},
    Neighbour("p_1 follows the rule for i >= 2", p_1, Eq(p(1), p(0) * u(0))),
)

if __name__ == "__main__":
    PROOF.show()
