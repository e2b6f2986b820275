"""A tail far out, from a Fourier series of its transform that is summed by Euler's method.

In heavy traffic a delay spans thousands of services, which no grid resolves. But far from 0 its
tail is smooth, and a few hundred terms of its Fourier series then give seven digits.

Let R be G, or for the sojourn H(x) - (1 - rho) P(S > x). Then (rho - R) / (1 - rho) has the
transform F = B (1/D - 1/s), where B is 1, or L for the sojourn. Summing F exp(s x) at
s_k = c + 2 pi i k / P gives that function at x, plus q^n times its value at x + n P for each
n >= 1, with q = exp(-c P). As R falls, its own share of those is at most q R(x) / (1 - q).

Past term N the series is summed by parts m times. With w = exp(2 pi i x / P), what is left is at
most the sum of the m-th differences of F, over |1 - w|^m. `_Smoothness` bounds that sum.
"""

from itertools import pairwise

from flint import acb, arb, arb_series, fmpq

from exactq import limits, progress
from exactq.measures.wait.delay import Delay
from exactq.numbers.series import series_length

_AIM = 2e-8  # the error, relative to the value
_DAMPING = 18  # c P
_ORDER = 14  # the most times to sum by parts
_FEWEST = 64  # terms
_TERM_WORK = 20_000  # terms of work that one value of L costs
_SHELL = fmpq(5, 4)  # the ratio of the ends of an interval over which one bound is taken


