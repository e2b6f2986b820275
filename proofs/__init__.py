"""Theorems for all parameters, one file each, about the formulas that exactq ships.

To add a proof:

1. Write a file in `paper/`, `solver/` or `beyond/`. Its docstring is `Title: summary`, and then the
   idea. A comment on its own line is printed before the next step.
2. Pin any new assumption in `assumptions.py`, which refuses all others. Give any new function that
   the proof does not define its value in `tests/meanings.py`.
3. End with a `Proof`: the results, and at least one `Neighbour`, a false variant. The kernel must
   refuse it, and a model in `tests/test_instances.py` must make it false.
4. List the file in `printing/overview.toml`, or among the lemmas of `tests/test_overview.py`. If it
   proves a claim, add it to the table in docs/proofs.md.
"""

from pathlib import Path

FOLDERS = ("paper", "solver", "beyond")

# A proof also answers to its name without the folder, as in `python -m proofs.lemma_3_ii`.
__path__ += [str(Path(__file__).parent / folder) for folder in FOLDERS]
