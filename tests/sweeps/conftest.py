import pickle
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from exactq.sweeps import workers as module


@pytest.fixture
def inline(monkeypatch):
    """Work that asks for one process is done in this one, which saves starting another."""
    processes = module.Processes

    def workers(job, jobs):
        if jobs > 1:
            return processes(job, jobs)
        job = pickle.loads(job.packed())

        def submit(indices):
            future = Future()
            future.set_result(job.run(indices))
            return future

        return SimpleNamespace(
            count=lambda: 1, submit=submit, result=Future.result, close=lambda: None
        )

    monkeypatch.setattr(module, "Processes", workers)
    monkeypatch.setattr(module, "cores", lambda: 1)
