"""Audit other solvers, and print the tables of docs/solvers.md.

    pip install pymdptoolbox quantecon scipy stormpy most-queue
    python -m tests.benchmarks.peers

A solver that is not installed is skipped. Each returns its results and a remark.
"""

import contextlib
import io
import math
import operator
import platform
import tempfile
import warnings
from fractions import Fraction
from functools import partial
from importlib import metadata
from pathlib import Path

import mpmath
import numpy as np

from exactq import Model, audit, evaluate, export, solve
from exactq.textbook.approximation import successive_approximation
from exactq.textbook.phase_one import residual_means, stationary

PACKAGES = ["pymdptoolbox", "quantecon", "scipy", "stormpy", "most-queue", "mpmath"]
MODELS = {
    "The paper's example": Model(rho="0.8", c="0.234", f=7),
    "A long Wait region": Model(rho="4/5", c="1/10", f=200),
    "c = 1 - rho": Model(rho="1/2", c="1/2", f=200),
}
QUEUES = [Model("deterministic", rho="1/2"), Model("gamma:2", rho="0.8")]
LAST = 200  # the last p_i and D_i


def solved_by_toolbox(mdp, method, **settings):
    import mdptoolbox.mdp

    discount = 1 if method == "ValueIteration" else mdp.beta
    with contextlib.redirect_stdout(io.StringIO()):  # its warning about a discount of 1
        solver = getattr(mdptoolbox.mdp, method)(mdp.P, mdp.R, discount, **settings)
    solver.run()
    return solver


def solved_by_quantecon(mdp, method, **settings):
    from quantecon.markov import DiscreteDP

    return DiscreteDP(mdp.R, np.ascontiguousarray(mdp.Q), mdp.beta).solve(method, **settings)


def toolbox(model, method, **settings):
    solver = solved_by_toolbox(export(model), method, **settings)
    return solver, iterations(solver.iter, solver.max_iter)


def quantecon(model, method, **settings):
    result = solved_by_quantecon(export(model), method, **settings)
    return result, iterations(result.num_iter, result.max_iter)


def iterations(done, cap):
    return f"{done:,} iterations" + ", its cap" * (done == cap)


def highs(model, **options):
    """The largest V that no action can undercut."""
    from scipy.optimize import linprog

    mdp = export(model)
    costs, n = -mdp.R[:-1], mdp.cut + 1
    A, b = np.eye(n) - mdp.P[2, :-1, :-1], costs[:, 2]
    bounds = [(0, stop) for stop in costs[:, :2].min(axis=1)]
    with warnings.catch_warnings(action="ignore"):  # SciPy warns as it passes an option on
        result = linprog(-np.ones(n), A, b, bounds=bounds, method="highs", options=options)
    if not result.success:
        raise RuntimeError(result.message)
    V = result.x
    residual = abs(V - (costs + mdp.Q[:-1, :, :-1] @ V).min(axis=1)).max()
    return {"V": V}, f"success, residual {residual:.1e}"


def storm(model, sound, precision=None):
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        cut = export(model, path := Path(folder, "queue.drn")).cut
        mdp = stormpy.build_model_from_drn[float](str(path))
    environment = stormpy.environments.sound() if sound else stormpy.Environment()
    if precision:
        environment.solver().min_max().precision = stormpy.Rational(precision)
    question = stormpy.parse_property('Rmin=? [F "done"]')
    result = stormpy.model_checking(mdp, question, environment=environment)
    found, solution = [result[i] for i in range(cut + 1)], solve(model)
    misses = [
        max(Fraction(x.lower) - true, true - Fraction(x.upper))
        for i, x in enumerate(found)
        if x.has_lower and x.has_upper and math.isfinite(x.upper)
        for true in [solution.value(i).exact]
    ]
    remark = "its bounds hold" if misses else "no bounds"
    if misses and max(misses) > 0:
        remark = f"its bounds miss by {float(max(misses)):.1e}"
    return {"V": [x.value for x in found]}, remark


def counts(model, n, number):
    """a_0 .. a_{n-1}, each rounded once, so that the errors are the recursion's own."""
    return [number(a) for a in evaluate(model, "a", range(n)).values()]


def arithmetic(digits):
    """What rounds a parameter or a Real: to a double, or to so many digits in mpmath."""
    if digits is None:
        return float
    context = mpmath.mp.clone()
    context.dps = digits
    return lambda x: +context.mpmathify(x)


