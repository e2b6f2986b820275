"""A definition only gives a name, and an assumption is one that is pinned."""

from pathlib import Path

import pytest
from sympy import Eq, Lambda, Rational, floor, log, true

from proofs.assumptions import BETTER_THAN_USED, PINNED, Assumption
from proofs.kernel import (
    When,
    assume,
    define,
    function,
    k,
    least,
    parameter,
    prove,
    specialise,
    total,
    variable,
)
from proofs.kernel.errors import DefinitionError, MalformedError, UndefinedError, UnprovedError
from proofs.notation import T, V, s, t
from proofs.record import Proof, UnpinnedError, load

i, n, x = variable("i", integer=True), variable("n", integer=True), variable("x")
c, d, N = parameter("c"), parameter("d"), parameter("N", integer=True)
g, h = function("g"), function("h")


def order():
    return load("paper.lemma_4").results["(e), order, no horizon"]


def test_the_three_kinds_of_definition():
    explicit = define("d", Eq(d, c**2))
    recursive = define("g", Eq(g(n), When(n <= 0, 1, total(g(k), 0, n - 1))), measure=n)
    first = least("N", N, lambda i: i >= 3, i, true, 5)
    proved = [prove(d >= 0, explicit), prove(Eq(g(2), 2), *(recursive.at(n=x) for x in range(3)))]
    proved.append(prove(Eq(N, 3), first.at(i=3)))
    assert [[h.defines for h in x.hypotheses] for x in proved] == [["d"], ["g"], ["N"]]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: define("s, t", t < 30),
        lambda: define("c", Eq(c**2, d)),
        lambda: define("c", Eq(c, c**2 + 1)),
        lambda: define("c", (c > 0) >> Eq(c, -1)),
        lambda: define("c", Eq(c, x)),
        lambda: define("N", Eq(N, c)),
        lambda: define("g", Eq(g(0), 1)),
        lambda: define("g", Eq(g(i, i), i)),
        lambda: define("g", Eq(g(i), n)),
        lambda: define("g", Eq(g(n), g(n - 1) + 1)),
        lambda: define("g", Eq(g(n), g(n - 1) + 1), measure=n),
        lambda: define("g", (n >= 1) >> Eq(g(n), g(n + 1) + 1), measure=n),
        lambda: define("g", (n >= 1) >> Eq(g(n), total(g(k), 0, n) + 1), measure=n),
        lambda: define("g", (x > 0) >> Eq(g(x), g(x / 2) + 1), measure=x),
        lambda: define("g", (n >= 1) >> Eq(g(n), When(g(n) > 0, 0, 1)), measure=n),
        lambda: least("N", N, lambda i: i > N, i, true, N + 1),
        lambda: least("N", N, lambda i: i > n, i, n >= 0, n + 1),
        lambda: least("c", c, lambda i: i > 0, i, true, 1),
        lambda: least("N", N, lambda i: Eq(2 * i, c), i, Eq(c, 1), Rational(1, 2)),
    ],
)
def test_a_definition_that_could_restrict(misuse):
    with pytest.raises(DefinitionError):
        misuse()


def test_a_least_index_needs_an_example_and_a_quotient_its_denominator():
    with pytest.raises(UnprovedError):
        least("N", N, lambda i: g(i) > 0, i, true, 0)
    with pytest.raises(UndefinedError):
        define("d", Eq(d, 1 / c))


@pytest.mark.parametrize(
    "facts",
    [
        lambda: (define("d", Eq(d, c)), define("d", Eq(d, 1))),
        lambda: (define("d", Eq(d, c**2)), define("c", Eq(c, d))),
        lambda: (define("c", Eq(c, 1)), assume("sign", c > 0)),
        lambda: (define("c", Eq(c, 1)), assume("sign", d > 0, define("d", Eq(d, c)))),
    ],
)
def test_definitions_that_restrict_together(facts):
    with pytest.raises(DefinitionError):
        prove(c < c**2 + 1, *facts())


@pytest.mark.parametrize("value", [1, c + 1, c, N])
def test_a_defined_name_can_only_be_renamed(value):
    definition, other = define("d", Eq(d, c / 2)), parameter("e")
    assert specialise(definition, {d: other}).hypotheses[0].defines == "e"
    with pytest.raises(DefinitionError):
        specialise(definition, {d: value})


def test_a_special_case_does_not_define_a_name_by_itself():
    definition = define("d", Eq(d, c + 1))
    assert specialise(definition, {c: N}).statement == Eq(d, N + 1)
    with pytest.raises(DefinitionError):
        specialise(definition, {c: d**2})


