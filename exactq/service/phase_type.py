"""Phase-type service: the time until a Markov chain, started by alpha and run by S, ends.

With the arrival rate r, M = r (r I - S)^-1 moves the phase from one arrival to the next:

    (a_k, T_k, S_k) = alpha M^(k+1) times (-S 1 / r,  1,  r (-S)^-1 1)

Every factor is nonnegative, so balls stay tight. Fractions come quicker from the transform.
"""

from dataclasses import asdict, dataclass, field
from fractions import Fraction
from math import factorial
from typing import Any

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_poly

from exactq import limits
from exactq.numbers.arithmetic import Arithmetic, Kind, Unclear
from exactq.numbers.rational import exact_text, to_fmpq, to_fraction
from exactq.service.chains import Matrix, checked_chain, read_chain
from exactq.service.functions import Functions, Value
from exactq.service.integrals import from_transform
from exactq.service.law import Counts, Law, Sides, fact
from exactq.service.rational import RationalDistribution, lowest_terms, ratio_counts
from exactq.service.sources import file_reading, inline_rows, read_source, source_text
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False, repr=False)
class PhaseType(RationalDistribution):
    """Takes the initial probabilities and the matrix of rates, or a file that holds both.

    The options are those of `Reading` that say how to read a file, such as `decimal` and `sheet`.

    >>> PhaseType([1, 0], [[-2, 2], [0, -4]]).mean
    Fraction(3, 4)
    """

    initial: tuple[Fraction, ...]
    matrix: Matrix
    source: str | None = field(compare=False)

    def __init__(self, initial: Any, matrix: Any = None, **options: Any) -> None:
        if (reading := file_reading(initial, options)) is None or matrix is not None:
            source, (alpha, rates) = None, checked_chain(initial, matrix)
        else:
            source, (alpha, rates) = source_text(initial, reading), read_chain(initial, reading)
        vars(self).update(initial=alpha, matrix=rates, source=source)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        if (rows := inline_rows(text)) is not None:
            return cls(rows[0], rows[1:])
        path, reading = read_source(text, reading)
        return cls(path, **asdict(reading))

    def __str__(self) -> str:
        rows = (",".join(map(exact_text, row)) for row in (self.initial, *self.matrix))
        return "phase-type:" + (self.source or f"[{';'.join(rows)}]")

    @fact
    def _alpha(self) -> fmpq_mat:
        return fmpq_mat([list(map(to_fmpq, self.initial))])

    @fact
    def _rates(self) -> fmpq_mat:
        return fmpq_mat([list(map(to_fmpq, row)) for row in self.matrix])

    @fact
    def _ones(self) -> fmpq_mat:
        return fmpq_mat([[1]] * len(self.initial))

    @fact
    def _exits(self) -> fmpq_mat:
        return -self._rates * self._ones

    @fact
    def _remaining(self) -> fmpq_mat:
        """The mean time to the end of service, from each phase."""
        return (-self._rates).solve(self._ones)

    @fact
    def mean(self) -> Fraction:
        return to_fraction((self._alpha * self._remaining)[0, 0])

    @fact
    def _sides(self) -> Sides:
        """By the matrix determinant lemma."""
        bottom, rescaled = self._rates.charpoly(), fmpq_poly([0, 1 / to_fmpq(self.mean)])
        top = bottom - (self._rates + self._exits * self._alpha).charpoly()
        return lowest_terms(top(rescaled), bottom(rescaled))

    def closed_moment(self, k: int, fn: Functions) -> Value:
        column = self._remaining
        for _ in range(k - 1):
            column = (-self._rates).solve(column)
        return fn.number(factorial(k) * to_fraction((self._alpha * column)[0, 0]) / self.mean**k)

    @fact
    def memoryless(self) -> bool:
        """Whether the survival function has an exponential's derivatives, one for each phase."""
        column, scaled = self._ones, self._rates * -to_fmpq(self.mean)
        return all((self._alpha * (column := scaled * column))[0, 0] == 1 for _ in self.initial)

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if arithmetic.exact:
            return ratio_counts(*self._sides, rho, n, arithmetic)
        phases, rate = len(self.initial), rho / to_fmpq(self.mean)
        limits.require("work", n * phases**2 // 50, "this many states with this many phases")
        r, identity = arb(rate), arb_mat(phases, phases, 1)
        try:
            # The transpose needs no pivoting, so the zeros of M come out as exact zeros.
            shifted = (identity * r - arb_mat(self._rates)).transpose()
            step = shifted.solve(identity * r, algorithm="lu").transpose()
        except ZeroDivisionError:
            raise Unclear from None
        columns = (arb_mat(self._exits) / r, arb_mat(self._ones), arb_mat(self._remaining) * r)
        outcomes = arb_mat([column.entries() for column in columns]).transpose()
        row, terms = arb_mat(self._alpha), []
        for _ in range(n):
            row *= step
            terms.append((row * outcomes).entries())
        return Counts(*map(list, zip(*terms, strict=True)))

    def _integral(self, rho: fmpq, k: int) -> arb:
        def transform(s: arb) -> arb:  # alpha (s I - S)^-1 exits, in the law's own time
            phases = len(self.initial)
            shifted = arb_mat(phases, phases, 1) * (s / to_fmpq(self.mean)) - arb_mat(self._rates)
            ending = shifted.solve(arb_mat(self._exits), nonstop=True, algorithm="lu")
            return (arb_mat(self._alpha) * ending)[0, 0]

        return from_transform(transform, rho, k)
