"""What runs on a cluster's workers. Each task first checks that its worker has our exactq."""

import pickle
import sys
from collections.abc import Callable
from functools import cache, lru_cache
from hashlib import sha256
from pathlib import Path
from threading import get_ident

from exactq.processes import Pool

_unpacked = lru_cache(maxsize=1)(pickle.loads)
_children: dict[int, Pool] = {}  # by thread


@cache
def source_digest() -> str:
    """Two checkouts can differ, and give other verdicts, under one version number."""
    root, digest = Path(__file__).parents[1], sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*")):
        if name.endswith((".py", ".lark", ".json")) and "/." not in f"/{name}":
            digest.update((root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:8]


def checked_task() -> Callable[..., object]:
    """A task that runs a batch, or with no arguments only checks its worker.

    It is a closure so that Dask sends its code: a worker of another version may lack this module.
    For the same reason it imports this module's functions as it runs. Dask would send a global
    function by its name, and such a worker would fail to unpack the task before it could say why.
    """

    def release() -> str:
        try:
            from exactq.sweeps.remote import source_digest
        except ImportError:
            package = sys.modules.get("exactq")
            return f"exactq {package.__version__} (other code)" if package else "no exactq"
        return f"exactq {sys.modules['exactq'].__version__} (code {source_digest()})"

    ours = release()

    def task(job: bytes = b"", indices: range = range(0)) -> object:
        if (theirs := release()) != ours:
            raise ImportError(f"a worker has {theirs}, and this machine has {ours}")
        from exactq.sweeps.remote import run_batch

        return run_batch(job, indices) if job else None

    return task


def run_batch(job: bytes, indices: range) -> object:
    """Dask cannot stop a task, so under a time limit the work goes to a process that we can."""
    if _unpacked(job).timeout is None:
        return _unpacked(job).run(indices)
    child = _children.get(get_ident())
    if child is None or child.job != job:
        if child is not None:
            child.close()
        child = _children[get_ident()] = Pool(job, 1, _unpacked(job).timeout)
    return child.result(child.submit(indices))
