"""How many small Erlang models a sweep with every claim judges on one core, beside bare `verify`.

    python -m tests.benchmarks.sweeps

Times are processor seconds, those of the worker and its start included. This needs Linux or macOS.
"""

import os
import tempfile
from itertools import product

from exactq import Model, sweep, verify

GRID = {
    "service": ["erlang:2", "erlang:3"],
    "rho": ["0.2", "0.4", "0.6", "0.8"],
    "c": ["0.2", "0.3", "0.4", "0.6", "0.8"],
    "f": [2, 3, 5, 7, 8],
}


def seconds():
    return sum(os.times()[:4])


def main():
    models, start = [Model(*point) for point in product(*GRID.values())], seconds()
    for model in models:
        verify(model)
    print(f"verify: {len(models) / (seconds() - start):.1f} instances a second")
    for timeout in None, 60:
        with tempfile.TemporaryDirectory() as folder:
            start = seconds()
            summary = sweep(f"{folder}/out.jsonl", **GRID, jobs=1, timeout=timeout)
            rate = summary.instances / (seconds() - start)
        print(
            f"sweep, timeout {timeout}: {rate:.1f} a second, {summary.narrowed} narrowed; {summary}"
        )


if __name__ == "__main__":
    main()
