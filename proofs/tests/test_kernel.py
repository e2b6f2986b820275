"""Each rule, given something false or outside its conditions."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from sympy import (
    Eq,
    Float,
    Lambda,
    Le,
    Ne,
    Pow,
    Rational,
    Symbol,
    ceiling,
    floor,
    log,
    oo,
    pi,
    sin,
    true,
)

from proofs.kernel import (
    Induction,
    Least,
    Theorem,
    When,
    assume,
    converges,
    decide,
    function,
    grows,
    identity,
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
from proofs.kernel.errors import (
    MalformedError,
    ProofError,
    RefutedError,
    UndefinedError,
    UnknownError,
    UnprovedError,
    VacuousError,
)
from proofs.kernel.theorem import INDUCTION, LIMIT, SERIES, SUMS

x, y = variable("x"), variable("y")
i, j, n = (variable(name, integer=True) for name in "ijn")
c, d, N = parameter("c"), parameter("d"), parameter("N", integer=True)
g, h = function("g"), function("h")


def names(theorem):
    return {hypothesis.name for hypothesis in theorem.hypotheses}


@pytest.mark.parametrize(
    ("valid", "invalid"),
    [
        (x**2 + y**2 >= 2 * x * y, x**2 + y**2 > 2 * x * y),
        ((i > 0) >> (i >= 1), (x > 0) >> (x >= 1)),
        (Eq(3 * x, 1) >> (x <= Rational(1, 3)), Eq(3 * x, 1) >> (x < Rational(1, 3))),
        (Eq(2 * i, 2 * j) >> Eq(i / 2, j / 2), Eq(i, 1) >> Eq(i / 2, 0)),
        (floor(x) + 1 > x, floor(x) + Rational(1, 2) > x),
        (ceiling(x) - 1 < x, ceiling(x) - x > 0),
        (Least(x, y, 1) <= y, Least(x, y, 1) >= y),
        (When(x > 0, x, -x) >= 0, When(x > 0, -x, x) >= 0),
        (Eq(x, y) >> Eq(g(x), g(y)), Eq(g(x), g(y)) >> Eq(x, y)),
        ((x > 1) >> (1 / x**2 < 1 / x), (x > 0) >> (1 / x**2 < 1 / x)),
        ((c > 1) >> (c ** (n + 1) > c**n), (c > 0) >> (c ** (n + 1) > c**n)),
        (((c > 1) & Eq(n, 1)) >> Eq(c**n, c), ((c > 1) & Eq(n, 0)) >> Eq(c**n, c)),
        ((c > 1) >> Eq((1 / c) ** x * c**x, 1), (c > 1) >> Eq((1 / c) ** x, c**x)),
        ((n < 0) >> Eq(total(g(k), 0, n), 0), (n <= 0) >> Eq(total(g(k), 0, n), 0)),
        (
            Eq(total(c * g(k), 0, n), c * total(g(k), 0, n)),
            Eq(total(k * g(k), 0, n), total(g(k), 0, n)),
        ),
        (Eq(total(g(k), 1, 2), g(1) + g(2)), Eq(total(g(k), 0, n), total(g(k), 1, n))),
    ],
    ids=str,
)
def test_z3_proves_the_one_and_refuses_the_other(valid, invalid):
    assert prove(valid).statement == valid
    with pytest.raises(UnprovedError):
        prove(invalid)


def test_algebra_proves_identities_and_no_more():
    identity((x > 1) >> Eq((x**2 - 1) / (x - 1), x + 1))
    identity((x > 0) >> Eq(x ** (2 * n + 1) - x, x * (x**n - 1) * (x**n + 1)))
    for false in (Eq((x + 1) ** 2, x**2 + 1), Eq(g(x), g(y)), (x > 0) >> Eq(x**i, x**j)):
        with pytest.raises(UnprovedError):
            identity(false)
    with pytest.raises(MalformedError):
        identity(x**2 + y**2 >= 2 * x * y)


def test_unknown_is_a_failure_and_not_a_refutation(monkeypatch):
    claim = x**4 + y**4 + 1 >= 2 * x * y
    monkeypatch.setattr(decide, "BUDGET", 1)
    with pytest.raises(UnknownError) as refusal:
        prove(claim)
    assert not isinstance(refusal.value, UnprovedError)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: prove((n >= 0) >> Eq(total(2 * k, 0, n), n * (n + 1))),
        lambda: prove(((c > 1) & (n >= 0)) >> (c**n >= 1)),
        lambda: prove(grows(1 + k, 2) & converges(When(k < 0, g(k), 0))),
        lambda: prove(g(0) > 0, assume("all", g(i) > 0)),
        lambda: identity(Eq(Least(x, x + 1), x)),
        lambda: identity(Eq(x, 1) >> Eq(x * y, y)),
        lambda: squeeze(grows(floor(k / 2), 1), 0, 1),
        lambda: specialise(assume("d", d > 0), {d: c}),
    ],
)
def test_what_may_be_true_is_not_called_refuted(attempt):
    with pytest.raises(UnprovedError) as refusal:
        attempt()
    assert not isinstance(refusal.value, RefutedError)


def test_a_counterexample_refutes():
    for rule in (prove, identity):
        with pytest.raises(RefutedError):
            rule(Eq((g(x) + c) ** 2, g(x) ** 2 + c**2), assume("c", c > 0))


@pytest.mark.parametrize("rule", [prove, identity, lambda claim: assume("bad", claim)])
@pytest.mark.parametrize(
    "claim",
    [
        Eq((x**2 - 1) / (x - 1), x + 1),
        (x >= 0) >> Eq((x**2 + x) / x, x + 1),
        Eq(x ** (n + 1) + x**n, x**n * (x + 1)),
        (1 / x > 0) >> Eq(x * (y + 1), x * y + x),
    ],
    ids=str,
)
def test_every_denominator_and_base_needs_a_sign(rule, claim):
    with pytest.raises(UndefinedError):
        rule(claim)


def test_a_guard_reaches_no_further_than_it_says():
    with pytest.raises(UnprovedError):
        prove(c > 0, prove((c > 0) >> (c**N > 0)), assume("N", Eq(N, 1)))
    with pytest.raises(UndefinedError):
        summed(g(k) / c >= Least(g(k) / c, 0), 0, N, assume("c", (N >= 0) >> Ne(c, 0)))


def test_an_instance_does_not_cancel_a_zero():
    with pytest.raises(UnprovedError):
        prove(Ne(c, 0), prove(Ne(x * y, 0) >> Ne(x, 0)).at(x=c, y=1 / c))
    with pytest.raises(UndefinedError):
        specialise(assume("c", c * d > 0), {d: 1 / N})
    with pytest.raises(UndefinedError):
        specialise(assume("g", g(c) > 0), {g: Lambda(x, 1 / x)})


@pytest.mark.parametrize(
    "formulas",
    [(c > 1, c < 1), (c > 0, d > 0, c * d < 0), (g(i) > 0, g(i) < 0), (Eq(2 * N, c), Eq(c, 1))],
)
def test_contradictory_hypotheses_prove_nothing(formulas):
    facts = [assume(str(formula), formula) for formula in formulas]
    with pytest.raises(VacuousError):
        prove(h(0) > 0, *facts)


def test_contradictory_instances_premises_and_special_cases_prove_nothing():
    positive = assume("c", c > 0)
    with pytest.raises(VacuousError):
        prove(h(0) > 0, assume("all", g(i) > 0).at(i=0), assume("one", g(0) < 0))
    for premise in (c < 0, (d > 0) & (c * d < 0)):
        with pytest.raises(VacuousError):
            prove(premise >> (h(0) > 0), positive)
        with pytest.raises(VacuousError):
            identity(premise >> Eq(x * (y + 1), x * y + x), positive)
    with pytest.raises(ProofError):
        specialise(prove(c > -1, positive), {c: 0})
    with pytest.raises(VacuousError):
        assume("itself", (c > 0) & (c**3 < 0))


def test_a_clash_that_only_products_show_proves_nothing():
    positive = assume("all", g(i) > 0).at(i=0)
    with pytest.raises(VacuousError):
        prove(h(0) > 0, positive, assume("one", g(0) ** 3 < 0))
    with pytest.raises(VacuousError):
        prove((g(0) ** 3 < 0) >> (h(0) > 0), positive)


def test_false_is_no_theorem():
    with pytest.raises(VacuousError):
        assume("all", (i > 0) & (g(i) > 0)).at(i=0)


def test_a_formula_is_no_number():
    # Z3 accepts the first, and SymPy would make its instance at y = 1 into x <= 0.
    for claim in (((x > 0) & Eq(y, 1)) >> Eq(x > 0, y), (x > 0) >> i, When(i, 1, 2) > 0):
        with pytest.raises(MalformedError):
            prove(claim)
    with pytest.raises(MalformedError):
        assume("x", Eq(x, 0) | (c > 0)).at(x=c > 0)
    with pytest.raises(MalformedError):
        specialise(assume("d", Eq(d, 0) | (c > 0)), {d: c > 0})


def test_two_sums_cannot_share_a_name():
    with pytest.raises(MalformedError):
        prove(Eq(total(function("g'")(k), 0, n), total(function("g|")(k), 0, n)))


def test_a_special_case_does_not_capture_an_index():
    # Captured, the two inner sums would cancel, and leave u(1) = 0 for every u.
    u, both = function("u"), prove(Eq(total(g(k) - h(0), 1, 2), g(1) + g(2) - 2 * h(0)))
    sums = {g: Lambda(j, total(j * u(k), 1, 1)), h: Lambda(j, total(k * u(k), 1, 1))}
    with pytest.raises(MalformedError):
        specialise(both, sums)


def test_no_rule_drops_a_hypothesis_or_a_trust():
    sign, unused = assume("sign", g(k) >= 0), assume("unused", c > 0)
    finite = summed(g(k) >= 0, 0, n, sign, unused)
    series = limit(Le(0, total(g(k), 0, n)), n, finite, assume("finite", converges(g(k))))
    step = Induction(total(g(k), 0) + n**2 >= 0, n)
    special = specialise(step.close(series).at(n=1), {c: d + 1}, assume("d", d > 0))
    last = identity(Eq((x + 1) * x, x**2 + x), special)
    assert names(last) == {"sign", "finite", "d"}
    assert last.trusts == {INDUCTION, LIMIT, SERIES, SUMS}


def test_a_hypothesis_goes_only_when_it_is_proved():
    theorem = prove(c > -1, assume("c", c > 0))
    assert names(specialise(theorem, {c: d - 1}, assume("d", d > 1), proving=["c"])) == {"d"}
    with pytest.raises(UnprovedError):
        specialise(theorem, {c: d - 1}, assume("d", d > 0), proving=["c"])


def test_only_the_rules_make_theorems():
    honest = prove(x + 1 > floor(x))
    with pytest.raises(MalformedError):
        Theorem(None, x > 0, "Z3", (), (), frozenset(), frozenset(), (), None)
    with pytest.raises((TypeError, ValueError)):
        replace(honest, statement=x > 0)
    with pytest.raises(AttributeError):
        honest.statement = x > 0
    lookalike = SimpleNamespace(**vars(honest) | {"statement": x > 0})
    for fact in (lookalike, x > 0):
        with pytest.raises(MalformedError):
            prove(x >= 0, fact)
        with pytest.raises(MalformedError):
            specialise(fact, {})


@pytest.mark.parametrize(
    "claim",
    [
        true,
        x,
        x > Float(0.5),
        x > pi,
        sin(x) <= 1,
        Symbol("p", positive=True) + x > 0,
        Symbol("z") > x,
        When(x > 0, 1, Symbol("p", positive=True)) + x > 0,
    ],
    ids=str,
)
def test_terms_outside_the_language(claim):
    with pytest.raises(MalformedError):
        prove(claim)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: prove((i > 0) >> (i >= 1)).at(i=Rational(1, 2)),
        lambda: prove((i > 0) >> (i >= 1)).at(i=x),
        lambda: assume("c", c > 0).at(c=-d),
        lambda: specialise(prove((N > 0) >> (N >= 1)), {N: c}),
        lambda: specialise(assume("c", c > d), {c: x}),
        lambda: specialise(assume("c", c > x), {x: d}),
        lambda: specialise(assume("g", g(i) > c), {g: Lambda(j, j + x)}),
        lambda: specialise(assume("g", g(c) > d), {g: Lambda(i, floor(i) + 1)}),
        lambda: specialise(
            assume("g", function("g", True)(i) > c), {function("g", True): Lambda(i, i / 2)}
        ),
        lambda: prove((i > 0) >> (i >= 1)).at(i=When(x > 0, 1, x)),
        lambda: limit((n < c) >> Le(0, 1 / n), n),
        lambda: limit(Le(Least(total(g(k), 0, n), 0), 0), n),
        lambda: Induction(g(x) > 0, x),
        lambda: Induction(g(i) > 0, i / 2),
        lambda: Induction(g(i) > 0, floor(1 / i)),
        lambda: Induction(g(N) > 0, N),
        lambda: specialise(assume("g", g(c) > d), {g: c}),
        lambda: total(g(k), 0, x),
        lambda: total(g(k), x, n),
        lambda: total(total(g(k), 0, k), 0, n),
        lambda: assume("c", variable("c") > c),
        lambda: prove(c > -1, assume("c", c > 0), assume("whole", parameter("c", True) < 0)),
        lambda: prove(total(1 / g(k), 0, n) > 0),
        lambda: summed(g(k) + 1 > Least(g(k), 0), 0, n),
        lambda: summed((g(k) > 0) >> (g(k) >= 0), 0, n),
        lambda: split(total(g(k), 0, n), x),
        lambda: reindex(total(g(k), 0, n), 2 * k),
        lambda: reindex(total(g(k), 0, oo), n - k),
        lambda: reindex(total(x * g(k), 0, n).subs(x, k), k + 1),
        lambda: limit(1 / n > 0, n),
        lambda: limit(Le(0, 1 / N), N),
        lambda: limit(Le(x, x + n), n),
        lambda: limit(Le(Least(g(n), 0), 1 / n), n),
        lambda: limit(
            Le(0, total(k * n * g(k), 0, n)), n, assume("g", Le(0, total(k * g(k), 0, n)))
        ),
    ],
)
def test_a_rule_outside_its_conditions(misuse):
    with pytest.raises(MalformedError):
        misuse()


def test_induction_needs_its_base_and_a_smaller_measure():
    grows = assume("g", g(n) > g(n - 1))
    step = Induction((n >= 0) >> (g(n) > 0), n)
    assert not step.close(step.at(n=n - 1), grows, assume("base", g(0) > 0)).pending
    for facts in ([step.at(n=n - 1), grows], [step.at(n=n)], [step.at(n=n + 1), grows]):
        with pytest.raises(UnprovedError):
            step.close(*facts)
    downwards = Induction(g(n) > 0, n)
    with pytest.raises(UnprovedError):
        downwards.close(downwards.at(n=n - 1), grows)


def test_an_induction_hypothesis_does_not_escape():
    step, other = Induction((k >= 0) >> (g(k) >= 0), k), Induction(h(i) > 0, i)
    earlier = step.at(k=k - 1)
    assert prove((k >= 1) >> (g(k - 1) >= -1), earlier).pending
    for escape in (
        lambda: earlier.at(k=k + 1),
        lambda: summed(g(k - 1) >= 0, 1, n, earlier),
        lambda: limit(Le(0, g(k - 1)), k, earlier),
        lambda: assume("h", h(i) > 0, earlier),
        lambda: specialise(earlier, {}),
        lambda: other.close(earlier, assume("h", h(i) > 1)),
    ):
        with pytest.raises(MalformedError):
            escape()


def test_sums_hold_only_within_their_range():
    later = assume("g", (k >= 1) >> (g(k) >= 0))
    assert summed(g(k) >= 0, 1, n, later).statement == (total(g(k), 1, n) >= total(0, 1, n))
    with pytest.raises(UnprovedError):
        summed(g(k) >= 0, 0, n, later)
    with pytest.raises(UnprovedError):
        summed(g(k) >= 0, 0, N, assume("g", (k < N) >> (g(k) >= 0)))
    whole = total(g(k), 0, n)
    with pytest.raises(UnprovedError):
        prove((n >= 0) >> Eq(whole, total(g(k), 0, n + 1)), split(whole, n + 2))
    last_term = Eq(whole, total(g(k), 0, n - 1) + g(n))
    prove((n >= 0) >> last_term, split(whole, n))
    with pytest.raises(UnprovedError):
        prove(last_term, split(whole, n))
    assert reindex(whole, k + 1).statement == Eq(whole, total(g(k + 1), -1, n - 1))
    assert reindex(whole, i - k).statement == Eq(whole, total(g(i - k), i - n, i))


def test_a_limit_needs_every_n():
    assert limit(Le(c, 1 / n), n, assume("c", c * n**2 <= 1)).statement == Le(c, 0)
    with pytest.raises(UnprovedError):
        limit(Le(c, 1 / n), n, assume("c", c * 1000 <= 1))


def test_a_limit_does_not_take_an_average_for_zero():
    ones = total(1, 1, n)
    step = Induction((n >= 0) >> Eq(ones, n), n)
    counted = step.close(step.at(n=n - 1), split(ones, n))
    with pytest.raises(UndefinedError):
        limit(Le(c, c * ones / n), n, counted)


def test_powers_obey_the_laws_of_exponents():
    prove((x > 0) >> Eq(x ** (i + 2), x**2 * x**i))
    with pytest.raises(UnprovedError):
        prove((x > 0) >> Eq(x ** (i + 2), x * x**i))


@pytest.mark.parametrize("term", [total(Float(0.5) * k, 0, 3), When(x > 0, 1, oo)], ids=str)
def test_every_part_of_a_sum_or_a_case_is_in_the_language(term):
    with pytest.raises(MalformedError):
        assume("part", term > x)


def test_a_fraction_in_an_exponent_keeps_its_value():
    whole = (x > 0) & Eq(i, 2)
    prove(whole >> Eq(x ** (i / 2), x))
    with pytest.raises(UnprovedError):
        prove(whole >> Eq(x ** (i / 2), x**2))


def test_only_a_reciprocal_base_turns_its_power_over():
    with pytest.raises(UnprovedError):
        identity((x > 0) >> Eq((x**3) ** y * x**y, 1))


def test_a_power_of_2_need_not_be_whole():
    with pytest.raises(UnprovedError):
        prove(2**i >= 1)


@pytest.mark.parametrize("bound", [2 / (1 + 1 / n), Pow(n, 0, evaluate=False)], ids=str)
def test_a_limit_takes_only_a_negative_power_of_n_for_zero(bound):
    with pytest.raises(MalformedError, match="not evident"):
        limit(Le(c, bound), n, assume("c", Eq(c, 1)))


def test_only_a_sum_can_be_split():
    with pytest.raises(MalformedError, match="not a sum"):
        split(Least(x, i, n), j)


def test_an_instance_does_not_put_a_sum_inside_a_sum():
    with pytest.raises(MalformedError, match="sum inside a sum"):
        assume("all", total(g(k, x), 0, n) > 0).at(x=total(h(k), 0, N))


def test_the_end_of_a_sum_is_in_the_language():
    with pytest.raises(MalformedError):
        assume("end", total(g(k), 0, floor(Float(0.5) * x)) > 0)


@pytest.mark.parametrize("claim", [i + 1, x > Float(0.5)], ids=str)
def test_an_induction_starts_only_from_a_formula_of_the_language(claim):
    with pytest.raises(MalformedError):
        Induction(claim, i)


def test_one_fact_that_z3_knows_in_part_rules_out_a_refutation():
    sign, earlier = assume("c", c > 0), Induction(g(n) > 0, n).at(n=n - 1)
    for fact in (earlier, assume("all", g(i) > 0), assume("sum", total(g(k), 0, N) > 0)):
        with pytest.raises(UnprovedError) as refusal:
            prove(g(0) > 0, sign, fact)
        assert not isinstance(refusal.value, RefutedError)


@pytest.mark.parametrize("term", [log(x), When(x > 0, 1, oo)], ids=str)
def test_algebra_takes_nothing_outside_the_language_for_an_unknown(term):
    # Neither is a number at every x, and Z3, which would refuse them, never sees an identity.
    with pytest.raises(MalformedError):
        identity(Eq(term * (x + 1), term * x + term))