def equation_6(model, digits=None):
    """Successive approximation, until no value moves by more than rounding."""
    number = arithmetic(digits)
    a, c, f = counts(model, export(model).cut + 1, number), number(model.c), number(model.f)
    rounding, before = f / 10 ** (digits or 16), []
    for n, decisions in enumerate(successive_approximation(a, c, f)):
        actions, V = zip(*decisions, ("L", f), strict=True)
        if len(V) == len(before) and max(map(operator.sub, before, V)) <= rounding:
            return {"V": V, "action": actions}, f"{n:,} iterations"
        before = V
    return None


def step_2(model, digits=None):
    number = arithmetic(digits)
    rho = number(model.rho)
    p = stationary(counts(model, LAST + 1, number), rho, LAST)
    return {"p": p, "D": residual_means(p[: p.index(0)] if 0 in p else p, rho)}


def most_queue(model):
    from most_queue.theory.calc_params import CalcParams
    from most_queue.theory.fifo.mg1 import MG1Calc

    queue = MG1Calc(CalcParams(p_num=LAST + 1))
    queue.set_sources(float(model.rho))
    queue.set_servers([1.0, 1.5, 3.0])  # the moments of gamma 2 service with mean 1
    return {"p": queue.get_p()}


TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
SOLVERS = {
    "pymdptoolbox VI, default": partial(toolbox, method="ValueIteration"),
    "pymdptoolbox VI, tight": partial(
        toolbox, method="ValueIteration", epsilon=1e-13, max_iter=10**5
    ),
    "pymdptoolbox PI, default": partial(toolbox, method="PolicyIteration"),
    "QuantEcon VI, default": partial(quantecon, method="vi"),
    "QuantEcon VI, tight": partial(quantecon, method="vi", max_iter=10**4),
    "QuantEcon PI, default": partial(quantecon, method="pi"),
    "HiGHS, default": highs,
    "HiGHS, tight": partial(highs, **TIGHT),
    "HiGHS, small entries": partial(highs, small_matrix_value=1e-12),
    "Storm, not sound": partial(storm, sound=False),
    "Storm, default": partial(storm, sound=True),
    "Storm, tight": partial(storm, sound=True, precision="1/1000000000000"),
    "equation (6), doubles": equation_6,
}
# These take too long on the larger models.
SLOW = {f"equation (6), {n} digits": partial(equation_6, digits=n) for n in (8, 30, 60)}
RECURSIONS = {"Step 2, doubles": step_2} | {
    f"Step 2, {n} digits": partial(step_2, digits=n) for n in (30, 60, 120, 150)
}


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(title, *names):
    print(f"\n### {title}\n")
    row(*names)
    print("|---" * len(names) + "|")


def short(real):
    return "-" if real is None else "0" if real == 0 else format(real, ".1e")


def installed(solvers, model):
    for name, solver in solvers.items():
        with contextlib.suppress(ModuleNotFoundError):
            yield name, solver(model)


def audit_policies(title, model, solvers):
    s, t = solve(model).policy
    names = ["solver", "verdict", "error in V", "relative", "wrong actions", "regret", "remark"]
    header(f"{title}: {model} (s = {s}, t = {t})", *names)
    for name, (results, remark) in installed(solvers, model):
        report = audit(model, results)
        wrong = len(report.wrong_actions) if report.actions_compared else "-"
        V = report.quantities["V"]
        errors = short(V.max_abs_error), short(V.max_rel_error)
        regret = short(report.regret) if report.actions_compared else "-"
        row(name, report.verdict, *errors, wrong, regret, remark)


def audit_probabilities(model, solvers):
    names = [
        "solver",
        "verdict",
        "relative error in p",
        "first wrong p",
        "negative p",
        "error in D",
    ]
    header(f"Phase I: {model}", *names)
    for name, results in installed(solvers, model):
        report = audit(model, results)
        p, D = report.quantities["p"], report.quantities.get("D")
        first = "-" if p.first_past_tolerance is None else p.first_past_tolerance
        negative = sum(x < 0 for x in p.given.values())
        row(
            name,
            report.verdict,
            short(p.max_rel_error),
            first,
            negative,
            short(D and D.max_abs_error),
        )


def version(package):
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"no {package}"


def main():
    versions = ", ".join(map(version, [*PACKAGES, "numpy"]))
    print(f"Python {platform.python_version()} on {platform.machine()}, with {versions}.")
    for title, model in MODELS.items():
        audit_policies(title, model, SOLVERS | (SLOW if model.f < 10 else {}))
    audit_probabilities(QUEUES[0], RECURSIONS)
    audit_probabilities(QUEUES[1], {"most-queue": most_queue} | RECURSIONS)


if __name__ == "__main__":
    main()
