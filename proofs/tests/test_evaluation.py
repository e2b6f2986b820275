"""SymPy's automatic evaluation decides nothing.

SymPy holds that 6 / (2 n^2 + 3) is never a whole number, though it is 2 at n = 0.
"""

import inspect
import runpy
from collections import Counter
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Lambda, Le, Ne, Pow, floor
from sympy.core.cache import clear_cache
from sympy.core.operations import LatticeOp
from sympy.core.relational import _Inequality

from proofs import kernel
from proofs.kernel import (
    Induction,
    Least,
    When,
    assume,
    converges,
    function,
    k,
    least,
    parameter,
    prove,
    specialise,
    summed,
    total,
    variable,
)
from proofs.kernel.algebra import normal
from proofs.kernel.domain import defined
from proofs.kernel.errors import MalformedError, RefutedError, UndefinedError, UnprovedError
from proofs.kernel.terms import Power, check
from proofs.record import load
from proofs.tests.fuzz import UNTYPABLE, Terms, fuzz
from proofs.tests.points import OutOfReachError, Point

x, y, n = variable("x"), variable("y"), variable("n", integer=True)
c, rho, m = parameter("c"), parameter("rho"), parameter("m", integer=True)
g, h = function("g"), function("h", integer=True)


def odd(n):
    return 2 * n**2 + 3


def halves(x):
    """True of every x, and so it says nothing of rho."""
    return Eq(x, 3) >> (Eq(6 / x, 2) | (rho > 5))


@pytest.mark.parametrize(
    "case",
    [
        lambda: prove(halves(x)).at(x=odd(n)).at(n=0),
        lambda: specialise(specialise(prove(halves(c)), {c: odd(m)}), {m: 0}),
        lambda: specialise(prove(halves(g(n))), {g: Lambda(y, odd(y))}).at(n=0),
        lambda: prove(halves(total(odd(k), n, n))).at(n=0),
    ],
)
def test_a_substitution_says_nothing_of_rho(case):
    with pytest.raises(RefutedError):
        prove(rho > 5, case())


def test_a_claim_is_not_decided_as_its_sum_is_written_out():
    quotient = 6 / total(odd(k), m, m)
    prove(Eq(m, 0) >> Eq(quotient, 2))
    with pytest.raises(RefutedError):
        prove(Eq(m, 0) >> Ne(quotient, 2))


def test_an_induction_hypothesis_is_not_decided():
    step = Induction((n >= 0) >> (Eq(x, 3) >> Eq(6 / x, 2)), n)
    with pytest.raises(UnprovedError):
        prove(((n >= 1) & Eq(m, 0)) >> (rho > 5), step.at(n=n - 1, x=odd(m)))


def test_the_example_of_a_least_index_is_not_decided():
    with pytest.raises(UnprovedError):
        least("N", parameter("N", True), lambda n: (n > 0) >> Ne(6 / n, 2), n, Eq(m, 0), odd(m))


def test_an_instance_and_a_claim_obey_one_rule_on_series():
    term = floor(x * (h(k) - k))
    zero = assume("zero", Eq(total(term, 0), 0), assume("finite", converges(term))).at(x=1)
    # The series is not split into those of h(k) and of k, which may both diverge.
    assert not zero.statement.has(total(h(k) - k, 0))
    prove(zero.statement, zero)
    with pytest.raises(UndefinedError):
        prove(Eq(total(h(k) - k, 0), 0), zero)


def test_an_instance_may_not_bring_out_a_part_that_could_diverge():
    term = (x * g(k) + y) ** 2
    either = Eq(x, 0) & Eq(y, 0)
    finite = assume("finite", either >> converges(term))
    general = prove(either >> (Least(total(term, 0), c) <= c), finite)
    assert general.at(y=rho).statement.has(rho)
    with pytest.raises(UndefinedError):
        general.at(y=0)  # x^2 times the series of g(k)^2


def test_an_inner_sum_does_not_capture_k():
    # Captured, the two inner sums would cancel.
    gap = total(x * g(k), 0, m).subs(x, k) - total(k * g(k), 0, m)
    with pytest.raises(MalformedError):
        summed(Le(gap, h(k)), 0, n, assume("above", Le(gap, h(k))))


def test_a_quotient_by_0_may_stay_in_an_instance_where_it_does_not_matter():
    instance = prove((x >= 0) >> (When(Eq(x, 0), 1, 1 / x) > 0)).at(x=0)
    assert instance.statement.has(Pow(0, -1, evaluate=False))
    prove(instance.statement, instance)
    with pytest.raises(UndefinedError):
        prove(Le(x, Pow(0, -1, evaluate=False), evaluate=False))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**6))
def test_the_normal_form_has_the_same_value(seed):
    terms = Terms(seed)
    point = Point(terms.point())
    try:
        term = terms.make(terms.formula, lambda: terms.term(3))
        check(term)
        comparable = point.value(defined(term)) and not normal(term).has(Power)
    except (MalformedError, OutOfReachError, *UNTYPABLE):
        comparable = False
    if comparable:
        with suppress(OutOfReachError):
            assert point.value(normal(term)) == point.value(term)


# Every way into SymPy's evaluation: assumptions, arithmetic, relations, logic and substitution.
EVALUATORS = [
    (import_module("sympy.core.assumptions"), "_ask"),
    *((kind, "flatten") for kind in (sympy.Add, sympy.Mul)),
    (sympy.Expr, "_pow"),
    (import_module("sympy.core.relational"), "is_eq"),
    (_Inequality, "_eval_relation"),
    *((kind, "_new_args_filter") for kind in (LatticeOp, sympy.And, sympy.Or)),
    *((kind, "eval") for kind in (sympy.Not, sympy.Implies, floor, sympy.ceiling)),
    *((sympy.Basic, name) for name in ("xreplace", "subs", "replace")),
]


@pytest.fixture
def calls(monkeypatch):
    """The places in the kernel from which SymPy evaluates, other than to sort or to print."""
    found, inside, library = set(), *(str(Path(x.__file__).parent) for x in (kernel, sympy))

    def watched(evaluator):
        def run(*args, **options):
            frame, files = inspect.currentframe().f_back, []
            while frame.f_code.co_filename.startswith((library, __file__)) and frame.f_back:
                files.append(frame.f_code.co_filename)
                frame = frame.f_back
            harmless = any("sorting" in x or "printing" in x for x in files)
            harmless |= isinstance(args[0], str) and args[0] == "commutative"
            if frame.f_code.co_filename.startswith(inside) and not harmless:
                found.add(f"{frame.f_code.co_name}, line {frame.f_lineno}: {evaluator.__name__}")
            return evaluator(*args, **options)

        return run

    for owner, name in EVALUATORS:
        original = inspect.getattr_static(owner, name)
        if isinstance(original, classmethod):
            monkeypatch.setattr(owner, name, classmethod(watched(original.__func__)))
        else:
            monkeypatch.setattr(owner, name, watched(original))
    clear_cache()
    return found


def test_no_rule_lets_sympy_evaluate(calls):
    runpy.run_path(load("paper.uniqueness").source.module.__file__)
    assert not any(fuzz(0, Counter()))
    assert calls == set()


def test_a_rule_that_did_would_be_seen(calls, monkeypatch):
    monkeypatch.setattr(kernel.theorem, "implies", sympy.Implies)
    prove(halves(x)).at(x=odd(n))
    assert calls
