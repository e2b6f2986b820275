"""The gambler's-ruin formulas, and the closed form of V(i, s, m).

Let h(i) be the mean cost of the walk from s + i, at so much a step, so much on entering and so
much on leaving. Its first step gives a difference equation, which has only one solution. The
probabilities, the duration and V are h at particular prices.
"""

from sympy import Eq, Expr, Lambda
from sympy.logic.boolalg import Boolean

from exactq.textbook import ruin
from proofs.kernel import (
    Induction,
    Theorem,
    assume,
    function,
    identity,
    parameter,
    prove,
    specialise,
)
from proofs.record import Neighbour, Proof
from proofs.setting import Value, c, costs, f, i, load, n, rho, s

m, g, h = parameter("m", integer=True), function("g"), function("h")
per_step, on_enter, on_leave = map(parameter, ("per_step", "on_enter", "on_leave"))
up, down = ruin.step_probabilities(rho)
inside, anywhere = (i >= 1) & (i <= m), (i >= 0) & (i <= m + 1)

step = Induction((n >= 1) >> (rho**n < 1), n)
shrinks = step.close(step.at(n=n - 1), load)
width = assume("m >= 0", m >= 0)
sound = prove(rho ** (m + 1) < 1, shrinks.at(n=m + 1), width)


def one_step(cost: Value) -> Boolean:
    return Eq(cost(i), per_step + up * cost(i + 1) + down * cost(i - 1))


def walks(name: str, cost: Value) -> tuple[Theorem, Theorem]:
    ends = Eq(cost(0), on_enter) & Eq(cost(m + 1), on_leave)
    return assume(name, inside >> one_step(cost), load), assume(name, ends)


def formula(i: Expr) -> Expr:
    ends = on_enter * ruin.ruin_enter(rho, i, m) + on_leave * ruin.ruin_leave(rho, i, m)
    return ends + per_step * ruin.ruin_steps(rho, i, m)


solves = identity(one_step(formula), sound)
at_enter = identity(Eq(formula(0), on_enter, evaluate=False), sound)
at_leave = identity(Eq(formula(m + 1), on_leave, evaluate=False), sound)


# Two solutions differ by gap(1) times a sequence that is not 0 at m + 1.
def gap(i: Expr) -> Expr:
    return h(i) - g(i)


(h_step, h_ends), (g_step, g_ends) = walks("first step", h), walks("g", g)
free = prove(inside >> Eq(rho * (gap(i + 1) - gap(i)), gap(i) - gap(i - 1)), h_step, g_step)
step = Induction((anywhere & (i >= 1)) >> Eq(rho ** (i - 1) * (gap(i) - gap(i - 1)), gap(1)), i)
rises = step.close(step.at(i=i - 1), free.at(i=i - 1), h_ends, g_ends)
step = Induction(anywhere >> Eq((1 - rho) * rho ** (i - 1) * gap(i), (1 - rho**i) * gap(1)), i)
multiple = step.close(step.at(i=i - 1), rises, h_ends, g_ends)
flat = prove(Eq(gap(1), 0), multiple.at(i=m + 1), h_ends, g_ends, sound)
same = prove(anywhere >> Eq(h(i), g(i)), multiple, flat)
unique = specialise(
    same, {g: Lambda(i, formula(i))}, solves, at_enter, at_leave, sound, proving=["g"]
)


def priced(name: str, *prices: Expr) -> Theorem:
    values = dict(zip((per_step, on_enter, on_leave), prices, strict=True))
    return specialise(unique, {h: Lambda(i, function(name)(i)), **values}, load)


def closed(state: Expr) -> Expr:
    return ruin.closed_form(rho, c, f, state, s, m)


simplified = identity(Eq(ruin.ruin_cost(rho, c, f, s + i, s, m), closed(s + i)), sound, costs)
value = prove(
    anywhere >> Eq(function("cost")(i), closed(s + i)),
    *(priced("cost", c * down, s, f), simplified, sound),
)

PROOF = Proof(
    __name__,
    {
        "the formulas solve the equation": solves,
        "at Enter": at_enter,
        "at Leave": at_leave,
        "p_{i,L}": priced("p_L", 0, 0, 1),
        "p_{i,E}": priced("p_E", 0, 1, 0),
        "T_i": priced("steps", 1, 0, 0),
        "V(s + i, s, m)": value,
    },
    Neighbour(
        "p and q are swapped",
        solves,
        Eq(formula(i), per_step + down * formula(i + 1) + up * formula(i - 1)),
    ),
    Neighbour(
        "a step costs c",
        simplified,
        Eq(ruin.ruin_cost(rho, c * (1 + rho), f, s + i, s, m), closed(s + i)),
    ),
)

if __name__ == "__main__":
    PROOF.show()
