"""The wait W before service in the unlimited queue. Times here are in mean services.

With L the transform of a service time, G(x) = P(W > x) has the transform

    1/s - (1 - rho) / D(s),   D(s) = s - rho + rho L(s)

`precise` inverts that to any number of digits, for the laws that allow it. `bounded` encloses
G for all the others.
"""
