"""The best number of Wait states under full control, and the cost below which waiting pays."""

import sympy
from flint import fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind, bits_for, ceiling, less, settle
from exactq.solver.formulas import phi_root, threshold_candidates
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import factored, is_short_ratio
from exactq.symbolic.symbols import Expr, Form, afford_digits, generic, product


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
    f, r = problem["f"], sympy.Symbol("r")
    a = [problem.count(sympy.Integer(k)) for k in (0, 1)]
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
