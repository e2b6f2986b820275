"""Claims that users type."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits, Model, solve, verify

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9
MD1 = Model("deterministic", "0.8", "0.234", 7)
UNIFORM = Model("uniform:0,1", "0.8", "0.234", 7)
FULL = Model(rho="0.8", c="0.234", f=7, full_control=True)


def judged(text, *over, assume=(), model=ERLANG):
    return verify(model, claim=text, over=over, assume=assume).claims[0]


@pytest.mark.parametrize(
    "text",
    [
        "0.1 + 0.2 == 0.3",
        "1e-1 == 1/10 == .1",
        "2 + 3 * 4 == 14 and (2 + 3) * 4 == 20",
        "8 / 4 / 2 == 1 and 8 - 4 - 2 == 2",
        "-2^2 == -4 and 2^3^2 == 512 and 2**-1 == 0.5 and +1 == --1",
        "min(3, 1, 2) == 1 and max(1, 3, 2) == 3 and abs(-2) == abs(2) == 2",
        "floor(-1.5) == -2 and ceil(-1.5) == -1 and floor(2) == ceil(2)",
        "sum(k, k=1..4) == 10 and sum(k for k in 1..9:4) == 15 and sum(k, k=3..2) == 0",
        "sum(sum(j, j=0..k), k=0..3) == 10 and sum(k, k=0.5..2.5) == 3",
        "s == 3 and t == 9 and m == 5 and rho == 0.8 and c == 0.234 and f == 7",
        "V(0) == 0 and V(s) == s and V(t) == V(10^9) == f and V(s+1) < s + 1",
        "V(7, 0) == 7 and V(7, 1) == f + c - a(0) and V(7) < V(7, 9) < V(7, 2)",
        "a(0) == 25/49 and p(0) == 1 - rho and D(0) == 1 and b(0, 2) == a(2)",
        "p(1) * b(1, 0) == a(1) * (p(0) + p(1)) and arrival(1) == D(1) and arrival(t + 1) == f",
        "b(3, 0) > b(2, 1) > b(1, 2) > 0 and b(2, 1) == b(2, 1) < b(3, 0)",
        "phi(2) == rho^3 / (1 - rho^3) * ((f - s) * (1 - rho) / c - 3) == phi(2, s) != phi(2, 0)",
        "1 < 2 <= 2 == 2 >= 2 > 1 != 2",
        "not 1 > 2 and not (1 < 2 < 2) and not not 1 = 1",
        "1 > 2 or 2 > 3 or 1 < 2",
        "1 < 2 or 1 > 2 and 1 > 2",
        "not (1 < 2 and 2 < 1) and not (2 < 1 or 3 < 1)",
        "1 == 1 or 1/0 == 1",
        "\u03c1 \u2264 1 \u2212 0.2 \u2260 1",
    ],
)
def test_a_true_statement_holds_and_its_negation_is_refuted(text):
    assert judged(text).verdict == "holds"
    assert judged(f"not ({text})").verdict == "refuted"


@pytest.mark.parametrize("relation", ["<", "<=", ">", ">=", "==", "!="])
@pytest.mark.parametrize("right", [0, 1, 2])
def test_each_relation(relation, right):
    true = {"<": [2], "<=": [1, 2], ">": [0], ">=": [0, 1], "==": [1], "!=": [0, 2]}[relation]
    assert (judged(f"1 {relation} {right}").verdict == "holds") == (right in true)
    assert (judged(f"not 1 {relation} {right}").verdict == "holds") == (right not in true)


def test_slack_is_the_smallest_and_says_where():
    V = solve(ERLANG).value
    for text in "V(i+1) - V(i) <= 1", "1 >= V(i+1) - V(i)":
        result = judged(text, "i=s..t")
        assert (result.verdict, result.scope, result.tightest["i"]) == ("holds", "i=s..t", 3)
        assert result.slack.exact == 4 - V(4).exact


def test_a_witness_gives_each_index_and_both_sides():
    witness = judged("i + j < 7", "i=0..t", "j=0..i").witness
    assert (witness["i"], witness["j"], witness["left"], witness["right"]) == (4, 3, 7, 7)


def test_a_witness_has_any_number_of_digits_even_after_pickling():
    result = pickle.loads(pickle.dumps(judged("V(i) >= i", "i=0..t", model=MD1)))
    assert result.witness["left"].digits(80) == solve(MD1).value(result.witness["i"]).digits(80)


def test_assume_filters():
    assert judged("V(i) < min(i, f)", "i=0..t").verdict == "refuted"
    assert judged("V(i) < min(i, f)", "i=0..t", assume="s < i < t").verdict == "holds"
    assert judged("1/i > 0", "i=0..t", assume=["i > 0", "1/i < 5"]).verdict == "holds"


@pytest.mark.parametrize(("over", "assume"), [("i=t..s", ()), ("i=0..t", "i > t")])
def test_an_empty_range_does_not_hold(over, assume):
    with pytest.warns(UserWarning, match="nothing was checked"):
        result = judged("1 < 2", over, assume=assume)
    assert (result.verdict, result.empty) == ("not-applicable", True)
    assert "empty range" in result.scope


def test_full_control_keeps_the_models_own_c_and_rho():
    assert judged("c == 0.234 and rho == 0.8 and arrival(4) == V(4)", model=FULL).verdict == "holds"


RESIDUAL = "p(1) * a(0) - p(0) * (1 - a(0))"
BELLMAN = "V(i) == c + f - sum(a(k) * (f - V(i-1+k)), k=0..t)"


def test_an_identity_holds_in_a_field_and_only_agrees_among_balls():
    assert judged(BELLMAN, "i=s+1..t-1", model=MD1).verdict == "holds"
    result = judged(BELLMAN, "i=s+1..t-1", model=UNIFORM)
    assert (result.verdict, result.scope) == ("agrees", "i=s+1..t-1; to 30 digits")
    assert judged(f"{BELLMAN} + 1e-25", "i=s+1..t-1", model=UNIFORM).verdict == "refuted"
    assert judged(f"{BELLMAN} + 1e-500", "i=s+1..t-1", model=MD1).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("V(1) == c/(1-rho)", "refuted"),  # by 1e-1807
        ("V(1) + V(2) == V(2) + V(1)", "agrees"),
    ],
)
def test_an_identity_too_long_for_fractions_is_tried_to_the_precision_cap(claim, verdict):
    assert verify(Model(rho=0.5, c=0.25, f=3000), claim=claim).claims[0].verdict == verdict


def test_an_identity_is_doubted_before_it_agrees():
    tails = "1 - sum(a(k), k=0..60) == 1 - sum(a(k), k=0..70)"
    assert judged(tails, model=UNIFORM).verdict == "refuted"
    assert judged("V(1) == 1", model=Model("deterministic", "1/2", "1/2", 200)).verdict == "refuted"
    with Limits(precision=10):
        result = judged(f"{RESIDUAL} == 0", model=UNIFORM)
    assert (result.verdict, result.scope) == ("agrees", "this instance; to 30 decimal places")


@pytest.mark.parametrize(("relation", "code"), [("<", 0), (">", 1)])
def test_a_side_that_is_truly_zero_does_not_cost_the_verdict(cli, relation, code):
    line = "verify --service uniform:0,1 --rho 0.8 --max-precision 50 --claim"
    ran = cli(line, f"{RESIDUAL} {relation} 1e-20", "--json")
    side = ran.json["claims"][0]["witness" if code else "tightest"]["left"]
    assert (ran.code, side["decimal"]) == (code, None)
    assert -1e-40 < Fraction(side["lower"]) < 0 < Fraction(side["upper"]) < 1e-40
    assert cli(line, f"{RESIDUAL} {relation} 1e-20").code == code


def test_a_guard_that_needs_exact_arithmetic_still_guards():
    model = Model(rho="0.8", c="0.234", f=7)
    assert judged("D(i) == 1 or V(i-2) > 0", "i=0..3", model=model).verdict == "holds"
    guards = ["V(i) * 1 != V(3)", "1/(i-3) < 100"]
    assert judged("1/(i-3) < 10", "i=0..5", assume=guards, model=model).verdict == "holds"


@pytest.mark.parametrize("relation", ["<", "<=", "!="])
def test_a_tie_that_balls_cannot_settle_is_undecided(relation):
    with Limits(precision=100):
        result = judged(BELLMAN.replace("==", relation), "i=5", model=UNIFORM)
        guarded = judged("1 > 2", "i=5", assume=BELLMAN, model=UNIFORM)
    assert (result.verdict, guarded.verdict) == ("undecided", "undecided")
    assert "i = 5" in result.scope
    assert "Limits(precision=" in result.scope


def test_a_refutation_is_found_past_an_undecided_point():
    with Limits(precision=100):
        result = judged(BELLMAN.replace("==", ">="), "i=5..t", model=UNIFORM)
    assert (result.verdict, result.witness["i"]) == ("refuted", 9)


def test_a_tiny_margin_raises_the_precision():
    result = judged("V(5) + 1e-200 > V(5)", model=UNIFORM)
    assert (result.verdict, result.slack.digits(3)) == ("holds", "1.00e-200")


@pytest.mark.parametrize(
    ("text", "over", "words"),
    [
        ("V(i) <= rh0", ["i=0..t"], "column 9.*did you mean rho"),
        ("v(1) < 2", [], "did you mean V"),
        ("V(i) < 2", [], "over='i=0..t'"),
        ("V(1)", [], "not a statement"),
        ("(1 < 2) + 1 > 0", [], "not a number"),
        ("(1 < 2)^2 > 0", [], "not a number"),
        ("1 < 2" + " " * 20_000, [], "20,000 characters"),
        ("i > 0", ["i=0..1e1300:1e1299"], "too far out"),
        ("2 V(1) < 3", [], "operator may be missing"),
        ("V(1 < 2", [], "expected '\\)'"),
        ("b(1) < 2", [], "give it 2"),
        ("sum(k) < 2", [], "needs its range"),
        ("sum(k, k=0..k) < 2", [], "unknown name 'k'"),
        ("1 < 2", ["rho=0..1"], "name of an index"),
        ("1 < 2", ["i=0..1", "i=0..2"], "twice"),
        ("1 < 2", ["i=0..3:0"], "1 or more"),
        ("V(i - 1) >= 0", ["i=0..t"], "needs 0 or more at i = 0"),
        ("V(1/2) > 0", [], "whole number"),
        ("1/(i - 2) < 9", ["i=0..t"], "divides by zero at i = 2"),
        ("0^-1 > 0", [], "divides by zero"),
        ("__import__('os').system('true') == 0", [], "column 1"),
        ("V.__class__ == 1", [], "column 2"),
        ("", [], "expected a number"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_mistakes_are_pointed_at(text, over, words):
    with pytest.raises(InputError, match=words):
        judged(text, *over)


@pytest.mark.parametrize(
    ("text", "over", "option"),
    [
        ("9^9^9^9 > 0", [], "number_size"),
        ("V(5)^(10^9) > 0", [], "number_size"),
        ("1e999999999 > 0", [], "number_size"),
        ("phi(10^12) > 0", [], "number_size"),
        ("(" * 5000 + "1" + ")" * 5000 + " > 0", [], "depth"),
        ("-" * 5000 + "1 > 0", [], "depth"),
        ("not " * 4000 + "1 > 0", [], "depth"),
        ("i >= 0", ["i=0..10^12"], "work"),
        ("i >= 0", ["i=0..10^5", "j=0..10^5"], "work"),
        ("sum(sum(1, j=0..10^5), k=0..10^5) > 0", [], "work"),
        ("p(10^12) > 0", [], "states"),
        ("V(1, 10^12) > 0", [], "horizon"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_runaway_claims_are_refused(text, over, option):
    with pytest.raises(LimitError, match=rf"Limits\({option}="):
        judged(text, *over)


def test_a_long_flat_sum_is_not_deep():
    assert judged("+".join(["(1)"] * 3000) + " == 3000").verdict == "holds"


def expressions():
    def combined(parts):
        (left, x), (right, y) = parts
        return st.sampled_from(
            [
                (f"({left} + {right})", x + y),
                (f"({left} - {right})", x - y),
                (f"{left} * {right}", x * y),
                (f"min({left}, {right})", min(x, y)),
                (f"abs({left})", abs(x)),
                (f"({left})^2", x**2),
            ]
        )

    leaves = st.integers(0, 999).map(lambda n: (f"{n}e-2", Fraction(n, 100)))
    return st.recursive(
        leaves, lambda inner: st.tuples(inner, inner).flatmap(combined), max_leaves=8
    )


@given(expressions())
def test_arithmetic_is_exact(expression):
    text, value = expression
    assert judged(f"{text} < -1e999").witness["left"].exact == value


def test_a_high_power_is_decided_for_rationals_and_for_balls():
    model = Model("deterministic", "0.8")
    assert verify(model, claim=["2^101 > 2^100", "a(0)^20000 < a(0)^19999"]).ok


@pytest.mark.parametrize(("index", "covered"), [("5-2", 3), ("3-3", 0), ("9-t", 0), ("1+2", 3)])
def test_a_difference_that_is_no_slip_is_one_index(index, covered):
    result = verify(Model(rho="0.8", c="0.234", f=7), claim="i >= 0", over=f"i={index}").claims[0]
    assert result.covered == f"i = {covered} (1 point)"


@pytest.mark.parametrize("index", ["1-10", "2-5+1"])
def test_a_dash_between_rising_numbers_is_a_slip(index):
    with pytest.raises(InputError, match="two dots"):
        verify(Model(rho="0.8"), claim="i < 1", over=f"i={index}")


def test_phi_far_out_is_past_the_limit_on_size():
    with pytest.raises(InputError, match="digits in one number"):
        verify(Model(rho="0.8", c="0.234", f=7), claim="phi(2000000) < 1")


def test_bare_counts_have_p_but_no_residual_service():
    model = Model("arrivals:0.5,0.3,0.2", c="0.2", f=3)
    assert verify(model, claim="p(1) == 0.3").claims[0].verdict == "holds"
    assert verify(model, claim="p(1) == 0.31").claims[0].verdict == "refuted"
    for quantity in "D(1)", "b(1, 0)", "arrival(1)":
        with pytest.raises(InputError, match="no Phase I"):
            verify(model, claim=f"{quantity} > 0")
