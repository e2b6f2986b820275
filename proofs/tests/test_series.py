"""A series is formed only where it is proved to converge."""

import pytest
from sympy import Eq, Lambda, Le, oo

from proofs.kernel import (
    Induction,
    When,
    assume,
    converges,
    define,
    function,
    grows,
    k,
    limit,
    parameter,
    prove,
    reindex,
    specialise,
    split,
    squeeze,
    summed,
    total,
    variable,
)
from proofs.kernel.errors import MalformedError, UndefinedError, UnprovedError
from proofs.kernel.terms import Converges, K
from proofs.notation import V, s, t
from proofs.record import load

i, n, x = variable("i", integer=True), variable("n", integer=True), variable("x")
c, N = parameter("c"), parameter("N", integer=True)
a, g, h = map(function, "agh")
weight = assume("weight", converges(k * a(k)))
bounded, linear = assume("bounded", grows(g(k))), assume("linear", grows(h(k), 1))


def form(term, *facts):
    """A statement that is true of the series if it exists."""
    return prove((c > total(term, 0)) >> (c + 1 > total(term, 0)), *facts)


@pytest.mark.parametrize(
    "term",
    [a(k), k * a(k + 3), a(k) * g(i + k) ** 2, a(k) * (h(k - 1) + c), k * a(k) * g(k)],
    ids=str,
)
def test_a_summable_weight_times_a_proved_growth(term):
    assert form(term, weight, bounded, linear).statement.has(total(term, 0))
    with pytest.raises(UndefinedError):
        form(term, bounded, linear)


@pytest.mark.parametrize(
    "term",
    [
        c,
        g(k),
        a(k) + 1,
        g(k) - g(k + 1),
        k**2 * a(k),
        k * a(k) * h(k),
        a(k) * h(k) ** 2,
        a(k) * V(k),
        a(k) * g(-k),
        a(k) * g(k + x),
        a(k) * h(k**2),
        a(k) * h(h(k)),
        a(k) * 2**k,
        a(-k),
        a(0 * k),
        a(x * k),
        a(k + g(k)),
        When(k > 0, a(k), 0) + g(k),
    ],
    ids=str,
)
def test_any_other_series_is_refused(term):
    with pytest.raises(UndefinedError):
        form(term, weight, bounded, linear)


def test_a_divergent_series_does_not_prove_that_nobody_waits():
    lemma = load("paper.lemma_4").results
    order, shape = lemma["(e), order, no horizon"], lemma["(e), no horizon"]
    whole, rest = total(V(k), t), total(V(k), t + 1)
    with pytest.raises(UndefinedError):
        summed(Eq(V(k + 1), V(k)), t, oo, shape.at(i=k), shape.at(i=k + 1), order)
    with pytest.raises(UndefinedError):
        prove(Eq(t - s, 1) | (whole > rest), split(whole, t + 1), shape.at(i=t), order)
    # The rules that need no facts give their equations only where the series converge.
    moved, cut = reindex(rest, k + 1), split(whole, t + 1)
    with pytest.raises(UnprovedError):
        prove(Eq(t - s, 1), moved, cut, shape.at(i=t), order)


def test_no_rule_forms_a_divergent_series():
    ones = define("g", Eq(g(k), 1))
    for attempt in (
        lambda: assume("g", total(g(k), 0) > 0),
        lambda: define("c", Eq(c, total(g(k), 0)), ones),
        lambda: limit(Le(0, total(g(k), 0, n)), n, summed(g(k) >= 0, 0, n, ones)),
        lambda: squeeze(converges(g(k)), 0, 1, ones),
        lambda: squeeze(grows(h(k)), h(k) - 1, h(k) + 1, assume("h", h(k) > 0)),
    ):
        with pytest.raises((UndefinedError, MalformedError)):
            attempt()


def test_a_special_case_must_prove_convergence_again():
    series = form(a(k) * g(k), weight, bounded)
    for values in ({a: Lambda(i, 1)}, {g: Lambda(i, i**2)}, {a: Lambda(i, a(-i))}):
        with pytest.raises(UnprovedError):
            specialise(series, values, weight, bounded)


@pytest.mark.parametrize("bounds", [(0, oo), (-oo, k)])
def test_infinity_is_no_bound(bounds):
    steep = define("g", Eq(g(k), k))
    assert squeeze(grows(g(k), 1), 0, k, steep).statement == grows(g(k), 1)
    with pytest.raises(MalformedError):
        squeeze(grows(g(k)), *bounds, steep)


def test_growth_holds_only_under_its_premise():
    row = assume("rows", (i >= 1) >> converges(g(i, k)))
    prove((i >= 2) >> (total(g(i - 1, k), 0) < total(g(i - 1, k), 0) + i), row)
    for term in (g(0, k), g(i, k), g(k, k), g(k, 1), g(N + c, k)):
        with pytest.raises(UndefinedError):
            form(term, row)


def test_growth_from_an_induction_hypothesis_reaches_only_earlier_rows():
    step = Induction((n >= 0) >> converges(g(n, k)), n)
    for earlier in (step.at(n=n - 1), step.at(n=i)):
        with pytest.raises(UnprovedError):
            step.close(earlier)
        with pytest.raises(UndefinedError):
            form(g(0, k), earlier)


def test_a_sum_cannot_enter_a_statement_of_growth():
    with pytest.raises(MalformedError):
        assume("g", grows(x * g(k))).at(x=total(h(k), 0, N))


def test_growth_of_every_whole_row_says_nothing_between_them():
    rows = assume("rows", converges(g(i, k)))
    form(g(N, k), rows)
    with pytest.raises(UndefinedError):
        form(g(c, k), rows)


def test_a_comparison_keeps_k_out_of_its_premise_and_its_start():
    steep = define("g", Eq(g(k), k))
    for claim, start in (((k <= 1) >> grows(g(k)), 0), (grows(g(k)), k**2), (g(N) > 0, 0)):
        with pytest.raises(MalformedError):
            squeeze(claim, 0, 1, steep, start=start)


def test_an_induction_hypothesis_on_one_row_does_not_reach_the_next():
    step = Induction((n >= 0) >> grows(g(n + 1, k)), n)
    with pytest.raises(UnprovedError):
        step.close(step.at(n=n - 1))


@pytest.mark.parametrize(
    ("known", "other"), [(a(2 * k), a(2 * k + 1)), (g(k, k), g(k, k + 1))], ids=str
)
def test_a_shift_does_not_reach_terms_that_a_series_leaves_out(known, other):
    with pytest.raises(UnprovedError):
        prove(converges(other), assume("known", converges(known)))


def test_a_special_case_must_keep_the_series_in_a_definition_convergent():
    named = define("c", Eq(c, total(a(k), 0)), assume("weight", converges(a(k))))
    theorem, values = prove(c**2 + 1 > c, named), {a: Lambda(i, g(i) - h(i))}
    difference = assume("difference", Converges(g(K) - h(K)))
    assert specialise(theorem, values, difference, assume("each", converges(g(k) - h(k))))
    with pytest.raises(UndefinedError):
        specialise(theorem, values, difference)


def test_a_bound_on_each_constant_is_no_bound_on_all():
    each = prove(grows(g(i)))
    with pytest.raises(UnprovedError):
        prove(grows(g(k)), each)
