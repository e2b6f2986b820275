"""Claims over boxes of rho, c and f: a proof for every real point, or a counterexample.

`prove`, `extreme` and `drawing` are the ways in. Each step of their method has a room:

1. `algebra` writes a model's quantities as functions of rho, c and f.
2. `signs` finds where a function of rho is positive, zero or negative.
3. `split` cuts the box into cells, by optimal policy and by each comparison in a claim.
4. `decide` looks for cells in which a claim fails, and `optimize` for a greatest value.
5. `report` puts what was found in the user's terms.

A `holds` rests on the first three rooms and on `decide`.
"""
