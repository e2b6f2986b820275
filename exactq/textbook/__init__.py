"""The paper's own procedures, as it states them: a second route that shares no formula with
`solver`.

Each is written once and runs on fractions, balls, mpmath numbers and doubles; those that
compare nothing run on SymPy symbols too. `a` is a list a_0, a_1, ... that is long enough.
"""
