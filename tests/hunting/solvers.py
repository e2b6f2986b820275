"""Solvers for exponential service: sound ones, and one with each planted fault."""

import math

import numpy as np

from exactq import solve


def exact(model):
    """Right in every action, with each value rounded once."""
    best = solve(model)
    states = range(best.policy.t + 1)
    return {"V": [float(best.value(i)) for i in states], "action": [*map(best.action, states)]}


def iteration(model, *, f=None, size=None, steps=None, slack=0.0, discount=1, terms=None):
    """Policy iteration in doubles, or so many `steps` of value iteration, up to its own t."""
    rho, c, f = float(model.rho), float(model.c), float(f or model.f)
    size = size or int(max(f, min(f / c, 2 * f * (1 - rho) / c + 3 * math.sqrt(f / c)))) + 3
    i = np.arange(size)
    a = (rho / (1 + rho)) ** np.arange(size + 1) / (1 + rho)
    a[terms or size + 1 :] = 0
    jumps = i - i[:, None] + 1
    P = discount * np.where((jumps >= 0) & (i[:, None] > 0), a[jumps], 0)
    stop = np.minimum(i, f)
    cost = np.where(i > 0, c + f * (discount - P.sum(axis=1)), np.inf)
    V, waits = stop, np.zeros(size, bool)
    for _ in range(steps or 0):
        V = np.minimum(stop, cost + P @ V)
    while (better := waits | (cost + P @ V < stop)).sum() > waits.sum() and not steps:
        waits = better
        V = np.linalg.solve(np.eye(size) - P * waits[:, None], np.where(waits, cost, stop))
    action = np.where(cost + P @ V < stop - slack, "W", np.where(i < f, "E", "L"))
    action[-1] = "L"
    end = [*action].index("L") + 1
    return {"V": V[:end], "action": action[:end]}


def cut_off(model):
    V = iteration(model, size=40)["V"]
    return [*V, *[model.f] * 5000][: solve(model).policy.t + 1]


def stops_early(model):
    return iteration(model, steps=500)


def rounds_f(model):
    return iteration(model, f=round(model.f))


def loose_ties(model):
    """It Waits only where that is better by 1e-11."""
    return iteration(model, slack=1e-11)


def single_precision(model):
    return np.float32(exact(model)["V"])


def crashes_in_a_corner(model):
    if model.rho > 0.85 and model.c < 0.07 and model.f > 19:
        raise OverflowError("too many states")
    return exact(model)


def divides_by_zero(model):
    return exact(model) if 1 / (float(model.c) - (1 - float(model.rho))) else None


def discounts(model):
    return iteration(model, discount=1 - 1e-6)


def drops_long_jumps(model):
    return iteration(model, terms=20, size=solve(model).policy.t + 3)


def lists_thirty_states(model):
    return exact(model)["V"][:30]


def nan_in_heavy_traffic(model):
    return [math.nan if model.rho > 0.89 and i == 2 else x for i, x in enumerate(exact(model)["V"])]


def gives_up(model):
    return exact(model) if solve(model).policy.m < 50 else []


def drifts(model):
    """Its error passes 1e-9 only within about 0.01 of one point."""
    distance = math.hypot(model.rho - 0.37, model.c - 0.61)
    return [x + 2e-9 / (1 + 100 * distance) for x in exact(model)["V"]]


def snaps_c(model):
    """It takes a c that is near 1 - rho to be equal to it."""
    near = abs(model.c + model.rho - 1) < 1e-4
    best = solve(model.replace(c=1 - model.rho) if near else model)
    return best.to_numpy(range(solve(model).policy.t + 1))
