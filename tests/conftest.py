import json
import os
import shlex
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from exactq.cli.main import run

# Threads make NumPy's small solves slow on a busy machine.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=20_000)
settings.load_profile("seeded")


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Whether this was bad input: exit 2, no output, and one line that has these words."""
        one_line = self.err.startswith("error: ") and self.err.count("\n") == 1
        return self.code == 2 and not self.out and one_line and all(w in self.err for w in words)


@pytest.fixture
def cli(capsys):
    """Run `exactq` in this process: `cli("solve --rho 0.8 ...", path)`."""

    def call(line, *more):
        capsys.readouterr()
        code = run([*shlex.split(line), *map(str, more)])
        return Ran(code, *capsys.readouterr())

    return call
