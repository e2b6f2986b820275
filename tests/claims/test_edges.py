"""What stands between an unclear check and a verdict."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import arb, fmpq

from exactq import Limits, Model
from exactq.claims.checks import Check, at_most, below, equal, nearly, unclear
from exactq.claims.claim import Claim
from exactq.claims.judge import _Pass, _Trial, judge
from exactq.claims.own import _checks, _everywhere, own_claim
from exactq.claims.subject import Instance
from exactq.language.statements import parse_claim
from exactq.numbers.arithmetic import Arithmetic, Kind, bits_for

MODEL = Model("erlang:2", "1/2", "1/2", 2)
NARROW = arb(1, 1e-40)


@pytest.fixture(autouse=True)
def _precision():
    with Arithmetic(200):
        yield


def hypothesis(text, essential=False, true=False):
    met = lambda _: true  # noqa: E731
    return SimpleNamespace(text=text, essential=essential, met=met, admits=met)


def identity(**more):
    """Its sides agree to 40 digits, and in fractions they differ."""

    def checks(x):
        yield equal("", *((1, 2) if x.arithmetic.exact else (NARROW, NARROW + 0)))

    return Claim("", "", checks, **more)


def test_only_a_hypothesis_that_is_not_essential_is_ever_ignored():
    met, soft, hard = hypothesis("met", true=True), hypothesis("soft"), hypothesis("hard", True)
    for given, ignore, unmet in (
        ([soft], False, "soft"),
        ([soft], True, None),
        ([hard], True, "hard"),
    ):
        claim = Claim("", "", lambda x: iter([below("", 0, 1)]), (met, *given))
        result = judge(claim, Instance(MODEL, 1, 30), ignore)
        assert claim.unmet(None, ignore) == unmet
        assert (result.verdict, result.ignored) == (
            ("not-applicable", ()) if unmet else ("holds", ("soft",))
        )


def test_an_identity_agrees_only_where_fractions_cannot_decide_it():
    for law in ("erlang:2", "deterministic"):
        instance = Instance(MODEL.replace(service=law), 1, 30)
        assert judge(identity(), instance).verdict == "refuted"
    short = judge(identity(most_digits=12), instance)
    assert (short.verdict, short.scope) == ("agrees", "; to 12 digits")


def test_a_user_s_identity_is_tried_in_finer_balls_before_it_agrees():
    def checks(x):
        yield equal("", NARROW if x.arithmetic.bits < 4 * bits_for(30) else arb(2), arb(1))

    instance = Instance(MODEL.replace(service="uniform:0,1"), 1, 30)
    assert judge(Claim("", "", checks), instance).verdict == "agrees"
    assert judge(Claim("", "", checks, own=True), instance).verdict == "refuted"


@pytest.mark.parametrize("law", ["erlang:2", "deterministic", "uniform:0,1"])
def test_an_identity_that_fractions_gave_up_on_is_tried_to_the_cap(law):
    trial = _Trial(identity(), Instance(MODEL.replace(service=law), 1, 30), False)
    for kind in (Kind.RATIONAL, Kind.BALLS):
        run = _Pass(30)
        run._take(equal("", NARROW, arb(1))._replace(kind=kind))
        with Limits(precision=3000):
            to_cap = trial._doubt(run) == 10_000
        assert to_cap == (law != "uniform:0,1" and kind is Kind.RATIONAL)


def test_agreement_is_in_digits_of_the_larger_side():
    run = _Pass(30)
    run._take(equal("", arb(2**-9, 1e-40), arb(2**-9)))
    assert (run.agreed, run.count) == ("digits", 1)
    assert equal("", arb(1e-35, 2e-35), arb(1e-35)).outcome(30) == "unclear"


def test_the_allowance_goes_only_to_a_weak_inequality_that_is_unclear():
    given = [at_most("", arb(1e-40), 0), below("", arb(0, 1e-40), 0), unclear({}, Kind.BALLS)]
    x = Instance(MODEL, 1, 30).subject(Arithmetic(200))
    found = [y for y in nearly(x, 10**9, "all i", given) if isinstance(y, Check)]
    assert [(y.outcome(), y.slack()) for y in found] == [
        ("refuted", None),
        ("unclear", None),
        ("unclear", None),
    ]
    assert given[2].slack() is None


class Unsure:
    """A scope in which c is within 1e-40 of 1."""

    kinds, kind, where = set(), Kind.BALLS, {}

    def value(self, node):
        return NARROW + 0 if node.kind == "name" else arb(node.value)


@pytest.mark.parametrize(
    "text", ["1 > 2 or c < 1 or 1 < 2 and c == 1", "c < 1 and c == 1 or c == 1 or 1 == 2"]
)
def test_the_part_that_may_yet_agree_stands_for_a_disjunction(text):
    found = _checks(parse_claim(text, (), ()).statement, Unsure())
    assert {check.outcome(30) for check in found} - {"holds"} == {"agrees"}


def test_a_condition_that_is_unclear_skips_no_point():
    x = Instance(MODEL.replace(service="uniform:0,1"), 1, 30).subject(Arithmetic(200))
    scope, *rest = _everywhere(parse_claim("1 > 2", (), ("a(1) + 1 == 1 + a(1)",)), x)
    assert [y.outcome() for y in rest if isinstance(y, Check)] == ["unclear"]
    assert "diff" not in scope
    assert "diff" in next(_everywhere(parse_claim("diff(c, c) > 0", (), ()), x))


def test_a_claim_finds_its_own_check_and_equals_only_its_own_text():
    claim = Claim("", "", lambda x: iter(["scope", below("a", 0, 1, i=0), below("a", 0, 2, i=1)]))
    assert claim.find(None, "a", {"i": 1}).right == 2
    assert own_claim("c > 0", (), ()) == own_claim("c > 0", (), ()) != own_claim("c > 1", (), ())
    lines = "n > 0 for n=1..{H} for i=0..1", "c > 0"
    assert replace(claim, says=lines).extent(5) == ["horizons up to 5"]


def test_the_part_that_settles_a_statement_is_the_one_that_stands_for_it():
    for text, outcome in (("1 > 2 or 1 < 2", "holds"), ("1 < 2 and 1 > 2", "refuted")):
        found = _checks(parse_claim(text, (), ()).statement, Unsure())
        assert [check.outcome() for check in found] == [outcome]


@pytest.mark.parametrize("relation", ["<", "<=", "==", "!=", ">=", ">"])
def test_a_ball_around_a_number_decides_no_comparison_with_it(relation):
    for number in (1, fmpq(1), fmpq(1, 3), arb(1)):
        ball = number + arb(0, 1e-40)
        for left, right in ((number, ball), (ball, number)):
            assert Check("", left, relation, right, {}).outcome() == "unclear"