class Inverted:
    """The tail at any x in a period. The bounds are best around its middle."""

    def __init__(self, delay: Delay, period: fmpq) -> None:
        self.delay, self.period = delay, period
        self.c, self.spacing = arb(_DAMPING / period), 2 * arb.pi() / period
        self._smoothness = _Smoothness(delay, self.c)
        self._terms: list[acb] = []
        self._left: list[arb] = []

    def sharpened(self, x: fmpq, size: arb, enough: float) -> bool:
        """Take terms for the tail at x, which is at most about `size`, and say whether they give
        a relative error that is small `enough`. They stop at `_AIM`, or when they gain little."""
        n, most = _FEWEST, limits.current().work // _TERM_WORK
        least = 4 * self._error(x, self._differences(most))[0] if most > n else arb.pos_inf()
        while least < size * enough:
            wanted = least.max(size * _AIM)
            while not self._error(x, self._differences(n))[0] < wanted:
                n = min(n * 5 // 4, most)
            self._take(n)
            if (found := self(x).abs_upper()) > size / 4 or wanted == least:
                return bool(least < found * enough)
            size = found.min(size / 4)
        return False

    def _take(self, n: int) -> None:
        (law, rho, served), more = self.delay, range(len(self._terms), n + _ORDER)
        for k in progress.track(more, "Transform", len(more)):
            s = acb(self.c, self.spacing * k)
            missing = rho * (1 - (L := law.transform_at(s)))
            self._terms.append(missing / (s * (s - missing)) * (L if served else 1))
        self._left = self._differences(n)

    def _differences(self, n: int) -> list[arb]:
        """For each m, a bound on the sum of the m-th differences of F from term n on."""
        integrals = self._smoothness.integrals(self.spacing * n)
        return [size * self.spacing ** (m - 1) for m, size in enumerate(integrals)]

    def _error(self, x: fmpq, left: list[arb]) -> tuple[arb, int]:
        """The least bound on the error of the tail at x, and the m that gives it."""
        scale = 2 * (1 - self.delay.rho) * (self.c * x).exp() / self.period
        chord = 2 * arb(x / self.period).sin_pi()
        return min(((scale * left[m] / chord**m).upper(), m) for m in range(1, _ORDER + 1))

    def __call__(self, x: fmpq) -> arb:
        law, rho, served = self.delay
        if not 0 < x < self.period:
            return arb(0.5, 0.5)
        (error, m), n = self._error(x, self._left), len(self._terms) - _ORDER

        def turn(k: int) -> acb:
            return acb(2 * k * x / self.period).exp_pi_i()

        total = sum((self._terms[k] * turn(k) for k in range(1, n)), self._terms[0] / 2)
        rest, factor = self._terms[n : n + m], turn(n) / (1 - turn(1))
        for _ in range(m):
            total += factor * rest[0]
            rest = [after - before for before, after in pairwise(rest)]
            factor *= turn(1) / (1 - turn(1))
        series = 2 * (1 - rho) * (self.c * x).exp() * total.real / self.period + arb(0, error)
        q = arb(-_DAMPING).exp()
        R = (rho / (1 - q) - series) * (1 - q).union(arb(1))
        return R + (1 - rho) * law.survival(x) if served else R


class _Smoothness:
    """Bounds on the derivatives of F along Re s = c, from a series with larger coefficients.

    Let Z be the length of the service that an arrival finds under way. For j >= 1, the j-th
    derivative of L is at most E[Z^(j-1) exp(-c Z)]. Also D' = 1 - rho + rho E[1 - exp(-s Z)], and
    D / s = 1 - rho + rho E[h(s Z)] with h(z) = 1 - (1 - exp(-z)) / z. For s in the first quadrant,
    h is in it too, and |h(z)| >= min(|z|, 1) / 5.
    """

    def __init__(self, delay: Delay, c: arb) -> None:
        self.delay, self.c, law = delay, c, delay.law
        ends = [fmpq(1, 2)]
        while not c * ends[-1] > 4 * _ORDER:
            ends.append((ends[-1] * _SHELL * 16).ceil() / fmpq(16))
        beyond = [arb(1), *(law.excess(z, 1)[1] + z * law.survival(z) for z in ends)]
        masses = [left - right for left, right in pairwise(beyond)]
        # Z lies between two ends with each of these probabilities, or else past the last end.
        self.shells = list(zip([fmpq(0), *ends], ends, masses, strict=False))
        self.rest, last = beyond[-1], arb(ends[-1])
        self.L = [arb(1)]
        for j in range(1, _ORDER + 1):
            terms = (mass * high ** (j - 1) * (-c * low).exp() for low, high, mass in self.shells)
            moment = sum(terms, self.rest * last ** (j - 1) * (-c * last).exp())
            self.L.append((moment / arb.fac_ui(j)).upper())

    def integrals(self, start: arb) -> list[arb]:
        """For each m, a bound on the integral of the m-th derivative of F over Im s > start."""
        total, y = [arb(0)] * (_ORDER + 1), start.lower()
        while True:
            # From 8 on, each bound times y^2 falls, so y times it covers all that is left.
            last, further = y >= 8, (y * _SHELL).upper()
            length = y if last else further - y
            total = [t + size * length for t, size in zip(total, self._on(y, further), strict=True)]
            if last:
                return total
            y = further

    def _on(self, low: arb, high: arb) -> list[arb]:
        """Bounds on F and its derivatives, where Im s lies between the two."""
        rho, size = self.delay.rho, self.c + high
        if low >= 4:
            least, slope, gap = low - 2, arb(2), arb(2)
        else:
            near = sum((mass * (low * z).min(arb(1)) for z, _, mass in self.shells), arb(0))
            far = sum((mass * (size * z).min(arb(2)) for _, z, mass in self.shells), 2 * self.rest)
            least = (low * (1 - rho + rho * near / 5) / arb(2).sqrt()).max(low - 2)
            slope, gap = 1 - rho + rho * far, size.min(arb(2))
        with series_length(_ORDER + 1):
            bottom = arb_series([least.lower(), -slope.upper(), *(-x for x in self.L[2:])])
            F = arb_series([gap, *self.L[1:]]) / (arb_series([low, -1]) * bottom)
            F *= arb_series(self.L) if self.delay.served else 1
        return [(F[m] * arb.fac_ui(m)).upper() for m in range(_ORDER + 1)]
