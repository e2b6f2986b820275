"""Read and check the initial vector and the matrix of rates of a phase-type law."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.errors import InputError
from exactq.files import FileName, shown
from exactq.numbers.rational import brief_text
from exactq.service.parameters import listed, read_numbers, read_probabilities, total
from exactq.tabular.reading import Reading

Rows = list[list[Fraction]]
Matrix = tuple[tuple[Fraction, ...], ...]


def read_chain(path: FileName, reading: Reading) -> tuple[tuple[Fraction, ...], Matrix]:
    from exactq.tabular.matrix import read_rows

    rows = read_rows(path, reading)
    try:
        return checked_chain(*_arranged(rows))
    except InputError as error:
        raise type(error)(f"{shown(path)}: {error}") from None


def _arranged(rows: Rows) -> tuple[list[Fraction], Rows]:
    """The vector and the matrix of a file: the first reading that gives a square matrix with a
    negative diagonal. Failing that, the plainest reading, whose fault is then reported."""
    readings = [reading for bare in _unlabelled(rows) for reading in _readings(bare)]
    for vector, matrix in readings:
        square = len(matrix) == len(vector) and all(len(row) == len(vector) for row in matrix)
        if (
            square
            and min(vector, default=-1) >= 0
            and all(row[i] < 0 for i, row in enumerate(matrix))
        ):
            return vector, matrix
    if all(min(row) < 0 and len(row) == len(rows) for row in rows):
        raise InputError("it has a matrix but no initial vector; add that as the first row")
    if len(rows) == 1:
        raise InputError("it has one row; give the initial vector, and then the matrix's rows")
    return readings[0]


def _unlabelled(rows: Rows) -> Iterator[Rows]:
    """The rows as they are, and then without numbers that only count or label the phases."""

    def counts(cells: list[Fraction]) -> bool:
        return cells in (list(range(len(cells))), list(range(1, len(cells) + 1)))

    headed = len(rows) > 1 and (counts(rows[0]) or rows[0] == [len(rows[-1])])
    for body in [rows, rows[1:]] if headed else [rows]:
        yield body
        labelled = [row for row in body if len(row) == len(body[-1]) > 1]
        if labelled and counts([row[0] for row in labelled]):
            yield [row[1:] if len(row) == len(body[-1]) else row for row in body]


def _readings(rows: Rows) -> Iterator[tuple[list[Fraction], Rows]]:
    """The vector as a row above or below the matrix, or as a column beside or above it."""
    yield rows[0], rows[1:]
    yield rows[-1], rows[:-1]
    if min(map(len, rows)) > 1:
        yield [row[0] for row in rows], [row[1:] for row in rows]
        yield [row[-1] for row in rows], [row[:-1] for row in rows]
    if (half := len(rows) // 2) and all(len(row) == 1 for row in rows[:half]):
        yield [row[0] for row in rows[:half]], rows[half:]
    # A whole generator has a last phase, for the end of service, that nothing leaves.
    whole = len(rows) > 2 and all(len(row) == len(rows) - 1 for row in rows[1:])
    if whole and not any(rows[-1]) and not any(map(total, rows[1:])):
        vector = rows[0][:-1] if rows[0][len(rows) - 2 :] == [0] else rows[0]
        yield vector, [row[:-1] for row in rows[1:-1]]


def checked_chain(initial: Any, matrix: Any) -> tuple[tuple[Fraction, ...], Matrix]:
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
