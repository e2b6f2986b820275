"""A long log is summed by bins, and must give what summing time by time gives."""

import pickle
import random
from fractions import Fraction

import pytest
from flint import arb, fmpq

from exactq import Discrete, Model, Samples, evaluate
from exactq.numbers.arithmetic import Arithmetic
from exactq.service.atoms import Atoms


def log(draw, size=12_000):
    generator = random.Random(1)
    ticks = sorted({int(draw(generator) * 10**7) for _ in range(size)})
    return Atoms(ticks, [generator.randint(1, 3) for _ in ticks], 10**7)


def direct(atoms, rho, ks):
    """a_k for each of these k, time by time."""
    rate = arb(rho / atoms.mean)
    means = [rate * tick for tick in atoms.ticks]
    weights = [(-x).exp() * w for x, w in zip(means, atoms.weights, strict=True)]
    sums = {k: sum(w * x**k for x, w in zip(means, weights, strict=True)) for k in ks}
    return {k: total / atoms.total / arb.fac_ui(k) for k, total in sums.items()}


@pytest.mark.parametrize("draw", [lambda x: x.uniform(0, 1), lambda x: x.paretovariate(3)])
@pytest.mark.parametrize("rho", [fmpq(1, 1000), fmpq(4, 5), fmpq(7)])
def test_bins_enclose_the_direct_sum_tightly(draw, rho):
    atoms = log(draw)
    with Arithmetic(120):
        assert atoms._orders(arb(rho / atoms.mean), 90)
        a = atoms.poisson_terms(rho, 90)
    with Arithmetic(300):
        for k, true in direct(atoms, rho, (0, 2, 89)).items():
            assert a[k].contains(true)
            assert a[k].rel_accuracy_bits() > 95


@pytest.mark.parametrize("orders", [1, 2, 4])
def test_the_bound_on_a_series_cut_short_is_needed_and_enough(orders):
    atoms, rho = log(lambda x: x.uniform(0, 1), 3000), fmpq(30)
    with Arithmetic(120):
        a = atoms._by_bins(arb(rho / atoms.mean), 80, orders)
        for k, true in direct(atoms, rho, (0, 1, 30, 79)).items():
            assert a[k].contains(true)
            assert not a[k].mid().overlaps(true)


def test_times_with_no_short_common_denominator():
    times = [Fraction(1, n) for n in range(1, 400)]
    law = Samples(times)
    assert (law.times, law.mean) == (tuple(times[::-1]), sum(times) / 399)
    assert 0 < evaluate(Model(law, "0.5"), "a", 3) < 1


def test_a_pickle_holds_the_times_though_nobody_asked_for_them():
    law = pickle.loads(pickle.dumps(Discrete([2, "0.5"], ["1/4", "3/4"])))
    assert (law.times, law.mean) == ((Fraction(1, 2), 2), Fraction(7, 8))


def test_every_length_of_a_short_sum_is_whole():
    atoms, rho = Atoms([1, 3], [2, 1]), fmpq(1, 2)
    with Arithmetic(64):
        true = list(direct(atoms, rho, range(20)).values())
        for n in range(1, 21):
            found = atoms.poisson_terms(rho, n)
            assert all(x.overlaps(y) for x, y in zip(found, true[:n], strict=True))


def test_times_that_no_double_can_part_are_still_put_in_order():
    assert Atoms.of_distinct([2**60 + 1, 2**60, 1], 1).ticks == [1, 2**60, 2**60 + 1]
