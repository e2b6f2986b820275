"""`tabulate`, and the rows of a table as they come."""

import pickle
import time
from collections.abc import Iterator
from typing import Any

from exactq import limits, progress
from exactq.errors import InputError
from exactq.language.statements import Texts, parse_expressions, read_texts
from exactq.numbers.read import Number, read_digits
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.sweeps.dispatch import Batches, read_jobs, workers
from exactq.sweeps.grid import Services, read_grid
from exactq.tables.cells import Cells, Row
from exactq.tables.table import Table
from exactq.tabular.reading import Reading

_WORTH_WORKERS = 3  # seconds of work left, for which it pays to start other processes
_TRIAL = 0.3  # seconds of work in this process, from which the rest is foreseen
_INLINE = 200  # models in one batch of this process


def tabulate(
    expressions: Texts,
    *,
    over: Texts = (),
    assume: Texts = (),
    service: Services = "exponential",
    full_control: bool = False,
    digits: int = DEFAULT_DIGITS,
    exact: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    reading: Reading | None = None,
    **parameters: Number,
) -> Table:
    """The value of each expression for each model of a grid, with every digit certified.

    A cell that is infinite or undefined, or whose model does not exist, says so.

    Args:
        expressions: of the claim language, like "V(i)" or "mean_wait / mean_sojourn".
        over: the range of each index, like "i=0..t" or "x=0..2:0.1".
        assume: leave out the rows where this statement is false.
        service: one law or several. Any number in a law's text may be a range.
        parameters: rho, c, f and capacity, or the rates and money of `Model.from_rates`. Each is
            a number, a text like "0.1..0.9:0.1,0.99", or several of those.
        full_control: decide at each arrival too.
        digits: how many significant digits the table keeps.
        exact: keep fractions too, where the values are rational.
        jobs: how many processes share a large table. By default there is one for each core.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        reading: how to read a law's file.

    >>> print(tabulate(["s", "t", "V(5)"], rho="0.7,0.8", c=0.234, f=7, digits=5))
    exponential, c = 0.234, f = 7
    <BLANKLINE>
    rho  s  t   V(5)
    0.7  0  11  3.7523
    0.8  2  9   4.7172
    """
    grid = read_grid(service, parameters, full_control, reading)
    cells = plan(grid, expressions, over, assume, read_digits(digits), bool(exact))
    return Table(cells, list(rows(cells, jobs, scheduler)))


def plan(
    grid: dict[str, Any], expressions: Texts, over: Texts, assume: Texts, digits: int, exact: bool
) -> Cells:
    """The work that the arguments of `tabulate` ask for. A mistake in them is refused here."""
    texts = read_texts(expressions, "expressions")
    if not texts:
        raise InputError("the table has no columns; give an expression, like 'V(5)' or mean_wait")
    parsed = parse_expressions(texts, over, assume)
    parsed = parsed._replace(nodes=tuple({node.text: node for node in parsed.nodes}.values()))
    cells = Cells(**grid, expressions=parsed, digits=digits, exact=exact, limits=limits.current())
    cells.any_model(cells.model)
    return cells


def rows(cells: Cells, jobs: Number, scheduler: str | None) -> Iterator[Row]:
    """The rows in order. Only a few batches of them are held at a time."""
    for line in progress.track(_lines(cells, jobs, scheduler), "Models", cells.size):
        for row in pickle.loads(line):
            for reason in row.notes.values():
                if reason.startswith("the model needs"):  # as every other row would say
                    raise InputError(reason)
            yield row


def _lines(cells: Cells, jobs: Number, scheduler: str | None) -> Iterator[bytes]:
    """A table starts in this process, and goes to workers once it turns out to be long."""
    count, done, start = read_jobs(jobs, scheduler), 0, time.monotonic()
    while scheduler is None and done < cells.size:
        left, spent = cells.size - done, time.monotonic() - start
        if min(count, left) > 1 and spent > _TRIAL and spent * left >= _WORTH_WORKERS * done:
            break
        yield from (lines := cells.run(range(done, min(done + _INLINE, cells.size))).lines)
        done += len(lines)
    if done < cells.size:
        with workers(cells, count, scheduler) as pool:
            for batch in Batches(cells, done, pool):
                yield from batch.lines
