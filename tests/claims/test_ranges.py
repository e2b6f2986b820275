"""What a claim of one's own says about its ranges."""

import pytest

from exactq import InputError, Model, verify

LINE = "verify --rho 0.8 --c 0.234 --f 7"
PAPER = Model(rho="0.8", c="0.234", f=7)


def test_an_empty_range_warns_and_fails_under_strict(cli):
    plain, strict = (cli(f"{LINE} --for i=1..0 {x} --claim", "t < 0") for x in ("", "--strict"))
    assert (plain.code, strict.code) == (0, 3)
    assert "nothing was checked for 't < 0'" in plain.err
    assert cli(f"{LINE} lemma-4-f theorem-5-b --horizon 0 --strict").code == 0


@pytest.mark.parametrize(
    "typed", "0...10 0:10 0-10 0-t 0.10 0....10 0..5..10 0,10 0\u202610".split()
)
def test_a_mistyped_range_is_refused(typed):
    with pytest.raises(InputError, match="write a range like"):
        verify(PAPER, claim="V(i) < 1", over=f"i={typed}")
    with pytest.raises(InputError):
        verify(PAPER, claim=f"sum(V(k), k={typed}) < 1")


@pytest.mark.parametrize(
    ("over", "assume", "covered"),
    [
        (["i=0.. .10"], (), "i = 0 (1 point)"),
        (["i=s..t:2", "j=i-1"], (), "i = 2..8, j = 1..7 (4 points)"),
        (["i=0..t"], "i > 6", "i = 7..9 (3 points)"),
        ([], (), ""),
    ],
)
def test_a_pass_shows_the_range_that_was_used(over, assume, covered):
    assert verify(PAPER, claim="0 < 1 < 2", over=over, assume=assume).claims[0].covered == covered


def test_the_range_that_was_used_is_on_screen(cli):
    assert "checked: i = 0..9 (10 points)" in cli(f"{LINE} --for i=0..t --claim", "i >= 0").out


def test_phi_keeps_the_optimal_s_beside_an_index_of_that_name():
    assert verify(PAPER, claim="phi(3) == phi(3, 2)", over="s=0..5")
    assert not verify(PAPER, claim="phi(3) == phi(3, s)", over="s=0..5")


@pytest.mark.parametrize(
    ("text", "over", "covered"),
    [
        ("sum(V(k), k=0.. .10) < 1", (), "summed k = 0"),
        ("sum(V(k), k=3..1) < 1", (), "the sum over k=3..1 has no terms"),
        ("sum(k, k=1..i:2) >= 0", "i=0..4", "i = 0..4 (5 points); summed k = 1..3"),
    ],
)
def test_a_pass_shows_what_each_sum_ran_over(text, over, covered):
    assert verify(PAPER, claim=text, over=over).claims[0].covered == covered
