"""`sweep`: judge claims over a grid or a sample of instances, into a file that can be resumed."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, closing

from exactq import limits, progress
from exactq.claims.verify import DEFAULT_HORIZON, Texts, choose, results_for
from exactq.errors import ExactqError, InputError, flag, quoted, suggestion
from exactq.files import FileName
from exactq.numbers.read import Number, read_digits, read_whole
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.service.law import Law
from exactq.sweeps.axes import Axis, read_family
from exactq.sweeps.cluster import cluster
from exactq.sweeps.dispatch import Workers, batches
from exactq.sweeps.journal import journal
from exactq.sweeps.plan import Plan
from exactq.sweeps.processes import Processes, cores
from exactq.sweeps.summary import Summary, summarise
from exactq.tabular.reading import Reading

_PARAMETERS = ["rho", "c", "f", "arrival_rate", "service_rate"]
_PARAMETERS += ["queue_cost", "wait_cost", "reward", "penalty"]
_PROBES = 64
_MOST_JOBS = 1024
_MOST_INSTANCES = 10**100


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
    **parameters: Number,
) -> Summary:
    """Check claims, as `verify` does, on many instances. Each gets one JSON line in `out`.

    `parameters` are rho, c and f, or the rates and money of `Model.from_rates`. Each is a
    number, a text like "0.1..0.9:0.1,0.99", or several of those. The same call resumes.
    """
    if seed is not None and sample is None:
        raise InputError("--seed belongs to a random sample; add --sample")
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs conflicts with --scheduler, whose workers do the work; give one")
    jobs = cores() if jobs is None else read_whole(jobs, "--jobs", least=1)
    if jobs > max(_MOST_JOBS, cores()):
        raise InputError(f"--jobs is past {_MOST_JOBS}; this machine has {cores()} cores")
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
        sample=read_whole(sample, "--sample", least=1) if sampled else None,
        seed=read_whole(seed or 0, "--seed"),
        claims={x if isinstance(x, str) else x.id: x for x in choose(ids, claim, over, assume)},
        over=over,
        assume=assume,
        horizon=read_whole(horizon, "the horizon"),
        ignore_hypotheses=bool(ignore_hypotheses),
        digits=max(read_digits(digits), DEFAULT_DIGITS),
        exact=bool(exact),
        limits=limits.current(),
    )
    _refuse_if_hopeless(plan)
    if scheduler is None:
        return _run(plan, out, closing(Processes(plan, stop_at_first, jobs)), stop_at_first)
    return _run(plan, out, cluster(plan, stop_at_first, scheduler), stop_at_first)


def _axes(parameters: dict[str, Number], sampled: bool) -> dict[str, Axis]:
    for name in parameters:
        if name not in _PARAMETERS:
            raise InputError(f"unknown parameter {quoted(name)}; {suggestion(name, _PARAMETERS)}")
    given = [name for name in _PARAMETERS if parameters.get(name) is not None]
    return {name: Axis(parameters[name], flag(name), sampled, name == "f") for name in given}


def _refuse_if_hopeless(plan: Plan) -> None:
    """A mistake that every instance would repeat is bad input, not a file full of errors."""
    limits.require("horizon", plan.horizon, "the horizon")
    if not plan.families:
        raise InputError("the sweep has no service law; give at least one")
    if plan.size > _MOST_INSTANCES:
        raise InputError("the sweep has over 1e100 instances; take larger steps, or a --sample")
    errors: dict[str, InputError] = {}
    for index in sorted({(plan.size - 1) * k // _PROBES for k in range(_PROBES + 1)}):
        try:
            instance = plan.instance(index)
        except InputError as error:
            errors.setdefault(str(error), error)
            continue
        if instance.model.c is None or instance.model.f is None:  # do the claims need them?
            try:
                list(results_for(instance, list(plan.claims.values()), plan.ignore_hypotheses))
            except ExactqError as error:
                if str(error).startswith("the model needs"):
                    raise
        return
    if len(errors) == 1 or plan.size <= _PROBES:
        raise next(iter(errors.values()))


def _run(
    plan: Plan, out: FileName, pool: AbstractContextManager[Workers], stop_at_first: bool
) -> Summary:
    with pool as workers, journal(out, plan) as (tally, append):
        resumed = tally.instances

        def written() -> Iterator[int]:
            coming = batches(plan, resumed, workers)
            while not (stop_at_first and tally.simplest) and (batch := next(coming, None)):
                append(batch.lines)
                tally.extend(batch.tally)
                yield from range(batch.tally.instances)

        for _ in progress.track(written(), "Instances", plan.size - resumed):
            pass
    return summarise(plan, tally, resumed)
