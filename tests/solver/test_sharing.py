"""Models with one law and one load share their sequences, and get the same answers."""

from fractions import Fraction

import pytest

from exactq import LimitError, Limits, Model, Uniform, solve
from exactq.model import Walk, sharing
from exactq.model.sharing import shared, shared_sequences
from exactq.numbers.arithmetic import Arithmetic
from exactq.solver.sequences import scale, u_sequence

MODELS = [
    Model(law, rho, Fraction(1, k), 7, full_control=law == "exponential")
    for k in (2, 30, 5, 9)
    for law in ("uniform:0,2", "uniform:1,2", "exponential")
    for rho in ("0.5", "0.8")
]


def answers():
    solutions = map(solve, MODELS)
    return [(x.policy, str(x.value(x.policy.t - 1)), str(x.arrival_value(2))) for x in solutions]


def test_sharing_changes_no_answer():
    with shared_sequences():
        together = answers()
    assert together == answers()


def test_a_grid_of_costs_asks_the_law_a_few_times_and_nothing_outlives_the_block(monkeypatch):
    asked, counts = [], Uniform.counts
    monkeypatch.setattr(Uniform, "counts", lambda *given: asked.append(1) or counts(*given))
    with shared_sequences():
        for k in range(1, 60):
            solve(Model("uniform:0,2", "0.5", Fraction(1, k), 7))
    few = len(asked)
    solve(Model("uniform:0,2", "0.5", 1, 7))
    assert few <= 3
    assert len(asked) > few


def test_a_limit_refuses_the_same_models():
    small, large = (Model("uniform:0,2", "0.5", "0.1", f) for f in (2, 20))
    with shared_sequences():
        with Limits(states=20):
            assert solve(small).policy.t < 20
        solve(large)
        with Limits(states=20), pytest.raises(LimitError):
            solve(large)


@pytest.mark.parametrize("terms", [1, 10**5])
def test_the_store_is_bounded(terms):
    with shared_sequences():
        for key in range(200):
            shared(key, terms, 164, str)
        store = sharing._store.get()
        assert len(store) <= 64
        assert sum(x.terms * x.bits for x in store[:-1]) <= 2**25


def test_a_shared_table_is_cut_to_the_length_and_the_limit_of_each_caller():
    walk = Walk(Model(rho="1/2"))
    with shared_sequences(), Arithmetic(64) as balls:
        for n in range(40, 0, -1):
            assert list(map(len, scale(walk, n, balls))) == [n + 1] * 2
        for sequence in scale, u_sequence:
            with Limits(states=10), pytest.raises(LimitError, match="states="):
                sequence(walk, 20, balls)
