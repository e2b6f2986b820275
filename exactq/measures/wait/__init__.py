"""The wait W before service, and the sojourn T = W + S, in the unlimited queue.

Times here are in mean services. With L the transform of a service time S, G(x) = P(W > x) and
H(x) = P(T > x) have the transforms

    1/s - (1 - rho) / D(s)   and   1/s - (1 - rho) L(s) / D(s),   D(s) = s - rho + rho L(s)

`precise` inverts those to any number of digits, for the laws that allow it. `bounded` encloses
them for all the others. `distribution` chooses between the two.
"""
