from itertools import count

import pytest
from flint import acb

from exactq.numbers.integral import integral


def test_it_encloses_the_integral():
    assert integral(lambda x, _: x * x, acb(0), acb(3)).contains(9)


@pytest.mark.parametrize("call", [0, 5])
def test_ctrl_c_in_the_integrand_stays_an_interrupt(call):
    calls = count()

    def integrand(x, _):
        if next(calls) == call:
            raise KeyboardInterrupt
        return x.exp()

    with pytest.raises(KeyboardInterrupt):
        integral(integrand, acb(0), acb(1))


@pytest.mark.parametrize("kind", [ValueError, SystemError])
def test_an_error_in_the_integrand_is_not_exchanged_for_its_cause(kind):
    calls = count()

    def integrand(x, _):
        if next(calls) == 5:
            raise kind("ours") from (KeyError() if kind is ValueError else None)
        return x.exp()

    with pytest.raises(kind, match="ours"):
        integral(integrand, acb(0), acb(1))
