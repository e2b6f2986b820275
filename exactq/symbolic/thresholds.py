"""The optimal policy, the best number of Wait states, and the cost below which waiting pays."""

import sympy
from flint import fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind, bits_for, ceiling, less, settle
from exactq.solver.formulas import phi_root, threshold_candidates
from exactq.solver.solution import solve
from exactq.symbolic import memoryless
from exactq.symbolic.field import factored, is_short_ratio
from exactq.symbolic.problem import Problem
from exactq.symbolic.summable import log
from exactq.symbolic.symbols import Expr, Form, G, afford_digits, generic, k, n, product, r, w


def optimal(problem: Problem) -> Form:
    """s, t or m. Let c be the cost of a step, and J the number of j >= 1 with c w_j < 1.

    If f <= c G_J, then s = 0, and t is the number N of n >= 0 with c G_n < f. Otherwise
    t = ceil(f + J - c G_J), and t - s is J if J >= 1 and theta(J) >= theta(J + 1), or else J + 1.
    """
    if problem.numeric_law and {"rho", "c", "f"} <= problem.given.keys():
        return Form(sympy.Integer(getattr(solve(problem.model, digits=1).policy, problem.name)))
    c, f = problem["c"] * problem.step, problem["f"]
    J, N, t = sympy.symbols("J N t")
    last = sympy.ceiling(f / problem["c"])  # at least N, and no later j matters
    where = {t: sympy.ceiling(f + J - c * G(J))}
    where[N] = sympy.Sum(sympy.Heaviside(f - c * G(n), 0), (n, 0, last))
    where[J] = sympy.Sum(sympy.Heaviside(1 - c * w(n), 0), (n, 1, last))
    enters_at_once = f <= c * G(J)
    if problem.memoryless:
        where |= _by_logarithm(problem, J)
        enters_at_once |= problem["c"] <= 1 - problem["rho"]  # then J is infinite
    # theta(J) >= theta(J + 1), multiplied out, as w_0 may be 0
    shorter = (f - t + J - c * G(J - 1)) * w(J + 1) >= (f - t + J + 1 - c * G(J)) * w(J)
    cases = {
        "t": [(N, enters_at_once), (where[t], True)],
        "s": [(0, enters_at_once), (t - J, (J >= 1) & shorter), (t - J - 1, True)],
        "m": [(N - 1, enters_at_once), (J - 1, (J >= 1) & shorter), (J, True)],
    }
    return Form.using(sympy.Piecewise(*cases[problem.name]), where.items())


def _by_logarithm(problem: Problem, J: Expr) -> dict[Expr, Expr]:
    """J and the sequences, for exponential service."""
    full_control = problem.model.full_control
    power = log(1 - (1 - problem["rho"]) / problem["c"]) / sympy.log(problem["rho"])
    waits = sympy.Max(
        0, sympy.ceiling(power, evaluate=False) - (1 if full_control else 2), evaluate=False
    )
    terms = memoryless.sequences(sympy.Symbol("rho"), full_control)
    G_k, w_k = (problem.put(memoryless.tidy(y)) for y in (terms.G(k), terms.w(k)))
    return {J: waits, G(k): G_k, w(k): w_k}


def best_m(problem: Problem) -> Form:
    """Lambert's W form, or the whole number itself where everything is given."""
    rho, c, f, s = (problem[name] for name in ("rho", "c", "f", "s"))
    K = (f - s) * (1 - rho) / c
    if K.is_number and rho.is_number:
        return Form(sympy.Integer(_first_minimiser(fmpq(rho.p, rho.q), fmpq(K.p, K.q))))
    load, level, odds = sympy.symbols("rho K q")
    root: Expr = phi_root(load, level, sympy.log, sympy.LambertW)
    root = root.subs(load / (1 - load), odds)
    return Form(sympy.ceiling(problem.put(root)) - 1, ((level, K), (odds, rho / (1 - rho))))


def _first_minimiser(rho: fmpq, K: fmpq) -> int:
    """Bisect for the least n at which `phi_level` reaches K. At a tie W could not tell."""
    q = rho / (1 - rho)

    def task(arithmetic: Arithmetic) -> int:
        low, high = int(K.floor()), ceiling(K + q)
        while high - low > 1:
            n = (low + high) // 2
            if arithmetic.exact:
                afford_digits(n * rho.height_bits() // 3, "settling this near tie")
            # The level less K, arranged so that all but the power stays exact.
            short = less(q * arithmetic.lift(rho) ** n, K + q - n)
            low, high = (n, high) if short else (low, n)
        return high - 1

    afford_digits(30 * q.height_bits(), "this rho")
    return settle(task, Kind.RATIONAL, bits_for(q.height_bits()), "the best m")


def wait_threshold(problem: Problem) -> Form:
    """c*, for any f."""
    f = problem["f"]
    a = [problem.count(k) for k in (0, 1)]
    if f.is_Integer:
        return Form(factored(a[0] / problem.step))
    where = [(r, sympy.frac(f))]
    if not is_short_ratio(sum(a)):
        a, where = [generic(0), generic(1)], [*where, *problem.definitions([0, 1])]
    leave, enter = (x / problem.step for x in threshold_candidates(a[0], a[1], r))
    rise, start, fall = map(factored, (leave.diff(r), enter.subs(r, 0), -enter.diff(r)))
    part = sympy.frac(f) if f.is_number else r
    larger = sympy.Max(rise * part, start - product(fall, part))
    return Form.using(sympy.Piecewise((rise * f, f < 1), (larger, True)), where)
