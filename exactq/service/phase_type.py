"""Phase-type service: the time until a Markov chain, started by alpha and run by S, ends.

With the arrival rate r, M = r (r I - S)^-1 moves the phase from one arrival to the next:

    a_k = alpha M^k (I - M) 1,   T_k = alpha M^(k+1) 1,   S_k = r alpha M^(k+1) (-S)^-1 1

Every factor is nonnegative, so balls stay tight.
"""

import os
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb_mat, fmpq, fmpq_mat

from exactq import limits
from exactq.errors import InputError
from exactq.files import shown
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import brief_text, exact_text, to_fmpq, to_fraction
from exactq.service.integrals import from_transform, to_mpf
from exactq.service.law import Counts, Law
from exactq.service.parameters import listed, read_numbers, read_probabilities, total
from exactq.service.sources import inline_rows, read_source, source_text
from exactq.tabular.reading import Reading

Matrix = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True, init=False, repr=False)
class PhaseType(Law):
    """Takes the initial probabilities and the matrix of rates, or a file that holds both.

    >>> PhaseType([1, 0], [[-2, 2], [0, -4]]).mean
    Fraction(3, 4)
    """

    initial: tuple[Fraction, ...]
    matrix: Matrix
    source: str | None = field(compare=False)

    def __init__(self, initial: Any, matrix: Any = None, **options: Any) -> None:
        if not isinstance(initial, str | os.PathLike):
            if options:
                raise InputError(f"{next(iter(options))} applies only to a file; leave it out")
            alpha, rates = _checked(initial, matrix)
            vars(self).update(initial=alpha, matrix=rates, source=None)
            return
        from exactq.tabular.numbers import read_rows

        reading = Reading(**{name: str(x) for name, x in options.items() if x is not None})
        rows = read_rows(initial, reading)
        try:
            alpha, rates = _checked(*_arranged(rows))
        except InputError as error:
            raise type(error)(f"{shown(initial)}: {error}") from None
        vars(self).update(initial=alpha, matrix=rates, source=source_text(initial, reading))

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        if (rows := inline_rows(text)) is not None:
            return cls(rows[0], rows[1:])
        path, reading = read_source(text, reading)
        return cls(path, **asdict(reading))

    def __str__(self) -> str:
        rows = (",".join(map(exact_text, row)) for row in (self.initial, *self.matrix))
        return "phase-type:" + (self.source or f"[{';'.join(rows)}]")

    @cached_property
    def _alpha(self) -> fmpq_mat:
        return fmpq_mat([list(map(to_fmpq, self.initial))])

    @cached_property
    def _rates(self) -> fmpq_mat:
        return fmpq_mat([list(map(to_fmpq, row)) for row in self.matrix])

    @cached_property
    def _ones(self) -> fmpq_mat:
        return fmpq_mat([[1]] * len(self.initial))

    @cached_property
    def _remaining(self) -> fmpq_mat:
        """The mean time to the end of service, from each phase."""
        return (-self._rates).solve(self._ones)

    @cached_property
    def mean(self) -> Fraction:
        return to_fraction((self._alpha * self._remaining)[0, 0])

    @cached_property
    def memoryless(self) -> bool:
        """Whether the survival function has an exponential's derivatives, one for each phase."""
        column, scaled = self._ones, self._rates * -to_fmpq(self.mean)
        return all((self._alpha * (column := scaled * column))[0, 0] == 1 for _ in self.initial)

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        phases = len(self.initial)
        limits.require("work", n * phases**2 // 50, "this many states with this many phases")
        step, outcomes = self._chain(rho)
        row = self._alpha
        if not arithmetic.exact:
            row, step, outcomes = map(arb_mat, (row, step, outcomes))
        terms = []
        for _ in range(n):
            terms.append((row * outcomes).entries())
            row *= step
        return Counts(*map(list, zip(*terms, strict=True)))

    def _chain(self, rho: fmpq) -> tuple[fmpq_mat, fmpq_mat]:
        """M, and the columns that turn alpha M^k into a_k, T_k and S_k."""
        load, chain = vars(self).get("_kept", (0, None))
        if load != rho:
            rate, shifted = rho / to_fmpq(self.mean), -self._rates
            for i in range(len(self.initial)):
                shifted[i, i] += rate
            step = shifted.inv() * rate
            beyond, excess = step * self._ones, step * self._remaining * rate
            columns = [x.entries() for x in (self._ones - beyond, beyond, excess)]
            chain = step, fmpq_mat(columns).transpose()
            vars(self)["_kept"] = rho, chain
        return chain  # type: ignore[no-any-return]

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        def transform(s: Any) -> Any:  # in units of the mean
            rates = mp.matrix([[to_mpf(x * self.mean, mp) for x in row] for row in self.matrix])
            exits = [to_mpf(-total(row) * self.mean, mp) for row in self.matrix]
            ending = mp.lu_solve(s * mp.eye(len(exits)) - rates, exits)
            return mp.fdot((to_mpf(p, mp) for p in self.initial), ending)

        with mp.extraprec(24):
            return from_transform(transform, to_mpf(rho, mp), k, mp)


def _arranged(rows: list[list[Fraction]]) -> tuple[list[Fraction], list[list[Fraction]]]:
    """The vector and the matrix of a file. Only the matrix has negative entries."""
    n = len(rows)
    if all(len(row) == n + 1 for row in rows):  # the vector is a column beside the matrix
        if rows[0][0] < 0:
            return [row[-1] for row in rows], [row[:-1] for row in rows]
        return [row[0] for row in rows], [row[1:] for row in rows]
    if all(min(row) < 0 and len(row) == n for row in rows):
        raise InputError("it has a matrix but no initial vector; add that as the first row")
    if min(rows[0]) < 0 <= min(rows[-1]):
        rows = rows[len(rows[0]) :] + rows[: len(rows[0])]
    if n == 2 * len(rows[-1]) and all(len(row) == 1 for row in rows[: n // 2]):
        return [row[0] for row in rows[: n // 2]], rows[n // 2 :]
    if not rows[1:]:
        raise InputError("it has one row; give the initial vector, and then the matrix's rows")
    return rows[0], rows[1:]


def _checked(initial: Any, matrix: Any) -> tuple[tuple[Fraction, ...], Matrix]:
    vector = listed(initial, "the initial probabilities")
    n = len(vector)
    limits.require("work", n**3, f"a law of {n:,} phases")
    table = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    rows = [listed(row, "a row of the matrix") for row in listed(table, "the matrix")]
    for count, what in ((len(rows), "rows"), *((len(row), "entries in a row") for row in rows)):
        if count != n:
            raise InputError(
                f"the initial vector has length {n}, but the matrix has {count} {what}; "
                f"it must be {n} by {n}"
            )
    alpha = read_probabilities(vector, "the initial probabilities")
    entries = read_numbers((x for row in rows for x in row), "a rate")
    rates = tuple(entries[i * n : (i + 1) * n] for i in range(n))
    _check_rates(rates)
    return alpha, rates


def _check_rates(rates: Matrix) -> None:
    for i, row in enumerate(rates, 1):
        for j, rate in enumerate(row, 1):
            if (rate < 0) != (i == j):
                rule = "the diagonal must be" if i == j else "only the diagonal may be"
                raise InputError(
                    f"row {i}, column {j} of the matrix is {brief_text(rate)}; {rule} negative"
                )
        if (excess := total(row)) > 0:
            raise InputError(
                f"row {i} of the matrix sums to {brief_text(excess)}; it must sum to 0 or less"
            )
    stuck = {i for i, row in enumerate(rates) if total(row) == 0}
    ending = [i for i in range(len(rates)) if i not in stuck]
    for j in ending:  # the list grows by each phase that leads into it
        leading = {i for i in stuck if rates[i][j] > 0}
        stuck -= leading
        ending += leading
    if stuck:
        raise InputError(
            f"service never ends from phase {min(stuck) + 1}: every row that it leads to sums "
            "to 0; make one of them sum to less"
        )
