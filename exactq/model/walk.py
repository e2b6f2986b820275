"""The model in FLINT's numbers, and what computing on it may cost."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.model.problem import NO_CAPACITY, Model
from exactq.model.sharing import shared
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear, to_rational
from exactq.numbers.field import Element
from exactq.numbers.rational import to_fmpq
from exactq.service.arrivals import Arrivals
from exactq.service.law import Counts


class Walk:
    """Phase II as Theorem 7 sees it: a_k with mean `rho`, and costs c a step and f to leave.

    Under full control a step is one arrival or one departure, as in equation (11). This is
    the model in FLINT's numbers, and every route computes from it.
    """

    def __init__(self, model: Model) -> None:
        if not isinstance(model, Model):
            raise InputError("the model must be a Model, like Model(rho=0.8, c=0.234, f=7)")
        self.model = model
        self.law, self.rho = model.service, to_fmpq(model.rho)
        self.step = fmpq(1)  # its mean length, in service times
        if model.full_control:
            down = 1 / (1 + model.rho)
            self.law, self.step = Arrivals([down, 0, 1 - down]), to_fmpq(down)
            self.rho = 2 * self.rho * self.step
        self.kind = self.law.kind(self.rho)

    @cached_property
    def c(self) -> fmpq:
        return self._cost(self.model.c, "c, the cost of waiting") * self.step

    @cached_property
    def f(self) -> fmpq:
        return self._cost(self.model.f, "f, the cost of leaving")

    def _cost(self, value: Fraction | None, meaning: str) -> fmpq:
        if self.model.capacity is not None:
            raise InputError(NO_CAPACITY)
        if value is None and self.model.service_rate is not None:
            raise InputError("the model needs costs; give `queue_cost`, `wait_cost` and `reward`")
        if value is None:
            raise InputError(f"the model needs {meaning}; give `{meaning[0]}`")
        return to_fmpq(value)

    def counts(self, n: int, arithmetic: Arithmetic) -> Counts:
        """a_k, T_k and S_k for k < n."""
        self.afford(n, arithmetic)
        n, key = max(n, 1), ("counts", self.rho, self.law)
        counts = shared(key, n, arithmetic.bits, lambda n: self.law.counts(self.rho, n, arithmetic))
        return counts if len(counts.a) == n else counts.first(n)

    def afford(self, n: int, arithmetic: Arithmetic) -> None:
        """Refuse n terms past a limit. Exact arithmetic that cannot hold them steps aside."""
        limits.require("states", n - 2, "this model")
        if not arithmetic.exact:
            megabytes = n * (arithmetic.bits + 700) >> 20  # eight lists of balls
            limits.require("memory", megabytes, "this model, at the precision it needs,")
            return
        size = self.exact_size(n)
        if size > (2**25 if arithmetic.short_only else limits.current().memory * 2**21):
            raise Unclear

    def exact_size(self, n: int) -> int:
        """About how many bits a sequence of n exact terms takes."""
        # In a field, term n is a polynomial of degree n, and gcds are slow.
        return n * n * self.term_bits * (64 * n if self.kind is Kind.FIELD else 1)

    @cached_property
    def term_bits(self) -> int:
        """About how many bits each further term of an exact sequence adds."""
        load = int(self.rho.height_bits())
        if self.kind > Kind.FIELD:
            return load
        try:
            with EXACT:
                term = self.law.counts(self.rho, 2, EXACT).a[1]
        except Unclear:  # the law finds even its first terms too long
            return 4 * limits.current().number_size
        return max((term if isinstance(term, Element) else to_rational(term)).height_bits(), load)
