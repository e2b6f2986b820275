"""Places where a small slip in a law would change a digit or a verdict unseen."""

from fractions import Fraction

import pytest
from flint import arb, fmpq

from exactq import Discrete, InputError, Model, PhaseType, Samples
from exactq.numbers.arithmetic import Arithmetic
from exactq.service.counts import bounded_counts
from exactq.service.registry import read_law


def test_bins_are_converted_to_the_time_unit_at_both_ends(tmp_path):
    (path := tmp_path / "bins.csv").write_text("seconds,count\n30-90,1\n90-210,3\n")
    assert Samples(path, time_unit="min").mean == Fraction(1 + 3 * Fraction(5, 2), 4)


def test_the_longest_time_decides_the_ageing_class():
    assert read_law("discrete:2@1/3,3@1/3,4@1/3").ageing == {"nbu"}
    assert read_law("discrete:2@1/3,3@1/3,4.1@1/3").ageing == set()


def test_a_mixture_with_text_left_over_is_refused():
    with pytest.raises(InputError, match="cannot read the mixture"):
        read_law("mixture:(exponential)@1/2,(erlang:2)@1/2,deterministic")


@pytest.mark.parametrize("rate", [3, Fraction(1, 5)])
def test_an_exponential_in_disguise_is_known_at_any_rate(rate):
    assert PhaseType(["1/4", "3/4"], [[-2 * rate, rate], [0, -rate]]).memoryless
    assert not PhaseType([1, 0], [[-rate, rate], [0, -rate]]).memoryless


def test_a_law_that_only_starts_like_an_exponential_is_not_one():
    # Its mean is 1, and so is its density at 0.
    law = PhaseType(["1/2", "1/2", 0], [[-2, 0, 0], [0, "-4/3", "4/3"], [0, 0, "-4/3"]])
    assert (law.mean, law.memoryless) == (1, False)


def test_a_shifted_discrete_law_of_scipy_keeps_its_shift():
    from scipy.stats import rv_discrete

    law = Model(rv_discrete(values=([2, 4], [0.5, 0.5]))(loc=1), "1/2").service
    assert law == read_law("discrete:3@1/2,5@1/2")


def test_samples_with_fractional_weights_print_as_the_same_law():
    law = Samples([1, 2, 3], weights=[1, "1/2", "3/2"])
    assert read_law(str(law)).mean == law.mean == Fraction(13, 6)


def test_a_time_without_its_probability_is_refused():
    with pytest.raises(InputError, match="needs a probability"):
        Discrete([(1, "1/2"), 2])


@pytest.mark.parametrize("x", [fmpq(1, 100), fmpq(1), fmpq(9)])
@pytest.mark.parametrize("bits", [1, 8])
def test_the_bound_on_what_is_cut_holds_for_poisson_counts(x, bits):
    def terms(n):
        return [arb(-x).exp() * arb(x) ** k / arb.fac_ui(k) for k in range(n)]

    with Arithmetic(400):
        T = bounded_counts(terms, x, x, 10, bits).T
        assert len(T) == 10
        assert T[-1].contains(1 - sum(terms(10)))
        assert T[-1].rad() < T[-1] / 2 ** (bits - 1)
