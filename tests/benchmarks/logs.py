"""The time to read a long log, in each usual shape, as a multiple of Python's csv module.

    python tests/benchmarks/logs.py [ROWS]

Times are CPU seconds, from the file to the law.
"""

import csv
import datetime as dt
import random
import sys
import tempfile
import time
from pathlib import Path

from exactq import Samples

SHAPES = {
    "one column": ("", "{x:.4f}"),
    "ids and seconds": ("ticket,agent,duration", "{i},agent{k},{x:.3f}"),
    "unknown name": ("id,desk,len", "{i},{k},{x:.3f}"),
    "clocks": ("id,duration", "{i},0:{m:02}:{s:02}"),
    "units": ("id,took", "{i},{m}m{x:.3f}s"),
    "ISO ends": ("id,start,end", "{i},{a},{b}"),
    "Unix ends": ("id,start,end", "{i},{e},{f}"),
    "aligned": ("id took", "{i:8} {x:9.3f}"),
}


def write(path, header, row, count):
    draw = random.Random(0)
    with path.open("w") as stream:
        print(header, file=stream)
        for i in range(count):
            x, e = draw.uniform(1, 59), 1772442000 + 7 * i
            fields = {"i": i, "k": i % 7, "x": x, "m": i % 9, "s": int(x), "e": e, "f": e + int(x)}
            if "{a}" in row:
                a = dt.datetime(2026, 3, 2) + dt.timedelta(seconds=7 * i)
                fields |= {"a": a, "b": a + dt.timedelta(seconds=int(x))}
            print(row.format(**fields), file=stream)


def seconds(job, path):
    start = time.process_time()
    job(path)
    return time.process_time() - start


def split(path):
    with path.open() as stream:
        return [cell for row in csv.reader(stream) for cell in row]


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    with tempfile.TemporaryDirectory() as folder:
        for name, shape in SHAPES.items():
            write(path := Path(folder, "log"), *shape, count)
            ours, bare = seconds(Samples, path), seconds(split, path)
            print(f"{name:16} {ours:6.2f} s {ours / bare:5.1f}x")
