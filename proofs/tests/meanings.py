"""What the names in the proofs stand for in exactq, on one model."""

from fractions import Fraction
from functools import cache
from itertools import count, islice
from math import ceil

import mpmath

from exactq import Model, evaluate, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic
from exactq.solver.sequences import scale, u_sequence
from exactq.textbook.ruin import step_probabilities
from exactq.textbook.system import inverses, system_costs

_LENGTH = 45
_SECOND_MOMENTS = {"exponential": 2, "erlang:2": Fraction(3, 2)}
_M = 3  # the order of Lemma 10's matrix, and the width of the gambler's walk


def meanings(model):
    rho, c, f = model.rho, model.c, model.f
    low = Model(model.service, rho, c * Fraction(4, 5), f, full_control=model.full_control)
    found = {"rho": rho, "c": c, "f": f, "c_low": low.c, "m": _M, "L": 1 / (1 - rho)}
    found |= _optimum(model, "") | _optimum(low, "_low") | _sequences(model) | _walks(model)
    found |= _strategy(model, found["a"]) | {"V_other": found["V"], "b_other": found["b"]}
    found |= _heavier(model)
    s, t, V, a = (found[name] for name in ("s", "t", "V", "a"))
    best = solve(model)
    *_, E = islice(inverses([a(k) for k in range(_M + 1)]), _M)
    return found | {
        "v": cache(lambda i: evaluate(model, "V", max(i, 0), policy=(s, t)).exact),
        "E": lambda i, j: E[i - 1][j - 1] if 1 <= min(i, j) <= max(i, j) <= _M else 0,
        "Y": lambda d: f - V(t - d) if d <= t else 100 * f,
        "slope": a(0) * (f - V(t - 1)),
        "N": t,
        "s_arr": cache(lambda: next(i for i in count() if best.arrival_action(i + 1) != "E")),
        "t_arr": cache(lambda: next(i for i in count() if best.arrival_action(i) == "L")),
        "alpha": found["b"],
        "beta": lambda _, j: a(j),
        "gamma": lambda _, j: j,
        "second_moment": _SECOND_MOMENTS.get(str(model.service), 0),
        "exp": _rounded(mpmath.exp),
        "ln": _rounded(mpmath.log),
        "W_0": _rounded(mpmath.lambertw),
        "power": lambda x, y: (
            Fraction(x) ** int(y) if y == int(y) else _rounded(mpmath.power)(x, y)
        ),
    }


def _optimum(model, suffix):
    solution = cache(lambda n: solve(model, horizon=n))
    Vn = cache(lambda n, i: solution(n).value(max(i, 0)).exact)
    s, t = solution(None).policy
    found = {"s": s, "t": t, "s_star": s, "t_star": t, "V": lambda i: Vn(None, i), "Vn": Vn}
    found |= {"sn": lambda n: solution(n).policy.s, "tn": lambda n: solution(n).policy.t}
    return {name + suffix: meaning for name, meaning in found.items()}


def _heavier(model):
    """A second queue with a higher load, in which at most one customer arrives in a service."""
    rho = model.rho * Fraction(5, 4)
    second = Model(f"arrivals:{1 - rho},{rho}", c=model.c, f=model.f)
    return _optimum(second, "_hat") | {"rho_hat": rho, "a_hat": _sequences(second)["a"]}


def _sequences(model):
    walk = Walk(model)
    with Arithmetic(0) as exact:
        lists = walk.counts(_LENGTH, exact)._asdict() | scale(walk, _LENGTH, exact)._asdict()
        lists["u"] = u_sequence(walk, _LENGTH, exact)
    found = {name: _padded([Fraction(str(x)) for x in terms]) for name, terms in lists.items()}

    @cache
    def row(name, *i):
        return _padded([x.exact for x in evaluate(model, name, *i, range(_LENGTH)).values()])

    lazy = {name: lambda i, name=name: row(name)(i) for name in "pD"}
    return found | lazy | {"b": lambda i, j: row("b", i)(j)}


def _strategy(model, a):
    """One that is random and uses the past. History 2 i is state i at first, and 2 i + 1 later."""
    c, f, half = model.c, model.f, Fraction(1, 2)

    def to_wait(j):
        return 0 if j % 2 else half

    def to_end(j):
        return (1 - to_wait(j)) * half

    @cache
    def U(j):
        i = j // 2
        if i <= 0:
            return 0
        cost = to_end(j) * (i + f)
        if to_wait(j):  # from state f on, a later history costs f
            saving = sum(a(k) * (f - U(2 * (i - 1 + k) + 1)) for k in range(ceil(f) + 1))
            cost += to_wait(j) * (c + f - saving)
        return min(cost, f)

    histories = {"state": lambda j: j // 2, "successor": lambda j, k: 2 * (j // 2 - 1 + k) + 1}
    return histories | {"U": U, "to_enter": to_end, "to_leave": to_end, "to_wait": to_wait}


def _walks(model):
    """The mean cost of the gambler's walk at several prices, each by a linear solve."""
    up, down = step_probabilities(model.rho)

    def cost(step, enter, leave):
        V = system_costs([down, 0, up, 0], step, leave)
        return _padded([enter, *(V(enter + k, enter, _M) for k in range(1, _M + 1)), leave])

    prices = {"per_step": 2, "on_enter": 3, "on_leave": 5}
    walks = {
        "h": prices.values(),
        "h_2": prices.values(),
        "p_L": (0, 0, 1),
        "p_E": (0, 1, 0),
        "steps": (1, 0, 0),
    }
    walks["cost"] = model.c * down, solve(model).policy.s, model.f
    return prices | {name: cost(*given) for name, given in walks.items()}


def _padded(terms):
    return lambda index: terms[index] if index >= 0 else 0


def _rounded(function):
    def value(*args):
        with mpmath.workdps(60):
            numbers = [mpmath.mpf(x.numerator) / x.denominator for x in args]
            return Fraction(mpmath.nstr(function(*numbers), 55))

    return value
