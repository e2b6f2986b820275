"""a_k against its defining integral. The quadrature is not rigorous, so this can at best agree."""

from functools import lru_cache, partial
from typing import cast

from flint import arb, fmpq

from exactq.claims.checks import Checks, equal
from exactq.claims.claim import claim
from exactq.claims.subject import Subject
from exactq.claims.wording import SERVICES
from exactq.numbers.arithmetic import Unclear, to_ball
from exactq.service.law import Law

_DIGITS = 30  # quadrature to many more is slow


@lru_cache(maxsize=32)  # a sweep has many models of one law and load
def _integral(law: Law, rho: fmpq, k: int, digits: int) -> arb | None:
    return law.count_by_integral(rho, k, digits * 10 // 3)


@claim(
    "a-integral",
    "a_k = integral of exp(-lambda x) (lambda x)^k / k! dG(x)",
    given=SERVICES,
    most_digits=_DIGITS,
)
def defining_integral(x: Subject) -> Checks:
    integral = partial(_integral, x.model.service, x.rho)
    if x.arithmetic.exact:
        raise Unclear
    yield "k <= 3, by numerical integration"
    digits = min(x.instance.digits, _DIGITS) + 5
    for k, a_k in enumerate(x.a(4)[:4]):
        if (value := integral(k, digits + 5)) is None:
            return
        error = abs(value) / arb(10) ** digits
        if not abs(value - to_ball(a_k)) < error:
            rough, value = value, cast(arb, integral(k, 2 * digits))
            if not abs(value - to_ball(a_k)) < error:  # to refute, it must agree with itself
                error += 100 * abs(value - rough)
        yield equal("a_k = its integral", a_k, value + arb(0, error.upper()), k=k)
