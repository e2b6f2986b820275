"""Every assumption of every proof, with its formulas. A proof that carries another is refused.

An assumption has several parts where one is needed for the next to make sense: a bound on a cost
comes before the equation whose series it makes converge.
"""

from collections.abc import Callable
from types import MappingProxyType

from sympy import And, Eq, Expr, Ne
from sympy.logic.boolalg import Boolean

from exactq.textbook.ruin import step_probabilities
from proofs.kernel import Least, Theorem, When, assume, converges, grows, k, total
from proofs.notation import (
    W_0,
    A,
    D,
    E,
    L,
    N,
    S,
    T,
    T_hat,
    U,
    V_other,
    Value,
    Y,
    a,
    a_hat,
    alpha,
    b_other,
    beta,
    c,
    c_low,
    cost,
    d,
    exp,
    f,
    gamma,
    h,
    h_2,
    i,
    j,
    ln,
    mean,
    n,
    on_enter,
    on_leave,
    p,
    p_E,
    p_L,
    per_step,
    rho,
    rho_hat,
    s,
    second_moment,
    size,
    slope,
    state,
    steps,
    successor,
    t,
    to_enter,
    to_leave,
    to_wait,
    v,
    w,
    wait,
    x,
    y,
)


class Assumption:
    def __init__(self, name: str, meaning: str, **formulas: Boolean) -> None:
        self.name, self.meaning, self.formulas = name, meaning, formulas

    def grant(self, part: str, *facts: Theorem) -> Theorem:
        """One part of it, as a theorem. The facts show that its terms are defined."""
        return assume(self.name, self.formulas[part], *facts)


def counts(a: Value, rho: Expr) -> dict[str, Boolean]:
    """That the a_k are probabilities with mean rho < 1."""
    return {
        "summable": converges(k * a(k)),
        "sign": (k >= 0) >> (a(k) >= 0),
        "moments": Eq(total(a(k), 0), 1) & Eq(total(k * a(k), 0), rho) & (rho < 1),
    }


def least_cost(value: Value, price: Expr = c) -> Expr:
    """The right side of equation (7), where a step of waiting costs `price`."""
    return When(Eq(i, 0), 0, Least(i, wait(value, i, price), f))


def system_12(value: Value) -> dict[str, Boolean]:
    """System (12) for the cost of the policy (s, t)."""
    boundary = (Eq(i, s) >> Eq(value(i), s)) & ((i >= t) >> Eq(value(i), f))
    return {"boundary": boundary, "equation": ((s < i) & (i < t)) >> Eq(value(i), wait(value, i))}


def sides_of_9(i: Expr, j: Expr, joint: Callable[[Expr, Expr], Expr]) -> tuple[Expr, Expr]:
    """The two sides of equation (9), with joint(i, j) for p_i b_ij."""
    return total(a(k) * joint(i - k, j), 0, i - 1), total(p(k) * a(j + i - k), 0, i - 1)


def first_step(cost: Value, step: Expr = per_step) -> Boolean:
    return Eq(cost(i), step + up * cost(i + 1) + down * cost(i - 1))


def gambler(cost: Value, step: Expr, enter: Expr, leave: Expr) -> Boolean:
    """The equations for the mean cost of the gambler's walk, at these prices."""
    ends = Eq(cost(0), enter) & Eq(cost(size + 1), leave)
    return ends & (((i >= 1) & (i <= size)) >> first_step(cost, step))


up, down = step_probabilities(rho)
# The mean cost of a strategy from history j if it waits, and whatever it does.
onward = c + mean(U(successor(j, k)))
one_step = to_enter(j) * state(j) + to_leave(j) * f + to_wait(j) * onward

# The model.
LAW = Assumption("law", "The a_k are probabilities with mean rho < 1.", **counts(a, rho))
COSTS = Assumption("costs", "Waiting and leaving have a price.", signs=(c > 0) & (f > 0))
LOAD = Assumption("load", "The queue is stable and not idle.", range=(rho > 0) & (rho < 1))
SERVICE = Assumption("service", "Two customers can arrive in one service.", two=a(2) > 0)
BALANCE = Assumption(
    "Step 2(a)",
    "The p_i obey the balance equations of the M/G/1 queue.",
    idle=Eq(p(0), 1 - rho),
    balance=(n >= 0) >> Eq(p(n), p(0) * a(n) + total(p(k) * a(n + 1 - k), 1, n + 1)),
)

