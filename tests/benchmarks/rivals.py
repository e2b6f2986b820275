"""Storm and HiGHS on an M/M/1 model, each with the sparsest encoding and timed on its solve alone.

Both are told where the optimal policy leaves, so they get no state that they do not need.
"""

import tempfile
import time
from fractions import Fraction
from pathlib import Path


def choices(model, t):
    """For each state, its choices as (cost, {next state: probability}). V(i) is at state i.

    Without full control, the geometric number of arrivals in a service is unrolled: state
    t + 2 + i is `i customers, and the arrivals are still being counted`.
    """
    up, top = model.rho / (1 + model.rho), t + 1
    states = [[(Fraction(0), {})]]
    for i in range(1, top):
        if model.full_control:
            wait = model.c * (1 - up), {i - 1: 1 - up, i + 1: up}
        else:
            wait = model.c, {top + i: Fraction(1)}
        states.append([(min(Fraction(i), model.f), {}), wait])
    states.append([(model.f, {})])
    if not model.full_control:
        onward = [*range(top + 2, 2 * top + 1), top]
        states += [[(Fraction(0), {i: 1 - up, onward[i]: up})] for i in range(top)]
    return states


def storm(model, t, direct=False):
    """Seconds, and the exact V(0) .. V(t). `direct` is policy iteration with a direct solver."""
    import stormpy

    states = choices(model, t)
    done = len(states)
    lines = ["@type: MDP", "@parameters", "", "@reward_models", "cost", "@nr_states", str(done + 1)]
    lines += ["@nr_choices", str(sum(map(len, states)) + 1), "@model"]
    for i, options in enumerate([*states, [(0, {})]]):
        lines.append(f"state {i} [0] {'done' if i == done else 'init'}")
        for k, (cost, moves) in enumerate(options):
            lines.append(f"\taction {k} [{cost}]")
            lines += [f"\t\t{j} : {p}" for j, p in sorted((moves or {done: 1}).items())]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "queue.drn")).write_text("\n".join(lines) + "\n")
        mdp = stormpy.build_model_from_drn[stormpy.Rational](str(path))
    question = stormpy.parse_property('Rmin=? [F "done"]')
    environment = stormpy.Environment()
    if direct:
        solver = environment.solver()
        solver.min_max().method = type(solver.min_max().method).POLICY_ITERATION
        solver.set_linear_equation_solver_type(type(solver.get_linear_equation_solver_type()).EIGEN)
    start = time.process_time()
    result = stormpy.model_checking(mdp, question, environment=environment)
    seconds = time.process_time() - start
    return seconds, [Fraction(str(result.get_value(i))) for i in range(t + 1)]


def highs(model, t):
    """Seconds, and V(0) .. V(t) in doubles: the largest V that no choice can undercut."""
    from scipy.optimize import linprog
    from scipy.sparse import lil_array

    states = choices(model, t)
    moving = [(i, *choice) for i, options in enumerate(states) for choice in options if choice[1]]
    A = lil_array((len(moving), len(states)))
    for row, (i, _, moves) in enumerate(moving):
        A[row, i] = 1
        for j, p in moves.items():
            A[row, j] -= float(p)
    b = [float(cost) for _, cost, _ in moving]
    bounds = [(0, None if moves else float(cost)) for (cost, moves), *_ in states]
    A, start = A.tocsr(), time.process_time()
    result = linprog([-1] * len(states), A, b, bounds=bounds, method="highs")
    return time.process_time() - start, list(result.x[: t + 1])
