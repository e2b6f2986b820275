"""Proofs of the optimal policy and values, which can be checked without trusting the solver."""
