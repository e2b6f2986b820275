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
