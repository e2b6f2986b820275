"""What a table costs: python -m tests.benchmarks.tables

Models with one law and one load share their sequences, so a dear law should cost little more than
a cheap one. Each time is that of the whole job, up to the text of a CSV file.
"""

import time

from exactq import tabulate

GRID = {"rho": "0.1..0.9:0.1", "c": "0.005..1:0.005", "f": 7}  # 9 loads by 200 costs


def seconds(law):
    start = time.process_time()
    tabulate(["s", "t", "V(5)"], service=law, digits=12, jobs=1, **GRID).to_csv()
    return time.process_time() - start


if __name__ == "__main__":
    seconds("exponential")  # the imports
    times = {law: seconds(law) for law in ("deterministic", "exponential", "lognormal:1")}
    for law, taken in times.items():
        print(f"{law:15} {taken:.2f} s  {taken / times['deterministic']:.2f} times deterministic")
