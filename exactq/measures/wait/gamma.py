"""G and H for gamma service of shape g: a series near 0, and a contour integral far out.

With S_n the sum of n services, (1 - G(x)) / (1 - rho) is the sum over n >= 0 of

    E[(rho (S_n - x))^n exp(rho (x - S_n)) / n!; S_n <= x]
      = (-rho x)^n (g x)^(n g) exp(-g x) 1F1(n + 1; n g + n + 1; (g + rho) x) / (n g + n)!

Each term is at most rho x / n times the one before. The terms cancel more as x grows, so far
out the transform is inverted along a path that has all its poles on the left:

    G(x) = (1 - rho) rho / pi  Im integral of exp(s x) / ((s - rho) E(s)) ds
    E(s) = (s - rho) (1 + s/g)^g + rho

E has a real zero at -r, and no other but 0 to the right of it. At a zero with Im s = y > 0,
y (y/g)^g <= rho, so y < max(1, g). Its phase also needs g arg(g + s) > 2 pi. So for g <= 2
there is no such zero, and for any g none with Re s >= -b if 6 (1 - b/g)^(g + 1) >= rho.

For H, term n of the series has n + 1 services, and the integrand has the factor (rho - s) / rho.
"""

from itertools import count, pairwise

from flint import acb, arb, ctx, fmpq

from exactq import limits
from exactq.numbers.integral import integral

_SUBJECT = "this wait, at this precision,"


def tail(g: fmpq, rho: fmpq, x: fmpq, served: bool = False) -> arb:
    """G(x), or H(x). It is accurate relative to its size, at a high enough working precision."""
    bits = ctx.prec
    if 4 * x > bits:
        return _integral(g, rho, x, served)
    working = bits + int((3 * rho * x).ceil())
    terms = working / (working.bit_length() * (1 + min(g, fmpq(100)))) + 2 * x
    limits.require("work", int(float(terms) * (working / 100) ** 2), _SUBJECT)
    with ctx.workprec(working):
        return _series(g, rho, x, arb(2) ** -working, served)


def _series(g: fmpq, rho: fmpq, x: fmpq, negligible: arb, served: bool = False) -> arb:
    service, extra = arb(g * x) ** arb(g), int(served)
    total, factor, z = arb(0), arb(-g * x).exp() * service**extra, arb((g + rho) * x)
    step = -rho * x * service
    for n in count():
        b = arb((n + extra) * g + n + 1)
        term = factor * z.hypgeom_1f1(n + 1, b) * b.rgamma()
        total, factor = total + term, factor * step
        if not term.is_finite() or (n + 1 >= 2 * rho * x and abs(term) < negligible):
            break
    return 1 - (1 - rho) * (total + arb(0, abs(term).upper()))


def _integral(g: fmpq, rho: fmpq, x: fmpq, served: bool = False) -> arb:
    shape, load, time = arb(g), arb(rho), arb(x)
    start = _right_of_pole(g, rho, x)

    def integrand(s: acb, _: bool) -> acb:
        value = ((s - start) * time).exp() / _denominator(shape, load, s)
        return -value if served else value / (s - load)

    # At this height |E| and |s - rho| are at least 1, which bounds what lies past the end.
    height, depth = 2 * shape.max(arb(1)).upper(), (ctx.prec / time).upper()
    if g <= 2:
        path = [acb(start), acb(start - height, height)]
    else:
        left = (shape * ((load / 6) ** (1 / (shape + 1)) - 1)).upper().min(start)
        if left > start - depth:  # the upright part counts, and it oscillates
            limits.require("work", int(float(x * g) * ctx.prec), _SUBJECT)
        path = [acb(start), acb(left, 1), acb(left, height)]
    path.append(path[-1] - depth)
    most = limits.current().work
    legs = (integral(integrand, a, b, most).imag for a, b in pairwise(path))
    total = sum(legs, arb(0, ((-depth * time).exp() / time).upper()))
    return total * (start * time).exp() * (1 - rho) * (1 if served else rho) / arb.pi()


def _denominator(g: arb, rho: arb, s: acb) -> acb:
    """E(s), which is not finite on a ball that meets the cut."""
    if s.rad() < abs(s.mid()) * 2**-40:
        return (s - rho) * (1 + s / g).pow(g, analytic=True) + rho
    # The two terms cancel near 0, so a wide ball goes through the derivative.
    middle, z = s.mid(), 1 + s / g
    slope = z.pow(g - 1, analytic=True) * (z + s - rho)
    return (middle - rho) * (1 + middle / g) ** g + rho + slope * (s - middle)


def _right_of_pole(g: fmpq, rho: fmpq, x: fmpq) -> arb:
    """A point between -r and 0, within about 1 / x of -r. There E is negative."""
    low, high = fmpq(0), g
    for _ in range(ctx.prec + g.height_bits()):
        middle = (low + high) / 2
        inside = (middle + rho) * arb(1 - middle / g) ** arb(g) > rho
        low, high = (middle, high) if inside else (low, middle)
        if (room := min(low / 2, 1 / x)) > high - low:
            return arb(room - low).mid()
    return arb.nan()
