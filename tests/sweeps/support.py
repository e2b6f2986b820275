"""Laws that misbehave on cue. Workers import them from here."""

import json
import os
import time
from dataclasses import dataclass
from pathlib import Path

from flint import fmpq

from exactq.service.gamma import Exponential
from exactq.service.law import Law


@dataclass(frozen=True)
class Trap(Law):
    """Exponential service, but at rho = 1/2 the process dies, raises, hangs or waits at a gate."""

    does: str
    folder: str = ""

    def __str__(self):
        return "trap"

    def kind(self, rho):
        return Exponential().kind(rho)

    def counts(self, rho, n, arithmetic):
        if rho == fmpq(1, 2):
            getattr(self, self.does)()
        return Exponential().counts(rho, n, arithmetic)

    def die(self):
        os._exit(9)

    def fault(self):
        raise ZeroDivisionError("on cue")

    def hang(self):
        time.sleep(3600)

    def wait(self):
        Path(self.folder, f"{os.getpid()}.pid").touch()
        until(Path(self.folder, "open").exists)

    def caught(self):
        """The process that waits at the gate, once there is one."""
        return int(until(lambda: next(Path(self.folder).glob("*.pid"), None)).stem)

    def open(self):
        Path(self.folder, "open").touch()


class Homebound(Trap):
    """A law that no other process can rebuild, like one defined in a notebook."""

    def __reduce__(self):
        return __import__, ("only_in_the_notebook",)


def until(condition):
    for _ in range(12_000):
        if found := condition():
            return found
        time.sleep(0.01)
    raise TimeoutError(condition)


def lines(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]