def test_an_assumption_does_not_change_through_a_definition():
    definition = define("d", Eq(d, c + 1))
    large = prove(c > 1, assume("large", d > 2, definition), definition)
    with pytest.raises(UnprovedError):
        specialise(large, {c: -(N**2)})


def test_a_defined_function_does_not_become_whole():
    with pytest.raises(DefinitionError):
        specialise(define("g", Eq(g(i), c)), {g: Lambda(i, function("h", integer=True)(i))})


def test_renaming_a_namesake_does_not_free_a_defined_name():
    renamed = specialise(define("g", Eq(g(i), c)), {parameter("g"): d})
    with pytest.raises(DefinitionError):
        prove(Eq(c, 0), renamed, define("g", Eq(g(i), 0)))


def test_an_assumption_cannot_pose_as_the_definition_of_t():
    with pytest.raises(DefinitionError):
        prove(s < 30, assume("s, t", t < 30), order())


@pytest.mark.parametrize(
    "false",
    [
        lambda: prove(s < 30, assume("s, t", t < 30, order()), order()),
        lambda: assume("costs", t < 30),
        lambda: Assumption("short", "", bound=t < 30).grant("bound"),
        lambda: prove(t < 30, define("s, t", Eq(t, 29))),
        lambda: prove(t < 30, least("s, t", t, lambda i: i >= 29, i, true, 29).at(i=29)),
        lambda: prove(t < 30, specialise(define("N", Eq(N, 29)), {N: t})),
        lambda: prove(V(1) < 1, define("V", Eq(V(i), 0)).at(i=1)),
        lambda: define("a_0", Eq(parameter("a_0"), 2)),
        lambda: BETTER_THAN_USED.grant("tails", define("T, S", Eq(T(n), d))),
    ],
)
def test_a_proof_rests_only_on_what_is_pinned(false):
    theorem = false()
    with pytest.raises(UnpinnedError):
        Proof(__name__, {"false": theorem})


def test_a_file_of_the_same_name_elsewhere_cannot_define_t(monkeypatch):
    monkeypatch.setitem(globals(), "__file__", str(Path(__file__).parents[1] / "beyond/lemma_4.py"))
    with pytest.raises(UnpinnedError):
        Proof(__name__, {"false": prove(t < 30, define("s, t", Eq(t, 29)))})


def test_nothing_can_be_pinned_later():
    with pytest.raises(TypeError):
        PINNED["short"] = Assumption("short", "", bound=t < 30)


def test_the_property_of_a_least_index_is_defined_at_0_too():
    with pytest.raises(UndefinedError):
        least("N", N, lambda i: 1 / i < 1, i, true, 2)


def test_a_defined_name_is_not_renamed_to_a_fraction():
    with pytest.raises(DefinitionError):
        specialise(define("d", Eq(d, c)), {d: Rational(1, 2)})


def test_a_variable_cannot_be_defined():
    with pytest.raises(DefinitionError, match="not a name"):
        define("x", Eq(x, 1))


def test_a_recursion_cannot_hide_behind_the_index_of_its_sum():
    # This says g(j) = g(j) + 1. If j were taken for the index, the sum would seem empty.
    j = variable("index_", integer=True)
    with pytest.raises(DefinitionError, match="cannot depend"):
        define("g", Eq(g(j), total(g(k - 1), j + 1, j + 1) + 1), measure=j)


@pytest.mark.parametrize(
    ("call", "measure"), [(g(n - 1, i), n + floor(1 / i)), (g(n - 1, i, i), n)], ids=str
)
def test_a_recursion_needs_a_defined_measure_and_the_same_arguments(call, measure):
    with pytest.raises(DefinitionError, match="give a measure"):
        define("g", (n > 2) >> Eq(g(n, i), call), measure=measure)


def test_a_least_index_ranges_over_a_variable():
    # What is assumed of a parameter would keep the quotient defined at that one index only.
    m = parameter("m", integer=True)
    with pytest.raises(DefinitionError):
        least("N", N, lambda i: 1 / i < 1, m, true, 2, assume("m", m > 0))


@pytest.mark.parametrize("value", [h(0), h(i**2), c], ids=str)
def test_a_defined_function_keeps_its_arguments(value):
    with pytest.raises(DefinitionError):
        specialise(define("g", Eq(g(i), i)), {g: Lambda(i, value)})


def test_a_value_that_enters_only_a_definition_is_in_the_language():
    theorem = prove(d**2 + 1 > d, define("d", Eq(d, c)))
    with pytest.raises(MalformedError):
        specialise(theorem, {c: log(N)})
