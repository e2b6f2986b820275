"""The fuzzer finds nothing in the kernel, and finds each fault that is put in."""

from collections import Counter

import pytest
from sympy import true

from proofs.kernel import definitions, rules, sums, theorem
from proofs.tests.fuzz import SUBSTITUTIONS, Moves, fuzz


@pytest.mark.parametrize(
    ("move", "rule"),
    [
        (Moves.assumed, "assumed"),
        (Moves.series, "Z3"),
        (Moves.identity, "algebra"),
        (Moves.induction, "induction"),
        (Moves.definition, "definition"),
        (Moves.least, "definition"),
        (Moves.summed, "sum over k"),
        (Moves.split, "split a sum"),
        (Moves.reindex, "reindex a sum"),
        (Moves.limit, "limit"),
        (Moves.squeeze, "comparison test"),
    ],
)
def test_no_theorem_of_a_rule_is_false_or_undefined(move, rule):
    tested = Counter()
    assert list(fuzz(0, tested, [move, move, Moves.instance], steps=20)) == []
    assert tested[rule]


def test_no_substitution_is_false_or_undefined():
    tested = Counter()
    assert list(fuzz(1, tested, steps=150)) == []
    assert min(tested[rule] for rule in ("Z3", "instance", "special case")) > 10


@pytest.mark.parametrize(
    ("module", "name", "faulty", "among"),
    [
        (theorem, "defined", lambda *_: true, SUBSTITUTIONS),
        (rules, "cancels", lambda _: True, [Moves.identity]),
        (rules, "falls", lambda *_: true, [Moves.induction]),
        (definitions, "falls", lambda *_: true, [Moves.definition]),
        (sums, "within", lambda *_: true, [Moves.split]),
        (sums, "require_shown", lambda *_: None, [Moves.squeeze]),
    ],
)
@pytest.mark.slow
def test_a_fault_that_is_put_in_is_found(module, name, faulty, among, monkeypatch):
    monkeypatch.setattr(module, name, faulty)
    assert any(any(fuzz(seed, Counter(), among)) for seed in range(20))
