"""Each fault is committed by a small solver in doubles, and must get its own hint."""

import numpy as np
import pytest

from exactq import Model, audit, evaluate, solve
from exactq.textbook.phase_one import stationary

MODELS = [
    Model(rho="0.8", c="0.234", f=7),
    Model("deterministic", "0.9", "0.05", 20),
    Model(rho="0.7", c="0.2", f="10.5", full_control=True),
]


def iterate(model, steps=4000, size=None, start=None, overflow="leave", c=None, discount=1):
    size = size or solve(model).policy.t + 3
    a = [float(x) for x in evaluate(model, "a", range(size + 1)).values()]
    c = c or float(model.c / (1 + model.rho) if model.full_control else model.c)
    P = np.array([[a[j - i + 1] * (j >= i - 1 >= 0) for j in range(size)] for i in range(size)])
    f, lost = float(model.f), 1 - P.sum(axis=1)
    stop = np.minimum(np.arange(size), f)
    V = stop if start is None else np.full(size, start)
    for _ in range(steps):
        later = P @ V + lost * {"leave": f, "lump": V[-1], "drop": 0}[overflow]
        V = np.minimum(stop, c + discount * later)
    return V


def causes(model, *results, **options):
    report = audit(model, *results, **options)
    assert not report.ok
    return [hint.cause for hint in report.hints]


@pytest.fixture(params=MODELS, scope="module")
def solved(request):
    return request.param, iterate(request.param)


def test_a_sound_solver_gets_no_hint(solved):
    report = audit(*solved)
    assert report.ok
    assert report.hints == []


@pytest.mark.parametrize("start", [None, 0.0, 1.5])
@pytest.mark.parametrize("steps", [10, 60])
def test_stopped_early(solved, start, steps):
    model, _ = solved
    assert causes(model, iterate(model, steps, start=start)) == ["stopped-early"]


def test_the_steps_are_counted():
    assert "25 steps" in audit(MODELS[0], iterate(MODELS[0], 25)).hints[0].text
    assert causes(MODELS[0], iterate(MODELS[0], 6), horizon=5) == ["other-horizon"]


@pytest.mark.parametrize("overflow", ["leave", "lump", "drop"])
def test_cut_off(solved, overflow):
    model, _ = solved
    V = iterate(model, size=solve(model).policy.t - 1, overflow=overflow)
    assert causes(model, V) == ["cut-off"]
    if overflow == "leave":
        assert causes(model, [*V, model.f, model.f]) == ["cut-off"]


@pytest.mark.parametrize("discount", [0.99, 0.99999])
def test_discounted(solved, discount):
    model, _ = solved
    [hint] = audit(model, iterate(model, size=solve(model).policy.t + 30, discount=discount)).hints
    assert (hint.cause, f"discount of {discount} " in hint.text) == ("discounted", True)


def test_numbered_from_1(solved):
    model, V = solved
    actions = {i + 1: solve(model).action(i) for i in range(len(V))}
    assert causes(model, dict(enumerate(V, 1))) == ["numbered-from-1"]
    assert causes(model, V[1:]) == ["numbered-from-1"]
    assert causes(model, action=actions) == ["numbered-from-1"]


def test_rewards(solved):
    model, V = solved
    assert causes(model, -V) == causes(model, float(model.f) - V) == ["rewards"]
    assert causes(model, [*-V, 0]) == ["rewards"]
    assert causes(model, [*V, 0]) == ["end-state"]


@pytest.mark.parametrize("form", [".2f", ".6f", ".4g", ".6e"])
def test_too_few_digits(solved, form):
    model, V = solved
    printed = [format(x, form) for x in V]
    assert causes(model, printed) == causes(model, map(float, printed)) == ["too-few-digits"]


def test_single_precision(solved):
    model, V = solved
    assert causes(model, V.astype(np.float32)) == ["single-precision"]


def test_faults_that_fit_no_cause(solved):
    model, V = solved
    slipped = V.copy()
    slipped[5] += 1e-4
    assert causes(model, slipped) == []
    assert causes(model, V + np.random.default_rng(1).normal(0, 1e-5, len(V))) == []
    assert causes(model, iterate(model, c=0.03)) == []


def test_probabilities():
    model = Model("deterministic", "1/2")
    a, p = ([float(x) for x in evaluate(model, name, range(700)).values()] for name in "ap")
    assert causes(model, p=stationary(a, 0.5, 60)) == ["cancellation"]
    assert causes(model, p=p) == ["underflow"]
    assert causes(model, p=np.array(p[:8]) / sum(p[:8])) == ["cut-off"]
    assert causes(model, p=dict(enumerate(p[:20], 1))) == ["numbered-from-1"]
    assert causes(model, p=[f"{x:.8f}" for x in p[:30]]) == ["too-few-digits"]