# Classes of service law, by what they imply for the counts.
EXPONENTIAL = Assumption(
    "exponential",
    "Service is exponential, so the a_k are geometric.",
    ratio=(k >= 0) >> Eq((1 + rho) * a(k), When(Eq(k, 0), 1, rho * a(k - 1))),
)
FULL_CONTROL = Assumption(
    "full control",
    "A step is one arrival or one departure, as in equation (11).",
    steps=Eq(a(0), down) & Eq(a(1), 0) & Eq(a(2), up),
    no_others=(k >= 3) >> Eq(a(k), 0),
)
SECOND_MOMENT = Assumption(
    "second moment",
    "The service time has a finite second moment.",
    summable=converges(k**2 * a(k)),
    value=Eq(rho**2 * second_moment, mean(k * (k - 1))),
)
BETTER_THAN_USED = Assumption(
    "new better than used",
    "The number of arrivals in one service is new better than used.",
    tails=((n >= 0) & (j >= 1)) >> (T(n + j) <= T(n) * T(j - 1)),
)
DECREASING_RATE = Assumption(
    "decreasing failure rate",
    "The number of arrivals in one service has a log-convex tail.",
    first=T(0) ** 2 <= T(1),
    later=(n >= 1) >> (T(n) ** 2 <= T(n - 1) * T(n + 1)),
)
BETTER_IN_EXPECTATION = Assumption(
    "new better than used in expectation",
    "Past any count, the mean number of further arrivals in a service is at most rho.",
    tails=(n >= 0) >> (S(n) <= rho * T(n)),
)
BOUNDED_RESIDUAL = Assumption(
    "bounded residual",
    "Up to state t, the service under way has at most one mean service left to run.",
    short=((i >= 1) & (i <= t)) >> (D(i) <= 1),
)

# Facts of analysis.
ELEMENTARY = Assumption(
    "exp, ln, W",
    "Five facts about exp, ln and the principal branch of Lambert's function.",
    tangent=Ne(x, 0) >> (exp(x) > 1 + x),
    product=Eq(exp(x + y), exp(x) * exp(y)),
    inverse=(x > 0) >> Eq(exp(ln(x)), x),
    power=Eq(rho**x, exp(x * ln(rho))),
    principal=(x >= -exp(-1)) >> (Eq(W_0(x) * exp(W_0(x)), x) & (W_0(x) >= -1)),
)

