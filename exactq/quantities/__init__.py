"""Every quantity that a user can name, and how it is computed.

`catalogue` has one `entry` for each. An entry's formula, in `formulas`, reads a `source`, which is
a queue in some arithmetic. `solved` is the source for one model. `prove` and `formula` bring their
own, in which rho, c and f are symbols.
"""
