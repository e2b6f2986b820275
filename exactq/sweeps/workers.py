"""Who does the work: processes on this machine, or a Dask cluster."""

from contextlib import AbstractContextManager, closing

from exactq.errors import InputError
from exactq.numbers.read import Number, read_whole
from exactq.processes import cores
from exactq.sweeps.dispatch import Workers
from exactq.sweeps.job import Job
from exactq.sweeps.processes import Processes

_MOST_JOBS = 1024


def read_jobs(jobs: Number, scheduler: str | None) -> int:
    """How many processes to use on this machine."""
    if jobs is not None and scheduler is not None:
        raise InputError("`jobs` conflicts with `scheduler`, whose workers do the work; give one")
    count = cores() if jobs is None else read_whole(jobs, "`jobs`", least=1)
    if count > max(_MOST_JOBS, cores()):
        raise InputError(f"`jobs` is past {_MOST_JOBS}; this machine has {cores()} cores")
    return count


def workers(job: Job, count: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is None:
        return closing(Processes(job, min(count, job.size)))
    from exactq.sweeps.cluster import cluster

    return cluster(job, scheduler)