# The premises of single results.
SYSTEM_12 = Assumption("(12)", "v is the cost of a policy (s, t).", order=s < t, **system_12(v))
STRATEGY = Assumption(
    "strategy",
    "U is the mean cost, cut off at f, of a strategy that may be random and use the past.",
    states=(j >= 0)
    >> (
        (state(j) >= 0)
        & (
            ((state(j) >= 1) & (k >= 0))
            >> ((successor(j, k) >= 0) & Eq(state(successor(j, k)), state(j) - 1 + k))
        )
    ),
    chances=(j >= 0)
    >> And(
        *(chance(j) >= 0 for chance in (to_enter, to_leave, to_wait)),
        Eq(to_enter(j) + to_leave(j) + to_wait(j), 1),
    ),
    bounded=(j >= 0) >> ((U(j) >= 0) & (U(j) <= f)),
    cost=((j >= 0) & (state(j) >= 1) & (U(j) < f)) >> (U(j) >= one_step),
)
OTHER_V = Assumption(
    "other V",
    "V_other is any solution of the optimality equation between 0 and f.",
    bounded=(i >= 0) >> ((V_other(i) >= 0) & (V_other(i) <= f)),
    equation=(i >= 0) >> Eq(V_other(i), least_cost(V_other)),
)
OTHER_B = Assumption(
    "other b",
    "b_other is any solution of the paper's equations for b.",
    equation=((i >= 1) & (j >= 0)) >> Eq(*sides_of_9(i, j, lambda i, j: p(i) * b_other(i, j))),
)
LOWER_COST = Assumption("lower cost", "A second price of waiting.", sign=c_low > 0)
FIRST_STEP = Assumption(
    "first step",
    "The means and probabilities of the gambler's walk obey their first-step equations.",
    h=gambler(h, per_step, on_enter, on_leave),
    h_2=gambler(h_2, per_step, on_enter, on_leave),
    p_L=gambler(p_L, 0, 0, 1),
    p_E=gambler(p_E, 0, 1, 0),
    steps=gambler(steps, 1, 0, 0),
    cost=gambler(cost, c * down, s, f),
)
WIDTH = Assumption("m >= 0", "The walk has m inner states.", sign=size >= 0)
ROOM = Assumption("s < f", "Entering at s costs less than leaving.", order=s < f)
INVERSE = Assumption(
    "E inverts it",
    "E is the inverse of the matrix A = I - M of order m.",
    order=size >= 1,
    product=((i >= 1) & (i <= size) & (j >= 1) & (j <= size))
    >> Eq(total(A(i, k) * E(k, j), 1, size), When(Eq(i, j), 1, 0)),
)
UPPER_BOUND = Assumption("L bounds w", "L is an upper bound of w.", bound=w(j) <= L)
SAVING = Assumption(
    "saving",
    "Y starts as a multiple of w, and up to N it is at least what one step of waiting saves.",
    start=(d <= 1) >> Eq(Y(d), slope * w(d)),
    saves=((d >= 1) & (d < N)) >> (Y(d) >= mean(Y(d + 1 - k)) - c),
)
ORDERED_LAWS = Assumption(
    "ordered laws",
    "Each row of alpha is a law with smaller tails than that row of beta, and gamma rises.",
    summable=(i >= 1) >> converges(k * alpha(i, k)),
    summable_too=(i >= 1) >> converges(k * beta(i, k)),
    growth=(i >= 1) >> grows(gamma(i, k), 1),
    signs=((i >= 1) & (j >= 0)) >> ((alpha(i, j) >= 0) & (beta(i, j) >= 0)),
    rising=((i >= 1) & (j >= 0)) >> ((gamma(i, j) >= 0) & (gamma(i, j) <= gamma(i, j + 1))),
    mass=(i >= 1) >> (Eq(total(alpha(i, k), 0), 1) & Eq(total(beta(i, k), 0), 1)),
    tails=((i >= 1) & (j >= 1)) >> (total(alpha(i, k), j) <= total(beta(i, k), j)),
)
NO_LAST = Assumption("J is infinite", "No j is the last with c w_j < 1.", every=c * w(j) < 1)
POLICY = Assumption("policy", "The pair (s, t) is any policy.", order=(s >= 0) & (s < t))
PRICES = Assumption(
    "prices",
    "A step of waiting, entering and leaving have any prices that are not negative.",
    signs=(per_step >= 0) & (on_enter >= 0) & (on_leave >= 0),
)
SECOND_LAW = Assumption(
    "second law", "A second queue has counts with a mean below 1.", **counts(a_hat, rho_hat)
)
HEAVIER = Assumption(
    "heavier",
    "No partial sum of the tails is lower in the second queue than in the first.",
    sums=(n >= 0) >> (total(T(k), 0, n) <= total(T_hat(k), 0, n)),
)

# Only this file pins: an Assumption that is made anywhere else is not among these.
PINNED = MappingProxyType({x.name: x for x in [*vars().values()] if isinstance(x, Assumption)})

# A proof that defined t as it pleased could prove anything about "t". So of the symbols in
# notation.py only these may be defined, each in its own file. Full control restates (6)
# and V, at its own cost of a step.
DEFINED_IN = MappingProxyType(
    {
        "Vn": ("setting.py", "paper/theorem_9.py", "solver/closed_forms.py"),
        "V": ("solver/existence.py", "paper/theorem_9.py", "solver/closed_forms.py"),
        "b": ("paper/equation_9.py",),
        "D": ("paper/equation_8.py",),
        "s": ("paper/lemma_4.py",),
        "t": ("paper/lemma_4.py",),
        "T": ("solver/tails.py",),
        "S": ("solver/tails.py",),
        "T_hat": ("beyond/worst_service.py",),
        "w": ("solver/scale.py",),
        "A": ("paper/pivot.py",),
    }
)
