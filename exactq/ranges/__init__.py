"""Claims over boxes of rho, c and f: a proof for every real point, or a counterexample."""
