"""`sweep`: judge claims over a grid or a sample of instances, into a file that can be resumed."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction

from exactq import limits, progress
from exactq.claims.subject import Instance
from exactq.claims.verify import DEFAULT_HORIZON, Texts, choose, results_for
from exactq.errors import ExactqError, InputError, quoted, suggestion
from exactq.files import FileName
from exactq.numbers.read import Number, read_digits, read_positive, read_whole
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.processes import cores
from exactq.service.law import Law
from exactq.sweeps.axes import Axis, read_family
from exactq.sweeps.batch import Job, has_policy
from exactq.sweeps.cluster import cluster
from exactq.sweeps.dispatch import Workers, batches
from exactq.sweeps.journal import begun_by, journal
from exactq.sweeps.older import FIRST_CLAIMS
from exactq.sweeps.plan import Plan
from exactq.sweeps.processes import Processes
from exactq.sweeps.summary import Summary, summarise
from exactq.tabular.reading import Reading

_PARAMETERS = ["rho", "c", "f", "arrival_rate", "service_rate"]
_PARAMETERS += ["queue_cost", "wait_cost", "reward", "penalty", "capacity"]
_PROBES = 64
_MOST_JOBS = 1024
_MOST_INSTANCES = 10**100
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
    service: Law | str | Iterable[Law | str] = "exponential",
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
    if seed is not None and sample is None:
        raise InputError("`seed` belongs to a random sample; add `sample`")
    processes, seconds = _processes(jobs, scheduler), _seconds(timeout)
    sampled = sample is not None
    services = (
        [service] if isinstance(service, str) or not isinstance(service, Iterable) else service
    )
    over, assume = ((x,) if isinstance(x, str) else tuple(x) for x in (over, assume))
    plan = Plan(
        families=tuple(read_family(x, reading, sampled) for x in services),
        axes=_axes(parameters, sampled),
        full_control=bool(full_control),
        reading=reading or Reading(),
        sample=read_whole(sample, "`sample`", least=1) if sampled else None,
        seed=read_whole(seed or 0, "`seed`"),
        claims={x if isinstance(x, str) else x.id: x for x in choose(ids, claim, over, assume)},
        over=over,
        assume=assume,
        horizon=read_whole(horizon, "the horizon"),
        ignore_hypotheses=bool(ignore_hypotheses),
        digits=max(read_digits(digits), DEFAULT_DIGITS),
        exact=bool(exact),
        limits=limits.current(),
        wording=wording.get(),
    )
    _refuse_shared_mistake(plan)
    if not ids and not claim:
        first = replace(plan, claims={id: id for id in FIRST_CLAIMS})
        plan = first if begun_by(out, first) else plan
    job = Job(plan, bool(stop_at_first), seconds)
    if scheduler is None:
        return _run(job, out, closing(Processes(job, min(processes, plan.size))), bool(strict))
    return _run(job, out, cluster(job, scheduler), bool(strict))


def _processes(jobs: Number, scheduler: str | None) -> int:
    if jobs is not None and scheduler is not None:
        raise InputError("`jobs` conflicts with `scheduler`, whose workers do the work; give one")
    count = cores() if jobs is None else read_whole(jobs, "`jobs`", least=1)
    if count > max(_MOST_JOBS, cores()):
        raise InputError(f"`jobs` is past {_MOST_JOBS}; this machine has {cores()} cores")
    return count


def _seconds(timeout: Number) -> float | None:
    if timeout is None:
        return None
    return max(float(min(read_positive(timeout, "`timeout`"), Fraction(10**9))), 1e-9)


def _axes(parameters: dict[str, Number], sampled: bool) -> dict[str, Axis]:
    for name in parameters:
        if name not in _PARAMETERS:
            raise InputError(f"unknown parameter {quoted(name)}; {suggestion(name, _PARAMETERS)}")
    given = [name for name in _PARAMETERS if parameters.get(name) is not None]
    return {
        name: Axis(parameters[name], f"`{name}`", sampled, name in ("f", "capacity"))
        for name in given
    }


def _refuse_shared_mistake(plan: Plan) -> None:
    """A mistake that every instance would repeat is bad input, not a file full of errors."""
    limits.require("horizon", plan.horizon, "the horizon")
    if not plan.families:
        raise InputError("the sweep has no service law; give at least one")
    if plan.size > _MOST_INSTANCES:
        raise InputError("the sweep has over 1e100 instances; take larger steps, or add `sample`")
    errors: dict[str, InputError] = {}
    for index in sorted({(plan.size - 1) * k // _PROBES for k in range(_PROBES + 1)}):
        try:
            instance = plan.instance(index)
        except InputError as error:
            errors.setdefault(str(error), error)
        else:
            _require_costs(plan, instance)
            return
    if len(errors) == 1 or plan.size <= _PROBES:
        raise next(iter(errors.values()))


def _require_costs(plan: Plan, instance: Instance) -> None:
    """Refuse claims on the decision problem where the models do not pose one."""
    if not has_policy(instance.model):
        try:
            # No time limit holds in this process, so a low limit of work ends a long trial.
            with replace(plan.limits, work=_TRIAL_WORK, states=_TRIAL_WORK, precision=1):
                list(results_for(instance, list(plan.claims.values()), plan.ignore_hypotheses))
        except ExactqError as error:
            if str(error).startswith(_NO_DECISION):
                raise


def _run(job: Job, out: FileName, pool: AbstractContextManager[Workers], strict: bool) -> Summary:
    with pool as workers, journal(out, job.plan) as (tally, append):
        resumed = tally.instances

        def written() -> Iterator[int]:
            coming = batches(job, resumed, workers)
            while not (job.stop_at_first and tally.simplest) and (batch := next(coming, None)):
                append(batch.lines)
                tally.extend(batch.tally)
                yield from range(batch.tally.instances)

        for _ in progress.track(written(), "Instances", job.plan.size - resumed):
            pass
    return summarise(job.plan, tally, resumed, strict)
