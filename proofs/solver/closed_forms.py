"""The printed formulas: what `exactq formula` gives is what the other proofs are about.

This covers every name at general indices for exponential service, V with full control and without,
and c* for any law.
"""

from functools import reduce

from sympy import Eq, Equivalent, Expr, LambertW, Max, Piecewise, floor, frac, log

from exactq import formula
from exactq.solver import formulas
from exactq.textbook import ruin
from proofs.beyond import lambert, wait_threshold
from proofs.kernel import Induction, Least, When, identity, k, prove, specialise
from proofs.notation import W_0, D, a, b, c, f, i, j, ln, p, rho, s, size, t
from proofs.paper import theorem_8
from proofs.paper.equation_9 import row
from proofs.paper.ruin import shrinks, sound
from proofs.paper.theorem_9 import full_control, no_others, walk
from proofs.paper.unimodal import target
from proofs.record import Neighbour, Proof
from proofs.setting import costs, load
from proofs.solver.geometric import exponential, w_j, w_of
from proofs.solver.scale import G, G_is
from proofs.solver.stationary import idle

m = size
SYMBOLS = {x.name: x for x in (rho, c, f, i, j, k, s, m)} | {"a_0": a(0), "a_1": a(1)}
FUNCTIONS = {
    log: ln,
    LambertW: W_0,
    frac: lambda x: x - floor(x),
    Max: lambda *xs: -Least(*(-x for x in xs)),
    Piecewise: lambda *cases: reduce(
        lambda rest, case: When(case[1], case[0], rest), cases[-2::-1], cases[-1][0]
    ),
}


def printed(name: str, service: str = "exponential", full_control: bool = False) -> Expr:
    """The shipped formula, in the kernel's language."""
    form = formula(name, service, full_control=full_control).expression
    for old, new in FUNCTIONS.items():
        form = form.replace(old, new)
    return form.xreplace({x: SYMBOLS[x.name] for x in form.free_symbols})


step = Induction((k >= 0) >> Eq(a(k), printed("a")), k)
a_k = step.close(step.at(k=k - 1), exponential)
a_controlled = prove((k >= 0) >> Eq(a(k), printed("a", full_control=True)), walk, no_others)
step = Induction((i >= 0) >> Eq(p(i), printed("p")), i)
p_i = step.close(step.at(i=i - 1), theorem_8.p_ratio, idle)
D_i = prove((i >= 1) >> Eq(D(i), printed("D")), theorem_8.D_is_one)
b_ij = prove(row >> Eq(b(i, j), printed("b")), theorem_8.b_is_a, a_k.at(k=j))

paper = {
    "ruin-leave": ruin.ruin_leave(rho, i, m),
    "ruin-enter": ruin.ruin_enter(rho, i, m),
    "ruin-steps": ruin.ruin_steps(rho, i, m),
    "V": ruin.closed_form(rho, c, f, i, s, m),
    "phi": ruin.phi(rho, c, f, s, m),
}
controlled = {
    name: identity(Eq(printed(name, full_control=True), form, evaluate=False), sound, costs)
    for name, form in paper.items()
}
best_m = prove(
    Eq(printed("best-m", full_control=True), lambert.best),
    specialise(lambert.root_is, {lambert.K: target}, costs),
    lambert.log_negative,
)


# Without full control, the closed forms of w and G go into the solver's cost of a policy.
def G_of(j: Expr) -> Expr:
    return (j - rho * (w_of(j) - 1)) / (1 - rho)


step = Induction((j >= 0) >> Eq(G(j), G_of(j)), j)
G_j = step.close(step.at(j=j - 1), G_is, w_j, load)
top = s + m + 1
theta = formulas.theta(c, f, top, m + 1, w_of(m + 1), G_of(m))
cost = formulas.wait_cost(c, f, theta, w_of(top - i), G_of(top - i - 1))
uncontrolled = identity(Eq(printed("V"), cost, evaluate=False), sound, shrinks.at(n=m + 2))

some_wait = t - s >= 2
any_law = prove(
    Equivalent(some_wait, c < printed("wait-threshold", "generic")), wait_threshold.infinite
)
at_departures = prove(
    Equivalent(some_wait, c < printed("wait-threshold")),
    *(any_law, exponential.at(k=0), exponential.at(k=1)),
)
in_control = prove(
    Equivalent(some_wait, c < printed("wait-threshold", full_control=True)), full_control(any_law)
)

PROOF = Proof(
    __name__,
    {
        "a_k": a_k,
        "a_k, full control": a_controlled,
        "p_i": p_i,
        "D_i": D_i,
        "b_ij": b_ij,
        "w": w_j,
        "G": G_j,
        "V": uncontrolled,
        **{f"{name}, full control": theorem for name, theorem in controlled.items()},
        "best-m": best_m,
        "wait-threshold": any_law,
        "wait-threshold, exponential": at_departures,
        "wait-threshold, full control": in_control,
    },
    Neighbour("full control does not change V", controlled["V"], Eq(printed("V"), paper["V"])),
)

if __name__ == "__main__":
    PROOF.show()
