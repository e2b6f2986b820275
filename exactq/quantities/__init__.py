"""Every quantity that a user can name, and how it is computed.

`formulas` has one `entry` and one function for each, and `catalogue` finds them by name. A formula
reads a `source`, which is a queue in some arithmetic. `solved` is the source for one model. `prove`
and `formula` bring their own, in which rho, c and f are symbols.
"""
