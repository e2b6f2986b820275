"""Whatever is typed as a number, a range or a claim, only our own errors come out.

For a longer run: pytest tests/test_fuzz.py --hypothesis-profile=long
"""

from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from exactq import ExactqError, Limits, Model, verify
from exactq.numbers.rational import fraction_text
from exactq.numbers.read import read_indices, read_number, read_range

SMALL = Limits(states=300, horizon=20, work=2_000, precision=60, number_size=2_000, memory=4)
MODELS = [
    Model("erlang:2", "0.8", "0.234", 7),
    Model("deterministic", "0.5", "0.5", "2.5"),
    Model("uniform:0,1", "0.5", "0.3", 2),
    Model("arrivals:1/2,1/2", c="1/2", f=3),
    Model(rho="0.5", c="0.3", f=2, full_control=True),
    Model("gamma:1/2", "0.5"),
]


def spliced(*pieces):
    parts = st.one_of(st.sampled_from(pieces), st.sampled_from(pieces), st.text(max_size=2))
    return st.lists(parts, max_size=9).map("".join)


numbers = spliced(*"0 1 9 00 . .. / e E - + : _ , 1e999 e-99999999999".split(), " ", "9" * 5000)
atoms = st.sampled_from("0 1 2 0.5 1e9 1e-400 i j s t m rho c f".split())


def grown(inner):
    one = "V({}) a({}) p({}) D({}) phi({}) arrival({}) abs({}) floor({}) ceil({}) -{}".split()
    two = "V({},{}) b({},{}) phi({},{}) min({},{}) max({},{}) sum({},j=0..{})".split()
    two += [f"({{}}{symbol}{{}})" for symbol in "+-*/^"]
    return st.builds(str.format, st.sampled_from(one + two), inner, inner)


terms = st.recursive(atoms, grown, max_leaves=5)
comparisons = st.builds("{}{}{}".format, terms, st.sampled_from("< <= == != > >=".split()), terms)
shapes = st.sampled_from(["{}", "not {}", "{} and {}", "{} or {}"])
statements = st.builds(str.format, shapes, comparisons, comparisons)
noise = spliced(
    *"V( sum( ( ) , .. = < ^ - / i k 0 1 . : e".split(), " not ", " or ", " for ", " in "
)


@given(numbers)
def test_numbers(text):
    with SMALL, suppress(ExactqError):
        value = read_number(text)
        assert read_number(fraction_text(value)) == value


@given(numbers)
def test_ranges(text):
    with SMALL, suppress(ExactqError):
        low, high, _ = read_range(text, "it")
        assert low <= read_indices(text, "it")[-1] <= high


@given(st.sampled_from(MODELS), st.one_of(statements, noise), st.one_of(st.just("t"), terms, noise))
def test_claims(model, text, end):
    over = [f"i=0..{end}", "j=0..1"]
    with SMALL, suppress(ExactqError):
        both = [verify(model, claim=x, over=over).claims[0] for x in (text, f"not ({text})")]
        assert [result.verdict for result in both] != ["holds", "holds"]
        assert all(result.to_json(exact=True)["verdict"] == result.verdict for result in both)
