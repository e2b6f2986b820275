"""Whatever `prove` says must be what `verify` finds, at corners, on breakpoints and between."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import maximize, minimize, prove, regions, verify
from exactq.ranges.box import read_box

RATIONAL = ["exponential", "full control", "erlang:2", "hyperexponential:1@0.9,10@0.1"]
OTHERS = ["deterministic", "gamma:1/2", "pareto:3/2", "uniform:0,1", "discrete:1@0.9,9@0.1"]
LINEAR = [
    "V(2)",
    "V(s+1) - s",
    "V(t-1) - f",
    "V(3) - V(1) - c*t",
    "m - f/3",
    "V(2, 2) - V(2)",
    "arrival(1) + arrival(2) - V(2)",
    "abs(arrival(t) - V(t-1) - c)",
    "V(2; c=c+1/10) - V(2; rho=rho*9/10)",
    "V(2; f=f+c) - V(2, 1; f=2*f)",
    "min(c, D(2)/3, p(1)*f) + b(2, 1) - a(2)",
    "floor(3*c + f) - f - tail(2) + loss(3)*mean_length(; capacity=3)",
]
CURVED = ["V(2)/f", "c*V(2)", "V(1)*V(2) - c^2", "phi(1)*c", "max(c*f, 1)/(1 + V(1))"]
FEW = settings(max_examples=max(settings().max_examples // 6, 1))


@st.composite
def boxes(draw, laws):
    law = draw(st.sampled_from(laws))

    def interval(least, most, unit):
        low = draw(st.integers(least, most))
        return Fraction(low, unit), Fraction(low + draw(st.sampled_from([2, 1, 3, 0])), unit)

    sides = {"rho": interval(8, 15, 20), "c": interval(4, 10, 15), "f": interval(1, 7, 3)}
    full = law == "full control"
    return {"service": "exponential" if full else law, "full_control": full, **sides}


def points(box, random):
    """The corners, random points, and the rational breakpoints in c of one line."""
    sides = {name: box[name] for name in ("rho", "c", "f")}
    whole = read_box(box["service"], sides, box["full_control"], None)
    yield from whole.corners()
    for _ in range(6):
        at = {x: a + (b - a) * Fraction(random.randint(0, 60), 60) for x, (a, b) in sides.items()}
        yield (model := whole.model(at))
    for region in regions(model, *box["c"]):
        if region.c_low.exact is not None:
            yield model.replace(c=region.c_low.exact)


def verdict(model, claim):
    return verify(model, claim=claim).claims[0].verdict


def value(model, expression):
    """Exactly, if it is rational, and otherwise a little below."""
    side = verify(model, claim=f"1000 + {expression} < 0").claims[0].witness["left"]
    return (side.bounds(40)[0] if side.exact is None else side.exact) - 1000


def check_extremes(box, expression, random):
    """The bounds hold everywhere, and are met where they are said to be."""
    for find, beyond in ((maximize, ">"), (minimize, "<")):
        found = find(expression=expression, digits=8, **box)
        bound = found.upper if find is maximize else found.lower
        for model in points(box, random):
            assert verdict(model, f"{expression} {beyond} {bound}") != "holds", model
        if found.attained and found.model:
            claim = f"{found.lower} <= {expression} <= {found.upper}"
            assert verdict(found.model, claim) != "refuted"


def check_claim(box, expression, relation, random, complete):
    """The threshold is the value at a special point, so that the claim is as tight as can be."""
    models = list(points(box, random))
    values = [value(model, expression) for model in models]
    claim = f"{expression} {relation} {max(values) if '<' in relation else min(values)}"
    [result] = prove(claim=claim, **box).claims
    if result.verdict == "holds":
        assert all(verdict(model, claim) == "holds" for model in models)
    elif result.model is not None:
        assert verdict(result.model, claim) == "refuted"
        assert all(a <= result.point[x] <= b for x, (a, b) in result.question.box.intervals.items())
    assert not complete or result.verdict in ("holds", "refuted")


RELATIONS = st.sampled_from(["<=", "<", ">=", ">", "!="])


@FEW
@given(boxes(RATIONAL), st.sampled_from(LINEAR), RELATIONS, st.randoms(use_true_random=False))
def test_linear_claims_on_rational_laws_are_decided(box, expression, relation, random):
    check_claim(box, expression, relation, random, complete=True)


@FEW
@given(
    boxes(RATIONAL + OTHERS),
    st.sampled_from(LINEAR[:5] + CURVED),
    RELATIONS,
    st.randoms(use_true_random=False),
)
def test_any_verdict_is_what_verify_finds(box, expression, relation, random):
    check_claim(box, expression, relation, random, complete=False)


@FEW
@given(boxes(RATIONAL + OTHERS), st.sampled_from(LINEAR), st.randoms(use_true_random=False))
def test_extremes_bound_every_point(box, expression, random):
    check_extremes(box, expression, random)
