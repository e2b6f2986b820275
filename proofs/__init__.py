"""Theorems for all parameters, one file each, about the formulas that exactq ships."""

from pathlib import Path

FOLDERS = ("paper", "solver", "beyond")

# A proof also answers to its name without the folder, as in `python -m proofs.lemma_3_ii`.
__path__ += [str(Path(__file__).parent / folder) for folder in FOLDERS]
