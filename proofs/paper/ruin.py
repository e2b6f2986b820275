"""The gambler's ruin: its formulas hold, and so does the closed form of V(i,s,m).

Let h(i) be the mean cost of the walk from s + i, at so much a step, so much on entering and so much
on leaving. Its first step gives a difference equation, which has only one solution. The
probabilities, the duration and V are h at particular prices.
"""

from sympy import Eq, Expr, Lambda

from exactq.textbook import ruin
from proofs.assumptions import FIRST_STEP, WIDTH, down, first_step, up
from proofs.kernel import Induction, Theorem, function, identity, prove, specialise
from proofs.notation import c, cost, f, h, h_2, i, n, on_enter, on_leave, per_step, rho, s, size
from proofs.record import Neighbour, Proof
from proofs.setting import costs, load
from proofs.tactics import times

m = size
inside, anywhere = (i >= 1) & (i <= m), (i >= 0) & (i <= m + 1)

step = Induction((n >= 1) >> (rho**n < 1), n)
shrinks = step.close(step.at(n=n - 1), load)
width = WIDTH.grant("sign")
sound = prove(rho ** (m + 1) < 1, shrinks.at(n=m + 1), width)


def formula(i: Expr) -> Expr:
    at_end = on_enter * ruin.ruin_enter(rho, i, m) + on_leave * ruin.ruin_leave(rho, i, m)
    return at_end + per_step * ruin.ruin_steps(rho, i, m)


solves = identity(first_step(formula), sound)


# Two solutions differ by their gap at 1, times a sequence that is not 0 at m + 1.
def gap(i: Expr) -> Expr:
    return h(i) - h_2(i)


one, other = FIRST_STEP.grant("h", load), FIRST_STEP.grant("h_2", load)
ends = prove(Eq(gap(0), 0) & Eq(gap(m + 1), 0), one, other)
free = prove(inside >> Eq(rho * (gap(i + 1) - gap(i)), gap(i) - gap(i - 1)), one, other)
step = Induction((anywhere & (i >= 1)) >> Eq(rho ** (i - 1) * (gap(i) - gap(i - 1)), gap(1)), i)
rises = step.close(step.at(i=i - 1), free.at(i=i - 1), ends)
scaled_gap = Eq((1 - rho) * rho**i * gap(i), rho * (1 - rho**i) * gap(1))
step = Induction(anywhere >> scaled_gap, i)
multiple = step.close(
    times(rho, prove((anywhere & (i >= 1)) >> scaled_gap.subs(i, i - 1), step.at(i=i - 1), load)),
    times(rho * (1 - rho), rises),
    ends,
)
flat = prove(Eq(gap(1), 0), multiple.at(i=m + 1), ends, sound)
same = prove(anywhere >> Eq(h(i), h_2(i)), multiple, flat)
unique = specialise(same, {h_2: Lambda(i, formula(i))}, solves, sound)


def priced(name: str, *prices: Expr) -> Theorem:
    values = dict(zip((per_step, on_enter, on_leave), prices, strict=True))
    walk = FIRST_STEP.grant(name, load)
    return specialise(unique, {h: Lambda(i, function(name)(i)), **values}, walk)


def closed(state: Expr) -> Expr:
    return ruin.closed_form(rho, c, f, state, s, m)


simplified = identity(Eq(ruin.ruin_cost(rho, c, f, s + i, s, m), closed(s + i)), sound, costs)
value = prove(
    anywhere >> Eq(cost(i), closed(s + i)),
    *(priced("cost", c * down, s, f), simplified, sound),
)

PROOF = Proof(
    __name__,
    {
        "the formulas solve the equation": solves,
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
