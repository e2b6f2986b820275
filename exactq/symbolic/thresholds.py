"""The best number of Wait states under full control, and the cost below which waiting pays."""

import sympy
from flint import fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind, bits_for, ceiling, less, settle
from exactq.numbers.rational import to_fmpq
from exactq.solver.formulas import phi_root, threshold_candidates
from exactq.symbolic import laws
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import factored
from exactq.symbolic.symbols import Expr


def best_m(problem: Problem) -> Expr:
    """Lambert's W form, or the whole number itself where everything is given."""
    rho, c, f, s = (problem[name] for name in ("rho", "c", "f", "s"))
    K = (f - s) * (1 - rho) / c
    if K.is_number and rho.is_number:
        return sympy.Integer(_first_minimiser(to_fmpq(problem.given["rho"]), fmpq(K.p, K.q)))
    return sympy.ceiling(phi_root(rho, K, sympy.log, sympy.LambertW), evaluate=False) - 1


def _first_minimiser(rho: fmpq, K: fmpq) -> int:
    """Bisect for the least n at which `phi_level` reaches K. At a tie W could not tell."""
    q = rho / (1 - rho)

    def task(arithmetic: Arithmetic) -> int:
        low, high = int(K.floor()), ceiling(K + q)
        while high - low > 1:
            n = (low + high) // 2
            if arithmetic.exact:
                laws.afford_digits(n * rho.height_bits() // 3, "settling this near tie")
            # The level less K, arranged so that all but the power stays exact.
            short = less(q * arithmetic.lift(rho) ** n, K + q - n)
            low, high = (n, high) if short else (low, n)
        return high - 1

    laws.afford_digits(30 * q.height_bits(), "this rho")
    return settle(task, Kind.RATIONAL, bits_for(q.height_bits()), "the best m")


def wait_threshold(problem: Problem) -> Expr:
    """c*, for any f."""
    f, step = problem["f"], laws.step_length(problem)
    a_0, a_1 = (laws.step_count(problem, sympy.Integer(k)) for k in (0, 1))
    r = sympy.Dummy()
    leave, enter = (factored(x / step) for x in threshold_candidates(a_0, a_1, r))
    below_one = leave.xreplace({r: f})
    leave, enter = (x.xreplace({r: sympy.frac(f)}) for x in (leave, enter))
    if f.is_Integer:
        return enter
    # SymPy would compare irrational numbers by their floats.
    larger = sympy.Max(leave, enter, evaluate=leave.is_Rational and enter.is_Rational)
    return sympy.Piecewise((below_one, f < 1), (larger, True))
