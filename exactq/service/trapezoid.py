"""Counts by the trapezoid rule, with a proved error, for lognormal and Weibull service.

Let log X = centre + spread * Y, where X is the arrival rate times a service time and Y has a
log-concave density. Then a_k is the integral over all y of a log-concave function

    g(y) = density(y) exp(-X) X^k / k!

Two facts bound the error of summing g over the multiples of h, relative to a_k itself.

1. If the integral of |g(y + iv)| is at most M a_k for |v| <= d, the whole sum is within
   2 M a_k / (exp(2 pi d / h) - 1) of a_k. (Trefethen and Weideman, SIAM Review 56, 2014.)
2. If both ends of a window of w terms are under e times its sum, with e w <= 1/2, the terms
   beyond fall at least as fast as 2^(-1/w) a step. So they add under 4 w e times the sum.

The last T_k and S_k are summed in the same way. Their integrands are log-concave too, and are
positive mixtures of those of a_{k+1} and a_{k+2} at lighter loads, so the same M serves.
"""

import math
from abc import abstractmethod
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import count, pairwise
from operator import mul
from typing import ClassVar, TypeVar

from flint import acb, arb, ctx, fmpq

from exactq import limits, progress
from exactq.numbers.arithmetic import Arithmetic, Kind, to_ball
from exactq.numbers.integral import integral
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import dot
from exactq.service.counts import EnclosedLaw, counts_by_subtraction, counts_from_tails
from exactq.service.incomplete_gamma import poisson_tails
from exactq.service.law import Counts

Ball = TypeVar("Ball", arb, acb)

_FIRST_BLOCK = 48  # counts that share the first step h; each later block is as long as all before


class IntegratedLaw(EnclosedLaw):
    """A law of time exp(spread * Y), whose counts come from the trapezoid rule."""

    spread: Fraction  # the scale on which the logarithm of a service time varies
    widest: ClassVar[float] = math.inf  # the greatest d that `log_growth` takes

    @abstractmethod
    def log_density(self, y: Ball) -> Ball:
        """The log of Y's density, which must be concave, entire, and fall by 1/2 or more a unit
        beyond |y| = 1."""

    @abstractmethod
    def log_mean(self, spread: arb) -> arb:
        """log E[exp(spread * Y)]."""

    @abstractmethod
    def log_growth(self, d: arb, spread: arb, k: int, rho: fmpq) -> arb:
        """log M, for a_0 .. a_k at loads up to rho. Here d * spread <= 3/2."""

    def kind(self, rho: fmpq) -> Kind:
        return Kind.QUADRATURE

    def transform_at(self, s: acb) -> acb:
        """The integral over y, on a path that leaves the real line to damp the oscillation."""
        if not s.real >= 0:
            return acb(arb.nan())
        spread, point, small = arb(to_fmpq(self.spread)), s.mid(), arb(2) ** -ctx.prec
        centre, ends = -self.log_mean(spread), []
        for end in (arb(-1), arb(1)):
            while not self.log_density(end).exp() < small:
                end = (end * 1.25).mid()
            ends.append(acb(end))
        dip = acb(0, (-point.arg() / spread).max(-1).min(1).mid())

        def integrand(y: acb, analytic: bool) -> acb:
            return (self.log_density(y) - point * (centre + spread * y).exp()).exp()

        path = ends[0], ends[0] + dip, ends[1] + dip, ends[1]
        total = sum((integral(integrand, a, b) for a, b in pairwise(path)), acb(0))
        # Each tail of Y holds under 2 `small`. And |L'| <= 1, which covers the radius of s.
        doubt = arb(0, (4 * small + s.rad()).upper())
        return total + acb(doubt, doubt)

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        # Subtraction costs the tails at most about so many bits. At a high precision that is cheap.
        loss = n * (n.bit_length() + (1 / rho).ceil().bit_length())
        if 3 * loss < arithmetic.bits:
            with Arithmetic(arithmetic.bits + loss) as finer:
                return counts_by_subtraction(self._terms(rho, n, finer.bits)[0], rho)
        a, rule = self._terms(rho, n, arithmetic.bits)
        tails = rule.tails(n)
        last_T = next(tails)
        # Where much of the mean lies past n, its integrand is wide, and subtraction loses little.
        rest = rho - to_ball(dot(range(n), a)) - n * last_T
        return counts_from_tails(a, last_T, rest if 16 * rest > rho else next(tails))

    def _terms(self, rho: fmpq, n: int, bits: int) -> tuple[list[arb], "_Rule"]:
        """a_0 .. a_{n-1}, and the rule that gave the last of them."""
        a, stop = [], 0
        for k in progress.track(range(n), "Integrating", n):
            if k == stop:
                stop = min(max(2 * k, _FIRST_BLOCK), n)
                rule = _Rule(self, rho, stop + 1, bits)
                terms = rule.terms(k)
            a.append(next(terms))
        return a, rule


