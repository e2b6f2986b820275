"""Closed forms in SymPy, and the code that computes them."""
