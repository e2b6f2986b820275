"""However the work is cut up, and whatever becomes of the pieces, the result is the same."""

from concurrent.futures import Future
from types import SimpleNamespace

from hypothesis import given
from hypothesis import strategies as st

from exactq.processes import Loss
from exactq.sweeps import dispatch
from exactq.sweeps.job import Batch
from exactq.sweeps.tally import CONTENDERS, Tally


@given(
    st.integers(0, 9),
    st.integers(1, 4),
    st.sets(st.integers(0, 59)),
    st.randoms(use_true_random=True),
)
def test_short_answers_and_single_deaths_lose_and_repeat_nothing(first, count, mines, random):
    def submit(indices):
        future, done = Future(), indices[: random.randint(1, len(indices))]
        if hit := mines.intersection(done):
            mines.remove(min(hit))
            future.set_result(Loss.DIED)
        else:
            future.set_result(Batch([bytes([n]) for n in done], seconds=random.random() / 9))
        return future

    workers = SimpleNamespace(size=count, submit=submit, result=Future.result)
    batches = dispatch.Batches(SimpleNamespace(size=60, timeout=None), first, workers)
    assert b"".join(x for batch in batches for x in batch.lines) == bytes(range(first, 60))


@given(st.lists(st.integers(0, 3), min_size=40, max_size=60), st.integers(0, 60))
def test_a_tally_does_not_depend_on_batches(slacks, cut):
    whole, early, late = Tally(), Tally(), Tally()
    for index, low in enumerate(slacks):
        slack = {"lower": str(low), "upper": str(low + 1)}
        claim = {"id": "x", "verdict": "holds", "slack": slack, "parts": []}
        claim |= {"narrowed": low == 2, "empty": False}
        for tally in whole, early if index < cut else late:
            tally.add(index, {"error": None, "claims": [claim]})
    early.extend(late)
    assert early == whole
    assert whole.smallest["x"].contenders[0].instance == slacks.index(min(slacks))
    assert whole.smallest["x"].floor == sorted(slacks)[CONTENDERS]


def test_work_behind_a_slow_instance_is_bounded(monkeypatch):
    """Instance 0 ends only when nothing else is left to wait for."""
    slow, submitted = Future(), []

    def answer(indices):
        return Batch([b"x" * 2**20], seconds=1.0)

    def submit(indices):
        submitted.append(indices)
        assert len(submitted) < 100
        future = Future() if indices.start else slow
        if indices.start:
            future.set_result(answer(indices))
        return future

    class Finished(dispatch.SimpleQueue):
        def get(self, timeout):
            if self.empty():
                slow.set_result(answer(range(1)))
            return super().get()

    monkeypatch.setattr(dispatch, "SimpleQueue", Finished)
    workers = SimpleNamespace(size=2, submit=submit, result=Future.result)
    next(iter(dispatch.Batches(SimpleNamespace(size=10**12, timeout=None), 0, workers)))
    assert 4 < len(submitted) < 20