def log_cos(x: arb) -> arb:
    """log(cos(x)), accurate for a small x too."""
    return (-(x.sin() ** 2)).log1p() / 2


class _Rule:
    """The nodes y = j h, close enough together for a_0 .. a_last."""

    def __init__(self, law: IntegratedLaw, rho: fmpq, last: int, bits: int) -> None:
        self.law, self.bits = law, bits
        self.spread = arb(to_fmpq(law.spread))
        self.centre = arb(rho).log() - law.log_mean(self.spread)
        self.small = arb(2) ** -bits
        with ctx.workprec(53):
            d, growth, self.h = self._strip(rho, last)
            self.error = 2 * growth.exp() / (2 * arb.pi() * d / self.h).expm1()
        self.x: dict[int, arb] = {}  # X at each node so far

    def _strip(self, rho: fmpq, last: int) -> tuple[arb, arb, arb]:
        """A half-width d, its log M, and about the longest step h that any strip allows."""
        best, target = None, self.bits * arb.const_log2()
        d = (2 * target).sqrt().min(1.5 / self.spread).min(self.law.widest).mid()
        while True:
            growth = self.law.log_growth(d, self.spread, last, rho)
            h = (2 * arb.pi() * d / (growth + target)).mid()
            if best is not None and not h > best[2]:
                return best
            best = d, growth, h
            d = (d * (target / growth).sqrt().min(0.85)).mid()

    def _height(self, k: int, j: int) -> arb:
        """log(k! g) at node j."""
        y = self.h * j
        log_x = self.centre + self.spread * y
        self.x[j] = x = log_x.exp()
        return self.law.log_density(y) + k * log_x - x

    def _term(self, k: int, j: int) -> arb:
        return self._height(k, j).exp()

    def _peak(self, k: int) -> int:
        """About where g is highest. A window too wide to sum is refused here."""

        def falling(j: int) -> bool:
            return bool(self._height(k, j + 1).mid() < self._height(k, j).mid())

        cost, subject = 20 + self.bits**2 // 400_000, "this law, at the precision it needs,"
        reach = 16
        while falling(-reach) or not falling(reach):
            reach *= 4
            limits.require("work", reach * cost // 16, subject)
        peak = bisect_left(range(-reach, reach), True, key=falling) - reach
        reach = limits.current().work // cost + 1
        floor = self._height(k, peak) - self.bits * arb.const_log2()
        if not all(self._height(k, peak + way) < floor for way in (-reach, reach)):
            limits.require("work", reach * cost, subject)
        return peak

    def _integral(
        self, term: Callable[[int], arb], low: int, window: deque[arb]
    ) -> tuple[arb, int]:
        """The integral of a log-concave `term`, and the node where its window now starts.

        The window holds the terms from node `low` on. It is grown or cut until its ends are small.
        """
        total = sum(window)
        while window[-1] > total * self.small:
            window.append(term(low + len(window)))
            total += window[-1]
        while window[0] > total * self.small:
            low -= 1
            window.appendleft(term(low))
            total += window[0]
        beyond = 4 * len(window) * (window[0] + window[-1]) / total
        error = self.error + beyond
        if not error < 0.5:
            return arb.nan(), low
        cut = total * self.small
        while window[1] < cut:
            low += 1
            window.popleft()
        return total * self.h * arb(1, (2 * error).upper()), low

    def terms(self, first: int) -> Iterator[arb]:
        """a_first and those after it. From one to the next, each term is multiplied by X."""
        low, factorial = self._peak(first), arb.fac_ui(first)
        window = deque([self._term(first, low)])
        for k in count(first):
            integral, low = self._integral(partial(self._term, k), low, window)
            yield integral / factorial
            window = deque(map(mul, window, map(self.x.__getitem__, count(low))))
            factorial *= k + 1

    def tails(self, n: int) -> Iterator[arb]:
        """T_{n-1}, and then S_{n-1}."""
        kernels, peak = poisson_tails(n, self.bits), self._peak(n)

        @cache
        def both(j: int) -> list[arb]:
            y = self.h * j
            density = self.law.log_density(y).exp()
            return [density * tail for tail in kernels((self.centre + self.spread * y).exp())]

        yield self._integral(lambda j: both(j)[0], peak, deque([both(peak)[0]]))[0]
        yield self._integral(lambda j: both(j)[1], peak, deque([both(peak)[1]]))[0]
