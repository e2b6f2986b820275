"""Places where a small slip in a law would change a digit or a verdict unseen."""

from fractions import Fraction

import pytest
import sympy
from flint import arb, fmpq, fmpq_poly

from exactq import Discrete, InputError, Laplace, Model, PhaseType, Samples
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear, to_ball
from exactq.service.counts import bounded_counts
from exactq.service.functions import NUMBERS
from exactq.service.rational import rational_terms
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


@pytest.mark.parametrize("rows", ["-2,1,5\n0,-1,1\n0,0,0", "-2,1,1\n0,-1,1\n1,0,-1"])
def test_a_last_phase_is_dropped_only_from_a_true_generator(tmp_path, rows):
    for vector in ("1,0,0", "1,0"):
        (path := tmp_path / "law.csv").write_text(f"{vector}\n-2,1,1\n0,-1,1\n0,0,0\n")
        assert read_law(f"phase-type:{path}").mean == 1
    path.write_text(f"1,0\n{rows}\n")
    with pytest.raises(InputError):
        read_law(f"phase-type:{path}")


def test_one_time_is_deterministic_and_two_have_no_exact_counts():
    one, rho = read_law("discrete:3@1"), fmpq(1, 2)
    assert (one.gamma_variance, read_law("discrete:0@1/2,3@1/2").gamma_variance) == (0, None)
    with EXACT:
        assert to_ball(one.counts(rho, 1, EXACT).a[0]).overlaps(arb(-rho).exp())
        with pytest.raises(Unclear):
            read_law("discrete:1@1/2,3@1/2").counts(rho, 1, EXACT)


def test_a_gamma_law_is_rational_where_its_root_is():
    kinds = {n: read_law("gamma:1/3").kind(fmpq(n, 3)) for n in range(1, 30)}
    assert [n for n, kind in kinds.items() if kind is Kind.RATIONAL] == [7, 26]  # n + 1 is a cube


@pytest.mark.parametrize("text", ["triangular:0,2,2", "triangular:0,1,2", "triangular:0,0.001,3"])
def test_the_counts_of_a_triangle_are_its_closed_form(text):
    law, rho = read_law(text), fmpq(7, 10)
    with Arithmetic(60) as balls:
        a, T, _ = law.enclose(rho, 8, balls)
    with Arithmetic(300):
        closed = [law.closed_count(rho, k, NUMBERS) for k in range(8)]
        assert all(map(arb.overlaps, [*a, T[-1]], [*closed, 1 - sum(closed)]))


def test_a_series_that_ends_goes_on_with_zeros():
    assert rational_terms(fmpq_poly([1, -1]), fmpq_poly([1]), fmpq(1), 4) == [0, 1, 0, 0]


def test_a_float_in_a_transform_is_its_shortest_decimal():
    law = Laplace(1 / (1 + (0.1 + 0.2) * sympy.Symbol("x")))
    assert law.mean == Fraction("0.30000000000000004")


def test_a_transform_is_refused_at_the_first_tail_that_is_negative():
    r = Fraction(17, 1009) / Fraction("0.999")  # the first trial load, over the mean

    def S(k, x):
        return x * (x / (1 + x)) ** (k + 1)

    first = next(k for k in range(40) if 1001 * S(k, r) <= S(k, 2 * r))
    with pytest.raises(InputError, match=f"a_{first} or its tail"):
        read_law("laplace:1.001/(1+s) - 0.001/(1+2*s)")


def test_a_limit_that_sympy_cannot_find_is_never_guessed(monkeypatch):
    law = read_law("laplace:exp(-s)/(1+s)")
    monkeypatch.setattr(sympy, "limit", lambda *_: sympy.AccumBounds(0, 1))
    with pytest.raises(InputError, match="cannot find the moment"):
        law.moment(2)
    with pytest.raises(InputError, match="cannot find the transform's value"):
        read_law("laplace:exp(-2*s)")


def test_a_function_is_not_known_by_its_name_alone():
    with pytest.raises(InputError, match="cannot enclose"):
        Laplace(sympy.Function("exp")(-sympy.Symbol("x")))
