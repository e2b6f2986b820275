import pickle
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from exactq.sweeps import dispatch as module


@pytest.fixture
def inline(monkeypatch):
    """Work that asks for one process is done in this one, which saves starting another."""
    processes = module.Pool

    def workers(job, jobs, timeout):
        if jobs > 1:
            return processes(job, jobs, timeout)
        job = pickle.loads(job)

        def submit(indices):
            future = Future()
            future.set_result(job.run(indices))
            return future

        return SimpleNamespace(size=1, submit=submit, result=Future.result, close=lambda: None)

    monkeypatch.setattr(module, "Pool", workers)
    monkeypatch.setattr(module, "cores", lambda: 1)
