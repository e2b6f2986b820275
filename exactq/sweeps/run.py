"""`sweep`: judge claims over a grid or a sample of instances, into a file that can be resumed."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction

from exactq import limits, progress
from exactq.claims.subject import Instance
from exactq.claims.verify import DEFAULT_HORIZON, choose
from exactq.errors import ExactqError
from exactq.files import FileName, require_name
from exactq.language.statements import Texts, read_texts
from exactq.model import Model
from exactq.numbers.read import Number, read_digits, read_positive, read_whole
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.sweeps.dispatch import Batches, read_jobs, workers
from exactq.sweeps.grid import Services, read_grid
from exactq.sweeps.journal import begun_by, journal
from exactq.sweeps.older import EVERY_CLAIM
from exactq.sweeps.plan import Plan, has_policy
from exactq.sweeps.summary import Summary, summarise
from exactq.tabular.reading import Reading

_TRIAL_WORK = 100_000
_NO_DECISION = "the model needs", "the decision problem", "the built-in claims"

wording: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)
"""What is done to a scope or an error before it goes in the file."""


def sweep(
    out: FileName,
    ids: Texts = (),
    *,
    claim: Texts = (),
    over: Texts = (),
    assume: Texts = (),
    service: Services = "exponential",
    full_control: bool = False,
    sample: int | None = None,
    seed: int | None = None,
    stop_at_first: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    horizon: int = DEFAULT_HORIZON,
    ignore_hypotheses: bool = False,
    digits: int = DEFAULT_DIGITS,
    exact: bool = False,
    reading: Reading | None = None,
    timeout: Number = None,
    strict: bool = False,
    **parameters: Number,
) -> Summary:
    """Check claims, as `verify` does, on many instances. Each gets one JSON line in `out`.

    The same call resumes a sweep that was cut short. `ids`, `claim`, `over`, `assume`, `horizon`,
    `ignore_hypotheses` and `strict` are as for `verify`.

    Args:
        out: the file to write, or to resume.
        service: one law or several. Any number in a law's text may be a range.
        parameters: rho, c, f and capacity, or the rates and money of `Model.from_rates`. Each is
            a number, a text like "0.1..0.9:0.1,0.99", or several of those.
        full_control: decide at each arrival too.
        sample: draw so many instances at random, in place of the whole grid.
        seed: fixes that draw.
        stop_at_first: end the file at the first counterexample.
        jobs: how many processes share the work. By default there is one for each core.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        timeout: an instance that takes more seconds than this gets an error, and the rest go on.
        digits: how many significant digits the file keeps, if more than 30.
        exact: put fractions in the file too.
        reading: how to read a law's file.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     sweep(f"{folder}/out.jsonl", "lemma-4", rho="0.2,0.8", c=0.25, f=range(1, 4), jobs=1)
    Summary(6 instances: 6 holds, 0 refuted)
    """
    require_name(out)
    count = read_jobs(jobs, scheduler)
    over, assume = read_texts(over, "over"), read_texts(assume, "assume")
    plan = Plan(
        **read_grid(service, parameters, full_control, reading, sample, seed),
        claims={x if isinstance(x, str) else x.id: x for x in choose(ids, claim, over, assume)},
        over=over,
        assume=assume,
        horizon=read_whole(horizon, "the horizon"),
        ignore_hypotheses=bool(ignore_hypotheses),
        digits=max(read_digits(digits), DEFAULT_DIGITS),
        exact=bool(exact),
        limits=limits.current(),
        timeout=None if timeout is None else _seconds(timeout),
        stop_at_first=bool(stop_at_first),
        wording=wording.get(),
    )
    limits.require("horizon", plan.horizon, "the horizon")
    if (model := plan.any_model()) is not None and not has_policy(model):
        _require_costs(plan, model)
    if not ids and not claim:
        earlier = (replace(plan, claims={id: id for id in every}) for every in EVERY_CLAIM)
        plan = next((x for x in earlier if begun_by(out, x)), plan)
    with workers(plan, count, scheduler) as pool, journal(out, plan) as (tally, append):
        resumed, coming = tally.instances, iter(Batches(plan, tally.instances, pool))

        def written() -> Iterator[bytes]:
            while not (stop_at_first and tally.simplest) and (batch := next(coming, None)):
                append(b"".join(batch.lines))
                tally.extend(batch.tally)
                yield from batch.lines

        for _ in progress.track(written(), "Instances", plan.size - resumed):
            pass
    return summarise(plan, tally, resumed, bool(strict))


def _seconds(timeout: Number) -> float:
    return max(float(min(read_positive(timeout, "`timeout`"), Fraction(10**9))), 1e-9)


def _require_costs(plan: Plan, model: Model) -> None:
    """Refuse claims on the decision problem where the models do not pose one."""
    try:
        # No time limit holds in this process, so a low limit of work ends a long trial.
        with replace(plan.limits, work=_TRIAL_WORK, states=_TRIAL_WORK, precision=1):
            list(plan.results(Instance(model, plan.horizon, plan.digits), plan.claims))
    except ExactqError as error:
        if str(error).startswith(_NO_DECISION):
            raise
