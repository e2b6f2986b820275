"""`tabulate`: expressions of the claim language over a grid of models."""
