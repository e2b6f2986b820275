"""What `verify` refuses."""

import pytest

from exactq import InputError, Model, verify

PAPER = Model(rho="0.8", c="0.234", f=7)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"claim": lambda best: True}, "not a function; write it like"),
        ({"claim": [True]}, "is text"),
        ({"claim": False}, "is text"),
        ({"claim": "i > 0", "over": range(3)}, "i=0..t"),
        ({"ids": "V(1) > 5"}, "as `claim`"),
    ],
)
def test_a_claim_must_be_text(given, words):
    with pytest.raises(InputError, match=words):
        verify(PAPER, **given)


def test_a_capacity_is_refused_beside_any_built_in_claim():
    with pytest.raises(InputError, match="built-in claims are about the unlimited queue"):
        verify(Model(rho="0.5", capacity=3), "a-integral", claim="rho < 1")


@pytest.mark.parametrize("given", [{"over": "i=0..t"}, {"assume": "c < 1"}])
def test_a_built_in_claim_takes_no_range_or_assumption(given):
    with pytest.raises(InputError, match="belong to a claim of your own"):
        verify(PAPER, "lemma-4", **given)


def test_the_first_argument_is_a_model():
    with pytest.raises(InputError, match="takes a Model first"):
        verify("lemma-4")
